"""Fits the state-space model and summarizes its posterior."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from broodbook.methods.estimator import Estimator, Idle
from broodbook.methods.families.curves.estimate import NO_PHI
from broodbook.methods.families.curves.goals import with_goals
from broodbook.methods.families.curves.productivity import PRODUCTIVITY_OUTPUTS, describe_changing_curve, idle_priors
from broodbook.methods.state_space import arrays
from broodbook.methods.state_space.data import ObservationData, StateSpaceData, prepare
from broodbook.methods.state_space.predictions import predict
from broodbook.methods.state_space.settings import StateSpaceSettings
from broodbook.statistics.kobe import with_kobe
from broodbook.statistics.labeled import Deferred
from broodbook.statistics.productivity import with_productivity
from broodbook.statistics.reference_points import Form
from broodbook.statistics.result import Estimate, Progress, Result, as_table, observed, summarize, summarize_years
from broodbook.statistics.spawner_recruit import CURVE_OUTPUTS, Posterior, describe_curve

if TYPE_CHECKING:
    from broodbook.statistics.bayes.compiling import Model

OUTPUTS = CURVE_OUTPUTS.union(
    PRODUCTIVITY_OUTPUTS,
    ("run", "inriver_run", "escapement", "recruits", "harvest_rate", "harvest", "after", "stock_share"),
    ("maturity", "maturity_concentration", "run_at_age", "age_share", "sampled_age_share"),
    ("scale", "sigma", "observed"),
)
FEWEST_DRAWS = 2000
Series = dict[str, dict[int, Estimate]]


def model() -> "Model":
    from broodbook.methods.state_space.coordinates import place
    from broodbook.methods.state_space.model import model as density
    from broodbook.statistics.bayes.compiling import Model
    from broodbook.statistics.bayes.moves import random_length

    return Model(random_length, density, place)


def fit(data: StateSpaceData, settings: StateSpaceSettings, progress: Progress) -> Result:
    # Importing the sampler sets JAX up, which only fitting should do.
    from broodbook.methods.state_space.inputs import inputs_of
    from broodbook.statistics.bayes.posterior import sample
    from broodbook.statistics.bayes.program import program_for

    form = Form.of(settings)
    program, numbers = program_for(model, (inputs_of(data, settings),), progress)
    posterior = sample(program, numbers, form, settings, FEWEST_DRAWS, progress)
    if course := data.course(settings):
        posterior = replace(posterior, draws=with_productivity(course, posterior.draws, settings.seed))
    predicted, checks = predict(data, posterior.draws, settings.seed)
    series = _abundance(data, posterior) | _ages(data, posterior) | predicted
    estimates: dict[str, Estimate] = {}
    for observation in data.observations:
        estimates |= _index_parameters(data, observation, posterior)
        series |= _observed_abundance(data, observation, posterior)
    if "maturity_spread" in posterior.draws:
        estimates["maturity_concentration"] = summarize(posterior.draws["maturity_spread"] ** -2)
    complete = data.years[: -data.initial_broods]
    broods = pd.DataFrame(
        [(series["escapement"][year].value, series["recruits"][year].value) for year in complete],
        index=complete,
        columns=["spawners", "recruits"],
    )
    if course:
        result = describe_changing_curve(posterior, form, settings.priors, course, broods)
    else:
        result = describe_curve(posterior, form, settings.priors, data.brood_years[data.initial_broods :], broods)
    result = _with_kobe(result, data, posterior, form)
    return replace(
        result,
        estimates=result.estimates | estimates,
        series=series | result.series,
        tables=result.tables | {"predictive_checks": as_table(checks)},
        warnings=[*result.warnings, *data.warnings],
        arrays=Deferred(partial(arrays.labeled, data, posterior.draws), result.arrays),
    )


def _harvests_known(data: StateSpaceData) -> np.ndarray:
    """By year."""
    known = [~np.isnan(harvest.count) for harvest in data.harvests]
    return np.asarray(np.all(known, axis=0)) if known else np.zeros(len(data.years), bool)


def _with_kobe(result: Result, data: StateSpaceData, posterior: Posterior, form: Form) -> Result:
    yearly, known = arrays.abundance(data, posterior.draws), _harvests_known(data)
    escapement, rate = (yearly[name].reshape(-1, len(known))[:, known] for name in ("escapement", "harvest_rate"))
    curves = form.curves(result.draws)
    return with_kobe(result, data.years[known], escapement, rate, curves.s_msy, curves.u_msy)


def _abundance(data: StateSpaceData, posterior: Posterior) -> Series:
    yearly = arrays.abundance(data, posterior.draws)
    series = {name: summarize_years(data.years, draws) for name, draws in yearly.items()}
    return series | {"recruits": summarize_years(data.brood_years, np.exp(posterior.draws["ln_recruits"]))}


def _ages(data: StateSpaceData, posterior: Posterior) -> Series:
    fish, run = arrays.run_at_age(data, posterior.draws), np.exp(posterior.draws["ln_stages"][:, :, 0])
    samples = pd.DataFrame(data.age_counts, data.years)
    series = {}
    for index, age in enumerate(data.ages):
        maturity = np.exp(posterior.draws["ln_maturity"][..., index])
        run_at_age = fish[..., index]
        series[f"maturity.{age}"] = summarize_years(data.brood_years, maturity)
        series[f"run_at_age.{age}"] = summarize_years(data.years, run_at_age)
        series[f"age_share.{age}"] = summarize_years(data.years, run_at_age / run)
        series[f"sampled_age_share.{age}"] = observed(samples[index] / samples.sum(axis=1))
    return series


def _index_parameters(data: StateSpaceData, observation: ObservationData, posterior: Posterior) -> dict[str, Estimate]:
    name, estimates = observation.name, {}
    if observation.regime is not None:
        scales = posterior.draws[f"scale.{name}"]
        for regime, first_year in enumerate(arrays.regimes(data, observation)):
            suffix = f".{first_year}" if scales.shape[-1] > 1 else ""
            estimates[f"scale.{name}{suffix}"] = summarize(scales[..., regime])
    if observation.sigma is None:
        estimates[f"sigma.{name}"] = summarize(posterior.draws[f"sigma.{name}"])
    return estimates


def _observed_abundance(data: StateSpaceData, observation: ObservationData, posterior: Posterior) -> Series:
    """An observation in fish: an index over its median scale, or an estimate with its 95% interval."""
    seen = np.flatnonzero(observation.value > 0)
    values = observation.value[seen]
    if observation.regime is not None:
        values = values / np.median(posterior.draws[f"scale.{observation.name}"], axis=(0, 1))[observation.regime[seen]]
    rows = observed(pd.Series(values, data.years[seen]))
    if observation.regime is None and observation.sigma is not None:
        factors = np.exp(1.96 * observation.sigma[seen]).tolist()
        rows = {
            year: Estimate(row.value, row.value / factor, row.value * factor)
            for (year, row), factor in zip(rows.items(), factors, strict=True)
        }
    return {f"observed.{observation.name}": rows}


def idle(settings: StateSpaceSettings, data: StateSpaceData) -> Iterator[Idle]:
    yield from idle_priors(settings)
    if not settings.ar1:
        yield Idle("priors.phi", NO_PHI)
    if settings.maturity != "trending":
        yield Idle("priors.maturity_trend", "maturity is constant")
    if len(data.ages) == 1:
        yield Idle("maturity", "all fish return at one age", "--maturity")
    if all(each.share_counts is None for each in data.harvests):
        yield Idle("priors.stock_share_shape", "no harvest has a 'stock_share'")
    if all(each.regime is None for each in data.observations):
        yield Idle("priors.index_scale", "there is no relative index")
    if all(each.sigma is not None for each in data.observations):
        yield Idle("priors.index_sigma", "every observation has its CV")


ESTIMATOR = with_goals(
    Estimator(
        StateSpaceSettings,
        prepare,
        fit,
        OUTPUTS,
        seconds=30,
        idle=idle,
        years=lambda data: data.years,
        foreseen=lambda data: ["kobe"] if _harvests_known(data).any() else [],
    )
)
