"""Keeps finished fits, each in one file named for its analysis's hash."""

import json
import os
import zipfile
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from broodbook.errors import BroodbookError
from broodbook.files import patiently
from broodbook.reviews.fits.analysis import Analysis
from broodbook.reviews.fits.archived_fits import FOLDER, ArchivedFits
from broodbook.reviews.fits.result_json import from_json, to_json
from broodbook.statistics.labeled import Deferred, Labeled
from broodbook.statistics.result import Progress, Result

ARRAYS, LABELS = "arrays/", "arrays/labels"
UNUSED_BYTES = 300_000_000
DAMAGE = (OSError, EOFError, KeyError, ValueError, zipfile.BadZipFile)


@dataclass(frozen=True)
class Store:
    folder: Path
    archived: ArchivedFits | None = None
    """In an unpacked archive, the fits that it was built from. They come first."""
    _loaded: dict[str, Result] = field(default_factory=dict)

    @classmethod
    def of_book(cls, root: Path) -> "Store":
        return cls(root / "_build" / "fits", ArchivedFits(root / FOLDER))

    def find(self, analysis: Analysis) -> Result | None:
        if analysis.key not in self._loaded:
            if (result := (self.archived and self.archived.load(analysis)) or self.load(analysis.key)) is None:
                return None
            self._loaded[analysis.key] = result
        return self._loaded[analysis.key]

    def hold(self, results: dict[str, Result]) -> None:
        """Results by their keys, which will then be found and so never fitted."""
        self._loaded.update(results)

    def load(self, key: str) -> Result | None:
        """The stored result; None if there is none, or if its file is damaged."""
        path = self.folder / f"{key}.npz"
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as members:
                draws = {name: members[name] for name in members if not name.startswith(ARRAYS)}
            result = from_json(json.loads(draws.pop("result").tobytes()))
        except DAMAGE:
            return None
        return replace(result, draws=draws, arrays=Deferred(partial(_read_arrays, path.absolute())))

    def result(self, analysis: Analysis, progress: Progress = lambda message: None) -> Result:
        """The stored result, or else a new one, which is then stored."""
        if (result := self.find(analysis)) is None:
            self.save(analysis.key, result := analysis.run(progress, self.result))
        return result

    def save(self, key: str, result: Result) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        arrays = list(result.arrays)
        members = {f"{ARRAYS}{number}": each.values for number, each in enumerate(arrays)}
        members[LABELS] = _as_member([(each.group, each.name, each.axes) for each in arrays])
        unfinished = self.folder / f"{key}.{os.getpid()}.part"
        try:
            with unfinished.open("wb") as file:
                np.savez(file, allow_pickle=False, result=_as_member(to_json(result)), **result.draws, **members)
            patiently(unfinished.replace, self.folder / f"{key}.npz")
        finally:
            unfinished.unlink(missing_ok=True)

    def prune(self, in_use: Collection[str]) -> None:
        """Delete the oldest fits that are not in use. The newest stay, so that undoing an edit costs no refit."""
        with suppress(OSError):  # another process has one open, or is pruning too
            unused = [(path, path.stat()) for path in self.folder.glob("*.npz") if path.stem not in in_use]
            size = 0
            for path, status in sorted(unused, key=lambda each: each[1].st_mtime, reverse=True):
                size += status.st_size
                if size > UNUSED_BYTES:
                    path.unlink()


def _as_member(content: object) -> np.ndarray:
    return np.frombuffer(json.dumps(content, allow_nan=False).encode(), np.uint8)


def _read_arrays(path: Path) -> list[Labeled]:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as members:
            labels = enumerate(json.loads(members[LABELS].tobytes()))
            return [Labeled(group, name, members[f"{ARRAYS}{number}"], axes) for number, (group, name, axes) in labels]
    except DAMAGE as error:
        remedy = "Delete the file if it is there, and open the stock again or build, to fit it afresh."
        raise BroodbookError(f"The draws of the stored fit {path} cannot be read. {remedy}") from error
