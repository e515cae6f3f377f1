"""The Ricker curve with productivity that changes: its densities, and the coordinates in which they are sampled."""

from collections.abc import Callable

import jax.numpy as jnp
import numpy as np
import numpyro
from jax import Array

from broodbook.inputs.settings.productivity import RickerPriors
from broodbook.statistics.bayes.coordinates import Numbers, Placement, place_line, place_ricker_curve
from broodbook.statistics.bayes.densities import normal, parameter, ricker_curve
from broodbook.statistics.bayes.padding import Shifts, Timing
from broodbook.statistics.productivity import Waves


def ricker_along(
    ln_spawners: Array, ln_recruits: Array, timing: Timing, priors: RickerPriors, ar1: bool, weight: Numbers = 1.0
) -> None:
    """The curve whose productivity changes as `timing` says, if at all."""
    _curve_of(timing)[0](ln_spawners, ln_recruits, timing, priors, ar1, weight)


def place_ricker_along(
    at: Placement,
    ln_spawners: Array,
    ln_recruits: Array,
    timing: Timing,
    priors: RickerPriors,
    ar1: bool,
    weight: Numbers = 1.0,
) -> None:
    _curve_of(timing)[1](at, ln_spawners, ln_recruits, timing, priors, ar1, weight)


def _curve_of(timing: Timing) -> tuple[Callable[..., None], Callable[..., None]]:
    if isinstance(timing, Waves):
        return walking_curve, place_walking_curve
    return (shifting_curve, place_shifting_curve) if isinstance(timing, Shifts) else (ricker_curve, place_ricker_curve)


def walking_curve(
    ln_spawners: Array, ln_recruits: Array, waves: Waves, priors: RickerPriors, ar1: bool, weight: Numbers = 1.0
) -> None:
    """ln(R/S) = ln α - βS + residual, where the residual is a walk about its mean plus an independent error."""
    ln_alpha, beta = parameter("ln_alpha", priors.ln_alpha), parameter("beta", priors.beta)
    sd = _sd_of_waves(waves, parameter("sigma", priors.sigma), parameter("sigma_walk", priors.sigma_walk))
    residual = ln_recruits - ln_spawners + beta * jnp.exp(ln_spawners) - ln_alpha
    numpyro.deterministic("residual", residual)
    numpyro.factor("recruitment", normal(waves.patterns @ residual, 0.0, sd, weight))


def place_walking_curve(
    at: Placement,
    ln_spawners: Array,
    ln_recruits: Array,
    waves: Waves,
    priors: RickerPriors,
    ar1: bool,
    weight: Numbers = 1.0,
) -> None:
    """Either standard deviation may be near zero, if the other is not. By logarithms that would be a sharp corner."""
    sigma, sigma_walk = at.real("sigma", priors.sigma, 0.4, 0.2), at.real("sigma_walk", priors.sigma_walk, 0.15, 0.15)
    scale = weight / _sd_of_waves(waves, sigma, sigma_walk)
    columns = (np.ones(len(ln_spawners)), jnp.exp(ln_spawners), ln_recruits - ln_spawners)
    one, spawners, ln_ratio = (scale * (waves.patterns @ column) for column in columns)
    place_line(at, one, spawners, ln_ratio, 1.0, priors)


def shifting_curve(
    ln_spawners: Array, ln_recruits: Array, shifts: Shifts, priors: RickerPriors, ar1: bool, weight: Numbers = 1.0
) -> None:
    drift = shifts.effects @ parameter("regime_shift", priors.regime_shift, shifts.effects.shape[1:])
    ricker_curve(ln_spawners, ln_recruits - drift, shifts.gaps, priors, ar1, weight)


def place_shifting_curve(
    at: Placement,
    ln_spawners: Array,
    ln_recruits: Array,
    shifts: Shifts,
    priors: RickerPriors,
    ar1: bool,
    weight: Numbers = 1.0,
) -> None:
    drift = shifts.effects @ at.real("regime_shift", priors.regime_shift, np.zeros(shifts.effects.shape[1]), 0.3)
    place_ricker_curve(at, ln_spawners, ln_recruits - drift, shifts.gaps, priors, ar1, weight)


def _sd_of_waves(waves: Waves, sigma: Array, sigma_walk: Array) -> Array:
    return jnp.sqrt(sigma**2 + sigma_walk**2 * waves.variances)
