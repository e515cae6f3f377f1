"""Fits the Bayesian Beverton-Holt curve."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from broodbook.methods.beverton_holt.curves import BevertonHoltCurves
from broodbook.methods.beverton_holt.settings import BevertonHoltSettings
from broodbook.methods.families.curves.estimate import OUTPUTS, brood_curve, fit_curve
from broodbook.statistics.brood_table import BroodTable
from broodbook.statistics.result import Progress, Result
from broodbook.statistics.spawner_recruit import form_of

if TYPE_CHECKING:
    from broodbook.statistics.bayes.compiling import Model

LOOSE_LN_ALPHA = 0.5  # half the SD of the default prior


def model() -> "Model":
    from broodbook.methods.beverton_holt.model import beverton_holt_curve, place_beverton_holt_curve
    from broodbook.statistics.bayes.compiling import Model
    from broodbook.statistics.bayes.moves import no_u_turn

    return Model(no_u_turn, beverton_holt_curve, place_beverton_holt_curve)


def fit(data: BroodTable, settings: BevertonHoltSettings, progress: Progress) -> Result:
    priors = settings.priors_given(data.complete["spawners"].median())
    result = fit_curve(data, settings, priors, BevertonHoltCurves, model, progress)
    if "ln_alpha" in priors.model_fields_set or result.draws["ln_alpha"].std() < LOOSE_LN_ALPHA:
        return result
    loose = "The broods say little of how steeply the Beverton–Holt curve rises, so its results lean on the prior."
    return replace(result, warnings=[*result.warnings, loose])


ESTIMATOR = brood_curve(
    BevertonHoltSettings, fit, partial(form_of, shape=BevertonHoltCurves), OUTPUTS - {"s_max", "s_max_recent"}
)
