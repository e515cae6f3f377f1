"""Fits a Bayesian curve of any shape to a brood table."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import pandas as pd

from broodbook.inputs.columns.table import Table
from broodbook.inputs.settings.priors import CurvePriors
from broodbook.methods.estimator import Estimator, Idle
from broodbook.methods.families.broods.reader import female_shares, idle_in_broods, read_curve_broods
from broodbook.methods.families.curves.goals import with_goals
from broodbook.methods.families.curves.settings import BroodCurveSettings
from broodbook.statistics import posterior_checks
from broodbook.statistics.brood_table import BROOD_SERIES, BroodTable
from broodbook.statistics.cross_validation import conditional_log_likelihood
from broodbook.statistics.kobe import harvest_rates, with_kobe_of_broods
from broodbook.statistics.labeled import drawn, given
from broodbook.statistics.productivity import Course
from broodbook.statistics.reference_points import Curves, Form
from broodbook.statistics.result import Progress, Result, as_table, observed, plain
from broodbook.statistics.spawner_recruit import CURVE_OUTPUTS, Posterior, describe_curve, form_of

if TYPE_CHECKING:
    from broodbook.statistics.bayes.compiling import Model

OUTPUTS = CURVE_OUTPUTS | BROOD_SERIES | {"elpd_loo", "p_loo", "elpd", "pareto_k"}
FEWEST_DRAWS = 2500
OwnSettings = TypeVar("OwnSettings", bound=BroodCurveSettings)


def prepare(settings: BroodCurveSettings, tables: Mapping[str, Table]) -> BroodTable:
    data, table = read_curve_broods(settings, tables), tables[settings.data]
    if settings.ar1 and (settings.gaps(data.complete) % 2 == 0).all():
        cause = "All broods are an even number of years apart, so the sign of phi cannot be told."
        table.fault(cause, "Fit without AR(1), or state 'brood_line' (--brood-line) to step by generations.")
    table.stop_if_faulty()
    return data


def sample_broods(
    model: Callable[[], "Model"],
    data: BroodTable,
    settings: BroodCurveSettings,
    priors: CurvePriors,
    form: Form,
    progress: Progress,
    course: Course | None = None,
) -> Posterior:
    # Importing the sampler sets JAX up, which only fitting should do.
    from broodbook.statistics.bayes.padding import padded
    from broodbook.statistics.bayes.posterior import sample
    from broodbook.statistics.bayes.program import program_for

    broods = data.complete
    spawners, recruits = broods[["spawners", "recruits"]].to_numpy().T
    inputs = padded(spawners, recruits, course.gaps if course else settings.gaps(broods), priors, settings.ar1, course)
    posterior = sample(*program_for(model, inputs, progress), form, settings, FEWEST_DRAWS, progress)
    posterior.draws["residual"] = posterior.draws["residual"][..., : len(broods)]
    return posterior


def fit_curve(
    data: BroodTable,
    settings: BroodCurveSettings,
    priors: CurvePriors,
    shape: type[Curves],
    model: Callable[[], "Model"],
    progress: Progress,
) -> Result:
    broods, form = data.complete, Form.of(settings, shape, data.female_share)
    posterior = sample_broods(model, data, settings, priors, form, progress)
    return with_broods(describe_curve(posterior, form, priors, broods.index, broods), posterior, data, settings)


def with_broods(
    result: Result,
    posterior: Posterior,
    data: BroodTable,
    settings: BroodCurveSettings,
    log_likelihood: np.ndarray | None = None,
) -> Result:
    """With the brood table, and how well the curve predicts each brood from the rest: by default, by its residuals."""
    from broodbook.statistics.bayes.importance import leave_one_out

    broods, gaps = data.complete, settings.gaps(data.complete)
    if log_likelihood is None:
        log_likelihood = conditional_log_likelihood(posterior.draws, gaps)
    elpd, pareto_k, p_loo = leave_one_out(log_likelihood)
    some, random = posterior_checks.thinned(posterior.draws), np.random.default_rng(settings.seed)
    expected, sd = posterior_checks.foreseen(some, gaps)
    ln_mean = np.log(broods["recruits"].to_numpy()) - some["residual"] + expected
    checks = posterior_checks.as_frame(posterior_checks.check_recruitment(some, gaps, random))
    by_brood = {
        "seen.recruits": observed(broods["recruits"]),
        "predicted.recruits": posterior_checks.predict(broods.index, ln_mean, sd, random),
        "elpd": observed(pd.Series(elpd, broods.index)),
        "pareto_k": observed(pd.Series(pareto_k, broods.index)),
    }
    points = {each.name: each.values for each in result.arrays if each.group == "posterior"} | result.draws
    result = with_kobe_of_broods(result, data, points["s_msy"].ravel(), points["u_msy"].ravel())
    return replace(
        result,
        estimates=result.estimates | plain({"elpd_loo": elpd.sum(), "p_loo": p_loo}),
        series=result.series | data.series() | by_brood,
        tables=result.tables | {"predictive_checks": as_table(checks)},
        arrays=[
            *result.arrays,
            given("spawners", broods["spawners"], "constant_data", brood_year=broods.index),
            given("recruits", broods["recruits"], brood_year=broods.index),
            drawn("recruits", log_likelihood, "log_likelihood", brood_year=broods.index),
        ],
    )


NO_PHI = "the residuals do not follow AR(1)"


def idle(settings: BroodCurveSettings, data: BroodTable) -> Iterator[Idle]:
    yield from idle_in_broods(settings, data)
    if not settings.ar1:
        yield Idle("priors.phi", NO_PHI)


def brood_curve(
    settings: type[OwnSettings],
    fit: Callable[[BroodTable, OwnSettings, Progress], Result],
    form: Callable[[Result], Form] = form_of,
    outputs: frozenset[str] = OUTPUTS,
) -> Estimator[OwnSettings, BroodTable]:
    estimator: Estimator[OwnSettings, BroodTable] = Estimator(
        settings,
        prepare,
        fit,
        outputs,
        seconds=5,
        idle=idle,
        counted_share=female_shares,
        years=lambda data: data.complete.index,
        foreseen=lambda data: [*data.sources, *["kobe"] * (not harvest_rates(data).empty)],
    )
    return with_goals(estimator, form)
