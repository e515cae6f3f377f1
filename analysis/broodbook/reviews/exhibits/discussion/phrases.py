"""Phrases that the parts of a Discussion share."""

from collections.abc import Sequence

from broodbook.exhibits.formats import several, year_span
from broodbook.reviews.findings import Findings


def years_used(found: Findings) -> str:
    data = found.information
    used = several(data.size, "brood" if data.has_returns else "escapement")
    return f"{used} of the {len(found.goal.escapement)} years on record"


def on_record(found: Findings, noun: str) -> str:
    """A model may infer other escapements than those that a goal is judged by."""
    return f"counted {noun}" if found.information.is_largely_inferred else f"{noun} on record"


def in_words(number: int) -> str:
    return several(number, "", " ").strip()


def _so_many(number: int, total: int) -> str:
    return f"{'all' if number == total else in_words(number) if number else 'none'} of the last {in_words(total)}"


def of_the_last(number: int, years: Sequence[int]) -> str:
    gaps = f" ({year_span(years)}, with gaps)" if years[-1] - years[0] >= len(years) else ""
    return f"{_so_many(number, len(years))} escapements{gaps}"
