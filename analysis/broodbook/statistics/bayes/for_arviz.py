"""Gives a fit to ArviZ. The one module that imports it, which takes seconds."""

import tempfile
import warnings
from collections.abc import Mapping
from typing import Any
from unittest.mock import patch

import numpy as np
import xarray

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # a daily notice about ArviZ 1.0
    try:
        import arviz
    except OSError:
        # It notes the day of that notice in a file, and fails if another process does so too, or if it may not write.
        with tempfile.TemporaryDirectory() as folder, patch("platformdirs.user_cache_dir", return_value=folder):
            import arviz


def inference_data(groups: Mapping[str, xarray.Dataset]) -> arviz.InferenceData:
    """In double precision, without which sums of squares and of weights lose their digits."""

    def doubled(array: xarray.DataArray) -> xarray.DataArray:
        return array.astype(float if array.dtype == np.float32 else array.dtype)

    by_name: dict[str, Any] = {name: group.map(doubled) for name, group in groups.items()}
    return arviz.InferenceData(**by_name)
