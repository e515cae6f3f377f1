"""Where each result came from: its files, settings, priors and seed, and the software."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from broodbook.exhibits.exhibit import Table, words
from broodbook.exhibits.formats import capitalized, listed
from broodbook.exhibits.markup import S_MSY, escape
from broodbook.methods.registry import METHODS
from broodbook.methods.subject import Subject
from broodbook.reviews.stock import StockResults
from broodbook.statistics.result import Result

SETTING_NAMES = {
    "s_msy": S_MSY,
    "ar1": "AR(1)",
    "cv": "CV",
    "cpue": "CPUE",
    "se": "SE",
    "data": "file",
    "tiers": "scheme",
}
FILE_NAME = re.compile(r"\.[a-z]{3,4}(#|$)", re.I)
APART = ("priors", "seed", "scale_prior")
SOLUTIONS = {"lambert": "exact", "hilborn": "Hilborn's approximation"}
TIER_SCHEMES = {3: "three tiers", 4: "four tiers"}
Facts = dict[str, str]
"""Markup by heading."""


@dataclass(frozen=True)
class Record:
    """One analysis as it was declared, which may stand for several districts and lines."""

    anchor: str
    title: str
    facts: Facts
    method: str


def versions(stocks: Sequence[StockResults]) -> str:
    """Those that computed the results, which for an unpacked archive are not those installed."""
    used = dict.fromkeys(
        tuple(each.versions.items()) for stock in stocks for each in stock.results.values() if each.versions
    )
    return "; or ".join(listed(f"{name} {number}" for name, number in each) for each in used) or "Broodbook"


def records(stock: StockResults) -> Iterator[Record]:
    plan, described = stock.plan, dict[str, Facts]()
    for name in plan.settings.analyses:
        copies = {part.label: _facts(stock, part.own(name), stock.results[part.own(name)]) for part in plan.parts}
        first = next(iter(copies.values()))
        settings = [set(each["Settings"].split("; ")) for each in copies.values()]
        common = first | {
            "Settings": "; ".join(
                each for each in first["Settings"].split("; ") if all(each in other for other in settings)
            )
        }
        exceptions = {escape(capitalized(label)): _changes(common, facts) for label, facts in copies.items()}
        described[name], base = common, plan.settings.analyses[name].get("based_on")
        shown = (
            {f"As “{base}”, but": _changes(described[base], common, removals=True) or "no change"} if base else common
        )
        facts = shown | {label: text for label, text in exceptions.items() if text}
        yield Record(f"{plan.id}.{name}", name, facts, stock.results[plan.parts[0].own(name)].method)
    for each in stock.variants:
        base, variant = each.variant.base, each.variant
        facts = _facts(stock, base, each.result)
        changes = _changes(_facts(stock, base, stock.results[base]), facts, removals=True)
        anchor = f"{plan.id}.{variant.kind}.{variant.name}"
        yield Record(anchor, variant.name, {f"As “{base}”, but": changes}, each.result.method)


def review_checksums(stocks: Sequence[StockResults]) -> dict[str, str]:
    """Of the files that belong to no one stock."""
    return stocks[0].plan.review.checksums if stocks else {}


def files_table(stocks: Sequence[StockResults]) -> Table:
    rows = [
        (f"{stock.plan.id}/{name}", digest) for stock in stocks for name, digest in sorted(stock.plan.checksums.items())
    ]
    rows += sorted(review_checksums(stocks).items())
    checksums = words("Checksum", [digest for _, digest in rows])
    halved = [f"{digest[:32]} {digest[32:]}" for _, digest in rows]  # so that it can wrap, and the page need not turn
    return Table(
        "Files that the analyses read, with their SHA-256 checksums.",
        [words("File", [escape(name) for name, _ in rows]), replace(checksums, cells=halved)],
    )


def _facts(stock: StockResults, name: str, result: Result) -> Facts:
    settings = result.settings
    facts = {"Method": METHODS[result.method].summary, "Settings": "; ".join(_settings(settings, ""))}
    if priors := METHODS[result.method].wording.priors(result, Subject(stock).observation_labels(name)):
        facts["Priors"] = "; ".join(f"{parameter}: {prior}" for parameter, prior in priors.items())
    return facts | ({"Seed": str(settings["seed"])} if "seed" in settings else {})


def _changes(old: Facts, new: Facts, removals: bool = False) -> str:
    def items(facts: Facts) -> list[str]:
        return [
            each if key in ("Settings", "Priors") else f"{key.lower()}: {each}"
            for key, text in facts.items()
            for each in text.split("; ")
        ]

    names = {each.partition(": ")[0] for each in items(new)}
    gone = [name for each in items(old) if (name := each.partition(": ")[0]) not in names] if removals else []
    return "; ".join(
        [each for each in items(new) if each not in items(old)] + [f"without {', '.join(gone)}"] * bool(gone)
    )


def _settings(settings: dict[Any, Any], path: str) -> Iterator[str]:
    """One phrase a setting. A named part, such as one harvest, is one phrase."""
    for key, value in settings.items():
        name = f"{path} {SETTING_NAMES.get(key) or escape(str(key).replace('_', ' '))}".strip()
        if key in APART or not (shown := _value(key, value)):
            continue
        if isinstance(value, dict) and not path and any(isinstance(each, dict) for each in value.values()):
            yield from _settings(value, name)
        else:
            yield f"{name}: {shown}"


def _value(key: Any, value: Any) -> str:
    if key == "fill_up_to" and not value:
        return ""
    if key == "tiers" and value in TIER_SCHEMES:
        return TIER_SCHEMES[value]
    if key == "s_msy" and value in SOLUTIONS:
        return SOLUTIONS[value]
    if key == "years" and isinstance(value, list):
        first, last = value
        return f"{first}–{last}" if first and last else f"from {first}" if first else f"through {last}" if last else ""
    if isinstance(value, dict):
        pairs = [phrase.replace(": ", " = ", 1) for phrase in _settings(value, " ")]
        return f"({', '.join(pairs)})" if pairs else ""
    if isinstance(value, list):
        return ", ".join(filter(None, (_value(None, each) for each in value)))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or isinstance(value, float):
        return "" if value is None else f"{value:.10g}"
    text = str(value).replace(";", ",")
    as_written = FILE_NAME.search(text) or text != text.lower()
    return escape(text if as_written else text.replace("_", " "))  # a header is the same either way
