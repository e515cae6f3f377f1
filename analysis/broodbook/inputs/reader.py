"""Finds the rows of a table that has one row a year, for one stock or for many."""

import re
from dataclasses import dataclass
from datetime import date
from itertools import pairwise, zip_longest

import pandas as pd

from broodbook.errors import InputError, Problem, choose_from
from broodbook.inputs import headers
from broodbook.inputs.header_rows import NAME_THE_YEAR, Headed, find_header
from broodbook.inputs.numbers import is_missing, looks_numeric
from broodbook.inputs.sheet import MARKED_YEAR, YEAR, Sheet, header_faults, ragged, skipped_note

LONG_GAP = 10
LIKE_A_YEAR = re.compile(r"[\dOl' ]{2,6}$|\d{4}(?! ?([-–]|to) ?\d\d)")
YEAR_SPAN = re.compile(r"(\d{4}) ?(?:[-–]|to) ?(\d{4}|\d\d)\b")
SUMMARY_LABEL = re.compile(r"(grand |sub)?totals?:?|(average|avg|mean|median|sum):?", re.I)
SUMMARY_ROW = re.compile(
    r"#|.*\b(averages?|avg|means?|median|totals?|subtotal|sum|min|max|minimum|maximum|notes?|source|contrast)\b"
    r"|(count|n|sd|se|cv|st\.? ?dev\.?|standard (deviation|error)):?$",
    re.I,
)
CHOOSE_A_STOCK = "Choose one with 'stock: NAME' (--stock NAME), or fit them all with --each-stock."
MOST_STOCKS_NAMED = 6


@dataclass(frozen=True)
class _Stocks:
    """The columns of a long table that say whose each row is."""

    table: Headed
    columns: list[int]

    @classmethod
    def of(cls, table: Headed, header: str | None, file: str) -> "_Stocks":
        if header is None:
            found = [
                name
                for name in headers.stock_columns(table.names)
                if "stock" in name.casefold() or _has_names(table, name)
            ]
        elif not (found := [name for name in table.names if headers.squeeze(name) == headers.squeeze(header)]):
            raise InputError(Problem(f"There is no column '{header}'.", choose_from(header, table.names), file))
        return cls(table, [table.names.index(name) for name in found])

    def names(self, rows: list[int], column: int | None = None) -> list[str]:
        column = self.columns[0] if column is None else column
        spelled: dict[str, str] = {}
        for name in dict.fromkeys(self._cell(row, column) for row in rows):
            spelled.setdefault(headers.same_label(name), name)
        return [name for name in spelled.values() if not is_missing(name)]

    def rows_of(self, stock: str, rows: list[int], file: str) -> list[int]:
        if not self.columns:
            remedy = "Name it with 'columns: {stock: HEADER}' (--column stock=HEADER)."
            raise InputError(Problem("A stock is chosen, but no column is recognized as the stock.", remedy, file))
        for same in (headers.same_label, headers.squeeze):
            for column in self.columns:
                matches = [name for name in self.names(rows, column) if same(name) == same(stock)]
                if len(matches) == 1:
                    return self._rows_named(matches[0], column, rows, file)
        raise InputError(Problem(f"There is no stock '{stock}'.", choose_from(stock, self.names(rows)), file))

    def _rows_named(self, name: str, column: int, rows: list[int], file: str) -> list[int]:
        if unnamed := [row for row in rows if not self._cell(row, column)]:
            where = f"column '{self.table.names[column]}'"
            raise InputError(
                *(Problem("The row names no stock.", "Fill the cell.", file, f"row {row}, {where}") for row in unnamed)
            )
        return [row for row in rows if headers.same_label(self._cell(row, column)) == headers.same_label(name)]

    def _cell(self, row: int, column: int) -> str:
        return "".join(self.table.lines[row][column : column + 1])


def parse_sheet(
    text: str, file: str, year_header: str | None = None, stock: str | None = None, stock_header: str | None = None
) -> Sheet:
    table = _headed(text, file, year_header)
    lines, names, year_column = table.lines, table.names, table.year_column
    data, skipped = _sort_rows(table)
    stocks, notes, doubts = _Stocks.of(table, stock_header, file), skipped_note(skipped), []
    if stock is not None:
        data = stocks.rows_of(stock, data, file)
        notes.append(f"Kept the {len(data)} rows of {stocks.names(data)[0]}.")
    for column in stocks.columns if stock is None else ():
        if len(present := stocks.names(data, column)) < 2:
            continue
        header = names[column]
        some = ", ".join(present[:MOST_STOCKS_NAMED]) + (" and others" if len(present) > MOST_STOCKS_NAMED else "")
        mixed = Problem(f"Column '{header}' names {len(present)} stocks: {some}.", CHOOSE_A_STOCK, file)
        if len({_year_cell(table, row) for row in data}) < len(data) - 1:
            raise InputError(mixed)
        doubts += [mixed] if headers.squeeze(header) != "site" else []  # a weir may have moved
    rows, problems = _by_year(table, data, file)
    doubts += _second_tables(table, skipped, max(rows.values(), default=0), file)
    others = skipped + [row for row in table.header_rows if len(table.header_rows) > 1]
    fatal = list(header_faults(lines, names, table.header_rows[0], rows.values(), others, file))
    if not data:
        fatal.append(Problem("There are no rows under the header.", "Add one row for each year.", file))
    if fatal or not rows:
        raise InputError(*problems, *fatal)
    if len(table.header_rows) > 1:
        notes.append("Joined the header from rows {} and {}.".format(*table.header_rows))
    if marked := [str(year) for year, row in rows.items() if not YEAR.fullmatch(_year_cell(table, row))]:
        notes.append(f"Ignored the footnote marks of {', '.join(marked)}.")
    notes += [f"There are no rows between {a} and {b}." for a, b in pairwise(rows) if b - a > LONG_GAP]
    kept = {name: column for column, name in enumerate(names) if name and column != year_column}
    cells = {name: ["".join(lines[row][column : column + 1]) for row in rows.values()] for name, column in kept.items()}
    frame = pd.DataFrame(cells, index=list(rows), dtype=object)
    return Sheet(
        file, frame, rows, names[year_column], table.delimiter, (*notes,), (), (*problems,), (*doubts,), table.aliases
    )


def stocks_in(text: str, file: str, year_header: str | None = None, stock_header: str | None = None) -> list[str]:
    """The stocks of a long table, in its order; none if it has no column of them."""
    table = _headed(text, file, year_header)
    stocks = _Stocks.of(table, stock_header, file)
    return stocks.names(_sort_rows(table)[0]) if stocks.columns else []


def _headed(text: str, file: str, year_header: str | None) -> Headed:
    if (table := find_header(text, file, year_header)) is None:
        cause = f"No header row with a '{year_header or 'year'}' column and another column was found."
        raise InputError(Problem(cause, NAME_THE_YEAR, file))
    return table


def _has_names(table: Headed, header: str) -> bool:
    """A column headed `river` may just as well hold the river's catch."""
    column = table.names.index(header)
    cells = (
        "".join(cells[column : column + 1])
        for row, cells in table.lines.items()
        if YEAR.fullmatch(_year_cell(table, row))
    )
    return not any(map(looks_numeric, cells))


def _year_cell(table: Headed, row: int) -> str:
    return "".join(table.lines[row][table.year_column : table.year_column + 1])


def _sort_rows(table: Headed) -> tuple[list[int], list[int]]:
    """The rows of data, sound or not; and those of titles, comments and summaries."""
    data: list[int] = []
    skipped: list[int] = []
    last = max((row for row in table.lines if MARKED_YEAR.fullmatch(_year_cell(table, row))), default=len(table.lines))
    for row, cells in table.lines.items():
        if any(cells) and row not in table.header_rows:
            aside = _is_aside(cells, _year_cell(table, row), row > last)
            (skipped if row < table.header_rows[0] or cells[0].startswith("#") or aside else data).append(row)
    return data, skipped


def _by_year(table: Headed, data: list[int], file: str) -> tuple[dict[int, int], list[Problem]]:
    width = max(column for column, name in enumerate(table.names, 1) if name)
    columns = zip_longest(*(table.lines[row] for row in data), fillvalue="")
    numeric = [column for column, cells in enumerate(columns, 1) if any(map(looks_numeric, cells))]
    longest = max((len(table.lines[row]) for row in data), default=0)
    rectangular = len({len(table.lines[row]) for row in (*data, table.header_rows[-1])}) == 1
    rows: dict[int, int] = {}
    problems = []
    for row in data:
        label, place = _year_cell(table, row), f"row {row}, column '{table.names[table.year_column]}'"
        if not MARKED_YEAR.fullmatch(label):
            remedy = "Give a four-digit year from 1800 to 2199, or remove the row."
            problems.append(Problem(f"'{label}' is not a year.", remedy, file, place))
        elif (problem := ragged(cells := table.lines[row], width, file, row)) and not (
            # Remarks in the margin, or left off at the end, shift no number.
            max(numeric, default=0) <= min(len(cells), width) and (rectangular or len(cells) < width <= longest)
        ):
            problems.append(problem)
        elif (year := int(label[:4])) in rows:
            remedy = "Keep one row for each year. For a table of several stocks, use --column stock=HEADER and --stock."
            problems.append(Problem(f"The year {year} is also in row {rows[year]}.", remedy, file, place))
        else:
            rows[year] = row
    for earlier, year in pairwise(sorted(rows)):
        if year - earlier > LONG_GAP and year > date.today().year:
            cause = f"The year {year} is far past {earlier}."
            problems.append(Problem(cause, "Correct it.", file, f"row {rows[year]}"))
    return dict(sorted(rows.items())), problems


def _is_aside(cells: list[str], year: str, at_the_foot: bool) -> bool:
    """Whether a row is a summary or a note, rather than data, perhaps with a mistyped year."""
    first = next(cell for cell in cells if cell)
    if MARKED_YEAR.fullmatch(year):
        return bool(SUMMARY_LABEL.fullmatch(first))
    if not any(map(looks_numeric, cells)):
        return True
    if span := YEAR_SPAN.match(year):  # of many years, unlike a season such as 2019-20
        return (int(span[2]) - int(span[1])) % 100 > 1 and (at_the_foot or bool(SUMMARY_ROW.match(year)))
    if LIKE_A_YEAR.match(year):
        return False
    return bool(
        SUMMARY_ROW.match(first) or SUMMARY_ROW.match(year) or (at_the_foot and year and not re.search(r"\d{3}", year))
    )


def _second_tables(table: Headed, skipped: list[int], last_row: int, file: str) -> list[Problem]:
    """Signs of another table, beneath or beside the first. A header repeated on each page is none."""
    remedy, header = "Give each table a sheet or a file of its own.", table.lines[table.header_rows[-1]]
    causes = [
        f"Row {row} starts another table."
        for row in skipped
        if table.header_rows[-1] < row < last_row and headers.candidates("year", table.lines[row])
        if table.lines[row] != header or row - 1 in skipped
    ]
    causes += [
        f"Column '{name}' starts another table."
        for name in table.names
        if re.fullmatch(r"(year|yr)[ ._]+\d", name, re.I)
    ]
    return [Problem(cause, remedy, file) for cause in causes]
