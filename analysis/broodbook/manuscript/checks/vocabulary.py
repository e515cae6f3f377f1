"""The names that Broodbook itself offers a chapter. Learning them means importing every exhibit, so they are kept."""

from dataclasses import dataclass
from functools import cache

from broodbook.inputs.book import BIBTEX_KEY
from broodbook.manuscript.chapters.marks import marks_of
from broodbook.manuscript.checks.memory import recall, remember


@dataclass(frozen=True)
class Vocabulary:
    of_a_stock: dict[str, list[str]]
    """The exhibits, by the call that asks for them."""
    of_the_review: dict[str, list[str]]
    styles: list[str]
    topics: list[str]
    labels: set[str]
    """Those of the standard Methods."""
    works: set[str]
    """The keys of the standard bibliography."""
    for_a_map: str
    """The remedy when a stock has no location."""


@cache
def vocabulary() -> Vocabulary:
    known: Vocabulary | None = recall("vocabulary")
    if known is None:
        remember("vocabulary", known := _learn())
    return known


def _learn() -> Vocabulary:
    from broodbook.chapter import STYLES
    from broodbook.reviews.exhibits import catalog, maps
    from broodbook.reviews.exhibits.standard_methods import standard_methods, standard_references
    from broodbook.reviews.topics import TOPICS

    return Vocabulary(
        {"table": [*catalog.TABLES], "figure": [*catalog.FIGURES, *catalog.STOCK_FIGURES], "text": [*catalog.TEXTS]},
        {"table": [*catalog.REVIEW_TABLES], "figure": [*catalog.REVIEW_FIGURES], "text": [*catalog.REVIEW_TEXTS]},
        list(STYLES),
        list(TOPICS),
        {mark.name for mark in marks_of(standard_methods(set(TOPICS)), "") if mark.kind == "label"},
        set(BIBTEX_KEY.findall(standard_references(()))),
        maps.GIVE_ONE,
    )
