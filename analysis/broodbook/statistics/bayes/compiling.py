"""Compiles a model, or any function, for long loops of small steps."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np
from jax import Array
from numpyro.infer.util import log_density

from broodbook.statistics.bayes.chains import BLOCK, Chains, Program
from broodbook.statistics.bayes.coordinates import Placement
from broodbook.statistics.bayes.moves import Move, advance
from broodbook.statistics.bayes.outline import Outline

# With the newer emitters of JAX 0.10 a loop is dispatched kernel by kernel, which triples the time of a gradient.
# JAX 0.12 has no such choice, and is as quick without it.
FOR_LOOPS: dict[str, Any] = {"xla_cpu_use_fusion_emitters": False, "xla_disable_hlo_passes": "tree_reduction_rewriter"}
FOR_LOOPS |= {"xla_backend_optimization_level": 1}
FOR_ONE_USE = FOR_LOOPS | {"xla_backend_optimization_level": 0}


@dataclass(frozen=True)
class OnNumPy:
    compiled: Any

    def __call__(self, *arguments: Any) -> Any:
        with jax.enable_x64():
            return jax.tree.map(np.asarray, self.compiled(*arguments))


class Model(NamedTuple):
    move: Move
    density: Callable[..., None]
    """Takes the inputs."""
    place: Callable[..., None]
    """Takes a Placement, and the inputs."""

    def compile(self, outline: Outline) -> Program:
        """It never sees the numbers, so it cannot hold any of them."""

        def potential(numbers: list[Array], coordinates: Array) -> Array:
            return self.potential(outline.filled(numbers), coordinates)

        def values(numbers: list[Array], block: Array) -> Any:
            return jax.vmap(partial(self._values, outline.filled(numbers)))(block)

        with jax.enable_x64():
            zeros, at = outline.zeros(), Placement(None)
            jax.eval_shape(lambda numbers: self.place(at, *outline.filled(numbers)), zeros)
            example = Chains(lambda: None, zeros, at.used, 0, 1).arguments(0, 1, 0.0)
            sampler = compiling(partial(advance, self.move, potential), FOR_LOOPS, *example)
            in_blocks = compiling(values, FOR_ONE_USE, zeros, np.zeros((BLOCK, at.used)))
        return Program(at.used, OnNumPy(sampler.result()), OnNumPy(in_blocks.result()))

    def potential(self, inputs: tuple[Any, ...], coordinates: Array) -> Array:
        """The negative log posterior density of the coordinates."""
        self.place(at := Placement(coordinates), *inputs)
        return -(log_density(self.density, inputs, {}, at.values)[0] + at.ln_jacobian)

    def _values(self, inputs: tuple[Any, ...], coordinates: Array) -> tuple[dict[str, Array], dict[str, Array]]:
        """The unknowns, and what the model derives from them."""
        self.place(at := Placement(coordinates), *inputs)
        sites = log_density(self.density, inputs, {}, at.values)[1]
        return at.values, {name: site["value"] for name, site in sites.items() if site["type"] == "deterministic"}


def compiling(function: Callable[..., Any], options: dict[str, Any], *example: Any) -> Future[Callable[..., Any]]:
    """Traces it now, and compiles it on another thread."""
    lowered, pool = jax.jit(function, keep_unused=True).lower(*example), ThreadPoolExecutor(1)

    def finish(options: dict[str, Any]) -> Callable[..., Any]:
        try:
            with jax.enable_x64():
                return lowered.compile(options)
        except jax.errors.JaxRuntimeError as error:  # a version of XLA without one of them, which it names
            if not options:
                raise
            others = {name: value for name, value in options.items() if name not in str(error)}
            return finish(others if others != options else {})

    future = pool.submit(finish, options)
    pool.shutdown(wait=False)
    return future
