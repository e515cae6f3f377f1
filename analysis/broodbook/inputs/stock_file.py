"""Reads a stock's `stock.yml`, and the tables beside it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from broodbook.errors import InputError, choose_from, gathering
from broodbook.inputs.goals import GoalSettings
from broodbook.inputs.numbers import DecimalMark
from broodbook.inputs.reader import read_sheet
from broodbook.inputs.settings import AnalysisSettings, Name, Settings
from broodbook.inputs.table import Table
from broodbook.inputs.yaml_file import Keys, YamlFile

FORMAT = 1
Text = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]


class Claim(Settings):
    """Words that a chapter may print only while their condition holds."""

    text: Text
    holds_if: Text


class DataTable(Settings):
    """Columns of a data file, to be printed."""

    data: str
    caption: Text
    columns: Annotated[dict[Text, Text], Field(min_length=1)]
    """Heading by header or formula. 'Group: heading' puts neighbors under one spanner."""
    note: str = ""
    year: str | None = None
    decimal: DecimalMark | None = None


class StockSettings(Settings):
    format: int = FORMAT
    name: Text
    species: Literal["chinook", "chum", "coho", "pink", "sockeye", "steelhead"]
    source: str | None = None
    """The key in the bibliography of the report that the data come from."""
    analyses: Annotated[dict[Name, dict[str, Any]], Field(min_length=1)]
    goals: list[GoalSettings] = []
    claims: dict[Name, Claim] = {}
    tables: dict[Name, DataTable] = {}

    @field_validator("format")
    @classmethod
    def _readable(cls, number: int) -> int:
        if number != FORMAT:
            raise ValueError(f"This version of Broodbook reads format {FORMAT}. Upgrade it, or correct the number.")
        return number

    @field_validator("species", mode="before")
    @classmethod
    def _any_case(cls, species: Any) -> Any:
        return species.casefold() if isinstance(species, str) else species


@dataclass(frozen=True)
class Folder:
    """Where a stock's files are, and how messages name that place."""

    path: Path
    shown_as: str

    def shown(self, file: str) -> str:
        return str(PurePosixPath(self.shown_as) / file)

    def table(self, file: str, roles: Mapping[str, str], decimal: DecimalMark | None) -> Table:
        return Table(read_sheet(self.path / file, self.shown(file), roles.get("year")), roles, decimal)


@dataclass(frozen=True)
class StockFile:
    folder: Folder
    source: YamlFile
    settings: StockSettings
    analyses: dict[str, tuple[str, AnalysisSettings]]
    """Each analysis's method and settings."""
    declared: dict[str, dict[str, Any]]
    """The same settings as they were written, with those inherited."""


def read_stock_file(path: Path, shown_as: str, methods: Mapping[str, type[AnalysisSettings]]) -> StockFile:
    source = YamlFile.read(path, shown_as)
    folder = Folder(path.parent, Path(shown_as).parent.as_posix())
    file = StockFile(folder, source, source.validate(StockSettings, source.content), {}, {})
    with gathering() as attempt:
        for name in file.settings.analyses:
            with attempt():
                _read_analysis(file, name, methods)
    return file


def _read_analysis(file: StockFile, name: str, methods: Mapping[str, type[AnalysisSettings]]) -> None:
    source, keys = file.source, ("analyses", name)
    own = dict(file.settings.analyses[name])
    method, base = own.pop("method", None), own.pop("based_on", None)
    if name == "goal":
        raise InputError(source.problem(keys, "In claims, 'goal' names the goal.", "Call the analysis something else."))
    if base is not None:
        names = list(file.settings.analyses)
        if base not in (above := names[: names.index(name)]):
            cause = f"No analysis '{base}' is declared above this one."
            raise InputError(source.problem((*keys, "based_on"), cause, choose_from(str(base), above)))
        if base not in file.analyses:
            return  # its own faults have been reported
        method = method or file.analyses[base][0]
        inherited = {key: value for key, value in file.declared[base].items() if key != "label"}
        own = merge_settings(source, inherited, own, keys)
    if str(method) not in methods:
        cause = f"'{method}' is not a method." if method else "The analysis names no method."
        raise InputError(source.problem((*keys, "method"), cause, choose_from(str(method), methods)))
    file.analyses[name] = (method, source.validate(methods[method], own, keys))
    file.declared[name] = own


def merge_settings(source: YamlFile, old: dict[Any, Any], new: dict[Any, Any], keys: Keys) -> dict[Any, Any]:
    """Lay changes over settings, at any depth. A null removes a setting."""
    merged = dict(old)
    for key, value in new.items():
        if value is None and key not in old:
            remedy = choose_from(str(key), map(str, old))
            raise InputError(source.problem((*keys, key), "There is no such setting to remove.", remedy))
        if value is None:
            del merged[key]
        elif isinstance(value, dict) and isinstance(old.get(key), dict) and not _is_one_value(value):
            merged[key] = merge_settings(source, old[key], value, (*keys, key))
        else:
            merged[key] = value
    return merged


def _is_one_value(value: dict[Any, Any]) -> bool:
    """A prior, or a mapping by age, replaces the one it is based on instead of mixing with it."""
    return "distribution" in value or all(isinstance(each, int) for each in value)
