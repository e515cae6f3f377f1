"""Fits as an archive keeps them: each result as JSON, and its draws as netCDF in ArviZ's layout.

They are found by a hash of their files and settings alone, so they serve with any later version of the code.
"""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from broodbook.errors import InputError, Problem
from broodbook.methods.result import Result
from broodbook.methods.spawner_recruit import curves_of
from broodbook.results.result_json import from_json, to_json

FOLDER, INDEX = "archived-fits", "index.json"
DERIVED = ("s_msy", "u_msy", "s_eq", "s_max", "msy")


@dataclass(frozen=True)
class ArchivedFits:
    folder: Path

    @cached_property
    def index(self) -> dict[str, str]:
        if not (self.folder / INDEX).is_file():
            return {}
        try:
            return dict(json.loads((self.folder / INDEX).read_text(encoding="utf-8")))
        except (ValueError, TypeError) as error:
            raise self._damaged(INDEX) from error

    def load(self, origin: str) -> Result | None:
        if (name := self.index.get(origin)) is None:
            return None
        try:
            result = from_json(json.loads((self.folder / f"{name}.json").read_text(encoding="utf-8")))
            return replace(result, draws=_read_draws(self.folder / f"{name}.nc")) if result.diagnostics else result
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise self._damaged(name) from error

    def write(self, fits: list[tuple[str, str, Result]]) -> None:
        """Each has its origin, and a name such as 'stock/analysis'."""
        for _, name, result in fits:
            (path := self.folder / f"{name}.json").parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(to_json(result), allow_nan=False), encoding="utf-8")
            if result.draws:
                _write_draws(self.folder / f"{name}.nc", result)
        self.folder.mkdir(exist_ok=True)
        (self.folder / INDEX).write_text(
            json.dumps({origin: name for origin, name, _ in fits}, indent=1), encoding="utf-8"
        )

    def _damaged(self, name: str) -> InputError:
        remedy = f"Unpack the archive again, or delete {FOLDER} to fit afresh."
        return InputError(Problem("The archived fit cannot be read.", remedy, f"{FOLDER}/{name}"))


def _write_draws(path: Path, result: Result) -> None:
    import h5netcdf

    shape = result.draws["beta"].shape
    derived = {name: values.reshape(shape) for name, values in curves_of(result).reference_points().items()}
    with h5netcdf.File(path, "w") as file:
        posterior = file.create_group("posterior")
        posterior.dimensions = {"chain": shape[0], "draw": shape[1]}
        for name, size in zip(("chain", "draw"), shape, strict=True):
            posterior.create_variable(name, (name,), data=np.arange(size))
        for name, values in (result.draws | derived).items():
            posterior.create_variable(name, ("chain", "draw"), data=values)


def _read_draws(path: Path) -> dict[str, np.ndarray]:
    import h5netcdf

    with h5netcdf.File(path, "r") as file:
        variables = file["posterior"].variables
        return {name: np.asarray(variables[name][:]) for name in variables if name not in ("chain", "draw", *DERIVED)}
