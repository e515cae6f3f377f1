"""Every exhibit that a chapter can ask for, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from broodbook.exhibits import (
    curve_figures,
    curve_tables,
    curve_text,
    goal_exhibits,
    percentile_exhibits,
    review_exhibits,
    source_exhibits,
    state_space_exhibits,
    yield_exhibits,
)
from broodbook.exhibits.subject import Subject
from broodbook.results.registry import METHODS

STATE_SPACE, PERCENTILE, YIELDS = ("state-space",), ("percentile",), ("yield-table",)
CURVES = ("state-space", "ricker")


@dataclass(frozen=True)
class Entry:
    make: Callable[[Subject], Any]
    methods: tuple[str, ...] = tuple(METHODS)
    compares: bool = False
    """Whether it shows several analyses together."""


TABLES = {
    "goals": Entry(goal_exhibits.ranges_table),
    "published": Entry(source_exhibits.published_table, compares=True),
    "parameters": Entry(curve_tables.parameters_table, CURVES, compares=True),
    "performance": Entry(curve_tables.performance_table, CURVES, compares=True),
    "diagnostics": Entry(curve_tables.diagnostics_table, CURVES, compares=True),
    "priors": Entry(curve_tables.priors_table, CURVES, compares=True),
    "abundance": Entry(state_space_exhibits.abundance_table, STATE_SPACE),
    "run-by-age": Entry(state_space_exhibits.run_by_age_table, STATE_SPACE),
    "broods": Entry(yield_exhibits.brood_table, ("ricker", "yield-table")),
    "percentiles": Entry(percentile_exhibits.percentile_table, PERCENTILE),
    "yield-bins": Entry(yield_exhibits.yield_table, YIELDS),
    "yield-comparison": Entry(yield_exhibits.yield_comparison_table, YIELDS, compares=True),
}
FIGURES = {
    "history": Entry(goal_exhibits.history_figure),
    "spawner-recruit": Entry(curve_figures.spawner_recruit_figure, CURVES, compares=True),
    "profiles": Entry(curve_figures.profiles_figure, CURVES, compares=True),
    "expected-yield": Entry(curve_figures.expected_yield_figure, CURVES, compares=True),
    "residuals": Entry(curve_figures.residuals_figure, CURVES),
    "observations": Entry(state_space_exhibits.observations_figure, STATE_SPACE),
    "trends": Entry(state_space_exhibits.trends_figure, STATE_SPACE),
    "ages": Entry(state_space_exhibits.ages_figure, STATE_SPACE),
    "ranked": Entry(percentile_exhibits.ranked_figure, PERCENTILE),
    "yields": Entry(yield_exhibits.yields_figure, YIELDS),
}
TEXTS = {
    "history": Entry(goal_exhibits.history_text),
    "recommendation": Entry(goal_exhibits.recommendation_text),
    "published": Entry(source_exhibits.published_text, compares=True),
    "curve": Entry(curve_text.curve_text, CURVES, compares=True),
    "performance": Entry(curve_text.performance_text, CURVES, compares=True),
    "diagnostics": Entry(curve_text.diagnostics_text, CURVES, compares=True),
    "percentiles": Entry(percentile_exhibits.percentile_text, PERCENTILE),
    "yields": Entry(yield_exhibits.yields_text, YIELDS),
    "yield-comparison": Entry(yield_exhibits.yield_comparison_text, YIELDS, compares=True),
    "age-mix": Entry(yield_exhibits.age_mix_text, YIELDS),
}
REVIEW_TABLES = {"goals": review_exhibits.goals_table}
REVIEW_TEXTS = {
    "abstract": review_exhibits.abstract_text,
    "key-words": review_exhibits.key_words_text,
    "recommendations": review_exhibits.recommendations_text,
    "stocks": review_exhibits.stocks_text,
    "software": review_exhibits.software_text,
}
