"""Fits as an archive keeps them: each result as JSON, and its draws as netCDF in ArviZ's layout.

They are found by a hash of their files and settings alone, so they serve with any later version of the code.
"""

import json
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from broodbook.errors import InputError, Problem
from broodbook.files import is_reserved
from broodbook.methods.registry import METHODS
from broodbook.reviews.fits.analysis import Analysis
from broodbook.reviews.fits.result_json import from_json, to_json
from broodbook.statistics.labeled import Deferred, Labeled, as_datasets, drawn, from_dataset
from broodbook.statistics.result import Result

if TYPE_CHECKING:
    import xarray

FOLDER, INDEX = "archived-fits", "index.json"
POSTERIOR, SIMULATION, THINNED = "posterior", "simulation", "thinned_"
"""Names of groups in a netCDF file, and the start of some."""
DRAWS_KEPT = 250  # of each chain, in a thinned group
FIRST_DERIVED = "s_msy u_msy s_eq s_max msy"
"""What is no parameter, in a posterior that does not say so itself."""
DAMAGE = (OSError, ValueError, KeyError, TypeError)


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

    def name_of(self, analysis: Analysis) -> str | None:
        return next((self.index[origin] for origin in analysis.origins if origin in self.index), None)

    def load(self, analysis: Analysis) -> Result | None:
        return self.named(name) if (name := self.name_of(analysis)) else None

    def named(self, name: str) -> Result:
        try:
            result = from_json(json.loads(self._path(f"{name}.json").read_text(encoding="utf-8")))
            path = self._path(f"{name}.nc")
            draws = _read_draws(path, result) if result.diagnostics or path.exists() else {}
        except DAMAGE as error:
            raise self._damaged(name) from error
        arrays = Deferred(partial(self._arrays, name, path.absolute())) if result.diagnostics else ()
        return replace(result, draws=draws, arrays=arrays)

    def write(self, fits: list[tuple[str, str, Result]]) -> None:
        """Each has its origin, and a name such as 'stock/analysis'."""
        for _, name, result in fits:
            (path := self._path(f"{name}.json")).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(to_json(result), allow_nan=False), encoding="utf-8")
            if result.draws:
                _write_draws(self._path(f"{name}.nc"), result)
        self.folder.mkdir(exist_ok=True)
        (self.folder / INDEX).write_text(
            json.dumps({origin: name for origin, name, _ in fits}, indent=1), encoding="utf-8"
        )

    def _path(self, file: str) -> Path:
        """Windows allows no file aux.json, so an analysis of such a name is stored as _aux.json."""
        path = self.folder / file
        return path.with_name(f"_{path.name}") if is_reserved(path.name) and not path.is_file() else path

    def _arrays(self, name: str, path: Path) -> list[Labeled]:
        try:
            return _read_arrays(path)
        except DAMAGE as error:
            raise self._damaged(name) from error

    def _damaged(self, name: str) -> InputError:
        remedy = f"Unpack the archive again, or delete {FOLDER} to fit afresh."
        return InputError(Problem("The archived fit cannot be read.", remedy, f"{FOLDER}/{name}"))


def _write_draws(path: Path, result: Result) -> None:
    if result.diagnostics:
        groups = _groups_of_posterior(result)
    else:
        groups = as_datasets(Labeled(SIMULATION, name, each, {"quantile": None}) for name, each in result.draws.items())
    for number, (name, group) in enumerate(groups.items()):
        packed = {each: {"zlib": True, "shuffle": True} for each in group} if name.startswith(THINNED) else {}
        group.to_netcdf(path, "a" if number else "w", group=name, engine="h5netcdf", encoding=packed)


def _groups_of_posterior(result: Result) -> dict[str, "xarray.Dataset"]:
    """Every draw of the parameters and reference points; the data; and a share of the draws of all else."""
    shape = next(iter(result.draws.values())).shape[:2]
    points = METHODS[result.method].estimator.curves(result).reference_points()
    derived = {name: each.reshape(shape) for name, each in points.items() if name not in result.draws}
    whole = [drawn(name, each) for name, each in (result.draws | derived).items()]
    groups = {POSTERIOR: as_datasets(whole)[POSTERIOR].assign_attrs(derived=" ".join(derived))}
    rest = [each for each in result.arrays if each.group != POSTERIOR or each.name not in groups[POSTERIOR]]
    for name, group in as_datasets(whole + rest).items() if rest else ():
        if "draw" in group.dims:
            step = max(group.sizes["draw"] // DRAWS_KEPT, 1)
            groups[THINNED + name] = group.isel(draw=slice(0, step * DRAWS_KEPT, step))
        else:
            groups[name] = group
    return groups


def _read_draws(path: Path, result: Result) -> dict[str, np.ndarray]:
    import h5netcdf

    with h5netcdf.File(path, "r") as file:
        group = file[POSTERIOR if result.diagnostics else SIMULATION]
        others = (*group.dimensions, *group.attrs.get("derived", FIRST_DERIVED).split())
        return {name: np.asarray(each[:]) for name, each in group.variables.items() if name not in others}


def _read_arrays(path: Path) -> list[Labeled]:
    import h5netcdf
    import xarray

    with h5netcdf.File(path, "r") as file:
        names = sorted(file.groups, key=lambda name: name.startswith(THINNED))  # these take the place of the whole
    groups = {name.removeprefix(THINNED): xarray.load_dataset(path, group=name, engine="h5netcdf") for name in names}
    return [each for name, group in groups.items() for each in from_dataset(name, group)]
