"""Priors and likelihoods as NumPyro statements. Densities are up to a constant."""

from collections.abc import Callable

import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from jax import Array
from numpyro.distributions import constraints

from broodbook.inputs.settings.priors import CurvePriors, GammaPrecision, Lognormal, Normal, Prior
from broodbook.statistics.bayes.special import ln_gamma

Given = Array | np.ndarray


def unknown(name: str, shape: tuple[int, ...], support: constraints.Constraint = constraints.real) -> Array:
    """An unknown whose density is stated afterwards, with `numpyro.factor`."""
    return jnp.asarray(numpyro.sample(name, dist.ImproperUniform(support, (), shape, validate_args=False)))


def support_of(prior: Prior) -> constraints.Constraint:
    if prior.lower is not None and prior.upper is not None:
        return constraints.interval(prior.lower, prior.upper)
    if prior.lower is not None:
        return constraints.greater_than(prior.lower)
    return constraints.real if prior.upper is None else constraints.less_than(prior.upper)


def parameter(name: str, prior: Prior, shape: tuple[int, ...] = ()) -> Array:
    """An unknown with a declared prior."""
    value = unknown(name, shape, support_of(prior))
    if isinstance(prior, Normal):
        numpyro.factor(f"{name}_prior", normal(value, prior.mean, prior.sd))
    elif isinstance(prior, Lognormal):
        ln_value = jnp.log(value)
        numpyro.factor(f"{name}_prior", normal(ln_value, jnp.log(prior.median), prior.sd) - ln_value.sum())
    elif isinstance(prior, GammaPrecision):
        numpyro.factor(f"{name}_prior", -jnp.sum((2 * prior.shape + 1) * jnp.log(value) + prior.rate / value**2))
    return value


def normal(
    value: Array | np.ndarray,
    mean: Array | np.ndarray | float,
    sd: Array | np.ndarray | float,
    weight: Array | np.ndarray | float = 1.0,
) -> Array:
    return jnp.sum(weight * (-0.5 * ((value - mean) / sd) ** 2 - jnp.log(sd)))


def dirichlet_of_log_ratios(ln_shares: Array, concentration: Array) -> Array:
    """The density of the log-ratios of Dirichlet shares, which lie along the last axis.

    The Jacobian, the product of the shares, cancels the usual "- 1" in the exponents. So a share
    too small for a float still has a finite density. With two shares this is a beta, in logits.
    """
    constant = ln_gamma(concentration.sum(axis=-1)) - ln_gamma(concentration).sum(axis=-1)
    return jnp.sum(jnp.sum(concentration * ln_shares, axis=-1) + constant)


def ricker_curve(
    ln_spawners: Array, ln_recruits: Array, gaps: Given, priors: CurvePriors, ar1: bool, weight: Given | float = 1.0
) -> None:
    """ln(R/S) = ln α - βS + residual.

    `gaps` holds the years from each brood to the next one that has data. A brood with a `weight` of 0 is only padding.
    """
    any_curve(lambda beta: ln_recruits - ln_spawners + beta * jnp.exp(ln_spawners), gaps, priors, ar1, weight)


def any_curve(
    productivity: Callable[[Array], Array], gaps: Given, priors: CurvePriors, ar1: bool, weight: Given | float
) -> None:
    """`productivity` gives each brood's ln α + residual from β. Residuals are independent, or stationary AR(1)."""
    ln_alpha = parameter("ln_alpha", priors.ln_alpha)
    beta = parameter("beta", priors.beta)
    sigma = parameter("sigma", priors.sigma)
    residual = productivity(beta) - ln_alpha
    numpyro.deterministic("residual", residual)
    sd = sigma
    if ar1:
        residual, widening = innovations(residual, parameter("phi", priors.phi), gaps)
        sd = sigma * widening
    numpyro.factor("recruitment", normal(residual, 0.0, sd, weight))


def innovations(series: Array, phi: Array, gaps: Given) -> tuple[Array, Array]:
    """What AR(1) does not foresee of each value, and its standard deviation in units of sigma.

    Across a gap of k years the correlation is phi**k; the first value has nothing before it.
    """
    if isinstance(gaps, np.ndarray) and (gaps == 1).all():
        carried = phi * np.ones(len(gaps))
    else:
        size = jnp.exp((gaps - 1) * jnp.log(jnp.maximum(jnp.abs(phi), 1e-150)))
        carried = phi * size * jnp.where((phi < 0) & (gaps % 2 == 0), -1, 1)
    carried = jnp.concatenate([jnp.zeros(1), carried])
    return series - carried * jnp.roll(series, 1), jnp.sqrt((1 - carried**2) / (1 - phi**2))
