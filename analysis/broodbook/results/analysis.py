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
    choice: str = ""
    """Why the method was chosen, if the user named none."""

    @classmethod
    def prepare(
        cls, title: str, method: str, settings: AnalysisSettings, tables: Mapping[str, Table], choice: str = ""
    ) -> "Analysis":
        data = METHODS[method].prepare(settings, tables)
        notes = list(dict.fromkeys(f"{Path(file).name}: {note}" for file in tables for note in tables[file].notes))
        contents = [(table.sheet.text, table.sheet.delimiter) for table in tables.values()]
        identity = json.dumps([method, settings.model_dump(mode="json"), contents, notes, choice, _code_hash()])
        return cls(title, method, settings, data, notes, hashlib.sha256(identity.encode()).hexdigest()[:24], choice)

    def run(self, progress: Progress = lambda message: None) -> Result:
        result = METHODS[self.method].fit(self.data, self.settings, progress)
        settings = self.settings.model_dump(mode="json")
        return replace(result, method=self.method, settings=settings, notes=self.notes, choice=self.choice)


@cache
def _code_hash() -> str:
    digest = hashlib.sha256(" ".join(map(version, COMPUTING_LIBRARIES)).encode())
    for pattern in COMPUTING_CODE:
        for path in sorted(PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()
