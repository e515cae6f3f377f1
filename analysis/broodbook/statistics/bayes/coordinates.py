"""Changes of variable that make a posterior easy to sample without changing it.

A model is written in its natural parameters. The sampler moves in unbounded coordinates, chosen
so that the posterior is close to a standard normal. Each map here is one-to-one and adds its
log-Jacobian, so a poor choice of centre or scale can cost time but cannot bias a result.
"""

import math

import jax.numpy as jnp
import numpy as np
from jax import Array

from broodbook.inputs.settings.priors import CurvePriors, Lognormal, Normal, Prior
from broodbook.statistics.bayes.densities import Given, innovations
from broodbook.statistics.bayes.special import ln_sigmoid, softplus

Numbers = Array | np.ndarray | float


class Placement:
    """Spends a vector of coordinates, in order, on a model's parameters."""

    def __init__(self, coordinates: Array | None) -> None:
        """With no coordinates, every parameter is put at its centre; this counts them in `used`."""
        self._coordinates = coordinates
        self.used = 0
        self.values: dict[str, Array] = {}
        self.ln_jacobian: Array = jnp.zeros(())

    def take(self, shape: tuple[int, ...] = ()) -> Array:
        start, self.used = self.used, self.used + math.prod(shape)
        if self._coordinates is None:
            return jnp.zeros(shape)
        return self._coordinates[start : self.used].reshape(shape)

    def near(self, centre: Numbers, scale: Numbers, bounds: tuple[float, float] = (-math.inf, math.inf)) -> Array:
        """Values at `centre + scale * coordinate`, bent smoothly to stay within the bounds."""
        shape = jnp.broadcast_shapes(jnp.shape(centre), jnp.shape(scale))
        z = self.take(shape)
        self.ln_jacobian += jnp.sum(jnp.log(scale) * np.ones(shape))
        lower, upper = bounds
        if math.isinf(lower) and math.isinf(upper):
            return z * scale + centre
        if math.isinf(lower) or math.isinf(upper):
            edge, inward = (lower, 1) if math.isinf(upper) else (upper, -1)
            depth = softplus(inward * (centre - edge) / scale) + inward * z
            self.ln_jacobian += ln_sigmoid(depth).sum()
            return edge + inward * scale * softplus(depth)
        width = (upper - lower) / scale
        depth = _ramp((centre - lower) / scale, width) + z
        self.ln_jacobian += jnp.sum(ln_sigmoid(depth) - softplus(depth - width) + jnp.log(-jnp.expm1(-width)))
        return lower + scale * _ramp(depth, width)

    def real(self, name: str, prior: Prior, centre: Numbers, scale: Numbers) -> Array:
        """A parameter whose likelihood is roughly normal with this centre and scale."""
        if isinstance(prior, Normal | Lognormal):
            mean, sd = (prior.mean, prior.sd) if isinstance(prior, Normal) else _moments(prior)
            precision = scale**-2 + sd**-2
            centre, scale = (centre / scale**2 + mean / sd**2) / precision, precision**-0.5
        self.values[name] = self.near(centre, scale, prior.bounds)
        return self.values[name]

    def positive(self, name: str, prior: Prior, guess: Numbers, ln_scale: float, least: float = 0) -> Array:
        """A parameter that is placed by its logarithm. It stays above `least`, unless the prior lies below that."""
        lower, upper = prior.bounds
        lower = max(lower, min(least, upper / 100))
        ln_value = self.near(jnp.log(guess), ln_scale, (math.log(lower) if lower else -math.inf, math.log(upper)))
        self.ln_jacobian += ln_value.sum()
        self.values[name] = jnp.exp(ln_value)
        return self.values[name]

    def ln_gamma(self, shape: Array) -> Array:
        """The logarithms of values that are roughly Gamma(shape).

        The map follows that distribution's quantiles: a spread of 1/sqrt(shape) for a large shape, and
        a long lower tail for a small one. Without it a rare age makes a funnel that stalls the sampler.
        """
        z = self.take(shape.shape)
        above, root, stretch = softplus(z), jnp.sqrt(shape + 0.5), jnp.sqrt(1 + shape) / shape
        body, rise = shape + 0.5 + root * above, jnp.exp(z - above)
        self.ln_jacobian += jnp.log(root * rise / body + stretch * jnp.exp(-above)).sum()
        return jnp.log(body) - stretch * (above - z)


def place_ricker_curve(
    at: Placement,
    ln_spawners: Array,
    ln_recruits: Array,
    gaps: Given,
    priors: CurvePriors,
    ar1: bool,
    weight: Numbers = 1.0,
) -> None:
    """Place ln α and β around their generalized least-squares values, given all else.

    As phi nears 1 the data say ever less about ln α; its coordinate's scale widens to match.
    """
    columns = [jnp.exp(ln_spawners), ln_recruits - ln_spawners]
    sigma, (one, spawners, ln_ratio) = place_errors(at, columns, gaps, priors, ar1, weight)
    place_line(at, one, spawners, ln_ratio, sigma, priors)


def place_line(
    at: Placement, one: Array, spawners: Array, ln_ratio: Array, sigma: Numbers, priors: CurvePriors
) -> None:
    """Place ln α and β, from columns that were transformed to make their errors independent, with this SD."""
    count = one @ one
    contrast = spawners - one * (one @ spawners) / count
    spread = contrast @ contrast
    beta = at.real("beta", priors.beta, -(contrast @ ln_ratio) / spread, sigma / jnp.sqrt(spread))
    at.real("ln_alpha", priors.ln_alpha, one @ (ln_ratio + beta * spawners) / count, sigma / jnp.sqrt(count))


def place_errors(
    at: Placement, columns: list[Array], gaps: Given, priors: CurvePriors, ar1: bool, weight: Numbers = 1.0
) -> tuple[Array, list[Array]]:
    """Place σ and φ. Returns σ, and a column of ones and the given columns with their autocorrelation taken out."""
    sigma = at.positive("sigma", priors.sigma, 0.5, 0.2)
    columns = [jnp.ones(len(gaps) + 1), *columns]
    if ar1:
        phi = at.real("phi", priors.phi, 0.2, 0.2)
        columns = [jnp.divide(*innovations(column, phi, gaps)) for column in columns]
    return sigma, [column * weight for column in columns]


def _ramp(depth: Numbers, width: Numbers) -> Array:
    """Rises smoothly from 0 to `width`, with slope 1 in between."""
    return softplus(depth) - softplus(depth - width)


def _moments(prior: Lognormal) -> tuple[Numbers, Numbers]:
    return prior.median, prior.median * jnp.expm1(jnp.minimum(prior.sd, 20))
