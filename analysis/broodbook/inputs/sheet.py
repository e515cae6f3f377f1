"""A file's cells as text, and the checks that every layout of table shares."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from broodbook.errors import InputError, Problem
from broodbook.inputs.numbers import DecimalMark, infer_decimal_mark, looks_numeric

DELIMITERS = ",;\t|"
YEAR = re.compile(r"(1[89]\d\d|2[01]\d\d)([.,]0+)?")
MARKED_YEAR = re.compile(rf"{YEAR.pattern} ?([a-zᵃ-ᶻ*†‡]|\^[a-z]|\([a-z]\))?")
UNITS = re.compile(
    r"(\bin "
    r"|\(|^|\|)(hundreds|thousands|millions)\b|\b(thousands|millions)(\||$)|(?<![\d,])(1,?)?000['’]?s\b|\b[x×] "
    r"?(1,?000|10\^?[36³])\b",
    re.I,
)
INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
MOST_ROWS, MOST_COLUMNS = 200_000, 2_000
MOST_ROWS_NAMED = 20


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
    warnings: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
    """Faults of whole rows, which were left out so that the faults of cells can be found in the same pass."""
    doubts: tuple[Problem, ...] = ()
    """What could be misread; see `Table.doubt`."""
    aliases: Mapping[str, str] = field(default_factory=dict)
    """The whole of each header that spans two rows, by its part in the year's row."""

    def part(self, cells: pd.DataFrame) -> "Sheet":
        """Some of its rows and columns."""
        return replace(self, cells=cells, rows={key: self.rows[key] for key in cells.index})

    @cached_property
    def text(self) -> str:
        """The cells in one standard form, whatever the file's encoding and order of rows."""
        return self.cells.to_csv(index_label=self.year_header)

    @cached_property
    def decimal_mark(self) -> DecimalMark | None:
        return infer_decimal_mark(self.cells.to_numpy().ravel(), self.delimiter)


def check_size(rows: int, columns: int, file: str) -> None:
    for count, limit, what in ((rows, MOST_ROWS, "rows"), (columns, MOST_COLUMNS, "columns")):
        if count > limit:
            raise InputError(Problem(f"The table has over {limit:,} {what}.", "Keep only the data needed.", file))


def split_cells(text: str, delimiter: str, file: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(INVISIBLE.sub("", text)), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if len(cells) > MOST_COLUMNS:
                check_size(0, max((column for column, cell in enumerate(cells, 1) if cell), default=0), file)
            yield [" ".join(cell.split()) for cell in cells[:MOST_COLUMNS]]
    except csv.Error as error:
        place = f"row {reader.line_num}"
        raise InputError(Problem(f"Cannot split the row: {error}.", "Check its quotes.", file, place)) from error


def skipped_note(skipped: list[int]) -> list[str]:
    more = f" and {len(skipped) - MOST_ROWS_NAMED} more" if len(skipped) > MOST_ROWS_NAMED else ""
    named = ", ".join(map(str, skipped[:MOST_ROWS_NAMED]))
    return [f"Skipped title, comment or summary rows: {named}{more}."] if skipped else []


def ragged(cells: list[str], width: int, file: str, row: int) -> Problem | None:
    if len(cells) >= width and not any(cells[width:]):
        return None
    remedy = "Give each header one cell, and put quotes around a number that contains a comma."
    return Problem(f"The row has {len(cells)} cells under {width} headers.", remedy, file, f"row {row}")


def header_faults(
    lines: Mapping[int, list[str]], names: list[str], top: int, rows: Collection[int], others: list[int], file: str
) -> Iterator[Problem]:
    """Signs that the table means something other than its header says. `others` are the rows that hold no data."""
    for name in dict.fromkeys(name for name in names if name and names.count(name) > 1):
        yield Problem("Two columns have this header.", "Rename or remove one.", file, f"row {top}, column '{name}'")
    for column, name in enumerate(names[1:], 1):  # an unnamed first column numbers the rows
        cells = (cell for row in rows for cell in lines[row][column : column + 1])
        if not name and any(map(looks_numeric, cells)):
            yield Problem("The column has numbers but no header.", "Name every column.", file, f"column {column + 1}")
    for row in others:
        if unit := UNITS.search("|".join(lines[row])):
            remedy = "Give the counts in single fish, and remove these words."
            yield Problem(f"The row says '{unit[0].strip('|,( ')}'.", remedy, file, f"row {row}")
