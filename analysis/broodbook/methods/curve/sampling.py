"""Samples a curve of which nothing is known beforehand: finds its peaks from draws of the priors, and starts there."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from jax import Array
from scipy.optimize import minimize

from broodbook.errors import InputError
from broodbook.methods.curve.loading import Message
from broodbook.methods.curve.model import RETURN_LOG, Model, is_proper
from broodbook.methods.curve.settings import OwnCurveSettings
from broodbook.statistics.bayes.compiling import FOR_ONE_USE, compiling
from broodbook.statistics.bayes.compiling import Model as Sampled
from broodbook.statistics.bayes.coordinates import Placement
from broodbook.statistics.bayes.moves import no_u_turn
from broodbook.statistics.bayes.outline import Outline
from broodbook.statistics.bayes.posterior import Watch, sample
from broodbook.statistics.brood_table import year_list
from broodbook.statistics.result import Progress
from broodbook.statistics.spawner_recruit import Posterior

PRIOR_DRAWS = 1000
CLIMBS = 8
FEWEST_DRAWS = 1000
WORST = 1e100  # the energy of a position that has no density
RIVAL_PEAK = 3  # how far its log density may lie below that of the highest
ABSURD = 25  # as a logarithm, more fish than there are
Energy = Callable[[np.ndarray], float]


def sample_curve(model: Model, settings: OwnCurveSettings, watch: Watch, progress: Progress) -> Posterior:
    progress("compiling")
    starts = _starts(model, settings.seed)
    zeros, ones = np.zeros(starts.shape[1]), np.ones(starts.shape[1])
    sampled = Sampled(no_u_turn, model.density, model.place)
    compiled = compiling(partial(sampled.potential, (zeros, ones)), FOR_ONE_USE, zeros).result()

    def energy(position: np.ndarray) -> float:
        return found if abs(found := float(compiled(position))) < WORST else WORST

    peaks = _peaks(energy, starts)
    values = jax.jit(partial(_values_at, model))
    model.require_logarithm(values(peaks[0]))
    model.require_one_curve(values(peaks[0]))
    outline, placing = Outline.split((peaks[0], _widths(energy, peaks[0])))
    program = sampled.compile(outline)  # it holds the user's code and data, so it is never kept
    posterior = sample(program, placing, watch, settings, FEWEST_DRAWS, progress)
    rivals = [jax.tree.map(np.asarray, values(peak)) for peak in peaks if energy(peak) < energy(peaks[0]) + RIVAL_PEAK]
    return replace(posterior, warnings=posterior.warnings + _unvisited(rivals, posterior))


def prior_densities(model: Model, grids: Mapping[str, np.ndarray], seed: int) -> dict[str, np.ndarray]:
    """On grids whose last axes are their sites'. A prior that depends on another parameter is averaged over that.

    An improper or a joint prior is left out.
    """

    def densities(key: Array) -> dict[str, Array]:
        sites = model.draw_from_prior(key)[1]
        priors = {name: sites[name]["fn"] for name in grids if is_proper(sites[name])}
        return {
            name: jnp.where(prior.support(grids[name]), jnp.exp(prior.log_prob(grids[name])), 0)
            for name, prior in priors.items()
            if not prior.event_shape
        }

    with numpyro.validation_enabled(False):  # a grid may run past a prior's bounds
        return {name: np.nan_to_num(each).mean(axis=0) for name, each in _over_prior_draws(densities, seed).items()}


def _over_prior_draws(function: Callable[[Array], dict[str, Array]], seed: int) -> dict[str, np.ndarray]:
    keys = np.random.default_rng(seed).integers(2**32, size=(PRIOR_DRAWS, 2), dtype=np.uint32)
    found = compiling(jax.vmap(function), FOR_ONE_USE, keys).result()(keys)
    return {name: np.asarray(each) for name, each in found.items()}


def _starts(model: Model, seed: int) -> np.ndarray:
    """The draws from the priors at which the posterior has a density."""

    def attempt(key: Array) -> dict[str, Array]:
        position, sites = model.draw_from_prior(key)
        densities = {f"density.{name}": _ln_density(each) for name, each in sites.items() if each["type"] == "sample"}
        return densities | {"position": position, "residual": sites["residual"]["value"]}

    tried = _over_prior_draws(attempt, seed)
    usable = np.isfinite([each for name, each in tried.items() if name.startswith("density.")]).all(axis=0)
    if not usable.any():
        raise _why_none(model, tried)
    if np.quantile(np.median(tried["residual"][usable], axis=1), 0.95) < -ABSURD:
        cause = "The curve gives numbers far too large to be logarithms of recruits."
        raise model.file.fault(cause, RETURN_LOG, model.file.return_line)
    return np.asarray(tried["position"][usable])


def _ln_density(site: Message) -> Array:
    return jnp.sum(site["fn"].log_prob(site["value"]))


def _why_none(model: Model, tried: Mapping[str, np.ndarray]) -> InputError:
    file = model.file
    for name, site in model.sites.items():
        if site.sampled and not np.isfinite(tried[f"density.{name}"]).any():
            return file.fault(f"The prior of '{name}' has no density.", "Check its arguments.", site.line)
    failures = ~np.isfinite(tried["residual"])
    if not (years := model.broods.index[failures[failures.sum(axis=1).argmin()]]).size:
        return file.fault("No draw from the priors has a density.", "Check each numpyro.factor and prior.")
    cause = (
        f"No draw from the priors gives every brood a finite logarithm of recruits: the best fails {year_list(years)}."
    )
    remedy = "Look for the logarithm of zero or less, and for a prior on the wrong scale: spawners are single fish."
    return file.fault(cause, remedy, file.return_line)


def _peaks(energy: Energy, starts: np.ndarray) -> list[np.ndarray]:
    """The highest first. Powell's method needs no gradient, so a kink does not stop it, and no common scale."""
    best = sorted(starts, key=energy)[:CLIMBS]
    with np.errstate(all="ignore"):
        climbed = [minimize(energy, start, method="Powell", options={"maxfev": 2000}).x for start in best]
    return sorted((min(pair, key=energy) for pair in zip(climbed, best, strict=True)), key=energy)


def _widths(energy: Energy, peak: np.ndarray) -> np.ndarray:
    """For each coordinate, about the longest step either way that costs no more than a normal's standard deviation."""
    allowed, widths = energy(peak) + 0.5, np.full(len(peak), 1e-14)
    for place, direction in enumerate(np.eye(len(peak))):
        while widths[place] < 1e9:
            step = 2 * widths[place] * direction
            if max(energy(peak + step), energy(peak - step)) > allowed:
                break
            widths[place] *= 2
    return widths


def _values_at(model: Model, position: Array) -> dict[str, Array]:
    model.place(at := Placement(position), jnp.zeros_like(position), jnp.ones_like(position))
    return at.values


def _unvisited(peaks: list[dict[str, np.ndarray]], posterior: Posterior) -> list[str]:
    """The chains all start at one peak, so R-hat cannot tell of another that none of them reached."""
    for peak in peaks:
        for name, value in peak.items():
            draws = posterior.draws[name]
            if ((value < draws.min(axis=(0, 1))) | (value > draws.max(axis=(0, 1)))).any():
                return [
                    f"The broods are fitted about as well by another value of {name}, which the chains never reached, "
                    "so the intervals are too narrow. A prior that rules out one of the two would mend that."
                ]
    return []
