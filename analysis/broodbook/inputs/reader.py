"""Finds the header and the rows of a delimited file that has one row a year."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import pairwise

import pandas as pd

from broodbook.errors import InputError, Problem
from broodbook.inputs import headers
from broodbook.inputs.numbers import DecimalMark, infer_decimal_mark, looks_numeric

DELIMITERS = ",;\t|"
YEAR = re.compile(r"(1[89]\d\d|2[01]\d\d)([.,]0+)?")
LONG_GAP = 10
UNITS = re.compile(r"(in |\(|^| )(thousands|millions|1,?000'?s|x ?1,?000)\b", re.I)
SUMMARY_ROW = re.compile(
    r"#|.*\b(average|avg|mean|median|total|sum|min|max|minimum|maximum|note|notes|source|contrast)\b", re.I
)


@dataclass(frozen=True)
class Sheet:
    """A file's cells as text, by year and header. A table of records is by row instead, and has no `year_header`."""

    file: str
    cells: pd.DataFrame
    rows: dict[int, int]
    """The row of the file in which each year stands, counted from 1 as a spreadsheet does."""
    year_header: str
    delimiter: str
    notes: tuple[str, ...] = ()

    def part(self, cells: pd.DataFrame) -> "Sheet":
        """Some of its rows and columns."""
        return replace(self, cells=cells, rows={key: self.rows[key] for key in cells.index})

    @cached_property
    def text(self) -> str:
        """The cells in one standard form, whatever the file's encoding and order of rows."""
        return self.cells.to_csv()

    @cached_property
    def decimal_mark(self) -> DecimalMark | None:
        return infer_decimal_mark(self.cells.to_numpy().ravel(), self.delimiter)


def parse_sheet(text: str, file: str, year_header: str | None = None) -> Sheet:
    delimiter, top, year_column = _find_header(text, file, year_header)
    lines = list(split_cells(text, delimiter, file))
    names = lines[top]
    skipped = [row for row, cells in enumerate(lines[:top], 1) if any(cells)]
    width = max(column for column, name in enumerate(names, 1) if name)
    rows: dict[int, int] = {}
    problems = []
    for row, cells in enumerate(lines[top + 1 :], top + 2):
        if not any(cells):
            continue
        label = cells[year_column] if year_column < len(cells) else ""
        place = f"row {row}, column '{names[year_column]}'"
        if cells[0].startswith("#") or (not YEAR.fullmatch(label) and _is_aside(cells)):
            skipped.append(row)
        elif not YEAR.fullmatch(label):
            remedy = "Give a four-digit year, or remove the row."
            problems.append(Problem(f"'{label}' is not a year.", remedy, file, place))
        elif problem := ragged(cells, width, file, row):
            problems.append(problem)
        elif (year := int(label[:4])) in rows:
            cause = f"The year {year} is also in row {rows[year]}."
            problems.append(Problem(cause, "Keep one row for each year.", file, place))
        else:
            rows[year] = row
    problems += header_faults(dict(enumerate(lines, 1)), names, top + 1, rows.values(), skipped, file)
    for earlier, year in pairwise(sorted(rows)):
        if year - earlier > LONG_GAP and year > date.today().year:
            problems.append(
                Problem(f"The year {year} is far past {earlier}.", "Correct it.", file, f"row {rows[year]}")
            )
    if not rows and not problems:
        problems.append(Problem("There are no rows under the header.", "Add one row for each year.", file))
    if problems:
        raise InputError(*problems)
    rows = dict(sorted(rows.items()))
    kept = {name: column for column, name in enumerate(names) if name and column != year_column}
    cells_by_header = {name: [lines[row - 1][column] for row in rows.values()] for name, column in kept.items()}
    notes = skipped_note(skipped)
    notes += [f"There are no rows between {a} and {b}." for a, b in pairwise(rows) if b - a > LONG_GAP]
    frame = pd.DataFrame(cells_by_header, index=list(rows), dtype=object)
    return Sheet(file, frame, rows, names[year_column], delimiter, tuple(notes))


def skipped_note(skipped: list[int]) -> list[str]:
    return [f"Skipped title, comment or summary rows: {', '.join(map(str, skipped))}."] if skipped else []


def ragged(cells: list[str], width: int, file: str, row: int) -> Problem | None:
    if len(cells) >= width and not any(cells[width:]):
        return None
    remedy = "Give each header one cell, and put quotes around a number that contains a comma."
    return Problem(f"The row has {len(cells)} cells under {width} headers.", remedy, file, f"row {row}")


def header_faults(
    lines: Mapping[int, list[str]], names: list[str], top: int, rows: Collection[int], skipped: list[int], file: str
) -> Iterator[Problem]:
    """Signs that the table means something other than its header row says. `lines` are by row of the file."""
    for name in dict.fromkeys(name for name in names if name and names.count(name) > 1):
        yield Problem("Two columns have this header.", "Rename or remove one.", file, f"row {top}, column '{name}'")
    for column, name in enumerate(names[1:], 1):  # an unnamed first column numbers the rows
        cells = (cell for row in rows for cell in lines[row][column : column + 1])
        if not name and any(map(looks_numeric, cells)):
            remedy = "Name every column in one header row."
            yield Problem("The column has numbers but no header.", remedy, file, f"column {column + 1}")
    for row in skipped:
        if unit := UNITS.search(" ".join(lines[row])):
            remedy = "Give the counts in single fish, and remove these words."
            yield Problem(f"The row says '{unit[0]}'.", remedy, file, f"row {row}")


def split_cells(text: str, delimiter: str, file: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield [" ".join(cell.replace("\u200b", "").split()) for cell in cells]
    except csv.Error as error:
        place = f"row {reader.line_num}"
        raise InputError(Problem(f"Cannot split the row: {error}.", "Check its quotes.", file, place)) from error


def _find_header(text: str, file: str, year_header: str | None) -> tuple[str, int, int]:
    """The delimiter, and the row and column of the year's header."""
    found = []
    for delimiter in DELIMITERS:
        for top, names in enumerate(split_cells(text, delimiter, file)):
            if year_header:
                matches = [name for name in names if headers.squeeze(name) == headers.squeeze(year_header)]
            else:
                matches = headers.candidates("year", names)
            if matches and sum(map(bool, names)) > 1 and not names[0].startswith("# "):
                found.append((len(names), delimiter, top, names, matches))
                break
    remedy = "Name the year column with 'columns: {year: HEADER}' (--column year=HEADER)."
    if not found:
        cause = f"No header row with a '{year_header or 'year'}' column and another column was found."
        raise InputError(Problem(cause, remedy, file))
    _, delimiter, top, names, matches = max(found, key=lambda option: option[0])
    if len(matches) > 1:
        raise InputError(Problem(f"Each of {matches} could be the year.", remedy, file, f"row {top + 1}"))
    return delimiter, top, names.index(matches[0])


def _is_aside(cells: list[str]) -> bool:
    """Whether a row without a year is a summary or a note, rather than data with a mistyped year."""
    first = next(cell for cell in cells if cell)
    return bool(SUMMARY_ROW.match(first)) or not any(looks_numeric(cell) for cell in cells)
