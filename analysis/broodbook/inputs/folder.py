"""Where a stock's tables come from: its files, and the results of its own analyses."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from broodbook.errors import InputError, Problem, choose_from
from broodbook.files import locate
from broodbook.inputs.cells.numbers import DecimalMark
from broodbook.inputs.columns.daily import is_day_by_year, is_long_passage, yearly_totals
from broodbook.inputs.columns.divisions import divisions, refuse_mixed_fish
from broodbook.inputs.columns.formula import header_meant
from broodbook.inputs.columns.headers import candidates, same_label
from broodbook.inputs.columns.table import Table
from broodbook.inputs.feeds import with_estimates
from broodbook.inputs.settings.analysis import FEED, AnalysisSettings, Layout
from broodbook.inputs.sheets.address import Address
from broodbook.inputs.sheets.area import CELLS, Area
from broodbook.inputs.sheets.grid import Grid, read_grid
from broodbook.inputs.sheets.records import in_years, read_records
from broodbook.inputs.sheets.selecting import labels_in, stock_columns
from broodbook.inputs.sheets.sheet import Sheet, check_size
from broodbook.inputs.sheets.yearly import has_years, read_yearly, stocks_in
from broodbook.inputs.text import decode, line_end_checksums, read_bytes
from broodbook.inputs.workbooks.workbook import Worksheet, is_workbook, read_workbook

SHEET_MARK = "#"
SHEET_AND_CELLS = re.compile(rf"(.*)!({CELLS.pattern})", re.I)
ANYWHERE = Address()


@dataclass(frozen=True)
class TableText:
    """The text of one table."""

    text: str
    shown_as: str
    notes: tuple[str, ...] = ()
    sheet: str | None = None
    """The one that was picked from several, if none was named."""
    typed: bool = True
    """False for the sheet of a workbook."""

    def grid(self, layout: Layout) -> Grid:
        return read_grid(self.text, self.shown_as, self.typed, layout == "years")


@dataclass(frozen=True)
class Code:
    """The text of a user's model file. Reading it runs none of it."""

    text: str
    shown_as: str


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
    twins: dict[str, list[str]] = field(default_factory=dict)
    """Each file's checksum, and then those that it would have with other line ends."""
    _contents: dict[str, TableText | list[Worksheet]] = field(default_factory=dict)
    _sheets: dict[tuple[str, Layout, Address, DecimalMark | None], Sheet] = field(default_factory=dict)

    def shown(self, file: str) -> str:
        return str(PurePosixPath(self.shown_as) / file)

    def with_tables(self, given: Mapping[str, str]) -> "Folder":
        return replace(self, given={**self.given, **given}, _contents={}, _sheets={})

    def split(self, name: str) -> tuple[str, str | None]:
        """The file, and the place in it, of a name like `counts.xlsx#Ages` or `counts.xlsx#Ages!A5:E41`."""
        marks = [place for place, letter in enumerate(name) if letter == SHEET_MARK]
        with suppress(OSError, ValueError):
            for end in [len(name), *reversed(marks)] if marks else ():
                if locate(self.path, name[:end]).is_file():
                    return name[:end], name[end + 1 :] or None
        return name, None

    def read(self, file: str) -> bytes:
        """A file's bytes. Its checksum is recorded."""
        path, shown = locate(self.path, file), self.shown(file)
        if self.within and not path.resolve().is_relative_to(self.within):
            raise InputError(
                Problem("This file lies outside the archive, and is not read.", "Use another copy.", shown)
            )
        content = read_bytes(path, shown)
        self.twins[file] = line_end_checksums(content)
        self.checksums[file] = self.twins[file][0]
        return content

    def contents(self, file: str) -> TableText | list[Worksheet]:
        """A file is read once, however many analyses use it."""
        if file not in self._contents:
            shown, content = self.shown(file), self.read(file)
            self._contents[file] = read_workbook(content, shown) if is_workbook(content) else _as_text(content, shown)
        return self._contents[file]

    def code(self, file: str) -> Code:
        return Code(decode(self.read(file), self.shown(file))[0], self.shown(file))

    def source(self, name: str, sheet: str | None = None) -> TableText:
        if name in self.given:
            return TableText(self.given[name], self.shown(name))
        file, sheet = self.split(name)[0], self._located(name, Address(sheet)).sheet
        if isinstance(found := self.contents(file), list):
            return _choose_sheet(found, sheet, self.shown(file))
        if sheet:
            cause = "A sheet is named, but this is not a workbook."
            raise InputError(Problem(cause, "Leave the sheet out.", self.shown(file)))
        return found

    def table(
        self,
        file: str,
        address: Address = ANYWHERE,
        decimal: DecimalMark | None = None,
        layout: Layout = "years",
        uses: Callable[[int], bool] | None = None,
    ) -> Table:
        """`uses` tells the years that are wanted. The cells of others cannot be at fault."""
        decimal, address = "point" if file in self.given else decimal, self._located(file, address)
        if (key := (file, layout, address, decimal)) not in self._sheets:
            source = self.source(file, address.sheet)
            form = _form_of_counts(source, address) if layout == "counts" else layout
            sheet = _read(source.grid(form), address, decimal, form)
            self._sheets[key] = replace(sheet, notes=(*source.notes, *sheet.notes))
        sheet = self._sheets[key]
        if uses and layout in ("records", "counts") and not sheet.year_header and not address.lenient:
            sheet = in_years(sheet, address, uses)
        return Table(sheet, dict(address.roles), decimal, self.strict, uses)

    def tables(self, settings: AnalysisSettings) -> dict[str, Table]:
        """An analysis's tables, but for those that wait on another analysis."""
        tables = self._opened(settings)
        for role, feed in settings.borrowed().items():
            if feed in self.given and (own := tables.get(settings.data)):
                sheet = with_estimates(own, role, self.table(feed), f"'{feed.removeprefix(FEED)}'")
                roles, uses = settings.roles(settings.data), _years_used(settings)
                tables[settings.data] = Table(sheet, roles, settings.decimal, self.strict, uses)
        return tables

    def _opened(self, settings: AnalysisSettings) -> dict[str, Table]:
        names = [name for name in settings.files() if name in self.given or not name.startswith(FEED)]
        uses = _years_used(settings)

        def opened(name: str, address: Address) -> Table:
            return self.table(name, address, settings.decimal, settings.layout(name), uses)

        addresses = {name: settings.address(name) for name in names}
        tables = {name: opened(name, address) for name, address in addresses.items() if name != settings.data}
        if settings.data not in addresses:
            return tables
        main = addresses[settings.data]
        try:
            return {settings.data: opened(settings.data, main)} | tables
        except InputError:  # `where` may name a column that only a further table has
            own = tuple(each for each in main.where if not any(_has(table, each[0]) for table in tables.values()))
            if own == main.where or any(_has(self._unchosen(settings), header) for header, _ in {*main.where} - {*own}):
                raise
            return {settings.data: opened(settings.data, replace(main, where=own))} | tables

    def _unchosen(self, settings: AnalysisSettings) -> Table:
        address = replace(settings.address(settings.data), where=())
        return self.table(settings.data, address, settings.decimal, settings.layout(settings.data))

    def parsed(self) -> dict[str, Sheet]:
        """Every table that has been read, by its file and what was said of its place there."""
        found: dict[str, Sheet] = {}
        for (file, _, address, _), sheet in self._sheets.items():
            where = (f"{header} = {' or '.join(values)}" for header, values in address.where)
            named = (self.split(file)[1] is None and address.sheet) or None
            name = ", ".join(filter(None, (file, named, address.stock, *where, "summed" * address.sum)))
            if name in found and found[name].area != sheet.area:  # its first cell stays put as rows are added
                name = f"{name}, at {sheet.area.partition(':')[0]}"
            found[name] = sheet
        return found

    def stocks(self, file: str, address: Address, layout: Layout = "years") -> list[str]:
        """Those of a long table, in its order; none if it has no column of them."""
        address = replace(self._located(file, address), stock=None)
        source = self.source(file, address.sheet)
        layout = _form_of_counts(source, address) if layout == "counts" else layout
        grid = source.grid(layout)
        if layout == "years":
            return stocks_in(grid, address) if has_years(grid, address) else []
        sheet = read_records(grid, address, headed=layout == "records")
        return next((labels_in(sheet.cells[each]) for each in stock_columns(sheet, address, yearly=False)), [])

    def _located(self, name: str, address: Address) -> Address:
        """With the sheet and the cells that the file's name gives."""
        sheet, cells = self.split(name)[1], None
        if sheet and (match := SHEET_AND_CELLS.fullmatch(sheet)):
            try:
                sheet, cells = match[1] or None, Area.parse(match[2])
            except ValueError as error:
                raise InputError(Problem(f"'{match[2]}' is no block.", str(error), self.shown(name))) from error
        same_sheet = not (sheet and address.sheet) or same_label(sheet) == same_label(address.sheet)
        if (cells and address.cells not in (None, cells)) or (self.strict and not same_sheet):
            cause = "The file's name and the settings give different sheets or cells."
            raise InputError(Problem(cause, "Leave one of them out.", self.shown(name)))
        return replace(address, sheet=sheet or address.sheet, cells=cells or address.cells)


def _years_used(settings: AnalysisSettings) -> Callable[[int], bool] | None:
    return settings.keeps if any(settings.years) or settings.brood_line else None


def _form_of_counts(source: TableText, address: Address) -> Layout:
    """Counts are a table of years if each year has one row, with its days or streams across."""
    if not address.year_header and not has_years(source.grid("years"), address):
        return "records"
    try:
        table = Table(read_records(source.grid("records"), Address(cells=address.cells)))
    except InputError:
        return "years"
    repeats = any(table.sheet.cells[each].duplicated().any() for each in candidates("year", table.headers))
    named = address.role("date", "stream", "count", "passage")
    return "records" if named or (repeats and (table.has("date") or table.has("stream"))) else "years"


def _has(table: Table, header: str) -> bool:
    return header_meant(header, table.headers, table.sheet.aliases) is not None


def _read(grid: Grid, address: Address, decimal: DecimalMark | None, layout: Layout) -> Sheet:
    if layout != "years":
        return read_records(grid, address, headed=layout == "records")
    if not address.year_header and not has_years(grid, address) and (days := _by_day(grid, address, decimal)):
        return yearly_totals(days)
    return read_yearly(grid, address, decimal)


def _by_day(grid: Grid, address: Address, decimal: DecimalMark | None) -> Table | None:
    """The table, if it has daily counts instead of a column of years: under each year, or beside full dates."""
    roles = {role: header for role in ("date", "count", "passage") if (header := address.role(role))}
    try:
        everything = read_records(grid, Address(cells=address.cells, roles=(*roles.items(),)))
    except InputError:
        return None
    whole = Table(everything, roles)
    if not (wide := is_day_by_year(whole)) and not is_long_passage(whole):
        return None
    table = Table(read_records(grid, address), roles, decimal, strict=True)
    if not wide:
        chosen = AnalysisSettings(data="", where={header: list(values) for header, values in address.where} or None)
        refuse_mixed_fish(table, divisions(table, chosen))
    return table


def _as_text(content: bytes, shown: str) -> TableText:
    text, notes = decode(content, shown)
    check_size(text.rstrip(",;\t \n").count("\n"), 0, shown)
    return TableText(text.rstrip("\n") + "\n", shown, (*notes,))


def _choose_sheet(sheets: list[Worksheet], name: str | None, file: str) -> TableText:
    """The one named, or else the only one that holds a table."""
    if name:
        found = [each for each in sheets if same_label(each.name) == same_label(name)]
        if not found:
            remedy = choose_from(name, (each.name for each in sheets))
            raise InputError(Problem(f"There is no sheet '{name}'.", remedy, file))
        found, others = [each for each in found if each.name == name] or found, []
    else:
        others = [each for each in sheets if each.fault or each.text]
        shown = [each for each in others if not each.hidden]
        found = [each for each in shown if each.fault or _holds_table(each)] or shown
    if not found:
        raise InputError(Problem("The workbook is empty.", "Check the file.", file))
    if len(found) > 1:
        cause = f"Each of the sheets {[each.name for each in found]} could hold the data."
        remedy = "Name one with 'sheet: NAME' (--sheet NAME), or write FILE#NAME. `broodbook inspect` shows them all."
        raise InputError(Problem(cause, remedy, file))
    (sheet,) = found
    unread = [each.name for each in others if each is not sheet]
    notes = (f"Read the sheet '{sheet.name}', and not {unread}.",) if unread else ()
    return TableText(sheet.text, f"{file}, sheet '{sheet.name}'", notes, sheet.name if notes else None, typed=False)


def _holds_table(sheet: Worksheet) -> bool:
    """Whether two rows have numbers, as a sheet of notes has not."""
    return sum(any(cell[:1].isdigit() for cell in row.split(",")[1:]) for row in sheet.text.splitlines()) > 1
