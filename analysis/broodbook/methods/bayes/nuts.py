"""NumPyro's No-U-Turn sampler, compiled once and run on several chains side by side.

NumPyro's own `MCMC` spends longer on set-up than these models need for sampling, and tunes each
chain alone. Here one compiled function advances a chain; the chains share what they learn in warm-up.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpyro.infer.hmc_util import build_tree, dual_averaging, euclidean_kinetic_energy, velocity_verlet

CHAINS = 4
BLOCK = 250
WARMUP_WINDOWS = (30, 30, 40, 50, 100, 200)
DEEPEST_TREE = 10
RIDGE = 0.1  # shrinks the learned correlations toward zero


class Trace(NamedTuple):
    """A run of draws; each array starts with the axes (chain, draw)."""

    position: np.ndarray
    gradient: np.ndarray
    diverged: np.ndarray
    steps: np.ndarray


class Chains:
    """Markov chains on the density exp(-potential), which should be near a standard normal."""

    def __init__(self, potential: Callable[[Array], Array], size: int, seed: int, threads: int) -> None:
        self._random = np.random.default_rng(seed)
        self._threads = threads
        self._position = self._random.uniform(-1, 1, (CHAINS, size))
        self._scale = np.eye(size)
        self.step_size = 0.05
        example = self._arguments(0, 1, 0.0)
        self._advance = jax.jit(partial(_advance, potential)).lower(*example).compile()

    def warm_up(self, acceptance: float) -> None:
        for window in WARMUP_WINDOWS:
            self.learn_scale(self._run(window, 0.8))
        self.tune_step_size(acceptance)

    def learn_scale(self, trace: Trace) -> None:
        self._scale = whitening(trace.position, trace.gradient)

    def tune_step_size(self, acceptance: float) -> None:
        self._run(100, acceptance)

    def draw(self, count: int) -> Trace:
        """Draw with the tuning held fixed."""
        blocks = [self._run(min(BLOCK, count - start), 0.0) for start in range(0, count, BLOCK)]
        return Trace(*(np.concatenate(parts, axis=1) for parts in zip(*blocks, strict=True)))

    def _arguments(self, chain: int, count: int, acceptance: float) -> tuple[Any, ...]:
        key = self._random.integers(2**32, size=2, dtype=np.uint32)
        whitened = np.linalg.solve(self._scale, self._position[chain])
        return key, whitened, self._scale, np.float64(self.step_size), np.float64(acceptance), np.int64(count)

    def _run(self, count: int, acceptance: float) -> Trace:
        def advance(arguments: tuple[Any, ...]) -> list[np.ndarray]:
            with jax.enable_x64():
                return [np.asarray(part) for part in self._advance(*arguments)]

        jobs = [self._arguments(chain, count, acceptance) for chain in range(CHAINS)]
        with ThreadPoolExecutor(self._threads) as pool:
            step_sizes, *parts = map(np.stack, zip(*pool.map(advance, jobs), strict=True))
        whitened, gradient, diverged, steps = (part[:, :count] for part in parts)
        if acceptance:
            self.step_size = float(np.median(step_sizes))
        position = whitened @ self._scale.T
        self._position = position[:, -1]
        return Trace(position, gradient @ np.linalg.inv(self._scale), diverged, steps)


def whitening(position: np.ndarray, gradient: np.ndarray) -> np.ndarray:
    """A matrix L such that position = L z makes z as near a standard normal as the draws can tell.

    For a normal posterior the covariance of the gradients is the inverse of that of the draws. The
    geometric mean of the two estimates needs far fewer draws than either one.
    """
    size = position.shape[-1]
    draws, slopes = (part[:, part.shape[1] // 5 :].reshape(-1, size) for part in (position, gradient))
    scale = np.sqrt((draws.std(axis=0) + 1e-8) / (slopes.std(axis=0) + 1e-8))
    ridge = np.eye(size) * RIDGE
    spread, stiffness = (np.cov(draws / scale, rowvar=False) + ridge, np.cov(slopes * scale, rowvar=False) + ridge)
    root, inverse_root = _power(stiffness, 0.5), _power(stiffness, -0.5)
    return scale[:, None] * _power(inverse_root @ _power(root @ spread @ root, 0.5) @ inverse_root, 0.5)


def _power(matrix: np.ndarray, exponent: float) -> np.ndarray:
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.maximum(values, 1e-12) ** exponent) @ vectors.T


def _advance(
    potential: Callable[[Array], Array],
    key: Array,
    start: Array,
    scale: Array,
    step_size: Array,
    acceptance: Array,
    count: Array,
) -> tuple[Array, ...]:
    """Make `count` draws, up to BLOCK. With an `acceptance` above zero, tune the step size toward it."""
    begin, leapfrog = velocity_verlet(lambda z: potential(scale @ z), euclidean_kinetic_energy)
    begin_tuning, tune = dual_averaging()
    unit_mass = jnp.ones_like(start)
    key = jax.random.wrap_key_data(key)

    def transition(index: Array, carry: tuple[Any, ...]) -> tuple[Any, ...]:
        state, tuning, step, kept = carry
        momentum_key, tree_key = jax.random.split(jax.random.fold_in(key, index))
        state = state._replace(r=jax.random.normal(momentum_key, start.shape))
        tree = build_tree(
            leapfrog, euclidean_kinetic_energy, state, unit_mass, step, tree_key, max_tree_depth=DEEPEST_TREE
        )
        state = state._replace(z=tree.z_proposal, potential_energy=tree.z_proposal_pe, z_grad=tree.z_proposal_grad)
        tuning = tune(acceptance - tree.sum_accept_probs / tree.num_proposals, tuning)
        step = jnp.where(acceptance > 0, jnp.exp(tuning[0]), step)
        drawn = (state.z, state.z_grad, tree.diverging, tree.num_proposals)
        return (state, tuning, step, tuple(all_.at[index].set(one) for all_, one in zip(kept, drawn, strict=True)))

    vectors = jnp.zeros((BLOCK, len(start)))
    empty = (vectors, vectors, jnp.zeros(BLOCK, bool), jnp.zeros(BLOCK, int))
    first = (begin(start, jnp.zeros_like(start)), begin_tuning(jnp.log(2 * step_size)), step_size, empty)
    _, tuning, _, kept = jax.lax.fori_loop(0, count, transition, first)
    return jnp.exp(tuning[1]), *kept
