"""Where a stock's tables come from: its files, and the results of its own analyses."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from broodbook.errors import InputError, Problem, choose_from
from broodbook.inputs.daily import is_day_by_year, yearly_totals
from broodbook.inputs.header_rows import find_header
from broodbook.inputs.headers import same_label
from broodbook.inputs.numbers import DecimalMark
from broodbook.inputs.reader import parse_sheet, stocks_in
from broodbook.inputs.records import parse_records
from broodbook.inputs.settings import AnalysisSettings, Layout
from broodbook.inputs.sheet import Sheet, check_size
from broodbook.inputs.table import Table
from broodbook.inputs.text import decode, read_bytes
from broodbook.inputs.workbook import Worksheet, is_workbook, read_workbook

FEED = "analysis:"
"""In place of a file's name, this and an analysis's name stand for the table that it estimates."""
SHEET_MARK = "#"


@dataclass(frozen=True)
class TableText:
    """The text of one table."""

    text: str
    shown_as: str
    notes: tuple[str, ...] = ()
    sheet: str | None = None
    """The one that was picked from several, if none was named."""


@dataclass(frozen=True)
class Folder:
    path: Path
    shown_as: str
    given: Mapping[str, str] = field(default_factory=dict)
    """Tables that are not files, as CSV text with decimal points, by the name that settings know them by."""
    strict: bool = False
    """Whether a doubtful table is refused. One that a `stock.yml` declares gets a warning instead."""
    checksums: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that has been read."""
    within: Path | None = None
    """For settings that are not trusted, the folder outside which no file is read."""
    _contents: dict[str, TableText | list[Worksheet]] = field(default_factory=dict)
    _sheets: dict[tuple[str | None, ...], Sheet] = field(default_factory=dict)

    def shown(self, file: str) -> str:
        return str(PurePosixPath(self.shown_as) / file)

    def with_tables(self, given: Mapping[str, str]) -> "Folder":
        return Folder(self.path, self.shown_as, {**self.given, **given}, self.strict, self.checksums, self.within)

    def split(self, name: str) -> tuple[str, str | None]:
        """The file and the sheet of a name like `counts.xlsx#Ages`."""
        marks = [place for place, letter in enumerate(name) if letter == SHEET_MARK]
        with suppress(OSError, ValueError):
            for end in [len(name), *reversed(marks)] if marks else ():
                if (self.path / name[:end]).is_file():
                    return name[:end], name[end + 1 :] or None
        return name, None

    def source(self, name: str, sheet: str | None = None) -> TableText:
        """A file is read once, however many analyses use it."""
        if name in self.given:
            return TableText(self.given[name], self.shown(name))
        file, named = self.split(name)
        shown, sheet = self.shown(file), named or sheet
        if file not in self._contents:
            if self.within and not (self.path / file).resolve().is_relative_to(self.within):
                raise InputError(
                    Problem("This file lies outside the archive, and is not read.", "Use another copy.", shown)
                )
            content = read_bytes(self.path / file, shown)
            self.checksums[file] = hashlib.sha256(content).hexdigest()
            self._contents[file] = read_workbook(content, shown) if is_workbook(content) else _as_text(content, shown)
        if isinstance(found := self._contents[file], list):
            return _choose_sheet(found, sheet, shown)
        if sheet:
            raise InputError(Problem("A sheet is named, but this is not a workbook.", "Leave the sheet out.", shown))
        return found

    def table(
        self,
        file: str,
        roles: dict[str, str],
        decimal: DecimalMark | None,
        layout: Layout = "years",
        sheet: str | None = None,
        stock: str | None = None,
    ) -> Table:
        decimal = "point" if file in self.given else decimal
        year = _year_header(roles)
        if (key := (file, layout, sheet, stock, year, decimal, *map(roles.get, ("stock", "date")))) not in self._sheets:
            source = self.source(file, sheet)
            if layout != "years":
                parsed = parse_records(source.text, source.shown_as, headed=layout == "records")
            else:
                parsed = self._by_day(source, roles, decimal) or parse_sheet(
                    source.text, source.shown_as, year, stock, roles.get("stock")
                )
            self._sheets[key] = replace(parsed, notes=(*source.notes, *parsed.notes))
        return Table(self._sheets[key], roles, decimal, self.strict)

    def tables(self, settings: AnalysisSettings) -> dict[str, Table]:
        """An analysis's tables, but for those that wait on another analysis."""
        return {
            name: self.table(
                name,
                settings.roles(name),
                settings.decimal,
                settings.layout(name),
                settings.sheet if name == settings.data else None,
                settings.stock if settings.stock and (name == settings.data or self.stocks(name, {})) else None,
            )
            for name in settings.files()
            if name in self.given or not name.startswith(FEED)
        }

    def parsed(self) -> dict[str, Sheet]:
        """Every table that has been read, by its file, sheet and stock."""
        return {
            ", ".join(filter(None, (file, sheet, stock))): found
            for (file, _, sheet, stock, *_), found in self._sheets.items()
        }

    def stocks(self, file: str, roles: Mapping[str, str], sheet: str | None = None) -> list[str]:
        source, year = self.source(file, sheet), _year_header(roles)
        if find_header(source.text, source.shown_as, year) is None:
            return []
        return stocks_in(source.text, source.shown_as, year, roles.get("stock"))

    def _by_day(self, source: TableText, roles: dict[str, str], decimal: DecimalMark | None) -> Sheet | None:
        """Yearly sums, if the table has years for headers instead of a column of them."""
        if _year_header(roles) or find_header(source.text, source.shown_as, None):
            return None
        try:
            days = parse_records(source.text, source.shown_as)
        except InputError:
            return None
        table = Table(days, {role: header for role, header in roles.items() if role == "date"}, decimal, strict=True)
        return yearly_totals(table) if is_day_by_year(table) else None


def _year_header(roles: Mapping[str, str]) -> str | None:
    return roles.get("brood_year") or roles.get("year")


def _as_text(content: bytes, shown: str) -> TableText:
    text, notes = decode(content, shown)
    check_size(text.rstrip(",;\t \n").count("\n"), 0, shown)
    return TableText(text.rstrip("\n") + "\n", shown, (*notes,))


def _choose_sheet(sheets: list[Worksheet], name: str | None, file: str) -> TableText:
    """The one named, or else the only one that holds a table."""
    filled = [each for each in sheets if each.text and not each.hidden]
    if name:
        found = [each for each in sheets if same_label(each.name) == same_label(name)]
        if not found:
            remedy = choose_from(name, (each.name for each in sheets))
            raise InputError(Problem(f"There is no sheet '{name}'.", remedy, file))
    elif len(filled) > 1:
        found = [each for each in filled if _holds_table(each)] or filled
    else:
        found = filled
    if not found:
        raise InputError(Problem("The workbook is empty.", "Check the file.", file))
    if len(found) > 1:
        cause = f"Each of the sheets {[each.name for each in found]} could hold the data."
        raise InputError(Problem(cause, "Name one with 'sheet: NAME' (--sheet NAME), or write FILE#NAME.", file))
    others = [each.name for each in sheets if each.text and each is not found[0]]
    notes = (f"Read the sheet '{found[0].name}', and not {others}.",) if others and not name else ()
    return TableText(found[0].text, f"{file}, sheet '{found[0].name}'", notes, found[0].name if notes else None)


def _holds_table(sheet: Worksheet) -> bool:
    """Whether two rows have numbers, as a sheet of notes has not."""
    return sum(any(cell[:1].isdigit() for cell in row.split(",")[1:]) for row in sheet.text.splitlines()) > 1
