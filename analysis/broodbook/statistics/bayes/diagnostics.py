"""Convergence diagnostics: rank-normalized split R-hat and effective sample sizes. Draws are (chain, draw) arrays.

They are ArviZ's, to which a test holds them. Importing that library would take longer than a small fit.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri

HIGHEST_RHAT = 1.01
LOWEST_ESS = 400
FEWEST_DRAWS = 4
TAILS = (0.05, 0.95)
SMOOTHING_BINS = 512


def diagnose(
    reported: Mapping[str, np.ndarray], unknowns: Mapping[str, np.ndarray], diverged: np.ndarray
) -> dict[str, Any]:
    """R-hat of every unknown and reported quantity, and the ESS of those reported."""
    parameters = {
        name: {"rhat": rhat(draws), "bulk_ess": bulk_ess(draws), "tail_ess": tail_ess(draws)}
        for name, draws in reported.items()
    }
    scalars = [
        draws.reshape(*diverged.shape, -1) for name, draws in unknowns.items() if draws.size and name not in reported
    ]
    rhats = [rhat(draws[..., index]) for draws in scalars for index in range(draws.shape[-1])]
    return {
        "max_rhat": max(rhats + [each["rhat"] for each in parameters.values()]),
        "min_ess": min(each["bulk_ess"] for each in parameters.values()),
        "divergences": int(diverged.sum()),
        "chains": diverged.shape[0],
        "draws": diverged.size,
        "parameters": parameters,
    }


def least_ess(reported: Mapping[str, np.ndarray]) -> float:
    return min(map(bulk_ess, reported.values()))


def monte_carlo_errors(quantities: Mapping[str, np.ndarray]) -> dict[str, float]:
    """The standard error of each median."""
    with np.errstate(all="ignore"):
        errors = {name: _error_of_median(draws) for name, draws in quantities.items() if _can_be_judged(draws)}
    return {name: error for name, error in errors.items() if np.isfinite(error)}


def smoothed(draws: np.ndarray, grid: np.ndarray) -> np.ndarray:
    """The density of the draws at these points: a normal kernel of Silverman's width, folded back at their ends."""
    if not draws.size or np.ptp(draws) <= 1e-12 * np.abs(draws).max():  # chains that never moved, and fail R-hat
        return np.zeros_like(grid)
    spread = min(draws.std(), np.ptp(np.quantile(draws, [0.25, 0.75])) / 1.34)
    counts, edges = np.histogram(draws, SMOOTHING_BINS)
    width, centers = max(0.9 * spread * draws.size**-0.2, edges[1] - edges[0]), (edges[1:] + edges[:-1]) / 2
    images = (centers, 2 * edges[0] - centers, 2 * edges[-1] - centers)
    density = sum(np.exp(-0.5 * ((grid[:, None] - each) / width) ** 2) @ counts for each in images)
    return np.where((grid < edges[0]) | (grid > edges[-1]), 0, density / (draws.size * width * np.sqrt(2 * np.pi)))


def doubts(diagnostics: Mapping[str, Any]) -> list[str]:
    found = []
    if diagnostics["max_rhat"] > HIGHEST_RHAT:
        found.append(f"The chains disagree: R-hat reaches {diagnostics['max_rhat']:.3f}, above {HIGHEST_RHAT}.")
    if diagnostics["min_ess"] < LOWEST_ESS:
        found.append(f"The effective sample size is only {diagnostics['min_ess']:.0f}, under {LOWEST_ESS}.")
    if count := diagnostics["divergences"]:
        found.append(
            f"The sampler diverged in {count:,} of {diagnostics['draws']:,} draws, "
            "so it may have missed part of the posterior."
        )
    return found


def rhat(draws: np.ndarray) -> float:
    """The worse of that for location and that for spread. Chains that never moved get a value that fails."""
    if not _can_be_judged(draws):
        return 99.0
    halves = _halves(draws)
    with np.errstate(divide="ignore", invalid="ignore"):
        value = max(_plain_rhat(_normal_scores(each)) for each in (halves, np.abs(halves - np.median(halves))))
    return min(value, 99.0) if np.isfinite(value) else 99.0


def bulk_ess(draws: np.ndarray) -> float:
    return _ess(_normal_scores(_halves(draws))) if _can_be_judged(draws) else np.nan


def tail_ess(draws: np.ndarray) -> float:
    return min(mean_ess(draws <= edge) for edge in np.quantile(draws, TAILS)) if _can_be_judged(draws) else np.nan


def mean_ess(draws: np.ndarray) -> float:
    return _ess(_halves(draws).astype(float)) if _can_be_judged(draws) else np.nan


def _can_be_judged(draws: np.ndarray) -> bool:
    return draws.shape[1] >= FEWEST_DRAWS and not np.isnan(draws).any()


def _halves(draws: np.ndarray) -> np.ndarray:
    """Each chain as two, so that a drift within it shows as a disagreement."""
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: np.ndarray) -> np.ndarray:
    """The normal quantile of each draw's rank among all. Equal draws share their mean rank."""
    _, places, counts = np.unique(draws, return_inverse=True, return_counts=True)
    doubled_ranks = 2 * counts.cumsum() - counts + 1
    return np.asarray(_scores_of_ranks(draws.size)[doubled_ranks][places].reshape(draws.shape))


@lru_cache(1)
def _scores_of_ranks(size: int) -> np.ndarray:
    """Blom's, by twice the rank."""
    return np.asarray(ndtri((np.arange(2 * size + 1).clip(2) / 2 - 3 / 8) / (size + 1 / 4)))


def _plain_rhat(chains: np.ndarray) -> float:
    between, within = chains.mean(axis=1).var(ddof=1), chains.var(axis=1, ddof=1).mean()
    return float(np.sqrt(between / within + 1 - 1 / chains.shape[1]))


def _ess(chains: np.ndarray) -> float:
    """Sums the autocorrelations in pairs, by Geyer's rule: while those are positive, and made never to rise."""
    if np.ptp(chains) < 1e-15:
        return float(chains.size)
    length, means = chains.shape[1], chains.mean(axis=1, keepdims=True)
    padded = 1 << (2 * length - 1).bit_length()
    power = np.mean(np.abs(np.fft.rfft(chains - means, padded)) ** 2, axis=0)
    covariance = np.fft.irfft(power, padded)[:length] / length
    correlation = 1 - (covariance[0] * length / (length - 1) - covariance) / (covariance[0] + means.var(ddof=1))
    correlation[0] = 1
    pairs = correlation[: max((length - 1) // 2, 1) * 2].reshape(-1, 2).sum(axis=1)
    end = int(np.append(pairs[:-1] <= 0, True).argmax())
    beyond = correlation[2 * end] if pairs[end] >= 0 else max(correlation[2 * end], 0)
    time = 2 * np.minimum.accumulate(pairs[:end]).sum() - 1 + beyond
    return float(chains.size / max(time, 1 / np.log10(chains.size)))


def _error_of_median(draws: np.ndarray) -> float:
    """Half the span of the draws between which the true median lies, to one standard error either way."""
    ordered = np.sort(draws, axis=None)
    shape = mean_ess(draws <= np.median(ordered)) / 2 + 1
    low, high = betaincinv(shape, shape, ndtr([-1, 1])) * ordered.size - 1
    return float(ordered[min(int(np.ceil(high)), ordered.size - 1)] - ordered[max(int(low), 0)]) / 2
