"""What every Bayesian spawner-recruit analysis reports, whatever model gave its draws."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from broodbook.inputs.goals import Range
from broodbook.inputs.settings import CurveSettings
from broodbook.methods.brood_table import BROOD_FACTS, describe_broods
from broodbook.methods.profiles import performance, profiles
from broodbook.methods.reference_points import HILBORN_PEAK, LARGEST_LN_ALPHA, RickerCurves, ricker_curves
from broodbook.methods.result import Estimate, Result, as_table, summarize, summarize_years

CURVE_PARAMETERS = ("ln_alpha", "beta", "phi", "sigma")
CURVE_OUTPUTS = BROOD_FACTS.union(
    CURVE_PARAMETERS,
    ("alpha", "ln_alpha_corrected", "ln_alpha_recent", "residual"),
    (name + when for name in ("s_msy", "u_msy", "s_eq", "s_max", "msy") for when in ("", "_recent")),
)
RECENT_BROODS = 5
GRID_POINTS = 241
NOTABLE_SHARE = 0.05


@dataclass(frozen=True)
class Posterior:
    draws: dict[str, np.ndarray]
    """Each array starts with the axes (chain, draw)."""
    diagnostics: dict[str, Any]
    warnings: list[str]


def curves_of(result: Result) -> RickerCurves:
    return ricker_curves(result.draws, result.settings["lognormal_correction"], result.settings["s_msy"])


def describe_curve(
    posterior: Posterior, settings: CurveSettings, residual_years: Iterable[int], broods: pd.DataFrame
) -> Result:
    """Parameters, reference points and profiles. `broods` has the complete broods' spawners and recruits."""
    draws = {name: posterior.draws[name] for name in CURVE_PARAMETERS if name in posterior.draws}
    residuals = posterior.draws["residual"]
    draws["ln_alpha_recent"] = draws["ln_alpha"] + residuals[..., -RECENT_BROODS:].mean(axis=-1)
    curves, recent = (
        ricker_curves(draws, settings.lognormal_correction, settings.s_msy, recent) for recent in (False, True)
    )
    quantities = draws | {"alpha": np.exp(np.minimum(draws["ln_alpha"], LARGEST_LN_ALPHA))} | curves.reference_points()
    quantities |= {f"{name}_recent": values for name, values in recent.reference_points().items()}
    if settings.lognormal_correction:
        quantities["ln_alpha_corrected"] = curves.ln_alpha
    estimates = {name: summarize(values) for name, values in quantities.items()} | describe_broods(broods)

    grid = np.linspace(0, max(1.5 * estimates["s_eq"].value, 1.5 * broods["spawners"].max()), GRID_POINTS)
    median_curves = ricker_curves(draws, False, settings.s_msy)
    band = [np.quantile(median_curves.recruits(spawners), [0.025, 0.5, 0.975]) for spawners in grid]
    curve = pd.DataFrame(band, columns=["lower", "recruits", "upper"]).assign(spawners=grid)
    return Result(
        estimates=estimates,
        series={"residual": summarize_years(residual_years, residuals)},
        diagnostics=posterior.diagnostics,
        warnings=posterior.warnings + _doubts(curves, estimates, broods),
        tables={"profiles": as_table(profiles(curves, grid)), "curve": as_table(curve)},
        draws=draws,
    )


def evaluate(result: Result, goal: Range) -> dict[str, dict[str, float]]:
    """How each bound of a goal performs."""
    curves, s_msy = curves_of(result), result.estimates["s_msy"].value
    return {
        name: performance(curves, bound) | ({"multiple_of_s_msy": bound / s_msy} if s_msy else {})
        for name, bound in zip(("lower", "upper"), goal, strict=True)
        if bound is not None
    }


def _doubts(curves: RickerCurves, estimates: dict[str, Estimate], broods: pd.DataFrame) -> list[str]:
    doubts = []
    if (barren := np.mean(curves.ln_alpha <= 0)) > NOTABLE_SHARE:
        doubts.append(f"In {barren:.0%} of the draws the stock has no surplus production at any escapement.")
    if (broods["recruits"] < broods["spawners"]).all():
        doubts.append("No brood replaced itself. Any surplus shown comes from the curve's shape and the priors.")
    if np.polyfit(broods["spawners"], np.log(broods["recruits"] / broods["spawners"]), 1)[0] >= 0:
        doubts.append(
            "Recruits per spawner do not fall as spawners rise, so the data give no sign of a capacity "
            "and the reference points rest on the prior that beta is positive."
        )
    elif estimates["s_msy"].value > broods["spawners"].max():
        doubts.append(
            "The escapement of maximum sustained yield lies above that of every brood: it is an extrapolation."
        )
    if curves.hilborn and (beyond := np.mean(curves.ln_alpha > HILBORN_PEAK)) > NOTABLE_SHARE:
        doubts.append(f"Hilborn's approximation fails in {beyond:.0%} of the draws; they use the exact solution.")
    return doubts
