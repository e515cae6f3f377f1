"""Leave-one-out comparison of curves that were fitted to the same broods."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from broodbook.statistics.result import Result

HIGHEST_PARETO_K = 0.7
CLEAR_DIFFERENCE = 4  # below this, the standard error of a difference is itself unreliable


def conditional_log_likelihood(draws: Mapping[str, np.ndarray], gaps: np.ndarray) -> np.ndarray:
    """The log density of each brood's residual given all the others, by chain, draw and brood.

    With AR(1) errors a brood is foretold by both its neighbors. If Q is the residuals' precision matrix, residual
    i given the rest is normal, with precision Q[i, i] and error (Q r)[i] / Q[i, i].
    """
    residual = draws["residual"]
    if "phi" not in draws:
        variance = draws["sigma"][..., None] ** 2
        return np.asarray(-(np.log(2 * np.pi * variance) + residual**2 / variance) / 2)
    phi = draws["phi"][..., None]
    carried = np.concatenate([np.zeros_like(phi), phi**gaps], axis=-1)
    precision = (1 - phi**2) / (draws["sigma"][..., None] ** 2 * (1 - carried**2))
    weighted = precision * (residual - carried * np.roll(residual, 1, axis=-1))
    pull = weighted - np.roll(carried * weighted, -1, axis=-1)
    diagonal = precision + np.roll(carried**2 * precision, -1, axis=-1)
    return np.asarray((np.log(diagonal / (2 * np.pi)) - pull**2 / diagonal) / 2)


def have_same_broods(results: Mapping[str, Result]) -> bool:
    def broods(result: Result) -> dict[int, tuple[float, float]]:
        spawners, recruits = result.series["escapement"], result.series["recruits"]
        return {year: (spawners[year].value, recruits[year].value) for year in result.series["elpd"]}

    first, *others = map(broods, results.values())
    return all(each == first for each in others)


def compare(results: Mapping[str, Result]) -> pd.DataFrame:
    """One row for each analysis, the best first, with its shortfall from the best and that shortfall's error."""
    pointwise = pd.DataFrame({name: result.frame("elpd")["value"] for name, result in results.items()})
    shortfall = pointwise.rsub(pointwise[pointwise.sum().idxmax()], axis=0)
    doubtful = {name: (each.frame("pareto_k")["value"] > HIGHEST_PARETO_K).sum() for name, each in results.items()}
    table = pd.DataFrame(
        {
            "elpd": pointwise.sum(),
            "elpd_se": np.sqrt(len(pointwise) * pointwise.var(ddof=0)),
            "p_loo": {name: result.estimates["p_loo"].value for name, result in results.items()},
            "difference": shortfall.sum(),
            "difference_se": np.sqrt(len(shortfall) * shortfall.var(ddof=0)),
            "doubtful_broods": doubtful,
        }
    )
    table["clear"] = table["difference"] > np.maximum(CLEAR_DIFFERENCE, 2 * table["difference_se"])
    return table.sort_values("difference", kind="stable")
