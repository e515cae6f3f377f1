"""The coordinates in which the state-space model is sampled."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from broodbook.methods.state_space.inputs import Ages, Broods, Count, Fishery, Inputs
from broodbook.methods.state_space.model import (
    in_places,
    ln_shares,
    ln_total,
    maturity_concentration,
    pick,
    spread_over_runs,
)
from broodbook.methods.state_space.settings import StateSpacePriors
from broodbook.statistics.bayes.changing_curves import place_ricker_along
from broodbook.statistics.bayes.coordinates import Placement

LEAST_SPREAD = 1e-4
"""The data often allow no variation at all. Much nearer zero the density is rounding error, which traps a chain."""


def place(at: Placement, inputs: Inputs) -> None:
    broods, ages, priors = inputs.broods, inputs.ages, inputs.priors
    ln_recruits = _place_recruits(at, broods, priors)
    ln_maturity = _place_maturity(at, ages, priors)
    ln_left = ln_total(spread_over_runs(ages, ln_recruits, ln_maturity))
    for fishery in inputs.fisheries:
        ln_left += _place_rate(at, fishery, ln_left)
        _place_stock_share(at, fishery, priors)
    for count in inputs.counts:
        _place_observation(at, count, priors)
    ln_produced = ln_recruits[broods.initial :]
    place_ricker_along(at, ln_left[: len(ln_produced)], ln_produced, broods.timing, priors, inputs.ar1)


def _place_recruits(at: Placement, broods: Broods, priors: StateSpacePriors) -> Array:
    initial, produced = jnp.split(broods.ln_guess, [broods.initial])
    # The first broods are barely seen, so they follow their common distribution, however narrow it is.
    precision = broods.initial_precision
    sd = at.positive("initial_sigma", priors.initial_sigma, 0.3, 0.4, LEAST_SPREAD)
    weight = precision / (1 + precision * sd**2)
    mean = at.real("initial_mean", priors.initial_mean, weight @ initial / weight.sum(), weight.sum() ** -0.5)
    ln_initial = at.near(mean + weight * sd**2 * (initial - mean), (precision + sd**-2) ** -0.5)
    at.values["ln_recruits"] = jnp.concatenate([ln_initial, at.near(produced, 0.1)])
    return at.values["ln_recruits"]


def _place_maturity(at: Placement, ages: Ages, priors: StateSpacePriors) -> Array:
    broods, others = len(ages.counted), len(ages.first_broods) - 1
    if not others:
        return jnp.zeros((broods, 1))
    intercept = at.real("maturity_intercept", priors.maturity_intercept, ages.intercept_guess, 0.1)
    trend: Array | float = 0.0
    if ages.trending:
        trend = at.real("maturity_trend", priors.maturity_trend, np.zeros(others), 0.3 / broods)
    spread = at.positive("maturity_spread", priors.maturity_spread, 0.2, 0.15, LEAST_SPREAD)
    prior = maturity_concentration(ages, intercept, trend, spread)
    # Given the rest, a share is near Gamma(prior + fish counted, rate D + sample size).
    shape, ln_rate = prior + ages.counted, jnp.log(spread**-2 + ages.sampled)
    (main_shape, other_shapes), (main_rate, other_rates) = (_main_and_others(ages, each) for each in (shape, ln_rate))
    log_ratio = at.ln_gamma(other_shapes) - other_rates - jnp.log(main_shape) + main_rate
    at.values["maturity_log_ratio"] = log_ratio
    return ln_shares(ages, log_ratio)


def _main_and_others(ages: Ages, by_age: Array) -> tuple[Array, Array]:
    before, main, after = jnp.split(by_age, [ages.main, ages.main + 1], axis=1)
    return main, jnp.concatenate([before, after], axis=1)


def _place_rate(at: Placement, fishery: Fishery, ln_before: Array) -> Array:
    """Returns the logarithm of the share that passes."""
    centre = fishery.rate_intercept + fishery.rate_slope * pick(ln_before, fishery.fished)
    ln_rate = at.near(centre, fishery.rate_sd, (-np.inf, 0))
    ln_passing = jnp.log(-jnp.expm1(ln_rate))
    at.values[f"logit_rate.{fishery.name}"] = ln_rate - ln_passing
    at.ln_jacobian -= ln_passing.sum()
    return in_places(ln_passing, fishery.fished, len(ln_before))


def _place_stock_share(at: Placement, fishery: Fishery, priors: StateSpacePriors) -> None:
    if fishery.share_counts is None or fishery.share_shape_guess is None:
        return
    shape = at.positive(f"share_shape.{fishery.name}", priors.stock_share_shape, fishery.share_shape_guess, 0.3)
    ours, others = (shape + fishery.share_counts).T
    at.values[f"logit_share.{fishery.name}"] = at.near(jnp.log(ours / others), jnp.sqrt(1 / ours + 1 / others))


def _place_observation(at: Placement, count: Count, priors: StateSpacePriors) -> None:
    if count.scale_guess is not None and count.scale_prior:
        at.positive(f"scale.{count.name}", count.scale_prior, count.scale_guess, 0.08)
    if count.sigma is None:
        at.positive(f"sigma.{count.name}", priors.index_sigma, 0.35, 0.2)
