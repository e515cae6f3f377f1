"""Keeps finished fits, each in one file named for its analysis's hash."""

import json
import os
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from broodbook.methods.result import Estimate, Progress, Result
from broodbook.results.analysis import Analysis


def to_json(result: Result) -> dict[str, Any]:
    """A result in the documented format: without its draws, and without bounds that it lacks."""

    def known(estimate: Estimate) -> dict[str, float]:
        return {name: value for name, value in vars(estimate).items() if value is not None}

    content = {name: value for name, value in vars(result).items() if name != "draws"}
    content["estimates"] = {name: known(estimate) for name, estimate in result.estimates.items()}
    content["series"] = {
        name: {str(year): known(estimate) for year, estimate in rows.items()} for name, rows in result.series.items()
    }
    return content


def from_json(content: dict[str, Any]) -> Result:
    estimates = {name: Estimate(**estimate) for name, estimate in content["estimates"].items()}
    series = {
        name: {int(year): Estimate(**estimate) for year, estimate in rows.items()}
        for name, rows in content["series"].items()
    }
    return replace(Result(**content), estimates=estimates, series=series)


@dataclass(frozen=True)
class Store:
    folder: Path

    @classmethod
    def of_book(cls, root: Path) -> "Store":
        return cls(root / "_build" / "fits")

    def has(self, key: str) -> bool:
        return (self.folder / f"{key}.npz").is_file()

    def load(self, key: str) -> Result | None:
        """The stored result; None if there is none, or if its file is damaged."""
        try:
            with (self.folder / f"{key}.npz").open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                draws = dict(arrays)
            result = from_json(json.loads(draws.pop("result").tobytes()))
        except (OSError, EOFError, KeyError, ValueError, zipfile.BadZipFile):
            return None
        return replace(result, draws=draws)

    def result(self, analysis: Analysis, progress: Progress = lambda message: None) -> Result:
        """The stored result, or else a new one, which is then stored."""
        if (result := self.load(analysis.key)) is None:
            self.save(analysis.key, result := analysis.run(progress, self.result))
        return result

    def save(self, key: str, result: Result) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        text = json.dumps(to_json(result), allow_nan=False)
        unfinished = self.folder / f"{key}.{os.getpid()}.part"
        try:
            with unfinished.open("wb") as file:
                np.savez(file, allow_pickle=False, result=np.frombuffer(text.encode(), np.uint8), **result.draws)
            unfinished.replace(self.folder / f"{key}.npz")
        finally:
            unfinished.unlink(missing_ok=True)
