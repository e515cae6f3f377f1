"""Markov chains, compiled once and run side by side.

NumPyro's own `MCMC` spends longer on set-up than these models need for sampling, and tunes each
chain alone. Here one compiled function advances a chain; the chains share what they learn in warm-up.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from broodbook.statistics.bayes.scaling import Scaling

CHAINS = 4
BLOCK = 250
WARMUP_WINDOWS = (30, 30, 40, 50, 100, 200)
# A chain starts as if from this energy, so that its first move is taken. That spares compiling the gradient twice.
UNKNOWN_ENERGY = 1e12


class Program(NamedTuple):
    """Both functions take the numbers of the inputs first, and give NumPy's arrays."""

    size: int
    advance: Callable[..., Any]
    values: Callable[..., Any]


class Trace(NamedTuple):
    """A run of draws; each array starts with the axes (chain, draw)."""

    position: np.ndarray
    gradient: np.ndarray
    diverged: np.ndarray
    steps: np.ndarray


class Chains:
    """Markov chains on a density that should be near a standard normal."""

    def __init__(self, advance: Callable[..., Any], data: Any, size: int, seed: int, threads: int) -> None:
        self._advance, self._data, self._threads = advance, data, threads
        self._random = np.random.default_rng(seed)
        self._position = self._random.uniform(-1, 1, (CHAINS, size))
        self._energy, self._gradient = np.full(CHAINS, UNKNOWN_ENERGY), np.zeros((CHAINS, size))
        self._scaling = Scaling.none(size)
        self.step_size = 0.05

    def warm_up(self, acceptance: float) -> None:
        for window in WARMUP_WINDOWS:
            self.learn_scale(self._run(window, 0.8))
        self.tune_step_size(acceptance)

    def learn_scale(self, trace: Trace) -> None:
        self._scaling = Scaling.learned(trace.position, trace.gradient)

    def tune_step_size(self, acceptance: float) -> None:
        self._run(100, acceptance)

    def draw(self, count: int) -> Trace:
        """Draw with the tuning held fixed."""
        blocks = [self._run(min(BLOCK, count - start), 0.0) for start in range(0, count, BLOCK)]
        return Trace(*(np.concatenate(parts, axis=1) for parts in zip(*blocks, strict=True)))

    def arguments(self, chain: int, count: int, acceptance: float) -> tuple[Any, ...]:
        scaling, size = self._scaling, self._position.shape[1]
        start = (
            scaling.stretched(self._position[chain] / scaling.scale, -1),
            self._energy[chain],
            scaling.stretched(self._gradient[chain] * scaling.scale),
        )
        noise = self._random.random((BLOCK, 2)), self._random.normal(size=(BLOCK, size))
        return self._data, *noise, start, scaling, np.float64(self.step_size), np.float64(acceptance), np.int64(count)

    def _run(self, count: int, acceptance: float) -> Trace:
        jobs = [self.arguments(chain, count, acceptance) for chain in range(CHAINS)]
        with ThreadPoolExecutor(self._threads) as pool:
            advanced = list(pool.map(lambda arguments: self._advance(*arguments), jobs))
        step_sizes, self._energy, *parts = map(np.stack, zip(*advanced, strict=True))
        z, slopes, diverged, steps = (part[:, :count] for part in parts)
        if acceptance:
            self.step_size = float(np.median(step_sizes))
        scaling = self._scaling
        trace = Trace(
            scaling.stretched(z) * scaling.scale, scaling.stretched(slopes, -1) / scaling.scale, diverged, steps
        )
        self._position, self._gradient = trace.position[:, -1], trace.gradient[:, -1]
        return trace
