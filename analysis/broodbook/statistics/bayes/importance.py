"""Leave-one-out cross-validation by Pareto-smoothed importance sampling. A test holds it equal to ArviZ's."""

import math

import numpy as np
from scipy.special import boxcox

from broodbook.statistics.bayes.diagnostics import mean_ess

LARGEST_K = 99
FEWEST_IN_TAIL = 5
LEAST_LN_WEIGHT = math.log(np.finfo(float).tiny)


def leave_one_out(log_likelihood: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Each observation's log predictive density and Pareto k, and the effective number of parameters.

    `log_likelihood` has the axes (chain, draw, observation).
    """
    draws = log_likelihood[..., 0].size
    by_observation = np.sort(log_likelihood.reshape(draws, -1).T.astype(float, order="C"))[:, ::-1]
    with np.errstate(all="ignore"):  # a large k is reported with the comparison that it weakens
        efficiency = np.fmin(mean_ess(log_likelihood.sum(axis=-1)) / draws, 1)
        tail = math.ceil(min(draws / 5, 3 * math.sqrt(draws / efficiency)))
        elpd, pareto_k = np.array([_left_out(each, tail) for each in by_observation]).T
        within_sample = sum(_ln_sum(each) - math.log(draws) for each in by_observation)
    return elpd, np.fmin(pareto_k, LARGEST_K), float(within_sample - elpd.sum())


def _left_out(falling: np.ndarray, tail: int) -> tuple[float, float]:
    """From an observation's log likelihoods, the greatest first. Their reciprocals are the weights."""
    ln_weights, shape = falling[-1] - falling, math.inf
    threshold = max(ln_weights[-tail - 1], LEAST_LN_WEIGHT)
    if (count := np.count_nonzero(ln_weights > threshold)) >= FEWEST_IN_TAIL:
        shape, scale = _pareto(np.exp(ln_weights[-count:]) - math.exp(threshold))
        if np.isfinite(shape):
            quantiles = scale * boxcox(count / (count - 0.5 - np.arange(count)), shape)
            ln_weights[-count:] = np.minimum(np.log(quantiles + math.exp(threshold)), 0)
    return _ln_sum(ln_weights + falling) - _ln_sum(ln_weights), shape


def _pareto(excess: np.ndarray) -> tuple[float, float]:
    """The shape and scale of a generalized Pareto distribution, from rising values, by Zhang and Stephens's method.

    The shape is drawn toward 0.5, as if by ten more values.
    """
    count = len(excess)
    points = 30 + math.isqrt(count)
    quartile = excess[int(count / 4 + 0.5) - 1]
    ratios = (np.sqrt(points / (np.arange(points) + 0.5)) - 1) / (3 * quartile) - 1 / excess[-1]  # shape over scale
    shapes = np.log1p(np.outer(ratios, excess)).mean(axis=1)
    profile = count * (np.log(ratios / shapes) - shapes - 1)
    ratio = np.exp(profile - _ln_sum(profile)) @ ratios
    shape = np.log1p(ratio * excess).mean()
    return (count * shape + 5) / (count + 10), shape / ratio


def _ln_sum(logarithms: np.ndarray) -> float:
    largest = logarithms.max()
    return float(largest + np.log(np.exp(logarithms - largest).sum()))
