"""Saves a compiled function, and runs it again with XLA's runtime alone: importing JAX takes longer than a small fit.

This uses the inner parts of jaxlib. With a version in which they differ, `load` fails and the model is compiled again.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from jaxlib import _jax, xla_client

XLA: Any = xla_client


class Shape(NamedTuple):
    """What the runtime asks of an array's description."""

    shape: tuple[int, ...]
    dtype: np.dtype
    weak_type: bool = False


class Saved(NamedTuple):
    machine_code: bytes
    arguments: list[Shape]
    results: list[Shape]
    nesting: Any
    """The tuples and dictionaries that it returns, with the index of each result in its place."""


class _OneDevice(XLA.SingleDeviceSharding):
    memory_kind = None

    def _to_xla_hlo_sharding(self, dimensions: int) -> Any:
        return XLA.HloSharding.replicate()


def save(function: Any) -> Saved:
    """Of one of a Program's that was just compiled."""
    compiled = function.compiled
    executable = compiled.runtime_executable()
    if executable.client.platform != "cpu":
        raise NotImplementedError(executable.client.platform)
    arguments, results = (
        [Shape(each.shape, np.dtype(each.dtype)) for each in tree.flatten_up_to(described)]
        for tree, described in ((compiled.in_tree, compiled.args_info), (compiled.out_tree, compiled.out_info))
    )
    nesting = compiled.out_tree.unflatten(range(len(results)))
    return Saved(executable.client.serialize_executable(executable), arguments, results, nesting)


def load(saved: Saved) -> Callable[..., Any]:
    """The function, on NumPy's arrays. It is tried once on zeros, so that it fails here if it fails at all."""
    device = _client().local_devices()[0]
    executable = _client().deserialize_executable(saved.machine_code, XLA.DeviceList((device,)), None)
    sharding = _OneDevice(device)
    handlers = [_handler(each, sharding) for each in saved.results]

    def function(*arguments: Any) -> Any:
        buffers = [
            XLA.batched_device_put(kind, sharding, [np.reshape(each, kind.shape)], [device], enable_x64=True)
            for kind, each in zip(saved.arguments, _leaves(arguments), strict=True)
        ]
        results = executable.execute_sharded(buffers).consume_with_handlers(handlers)
        return _nested(saved.nesting, [np.array(memoryview(each)) for each in results])

    function(*(np.zeros(each.shape, each.dtype) for each in saved.arguments))
    return function


@cache
def _client() -> Any:
    return XLA.make_cpu_client(asynchronous=False)


def _handler(result: Shape, sharding: _OneDevice) -> Any:
    make: Any = _jax.array_result_handler
    try:
        return make(result, sharding, committed=True, _skip_checks=True)
    except TypeError:  # later versions make no checks
        return make(result, sharding, committed=True)


def _leaves(nested: Any) -> Iterator[np.ndarray]:
    if isinstance(nested, tuple | list):
        for each in nested:
            yield from _leaves(each)
    else:
        yield np.asarray(nested, order="C")


def _nested(nesting: Any, results: list[np.ndarray]) -> Any:
    if isinstance(nesting, dict):
        return {name: _nested(each, results) for name, each in nesting.items()}
    return tuple(_nested(each, results) for each in nesting) if isinstance(nesting, tuple) else results[nesting]
