"""The words for a result of a run reconstruction."""

from collections.abc import Iterator
from functools import partial

from broodbook.exhibits.formats import count, fixed, percent
from broodbook.methods.wording import Wording
from broodbook.statistics.goal_rules import STANDINGS
from broodbook.statistics.result import Result


def _remarks(result: Result) -> Iterator[str]:
    if "chance_below" in result.series:
        last = result.years[-1]
        chances = [f"{name} {result.series[f'chance_{name}'][last].value:.3f}" for name in STANDINGS]
        yield f"Chance that the {last} escapement lay against the goal: {', '.join(chances)}."


WORDING = Wording(
    quantities={
        "forecast": ("Forecast", count),
        "forecast_error": ("Error of the forecast", percent),
        "largest_start_difference": ("Largest effect of a starting value", partial(fixed, decimals=3)),
    },
    names={
        "run_cv": "CV of the run",
        "ln_k": "ln *k*",
        "ln_q": "ln *q*",
        "run_with_only": "Last run, with only",
        "least_implied": "Least escapement implied",
        "greatest_implied": "Greatest escapement implied",
    },
    topics={"goal-chance": lambda result: "chance_below" in result.series},
    series=("run", "escapement"),
    remarks=_remarks,
)
