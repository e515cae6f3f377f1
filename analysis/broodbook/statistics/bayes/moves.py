"""Hamiltonian Monte Carlo: two ways to make a draw from a state with fresh momentum, and the loop that repeats one."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from numpyro.infer.hmc_util import (
    IntegratorState,
    build_tree,
    dual_averaging,
    euclidean_kinetic_energy,
    velocity_verlet,
)

from broodbook.statistics.bayes.scaling import Scaling

DEEPEST_TREE = 10
LONGEST_PATH = 5.0  # in posterior SDs; a normal posterior swings across in 3.14
MOST_STEPS = 1000
DIVERGENT_ERROR = 1000
Leapfrog = Callable[[Array, Array, IntegratorState], IntegratorState]


class Moved(NamedTuple):
    state: IntegratorState
    acceptance: Array
    diverged: Array
    steps: Array


Move = Callable[[Leapfrog, IntegratorState, Array, Array], Moved]
"""Takes also the step size, and two uniform random numbers."""


def no_u_turn(leapfrog: Leapfrog, state: IntegratorState, step: Array, uniform: Array) -> Moved:
    """NumPyro's NUTS. With few unknowns, it lengthens its path wherever the posterior has a long tail."""
    key = jax.random.wrap_key_data((uniform * 2**32).astype(jnp.uint32))
    tree = build_tree(
        leapfrog, euclidean_kinetic_energy, state, jnp.ones_like(state.z), step, key, max_tree_depth=DEEPEST_TREE
    )
    state = state._replace(z=tree.z_proposal, potential_energy=tree.z_proposal_pe, z_grad=tree.z_proposal_grad)
    return Moved(state, tree.sum_accept_probs / tree.num_proposals, tree.diverging, tree.num_proposals)


def random_length(leapfrog: Leapfrog, state: IntegratorState, step: Array, uniform: Array) -> Moved:
    """A path of random length, whose end is accepted or not.

    With hundreds of unknowns, NUTS turns at the same length every time, and its tree costs more than the gradients.
    """
    steps = jnp.clip(jnp.ceil(LONGEST_PATH * uniform[0] / step), 1, MOST_STEPS).astype(int)
    end = jax.lax.fori_loop(0, steps, lambda _, each: leapfrog(step, jnp.ones_like(state.z), each), state)
    error = _energy(end) - _energy(state)
    error = jnp.where(jnp.isfinite(error), error, jnp.inf)
    acceptance = jnp.exp(jnp.minimum(-error, 0))
    kept = jax.tree.map(lambda new, old: jnp.where(uniform[1] < acceptance, new, old), end, state)
    return Moved(kept, acceptance, error > DIVERGENT_ERROR, steps)


def advance(
    move: Move,
    potential: Callable[[Any, Array], Array],
    data: Any,
    uniforms: Array,
    momenta: Array,
    start: tuple[Array, Array, Array],
    scaling: Scaling,
    step_size: Array,
    acceptance: Array,
    count: Array,
) -> tuple[Array, ...]:
    """Make `count` draws, from a position with its energy and gradient. An `acceptance` above zero tunes the step."""
    _, leapfrog = velocity_verlet(
        lambda z: potential(data, scaling.stretched(z) * scaling.scale), euclidean_kinetic_energy
    )
    begin_tuning, tune = dual_averaging()

    def transition(index: Array, carry: tuple[Any, ...]) -> tuple[Any, ...]:
        state, tuning, step, kept = carry
        state, accepted, diverged, steps = move(leapfrog, state._replace(r=momenta[index]), step, uniforms[index])
        tuning = tune(acceptance - accepted, tuning)
        step = jnp.where(acceptance > 0, jnp.exp(tuning[0]), step)
        drawn = (state.z, state.z_grad, diverged, steps)
        return (state, tuning, step, tuple(all_.at[index].set(one) for all_, one in zip(kept, drawn, strict=True)))

    empty = (
        jnp.zeros_like(momenta),
        jnp.zeros_like(momenta),
        jnp.zeros(len(momenta), bool),
        jnp.zeros(len(momenta), int),
    )
    position, energy, gradient = start
    first = (
        IntegratorState(position, momenta[0], energy, gradient),
        begin_tuning(jnp.log(2 * step_size)),
        step_size,
        empty,
    )
    last, tuning, _, kept = jax.lax.fori_loop(0, count, transition, first)
    return jnp.exp(tuning[1]), last.potential_energy, *kept


def _energy(state: IntegratorState) -> Array:
    return jnp.asarray(state.potential_energy + jnp.sum(state.r**2) / 2)
