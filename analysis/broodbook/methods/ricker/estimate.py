"""Fits the Bayesian Ricker curve."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from broodbook.inputs.columns.table import Table
from broodbook.methods.estimator import Idle
from broodbook.methods.families.curves import estimate as curves
from broodbook.methods.families.curves.productivity import (
    PRODUCTIVITY_OUTPUTS,
    check_course,
    describe_changing_curve,
    idle_priors,
)
from broodbook.methods.ricker.settings import RickerSettings
from broodbook.methods.ricker_ols import estimate as least_squares
from broodbook.methods.ricker_ols.settings import RickerOlsSettings
from broodbook.statistics.brood_table import BroodTable
from broodbook.statistics.productivity import Course, walk_log_likelihood, with_productivity
from broodbook.statistics.reference_points import Form, RickerCurves
from broodbook.statistics.result import Progress, Result

if TYPE_CHECKING:
    from broodbook.statistics.bayes.compiling import Model


def prepare(settings: RickerSettings, tables: Mapping[str, Table]) -> BroodTable:
    data = curves.prepare(settings, tables)
    check_course(Course.of(settings, data.complete.index.to_numpy()), len(data.complete), tables[settings.data])
    return data


def model() -> "Model":
    from broodbook.statistics.bayes.changing_curves import place_ricker_along, ricker_along
    from broodbook.statistics.bayes.compiling import Model
    from broodbook.statistics.bayes.moves import no_u_turn

    return Model(no_u_turn, ricker_along, place_ricker_along)


def fit(data: BroodTable, settings: RickerSettings, progress: Progress) -> Result:
    if course := Course.of(settings, data.complete.index.to_numpy()):
        return _fit_changing(data, settings, course, progress)
    return curves.fit_curve(data, settings, settings.priors, RickerCurves, model, progress)


def _fit_changing(data: BroodTable, settings: RickerSettings, course: Course, progress: Progress) -> Result:
    broods, form = data.complete, Form.of(settings, RickerCurves, data.female_share)
    posterior = curves.sample_broods(model, data, settings, settings.priors, form, progress, course)
    posterior = replace(posterior, draws=with_productivity(course, posterior.draws, settings.seed))
    result = describe_changing_curve(posterior, form, settings.priors, course, broods)
    log_likelihood = walk_log_likelihood(course, posterior.draws) if settings.walks else None
    return curves.with_broods(result, posterior, data, settings, log_likelihood)


def idle(settings: RickerSettings, data: BroodTable) -> Iterator[Idle]:
    yield from curves.idle(settings, data)
    yield from idle_priors(settings)


def advise(data: BroodTable, settings: RickerSettings) -> tuple[dict[str, object], str]:
    """AR(1), if the residuals of least squares are autocorrelated and its sign can be told."""
    if settings.walks or settings.regimes:  # the change would itself fail the test
        return {}, ""
    result = least_squares.fit(data, RickerOlsSettings(data=settings.data), lambda message: None)
    alternate_years = not settings.brood_line and len({year % 2 for year in result.series["residual"]}) == 1
    test = result.estimates.get("durbin_watson_p")
    if "ar1" in settings.model_fields_set or alternate_years or not test or test.value >= least_squares.SIGNIFICANCE:
        return {}, ""
    return {"ar1": True}, "Its residuals follow AR(1), because the Durbin–Watson test rejects their independence."


ESTIMATOR = replace(
    curves.brood_curve(RickerSettings, fit, outputs=curves.OUTPUTS | PRODUCTIVITY_OUTPUTS),
    prepare=prepare,
    idle=idle,
    advise=advise,
)
