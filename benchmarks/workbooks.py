"""Times the reading of workbooks that are far larger than their data, or too large. Each is read by a cold process."""

import io
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import openpyxl
from openpyxl.utils import get_column_letter
from tabulate import tabulate

from measuring import measure

LAST_ROW = 1_048_576
READ = """
import sys
from pathlib import Path
from broodbook.errors import InputError
from broodbook.inputs.workbooks.workbook import read_workbook
try:
    print(len(read_workbook(Path(sys.argv[1]).read_bytes(), "")[0].text.splitlines()), "rows")
except InputError as error:
    print(error.problems[0].cause)
"""


def rows(first: int, last: int, width: int, filled: bool = True) -> Iterator[str]:
    letters = [get_column_letter(column + 1) for column in range(width)]
    for row in range(first, last + 1):
        ending = f"><v>{row % 997}</v></c>" if filled else ' s="0"/>'
        yield f'<row r="{row}">' + "".join(f'<c r="{letter}{row}"{ending}' for letter in letters) + "</row>"


def save(path: Path, *sheets: Iterable[str]) -> None:
    """The rows go straight into the archive, since openpyxl would take minutes to write them."""
    book, empty = openpyxl.Workbook(), io.BytesIO()
    for _ in sheets[1:]:
        book.create_sheet()
    book.save(empty)
    parts = {f"xl/worksheets/sheet{number}.xml": sheet for number, sheet in enumerate(sheets, 1)}
    start = '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'
    with zipfile.ZipFile(empty) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            xml = "".join([start, *parts[name], "</sheetData></worksheet>"]) if name in parts else source.read(name)
            target.writestr(name, xml)


def workbooks() -> dict[str, list[Iterable[str]]]:
    stray = f'<row r="{LAST_ROW}"><c r="XFD{LAST_ROW}"><v>1</v></c></row>'
    return {
        "50 rows of 3 columns": [rows(1, 50, 3)],
        "The same, formatted down to row 1,048,576": [chain(rows(1, 50, 3), rows(51, LAST_ROW, 3, filled=False))],
        "The same, with a stray cell at XFD1048576": [chain(rows(1, 50, 3), [stray])],
        "The same, beside a sheet of 5,000,050 cells": [rows(1, 50, 3), rows(1, 100_001, 50)],
        "5,000,050 cells": [rows(1, 100_001, 50)],
        "500,000 cells": [rows(1, 10_000, 50)],
    }


def main() -> None:
    table = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "counts.xlsx"
        for name, sheets in workbooks().items():
            save(path, *sheets)
            read = measure((sys.executable, "-c", READ, path))
            table.append([name, read.output.strip(), f"{read.cpu_seconds:.1f} s", f"{read.gigabytes:.2f} GB"])
    print(tabulate(table, ["Sheet", "Outcome", "CPU time", "Memory"], tablefmt="github"))


if __name__ == "__main__":
    main()
