"""A model as a compiled program. It serves all inputs of one outline, and is kept for later fits."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from broodbook.statistics.bayes import cache
from broodbook.statistics.bayes.chains import Program
from broodbook.statistics.bayes.outline import Outline
from broodbook.statistics.result import Progress

if TYPE_CHECKING:
    from broodbook.statistics.bayes.compiling import Model

MOST_IN_MEMORY = 8
_in_memory: dict[str, Program] = {}


def program_for(
    model: Callable[[], "Model"], inputs: tuple[Any, ...], progress: Progress
) -> tuple[Program, list[np.ndarray]]:
    """The program, and the numbers to give it. `model` is called, and so imports JAX, only if none was kept.

    A program is found by that function's name, so it must be a plain one of this package, and never a user's.
    """
    assert model.__module__.startswith("broodbook.") and model.__qualname__.isidentifier()
    outline, numbers = Outline.split(inputs)
    description = f"{model.__module__}.{model.__qualname__}: {outline.text}"
    if not (program := _in_memory.get(description) or _loaded(description)):
        progress("compiling")
        _save(description, program := model().compile(outline))
    if description not in _in_memory and len(_in_memory) >= MOST_IN_MEMORY:
        _in_memory.clear()
    return _in_memory.setdefault(description, program), numbers


def _loaded(description: str) -> Program | None:
    if kept := cache.load(description):
        with suppress(Exception):  # whatever keeps it from loading, compiling will do as well
            from broodbook.statistics.bayes.runtime import load

            size, *functions = pickle.loads(kept)
            return Program(size, *map(load, functions))
    return None


def _save(description: str, program: Program) -> None:
    with suppress(Exception):  # as with a version of JAX that cannot save it
        from broodbook.statistics.bayes.runtime import save

        cache.save(description, pickle.dumps((program.size, *map(save, program[1:]))))
