"""Reads delimited files whose rows are not years: one row a fish, a visit, a day or a stratum."""

import re
from collections import Counter
from itertools import takewhile

import pandas as pd

from broodbook.errors import InputError, Problem
from broodbook.inputs import headers
from broodbook.inputs.numbers import is_missing, looks_numeric
from broodbook.inputs.sheet import DELIMITERS, MARKED_YEAR, Sheet, header_faults, ragged, skipped_note, split_cells

SEARCHED_FOR_HEADER = 10
SUMMARY_LABEL = re.compile(r"(grand |sub)?totals?:?|(average|avg|mean|median|sum|min|max|minimum|maximum):?", re.I)


def parse_records(text: str, file: str, headed: bool = True) -> Sheet:
    """The sheet's index is the row of the file. Without `headed`, the columns are numbered and no row is a header."""
    delimiter = max(DELIMITERS, key=lambda each: _evenness(text, each, file))
    lines = {row: cells for row, cells in enumerate(split_cells(text, delimiter, file), 1) if any(cells)}
    rows = [row for row, cells in lines.items() if not cells[0].startswith("#") and sum(map(bool, cells)) > 1]
    if len(rows) < 2:
        raise InputError(Problem("There is no table of two or more rows and columns.", "Check the file.", file))
    if headed:  # a title with a comma in it is not the header
        usual = Counter(len(lines[row]) for row in rows).most_common(1)[0][0]
        fullest = max(sum(map(bool, lines[row])) for row in rows[:SEARCHED_FOR_HEADER])
        titles = takewhile(lambda row: _is_title(lines[row], usual, fullest), rows[:-2])
        rows = rows[len(list(titles)) :]
    top = rows[0] if headed else rows[0] - 1
    width = max(column for row in (rows[:1] if headed else rows) for column, cell in enumerate(lines[row], 1) if cell)
    names = lines[top][:width] if headed else [str(column) for column in range(1, width + 1)]
    if headed and not names[0] and all(map(MARKED_YEAR.fullmatch, names[1:])):
        names = ["Date", *names[1:]]
    kept = [row for row, cells in lines.items() if row > top and not _is_aside(cells, headed, row > rows[-1])]
    skipped = [row for row in lines if row != top and row not in kept]
    problems = [problem for row in kept if (problem := ragged(lines[row], width, file, row))]
    problems += header_faults(lines, names, top, kept, skipped, file)
    if problems:
        raise InputError(*problems)
    cells = {name: [lines[row][column] for row in kept] for column, name in enumerate(names) if name}
    frame = pd.DataFrame(cells, index=kept, dtype=object)
    return Sheet(file, frame, {row: row for row in kept}, "", delimiter, tuple(skipped_note(skipped)))


def _evenness(text: str, delimiter: str, file: str) -> tuple[int, int]:
    """How many rows this delimiter splits into one and the same number of cells, and that number."""
    widths = Counter(len(cells) for cells in split_cells(text, delimiter, file) if len(cells) > 1)
    return max(((rows, width) for width, rows in widths.items()), default=(0, 0))


def _is_title(cells: list[str], usual_width: int, most_filled: int) -> bool:
    filled = [cell for cell in cells if cell]
    short = len(cells) < usual_width or len(filled) <= most_filled / 2
    return short and not any(headers.is_known(cell) for cell in filled)


def _is_aside(cells: list[str], headed: bool, at_the_foot: bool) -> bool:
    """A comment, a summary row, or a sentence under the table. A lone label may be a record with blanks."""
    first = next(cell for cell in cells if cell)
    sentence = at_the_foot and first.count(" ") > 2 and not looks_numeric(first) and not is_missing(first)
    return cells[0].startswith("#") or sentence or (headed and bool(SUMMARY_LABEL.fullmatch(first)))
