"""The changes between two cycles, in plain text."""

import json
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from broodbook.archive.changes import Change

MAIN_ESTIMATES = (
    "s_msy",
    "u_msy",
    "msy",
    "s_eq",
    "ln_alpha",
    "beta",
    "phi",
    "sigma",
    "goal_lower",
    "goal_upper",
    "contrast",
    "abundance",
    "forecast",
)


def describe_changes(found: Change) -> str:
    lines = list(_lists(found, "stocks"))
    for stock, its in found["stocks"].items():
        parts = [*_lists(its, "analyses"), *(line for each in its["data"] for line in _data(each))]
        parts += [f"Setting {each['setting']} of {each['analysis']}: {_pair(each)}" for each in its["settings"]]
        for analysis, estimates in groupby(its["estimates"], lambda each: each["analysis"]):
            parts += _estimates(analysis, list(estimates))
        parts += [f"Goal of {each['goal']}, {each['part'].replace('_', ' ')}: {_pair(each)}" for each in its["goals"]]
        lines += [stock, *(f"  {part}" for part in parts)]
    return "\n".join(lines) or "Nothing changed in the data, settings, estimates or goals."


def _lists(found: Change, *names: str) -> Iterator[str]:
    for key in (f"{name}_{verb}" for name in names for verb in ("added", "removed")):
        if found.get(key):
            yield f"{key.replace('_', ' ').capitalize()}: {', '.join(map(str, found[key]))}"


def _data(change: Change) -> Iterator[str]:
    lines = list(_lists(change, "years", "columns", "rows"))
    lines += [f"Revised {each['column']} of {each['year']}: {_pair(each)}" for each in change.get("cells", ())]
    return (f"{change['file']}: {line}" for line in lines or [change["status"]])


def _estimates(analysis: str, estimates: list[Change]) -> Iterator[str]:
    real = [each for each in estimates if each["verdict"] == "real"]
    shown = [each for name in MAIN_ESTIMATES for each in estimates if each["estimate"] == name] or real
    for each in shown if real else ():
        share = f" ({each['new'] / each['old'] - 1:+.1%})" if each["old"] and each["new"] is not None else ""
        verdict = "a real change" if each["verdict"] == "real" else "within Monte Carlo noise"
        yield f"Estimate {each['estimate']} of {analysis}: {_pair(each, 4)}{share}, {verdict}"
    if not real:
        yield f"Estimates of {analysis}: every difference is within Monte Carlo noise"
    elif others := [each["estimate"] for each in real if each not in shown]:
        yield f"Other estimates of {analysis} that changed: {', '.join(others)}"


def _pair(change: Change, digits: int = 12) -> str:
    def shown(value: Any) -> str:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return (
                f"{value:,.0f}"
                if abs(value) >= 10**digits or (abs(value) >= 10_000 and value % 1 == 0)
                else f"{value:.{digits}g}"
            )
        return "none" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)

    return f"{shown(change['old'])} -> {shown(change['new'])}"
