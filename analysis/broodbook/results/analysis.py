"""One analysis with its inputs checked, ready to run."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from broodbook.inputs.settings import AnalysisSettings
from broodbook.inputs.table import Table
from broodbook.methods.result import Progress, Result
from broodbook.results.registry import METHODS

PACKAGE = Path(__file__).parent.parent
COMPUTING_CODE = ("inputs/**/*.py", "methods/**/*.py", "results/analysis.py", "results/registry.py", "results/store.py")
COMPUTING_LIBRARIES = ("arviz", "jax", "jaxlib", "numpy", "numpyro", "pandas", "scipy")


@dataclass(frozen=True)
class Analysis:
    title: str
    """How messages name it."""
    method: str
    settings: AnalysisSettings
    data: Any
    notes: list[str]
    key: str
    """A hash of the data, the settings with their seed, and the code that computes the result."""

    @classmethod
    def prepare(cls, title: str, method: str, settings: AnalysisSettings, tables: Mapping[str, Table]) -> "Analysis":
        data = METHODS[method].prepare(settings, tables)
        notes = list(dict.fromkeys(f"{Path(file).name}: {note}" for file in tables for note in tables[file].notes))
        contents = [(table.sheet.cells.to_csv(), table.sheet.delimiter) for table in tables.values()]
        identity = json.dumps([method, settings.model_dump(mode="json"), contents, notes, _code_hash()])
        return cls(title, method, settings, data, notes, hashlib.sha256(identity.encode()).hexdigest()[:24])

    def run(self, progress: Progress = lambda message: None) -> Result:
        result = METHODS[self.method].fit(self.data, self.settings, progress)
        return replace(result, method=self.method, settings=self.settings.model_dump(mode="json"), notes=self.notes)


@cache
def _code_hash() -> str:
    digest = hashlib.sha256(" ".join(map(version, COMPUTING_LIBRARIES)).encode())
    for pattern in COMPUTING_CODE:
        for path in sorted(PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()
