"""Where a stock's tables come from: its files, and the results of its own analyses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from broodbook.inputs.numbers import DecimalMark
from broodbook.inputs.reader import Sheet, parse_sheet
from broodbook.inputs.records import parse_records
from broodbook.inputs.settings import AnalysisSettings, Layout
from broodbook.inputs.table import Table
from broodbook.inputs.text import read_text

FEED = "analysis:"
"""In place of a file's name, this and an analysis's name stand for the table that it estimates."""


@dataclass(frozen=True)
class Folder:
    path: Path
    shown_as: str
    given: Mapping[str, str] = field(default_factory=dict)
    """Tables that are not files, as CSV text with decimal points, by the name that settings know them by."""
    _sheets: dict[tuple[str, Layout, str | None], Sheet] = field(default_factory=dict)

    def shown(self, file: str) -> str:
        return str(PurePosixPath(self.shown_as) / file)

    def with_tables(self, given: Mapping[str, str]) -> "Folder":
        return Folder(self.path, self.shown_as, {**self.given, **given})

    def table(self, file: str, roles: dict[str, str], decimal: DecimalMark | None, layout: Layout = "years") -> Table:
        """A file is read once, however many analyses use it."""
        if (key := (file, layout, roles.get("year"))) not in self._sheets:
            shown = self.shown(file)
            text = self.given[file] if file in self.given else read_text(self.path / file, shown)
            self._sheets[key] = (
                parse_sheet(text, shown, roles.get("year"))
                if layout == "years"
                else parse_records(text, shown, headed=layout == "records")
            )
        return Table(self._sheets[key], roles, "point" if file in self.given else decimal)

    def tables(self, settings: AnalysisSettings) -> dict[str, Table]:
        """An analysis's tables, but for those that wait on another analysis."""
        return {
            name: self.table(name, settings.roles(name), settings.decimal, settings.layout(name))
            for name in settings.files()
            if name in self.given or not name.startswith(FEED)
        }
