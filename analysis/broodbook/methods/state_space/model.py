"""The age-structured state-space Ricker model, in NumPyro.

Abundances are carried as logarithms and shares as log-ratios throughout.
"""

import jax.numpy as jnp
import numpy as np
import numpyro
from jax import Array

from broodbook.methods.state_space.inputs import Ages, Count, Fishery, Inputs
from broodbook.methods.state_space.settings import StateSpacePriors
from broodbook.statistics.bayes.changing_curves import ricker_along
from broodbook.statistics.bayes.densities import dirichlet_of_log_ratios, normal, parameter, unknown
from broodbook.statistics.bayes.special import ln_sigmoid


def model(inputs: Inputs) -> None:
    broods, ages, priors = inputs.broods, inputs.ages, inputs.priors
    ln_recruits = unknown("ln_recruits", broods.ln_guess.shape)
    ln_maturity = _maturity(ages, priors)

    ln_run_at_age = spread_over_runs(ages, ln_recruits, ln_maturity)
    ln_run = ln_total(ln_run_at_age)
    numpyro.factor("ages", jnp.sum(ages.counts * (ln_run_at_age - ln_run[:, None])))

    ln_stages = [ln_run]
    for fishery in inputs.fisheries:
        ln_stages.append(_fishery(fishery, ln_stages[-1], priors))
    for count in inputs.counts:
        _observe(count, ln_stages[count.stage], priors)

    ln_initial, ln_produced = jnp.split(ln_recruits, [broods.initial])
    mean, sd = (parameter("initial_mean", priors.initial_mean), parameter("initial_sigma", priors.initial_sigma))
    numpyro.factor("initial_broods", normal(ln_initial, mean, sd))
    ricker_along(ln_stages[-1][: len(ln_produced)], ln_produced, broods.timing, priors, inputs.ar1)

    numpyro.deterministic("ln_maturity", ln_maturity)
    numpyro.deterministic("ln_stages", jnp.stack(ln_stages))


def spread_over_runs(ages: Ages, ln_recruits: Array, ln_maturity: Array) -> Array:
    """N[y, a] = R[y - a] p[y - a, a]."""
    returns, years = ln_recruits[:, None] + ln_maturity, len(ages.counts)
    return jnp.stack([returns[first : first + years, age] for age, first in enumerate(ages.first_broods)], axis=1)


def ln_total(ln_parts: Array) -> Array:
    """Over ages. Fish and their shares are far too few for their sum to overflow."""
    return jnp.log(jnp.exp(ln_parts).sum(axis=1))


def ln_shares(ages: Ages, log_ratios: Array) -> Array:
    """Shares by age, from their log-ratios to the main age."""
    before, after = jnp.split(log_ratios, [ages.main], axis=1)
    ln_odds = jnp.concatenate([before, jnp.zeros((len(log_ratios), 1)), after], axis=1)
    return ln_odds - ln_total(ln_odds)[:, None]


def maturity_concentration(ages: Ages, intercept: Array, trend: Array | float, spread: Array) -> Array:
    """Each brood's Dirichlet parameters: its expected shares times D = 1 / spread²."""
    broods = np.arange(len(ages.counted))
    return jnp.exp(ln_shares(ages, intercept + trend * (broods - broods.mean())[:, None])) / spread**2


def _maturity(ages: Ages, priors: StateSpacePriors) -> Array:
    broods, others = len(ages.counted), len(ages.first_broods) - 1
    if not others:
        return jnp.zeros((broods, 1))
    intercept = parameter("maturity_intercept", priors.maturity_intercept, (others,))
    trend = parameter("maturity_trend", priors.maturity_trend, (others,)) if ages.trending else 0.0
    spread = parameter("maturity_spread", priors.maturity_spread)
    ln_maturity = ln_shares(ages, unknown("maturity_log_ratio", (broods, others)))
    concentration = maturity_concentration(ages, intercept, trend, spread)
    numpyro.factor("maturity", dirichlet_of_log_ratios(ln_maturity, concentration))
    return ln_maturity


def _fishery(fishery: Fishery, ln_before: Array, priors: StateSpacePriors) -> Array:
    """Take one harvest from the fish that reach it, and return what is left."""
    name, fished = fishery.name, fishery.fished
    ln_rate, ln_passing = _both_shares(unknown(f"logit_rate.{name}", fished.shape))
    prior = priors.harvest_rate
    numpyro.factor(f"rate.{name}", jnp.sum(prior.a * ln_rate + prior.b * ln_passing))
    ln_landed = pick(ln_before, fished) + ln_rate
    if fishery.share_counts is not None:
        shape = parameter(f"share_shape.{name}", priors.stock_share_shape, (2,))
        ln_mix = jnp.stack(_both_shares(unknown(f"logit_share.{name}", ln_before.shape)), axis=1)
        numpyro.factor(f"share.{name}", dirichlet_of_log_ratios(ln_mix, shape))
        numpyro.factor(f"genetics.{name}", jnp.sum(fishery.share_counts * ln_mix))
        ln_landed -= pick(ln_mix[:, 0], fished)
    numpyro.factor(f"harvest.{name}", normal(fishery.ln_count, ln_landed, fishery.sigma, fishery.known))
    return ln_before + in_places(ln_passing, fished, len(ln_before))


def _observe(count: Count, ln_abundance: Array, priors: StateSpacePriors) -> None:
    name, ln_expected = count.name, ln_abundance
    if count.regimes is not None and count.scale_prior:
        ln_scale = jnp.log(parameter(f"scale.{name}", count.scale_prior, count.regimes.shape[1:]))
        ln_expected += jnp.sum(ln_scale * count.regimes, axis=1)
    sigma = parameter(f"sigma.{name}", priors.index_sigma) if count.sigma is None else count.sigma
    numpyro.factor(f"observation.{name}", normal(count.ln_value, ln_expected, sigma, count.seen))


def pick(values: Array, places: np.ndarray) -> Array:
    """`values[places]`. A slice, where one will do, is much quicker to compile and to differentiate."""
    unbroken = len(places) > 0 and places[-1] - places[0] == len(places) - 1
    return values[places[0] : places[-1] + 1] if unbroken else values[places]


def in_places(values: Array, places: np.ndarray, length: int) -> Array:
    """Zeros, but for these values in these places."""
    return values if len(places) == length else jnp.zeros(length).at[places].set(values)


def _both_shares(logit: Array) -> tuple[Array, Array]:
    ln_share = ln_sigmoid(logit)
    return ln_share, ln_share - logit
