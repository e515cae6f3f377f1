"""The words for a result of the state-space model."""

from collections.abc import Callable
from dataclasses import replace

from broodbook.exhibits.markup import escape
from broodbook.methods.families.curves.text import CURVE_WORDING, curve_priors, prior_text
from broodbook.statistics.result import Result

PRIOR_NAMES = {
    "initial_mean": "Mean of ln *R*, first broods",
    "initial_sigma": "SD of ln *R*, first broods",
    "maturity_intercept": "Maturity intercepts",
    "maturity_trend": "Maturity trends, per year",
    "maturity_spread": "Maturity spread, *D*{sup}`−1/2`",
    "harvest_rate": "Each harvest rate",
    "stock_share_shape": "Shapes of the stock share",
    "index_scale": "Index scales, *q*",
    "index_sigma": "Estimated observation errors, *σ*",
}


def _priors(result: Result, labels: dict[str, str]) -> dict[str, str]:
    """`labels` are those of the observations."""
    names, settings = [*result.estimates, *result.series], result.settings
    own = {name: each["scale_prior"] for name, each in settings["observations"].items() if each["relative"]}
    several_ages = "maturity_concentration" in names
    used = {
        "maturity_intercept": several_ages,
        "maturity_spread": several_ages,
        "maturity_trend": several_ages and settings["maturity"] == "trending",
        "stock_share_shape": any(name.startswith("stock_share.") for name in names),
        "index_scale": None in own.values() or bool(settings.get("indices")),
        "index_sigma": any(name.startswith("sigma.") for name in names),
    }
    priors = {words: settings["priors"][name] for name, words in PRIOR_NAMES.items() if used.get(name, True)}
    priors |= {f"*q*, {escape(labels.get(name, name))}": prior for name, prior in own.items() if prior}
    return curve_priors(result, labels) | {name: prior_text(prior) for name, prior in priors.items()}


TOPICS: dict[str, Callable[[Result], object]] = {
    "stock-shares": lambda result: any(name.startswith("stock_share.") for name in result.series),
    "relative-indices": lambda result: any(name.startswith("scale.") for name in result.estimates),
    "estimated-error": lambda result: any(name.startswith("sigma.") for name in result.estimates),
    "fisheries-in-turn": lambda result: result.method == "state-space" and len(result.settings["harvests"]) > 1,
    "trending-maturity": lambda result: result.settings.get("maturity") == "trending",
}


WORDING = replace(
    CURVE_WORDING,
    names={"age_share": "Proportion at age"},
    topics={**CURVE_WORDING.topics, **TOPICS},
    priors=_priors,
    checks=", and in a state-space model the scatter of each count or index and of the age samples",
)
