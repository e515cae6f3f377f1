"""Parts a model's inputs into the outline that is compiled, and the numbers that the program is given when it runs.

Inputs are tuples, named or not, and settings, nested in any way. Their numbers are the arrays of floats, and the
priors' centers and widths. All else is outline: names, switches, bounds, arrays of integers, and the numbers' shapes.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import BaseModel

from broodbook.inputs.settings.priors import Distribution

OF_A_PRIOR = ("mean", "median", "sd")


@dataclass(frozen=True)
class Gap:
    """Where a number was."""

    shape: tuple[int, ...]


@dataclass(frozen=True)
class Outline:
    text: str
    """All that it holds, so that outlines with the same text compile alike."""
    _with_gaps: Any

    @classmethod
    def split(cls, inputs: Any) -> tuple[Self, list[np.ndarray]]:
        numbers = []

        def take(leaf: Any) -> Any:
            if isinstance(leaf, np.ndarray) and leaf.dtype.kind == "f":
                numbers.append(np.array(leaf, np.float64, order="C"))
                return Gap(leaf.shape)
            return leaf

        with_gaps = _mapped(take, inputs)
        return cls(repr(_mapped(_in_full, with_gaps)), with_gaps), numbers

    def filled(self, numbers: Iterable[Any]) -> Any:
        """The inputs, with these numbers."""
        remaining = iter(numbers)
        return _mapped(lambda leaf: next(remaining) if isinstance(leaf, Gap) else leaf, self._with_gaps)

    def zeros(self) -> list[np.ndarray]:
        """Numbers of the right shapes."""
        leaves: list[Any] = []
        _mapped(leaves.append, self._with_gaps)
        return [np.zeros(leaf.shape) for leaf in leaves if isinstance(leaf, Gap)]


def _mapped(change: Callable[[Any], Any], inputs: Any) -> Any:
    if isinstance(inputs, tuple):
        members = [_mapped(change, each) for each in inputs]
        return type(inputs)(*members) if hasattr(inputs, "_fields") else tuple(members)
    if isinstance(inputs, BaseModel):
        fields = dict(inputs)
        if isinstance(inputs, Distribution):
            fields |= {name: np.array(fields[name], float) for name in OF_A_PRIOR if _is_plain(fields.get(name))}
        return inputs.model_copy(update={name: _mapped(change, each) for name, each in fields.items()})
    return change(inputs)


def _is_plain(value: Any) -> bool:
    return isinstance(value, int | float)


def _in_full(leaf: Any) -> Any:
    """NumPy would print only the ends of a long array, and an object of another kind may print less than it holds."""
    if isinstance(leaf, np.ndarray):
        return leaf.shape, leaf.tolist()
    if leaf is None or isinstance(leaf, Gap | str | int | float):
        return leaf
    raise TypeError(f"A model's inputs cannot hold a {type(leaf).__name__}.")
