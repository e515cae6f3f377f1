"""One analysis with its inputs checked, ready to run."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from broodbook.inputs.folder import Folder
from broodbook.inputs.settings import AnalysisSettings
from broodbook.inputs.table import Table
from broodbook.methods.result import Progress, Result
from broodbook.results.registry import METHODS, exported

PACKAGE = Path(__file__).parent.parent
COMPUTING_CODE = ("inputs/**/*.py", "methods/**/*.py", "results/analysis.py", "results/registry.py", "results/store.py")
COMPUTING_LIBRARIES = ("arviz", "jax", "jaxlib", "numpy", "numpyro", "pandas", "scipy")


@dataclass(frozen=True)
class Analysis:
    title: str
    """How messages name it."""
    method: str
    settings: AnalysisSettings
    folder: Folder
    data: Any
    """None if it has feeds: its tables can then be checked only when it runs."""
    notes: list[str]
    tables: dict[str, Table]
    """As they were left by reading: with their warnings, and what each column was taken to be."""
    key: str
    """A hash of the data, the settings with their seed, and the code that computes the result."""
    choice: str
    """Why the method was chosen, if the user named none."""
    feeds: Mapping[str, "Analysis"]
    """The analyses whose results it reads, by the name that its settings give in place of a file's."""

    @classmethod
    def prepare(
        cls,
        title: str,
        method: str,
        settings: AnalysisSettings,
        folder: Folder,
        choice: str = "",
        feeds: Mapping[str, "Analysis"] | None = None,
    ) -> "Analysis":
        tables, feeds = folder.tables(settings), feeds or {}
        data = None if feeds else METHODS[method].prepare(settings, tables)
        for table in tables.values():
            table.stop_if_faulty(*tables.values())
        notes = list(dict.fromkeys(f"{Path(file).name}: {note}" for file in tables for note in tables[file].notes))
        contents = [(table.sheet.text, table.sheet.delimiter, table.warnings) for table in tables.values()]
        upstream = [each.key for each in feeds.values()]
        identity = json.dumps(
            [method, settings.model_dump(mode="json"), contents, notes, choice, upstream, _code_hash()]
        )
        key = hashlib.sha256(identity.encode()).hexdigest()[:24]
        return cls(title, method, settings, folder, data, notes, tables, key, choice, feeds)

    @property
    def slow(self) -> bool:
        return METHODS[self.method].slow or any(each.slow for each in self.feeds.values())

    def run(
        self, progress: Progress = lambda message: None, fetch: Callable[["Analysis"], Result] | None = None
    ) -> Result:
        """`fetch` gives the result of a feed; by default it is computed afresh."""
        if self.feeds:
            results = {name: fetch(each) if fetch else each.run(progress) for name, each in self.feeds.items()}
            folder = self.folder.with_tables({name: exported(result) for name, result in results.items()})
            result = Analysis.prepare(self.title, self.method, self.settings, folder, self.choice).run(progress)
            inherited = [f"Its data carry a warning: {each}" for source in results.values() for each in source.warnings]
            return replace(result, warnings=result.warnings + inherited)
        result = METHODS[self.method].fit(self.data, self.settings, progress)
        settings = self.settings.model_dump(mode="json")
        warnings = list(
            dict.fromkeys(result.warnings + [each for table in self.tables.values() for each in table.warnings])
        )
        return replace(
            result, method=self.method, settings=settings, warnings=warnings, notes=self.notes, choice=self.choice
        )


@cache
def _code_hash() -> str:
    digest = hashlib.sha256(" ".join(map(version, COMPUTING_LIBRARIES)).encode())
    for pattern in COMPUTING_CODE:
        for path in sorted(PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()
