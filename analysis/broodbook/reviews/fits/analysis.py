"""One analysis with its inputs checked, ready to run."""

import hashlib
import json
import platform
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib.metadata import version
from itertools import islice, product
from pathlib import Path
from typing import Any

from broodbook.errors import InputError, Problem
from broodbook.inputs.columns.table import Table
from broodbook.inputs.folder import Code, Folder
from broodbook.inputs.settings.analysis import AnalysisSettings
from broodbook.methods.estimator import Idle
from broodbook.methods.registry import METHODS
from broodbook.reviews.idle import holds, idle_settings
from broodbook.statistics.result import Progress, Result

PACKAGE = Path(__file__).parents[2]
COMPUTING_CODE = (
    "inputs/**/*.py",
    "statistics/**/*.py",
    "methods/estimator.py",
    "methods/*/**/*.py",
    "reviews/basis.py",
    "reviews/goals.py",
    "reviews/fits/analysis.py",
    "reviews/fits/result_json.py",
    "reviews/fits/store.py",
)
WORDING = {"__init__", "exhibits", "statement", "text"}
"""In a method's folder, the files and folders that only word its results. Any other is taken to compute them."""
MOST_ORIGINS = 1024  # enough for ten files
CARRIED = "Its data carry a warning: "
NAMED_SOFTWARE = ("Broodbook", "ArviZ", "JAX", "NumPy", "NumPyro", "pandas", "SciPy")
COMPUTING_LIBRARIES = ("arviz", "jax", "jaxlib", "numpy", "numpyro", "pandas", "scipy")


@dataclass(frozen=True)
class Analysis:
    title: str
    """How messages name it."""
    method: str
    settings: AnalysisSettings
    folder: Folder
    data: object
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
    origins: tuple[str, ...] = ("",)
    """Its `origin`, and then those that it had if git has since converted the line ends of its files."""
    inherited: tuple[str, ...] = ()
    """The warnings of the analyses that fed it."""
    idle: tuple[Idle, ...] = ()
    """Settings that do nothing here. They are no warning of the result, which would bear on the type of its goal."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """The settings that were given for this run alone, on top of those of a `stock.yml`."""
    code: Code | None = None
    """The user's own, which fitting runs."""
    from_feeds: Callable[[Mapping[str, Result]], object] | None = None
    """For a test of a goal, which reads no table: its data, given the results of its feeds."""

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
        estimator, code = METHODS[method].estimator, folder.code(settings.code_file) if settings.code_file else None
        data = None if feeds else estimator.prepare(settings, tables)
        if code and estimator.with_code and not feeds:
            data = estimator.with_code(data, code, tables[settings.data])
        for table in tables.values():
            table.stop_if_faulty(*tables.values())
        idle = idle_settings(METHODS[method], settings, folder, tables, data, bool(choice))
        _refuse(idle if folder.strict else [])
        notes = list(dict.fromkeys(f"{Path(file).name}: {note}" for file in tables for note in tables[file].notes))
        contents = [(table.sheet.text, table.sheet.delimiter, table.warnings) for table in tables.values()]
        upstream = [each.key for each in feeds.values()]
        programs = [code_hash(), code and code.text]
        identity = json.dumps([method, settings.model_dump(mode="json"), contents, notes, choice, upstream, programs])
        key = hashlib.sha256(identity.encode()).hexdigest()[:24]
        return cls(title, method, settings, folder, data, notes, tables, key, choice, feeds, idle=(*idle,), code=code)

    @classmethod
    def of_a_test(
        cls,
        title: str,
        method: str,
        settings: AnalysisSettings,
        folder: Folder,
        feeds: Mapping[str, "Analysis"],
        from_feeds: Callable[[Mapping[str, Result]], object],
        goal: object,
    ) -> "Analysis":
        """`goal` is all that `from_feeds` knows of the stock's goal, so that a change of it is another analysis."""
        upstream = [each.key for each in feeds.values()]
        identity = json.dumps([method, settings.model_dump(mode="json"), goal, upstream, code_hash()])
        key = hashlib.sha256(identity.encode()).hexdigest()[:24]
        data = None if feeds else from_feeds({})
        return cls(title, method, settings, folder, data, [], {}, key, "", feeds, from_feeds=from_feeds)

    @property
    def origin(self) -> str:
        """A hash of just its files and its settings as they were written, which no later version changes."""
        return self.origins[0]

    def with_origins(self, written: Mapping[str, Any], inputs: Iterable[object]) -> "Analysis":
        """`inputs` are what it reads besides its feeds: first as that is, and then as it may have been."""
        settings = sorted(each for each in written.items() if each[0] != "label")  # harvests keep their order
        forms = product(islice(inputs, MOST_ORIGINS), *(each.origins for each in self.feeds.values()))
        texts = (json.dumps([self.method, settings, own, feeds], default=str) for own, *feeds in forms)
        origins = (hashlib.sha256(each.encode()).hexdigest()[:24] for each in islice(texts, MOST_ORIGINS))
        return replace(self, origins=(*origins,))

    def with_options(self, options: Mapping[str, Any]) -> "Analysis":
        """A stored setting may be idle, but one that was given just now may not."""
        _refuse([each for each in self.idle if holds(options, each.setting)])
        return replace(self, options=options)

    def as_declared(self, written: Mapping[str, Any]) -> "Analysis":
        """An analysis that is `based_on` another does not answer for the idle settings that it only inherits."""
        own = (each for each in self.idle if holds(written, each.setting) or holds(self.options, each.setting))
        return replace(self, idle=(*own,)) if "based_on" in written else self

    @property
    def idle_warnings(self) -> list[str]:
        return [f"{each.cause} {each.remedy}" for each in self.idle if not each.harmless]

    @property
    def outputs(self) -> frozenset[str]:
        estimator = METHODS[self.method].estimator
        return estimator.outputs.union(estimator.own_outputs(self.ready.data) if self.code else ())

    @property
    def files(self) -> list[str]:
        """All that it reads, by their names in the stock's folder."""
        return [*(self.folder.split(name)[0] for name in self.tables), *filter(None, [self.settings.code_file])]

    @property
    def slow(self) -> bool:
        return METHODS[self.method].estimator.slow or any(each.slow for each in self.feeds.values())

    @cached_property
    def ready(self) -> "Analysis":
        """With its data, unless they wait on a slow fit."""
        return self if any(each.slow for each in self.feeds.values()) else self.fed(lambda feed: feed.run())

    def run(
        self, progress: Progress = lambda message: None, fetch: Callable[["Analysis"], Result] | None = None
    ) -> Result:
        """`fetch` gives the result of a feed; by default it is computed afresh."""
        ready = self.fed(fetch or (lambda feed: feed.run(progress)))
        return ready.finish(METHODS[ready.method].estimator.run(ready.data, ready.settings, progress))

    def fed(self, fetch: Callable[["Analysis"], Result]) -> "Analysis":
        """With the tables of its feeds in place, and so with its data."""
        if not self.feeds:
            return self
        results = {name: fetch(each) for name, each in self.feeds.items()}
        if self.from_feeds:
            doubts = [f"It rests on a fit with a warning: {each}" for fit in results.values() for each in fit.warnings]
            return replace(self, data=self.from_feeds(results), inherited=(*doubts,))
        folder = self.folder.with_tables({name: exported(result) for name, result in results.items()})
        inherited = (CARRIED + each.removeprefix(CARRIED) for source in results.values() for each in source.warnings)
        ready = Analysis.prepare(self.title, self.method, self.settings, folder, self.choice)
        return replace(ready.with_options(self.options), inherited=(*inherited,))

    def finish(self, fitted: Result) -> Result:
        """What the method returned, with what is known of its settings and its files."""
        of_files = [each for table in self.tables.values() for each in table.warnings]
        return replace(
            fitted,
            method=self.method,
            settings=self.settings.model_dump(mode="json"),
            warnings=list(dict.fromkeys([*fitted.warnings, *of_files, *self.inherited])),
            notes=self.notes,
            choice=self.choice,
            versions=dict(installed_versions()),
        )


def _refuse(idle: list[Idle]) -> None:
    if problems := [Problem(each.cause, each.remedy) for each in idle if not each.harmless]:
        raise InputError(*problems)


@cache
def installed_versions() -> dict[str, str]:
    return {"Python": platform.python_version()} | {name: version(name.lower()) for name in NAMED_SOFTWARE}


@cache
def code_hash() -> str:
    digest = hashlib.sha256(" ".join(map(version, COMPUTING_LIBRARIES)).encode())
    for path in computing_files():
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))  # so that Windows and its workers agree
    return digest.hexdigest()


def computing_files() -> list[Path]:
    def is_wording(path: Path) -> bool:
        part, *rest = path.relative_to(PACKAGE).with_suffix("").parts
        return part == "methods" and not WORDING.isdisjoint(rest)

    found = (path for pattern in COMPUTING_CODE for path in PACKAGE.glob(pattern))
    return sorted((path for path in found if not is_wording(path)), key=Path.as_posix)


def exported(result: Result) -> str:
    """A result as the CSV text that another analysis reads."""
    export = METHODS[result.method].estimator.export
    assert export  # checked when the stock was planned
    return export(result).to_csv(index=False)
