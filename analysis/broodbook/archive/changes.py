"""What changed between two cycles: data, settings, estimates and goals."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import unified_diff
from functools import partial
from typing import Any

from broodbook.archive.consistency import same_cells
from broodbook.archive.cycle import Cycle
from broodbook.archive.rerun import UNCOMPARED
from broodbook.inputs.cells.numbers import parse_number
from broodbook.inputs.sheets.sheet import Sheet
from broodbook.methods.registry import METHODS
from broodbook.reviews.fits.analysis import Analysis
from broodbook.reviews.plan import StockPlan
from broodbook.statistics.kobe import likeliest_quadrant
from broodbook.statistics.monte_carlo import error_of_difference, has_failed, within, yearly_error
from broodbook.statistics.result import Result

Change = dict[str, Any]
GOAL_KEYS = ("type", "current", "proposed", "recommended", "action", "analysis", "rule", "round_to", "reason")
OF_SAMPLING = ("seed", "draws", "resamples")
ADDED_LATER = ("s_gen", "s_gen_recent")
"""Estimates that the first archives lack. That only one cycle has them is no change in the stock."""


def changes(old: Cycle, new: Cycle) -> Change:
    """Only the stocks that changed are listed."""
    both = {stock: _of_stock(old, new, stock) for stock in new.stocks if stock in old.stocks}
    found = _membership("stocks", old.stocks, new.stocks)
    found["stocks"] = {id_: each for id_, each in both.items() if any(each.values())}
    unchecked = dict.fromkeys(each.title for cycle in (old, new) if cycle.fits for each in cycle.with_code)
    return found | ({"unchecked": list(unchecked)} if unchecked else {})


def _membership(what: str, old: Any, new: Any) -> Change:
    return {
        f"{what}_added": [each for each in new if each not in old],
        f"{what}_removed": [each for each in old if each not in new],
    }


def _of_stock(old: Cycle, new: Cycle, stock: str) -> Change:
    before, after = old.results(stock), new.results(stock)
    was, now = ({each.title.partition("/")[2]: each for each in cycle.plans[stock].everything} for cycle in (old, new))
    found: Change = _membership("analyses", before, after) | {
        "data": list(_data(old.plans[stock], new.plans[stock])),
        "settings": [],
        "estimates": [],
    }
    for name in (each for each in after if each in before):
        settings = list(_differences(_settings(was[name]), _settings(now[name]), ""))
        only_sampling = all(each["setting"] in OF_SAMPLING for each in settings) and _tables(was[name]) == _tables(
            now[name]
        )
        if lines := _code(was[name], now[name]):
            found.setdefault("code", []).append({"analysis": name, "lines": lines})
            only_sampling = False
        found["settings"] += [{"analysis": name} | each for each in settings]
        found["estimates"] += [
            {"analysis": name} | each
            for each in _estimates(before[name], after[name], only_sampling and bool(settings))
        ]
        estimator = METHODS[after[name].method].estimator
        quadrants = {"old": likeliest_quadrant(before[name]), "new": likeliest_quadrant(after[name])}
        if all(quadrants.values()) and quadrants["old"] != quadrants["new"] and not only_sampling:
            found.setdefault("quadrants", []).append({"analysis": name} | quadrants)
        if not (estimator.rules or estimator.test):  # a field study's findings are its series and tables
            for key, moved in (("series", _series), ("tables", _changed_tables)):
                for each in moved(before[name], after[name]):
                    found.setdefault(key, []).append({"analysis": name} | each)
    return found | {"goals": list(_goals(old.stocks[stock]["goals"], new.stocks[stock]["goals"]))}


def _settings(analysis: Analysis) -> Change:
    return {"method": analysis.method, **analysis.settings.model_dump(mode="json")}


def _tables(analysis: Analysis) -> list[Any]:
    return [table.sheet.text for table in analysis.tables.values()] + [
        min(each.origins) for each in analysis.feeds.values()
    ]


def _code(old: Analysis, new: Analysis) -> list[str]:
    """The lines of a model file that were removed or added, after a - or a +."""
    if not (old.code and new.code):
        return []
    lines = list(unified_diff(old.code.text.splitlines(), new.code.text.splitlines(), n=0, lineterm=""))[2:]
    return [line for line in lines if not line.startswith("@@")]


def _differences(old: Mapping[str, Any], new: Mapping[str, Any], path: str) -> Iterator[Change]:
    for key in dict.fromkeys([*old, *new]):
        was, now = old.get(key), new.get(key)
        if isinstance(was, dict) and isinstance(now, dict):
            yield from _differences(was, now, f"{path}{key}.")
            if key == "harvests" and set(was) == set(now) and list(was) != list(now):
                yield {"setting": f"{path}{key}", "old": list(was), "new": list(now)}
        elif was != now:
            yield {"setting": f"{path}{key}", "old": was, "new": now}


def _estimates(old: Result, new: Result, resampled: bool) -> Iterator[Change]:
    """With `resampled`, only the seed or the number of draws differs, so any change of a simulation is noise."""
    sampled = bool(old.diagnostics or new.diagnostics)
    failed = has_failed(old.diagnostics) or has_failed(new.diagnostics)
    for name in dict.fromkeys([*old.estimates, *new.estimates]):
        was, now = old.estimates.get(name), new.estimates.get(name)
        if name in _unrepeatable(old, new) or (was and now and within(was.value, now.value)):
            continue
        if name in ADDED_LATER and not (was and now):
            continue
        error, real = 0.0, True
        if was and now:
            error = (
                error_of_difference(name, old, new)
                or _simulation_error(name, old, new)
                or (math.hypot(yearly_error(was), yearly_error(now)) if sampled else 0)
            )
            if not error and sampled and name in UNCOMPARED and (name.endswith("_loo") or "maturity" in new.settings):
                continue  # it has no error to judge it by, and those that have one tell the same
            real = not within(was.value, now.value, error=error) if error else not resampled
        values = {"old": was and was.value, "new": now and now.value}
        verdict = "unconverged" if failed else "real" if real else "noise"
        yield {"estimate": name, **values, "monte_carlo_error": error or None, "verdict": verdict}


def _simulation_error(name: str, *results: Result) -> float:
    tests = ((METHODS[each.method].estimator.test, each) for each in results)
    return math.hypot(*(test.errors(each).get(name, 0) for test, each in tests if test))


def _unrepeatable(*results: Result) -> set[str]:
    return {name for result in results for name in METHODS[result.method].estimator.unrepeatable}


def _series(old: Result, new: Result) -> Iterator[Change]:
    """A series with a dot in its name is one project's or one area's part of the whole."""
    for name in (each for each in dict.fromkeys([*old.series, *new.series]) if "." not in each):
        was, now = ({year: each.value for year, each in result.series.get(name, {}).items()} for result in (old, new))
        for year in sorted({*was, *now}):
            if not (year in was and year in now and within(was[year], now[year])):
                yield {"series": name, "year": year, "old": was.get(year), "new": now.get(year)}


def _changed_tables(old: Result, new: Result) -> Iterator[Change]:
    for name in (each for each in dict.fromkeys([*old.tables, *new.tables]) if each not in _unrepeatable(old, new)):
        was, now = (
            [cell for column in result.tables.get(name, {}).values() for cell in column] for result in (old, new)
        )
        if not same_cells(was, now):
            yield {"table": name}


def _goals(old: list[Change], new: list[Change]) -> Iterator[Change]:
    was, now = ({goal["name"]: goal for goal in goals} for goals in (old, new))
    if len(old) == len(new) == 1:  # one goal is the same goal, whatever it is called
        was = {new[0]["name"]: old[0]}
    for name in dict.fromkeys([*was, *now]):
        for key in GOAL_KEYS if name in was and name in now else ("recommended",):
            pair = {"old": was.get(name, {}).get(key), "new": now.get(name, {}).get(key)}
            if pair["old"] != pair["new"] or (name in was) != (name in now):
                yield {"goal": name, "part": key, **pair}
        if name in was and name in now:
            yield from ({"goal": name} | each for each in _status(was[name], now[name]))


def _status(old: Change, new: Change) -> Iterator[Change]:
    """The screen for a stock of concern, and the Board's goals. A cycle from before the screen has no status."""

    def facts(goal: Change) -> Change:
        found = {"concern_screen": goal["concern"]["status"]} if "concern" in old and goal.get("concern") else {}
        for record in goal.get("board", ()):
            name, last = "OEG" if record["type"] == "OEG" else "inriver_goal", record["history"][-1]
            found[name] = None if last["until"] else last["range"]
            found[f"concern_screen_of_{name}"] = record["concern"] and record["concern"]["status"]
        return found

    for each in _differences(facts(old), facts(new), ""):
        yield {"part": each["setting"], "old": each["old"], "new": each["new"]}


def _data(old: StockPlan, new: StockPlan) -> Iterator[Change]:
    was, now = old.folder.parsed(), new.folder.parsed()
    gone, come = ([name for name in these if name not in those] for these, those in ((was, now), (now, was)))
    if len(gone) == len(come) == 1:  # one table is the same table, whatever its file is called
        was[come.pop()] = was.pop(gone.pop())
    yield from ({"file": name, "status": "removed"} for name in gone)
    for name, sheet in now.items():
        found = {key: value for key, value in _of_sheet(was[name], sheet).items() if value} if name in was else {}
        if found or name in come:
            yield {"file": name, "status": "added" if name in come else "changed", **found}
    if old.published != new.published:
        yield {"file": "published.csv", "status": "changed"}


def _of_sheet(old: Sheet, new: Sheet) -> Change:
    found, formerly = _membership("columns", old.cells, new.cells), _former_headers(old, new)
    shared = list(formerly)
    was, now = (
        {key: [_value(cell, sheet) for cell in cells] for key, *cells in sheet.cells[headers].itertuples()}
        for sheet, headers in ((old, list(formerly.values())), (new, shared))
    )
    if not (old.year_header and new.year_header):
        before, after = (Counter(map(tuple, rows.values())) for rows in (was, now))
        return found | {
            "rows_added": list((after - before).elements()),
            "rows_removed": list((before - after).elements()),
        }
    revised = [
        {"year": year, "column": column, "old": first, "new": second}
        for year in now
        for column, first, second in (zip(shared, was[year], now[year], strict=True) if year in was else ())
        if first != second
    ]
    return found | _membership("years", was, now) | {"cells": revised}


def _former_headers(old: Sheet, new: Sheet) -> dict[str, str]:
    """Of each column that both have. One that was renamed is known by its cells, of which most are the same."""
    gone, years = list(old.cells.columns.difference(new.cells.columns)), old.cells.index.intersection(new.cells.index)

    def likeness(was: str, now: str) -> float:
        pairs = [(_value(old.cells.loc[year, was], old), _value(new.cells.loc[year, now], new)) for year in years]
        known = [first == second for first, second in pairs if first is not None]
        return sum(known) / max(len(known), 1)

    found = {}
    for header in new.cells.columns:
        if header in old.cells:
            found[header] = header
        elif gone and likeness(best := max(gone, key=partial(likeness, now=header)), header) > 0.5:
            found[header] = gone.pop(gone.index(best))
    return found


def _value(cell: str, sheet: Sheet) -> float | str | None:
    """So that a table saved in another form has not changed."""
    try:
        number = parse_number(cell, sheet.decimal_mark)
    except ValueError:
        return cell
    return None if math.isnan(number) else int(number) if number.is_integer() else number
