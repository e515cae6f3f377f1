"""Where a stock's files are, and how messages name that place."""

from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from broodbook.inputs.numbers import DecimalMark
from broodbook.inputs.reader import Sheet, read_sheet
from broodbook.inputs.settings import AnalysisSettings
from broodbook.inputs.table import Table


@dataclass(frozen=True)
class Folder:
    path: Path
    shown_as: str
    _sheets: dict[tuple[str, str | None], Sheet] = field(default_factory=dict)

    def shown(self, file: str) -> str:
        return str(PurePosixPath(self.shown_as) / file)

    def table(self, file: str, roles: dict[str, str], decimal: DecimalMark | None) -> Table:
        """A file is read once, however many analyses use it."""
        if (key := (file, roles.get("year"))) not in self._sheets:
            self._sheets[key] = read_sheet(self.path / file, self.shown(file), roles.get("year"))
        return Table(self._sheets[key], roles, decimal)

    def tables(self, settings: AnalysisSettings) -> dict[str, Table]:
        """An analysis's tables. Its `columns` speak of its main file."""
        return {
            name: self.table(name, settings.columns if name == settings.data else {}, settings.decimal)
            for name in settings.files()
        }
