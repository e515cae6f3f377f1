"""Turns the sheets of an Excel workbook into delimited text, so that one reader serves every form of file."""

import csv
import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time
from functools import partial
from typing import Any

from broodbook.errors import InputError, Problem
from broodbook.inputs.numbers import EITHER_MARK
from broodbook.inputs.sheet import check_size

XLSX, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
LARGEST_UNPACKED = 200_000_000
MOST_CELLS = 5_000_000
NO_VALUE = "#formula not yet calculated: open the workbook and save it"
Rows = Iterable[Iterable[Any]]


@dataclass(frozen=True)
class Worksheet:
    name: str
    hidden: bool
    text: str
    """As CSV with decimal points, each row where the workbook has it."""


def is_workbook(content: bytes) -> bool:
    return content.startswith((XLSX, XLS))


def read_workbook(content: bytes, file: str) -> list[Worksheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            sheets = _xlsx(content, file) if content.startswith(XLSX) else _xls(content)
            return [Worksheet(name, hidden, _as_text(rows(), file)) for name, hidden, rows in sheets]
    except InputError:
        raise
    except Exception as error:  # a damaged file fails in whichever parser meets the damage
        remedy = "Remove any password, and save it as .xlsx or as CSV."
        raise InputError(Problem(f"Cannot read this as an Excel workbook ({error}).", remedy, file)) from error


def _xlsx(content: bytes, file: str) -> Iterator[tuple[str, bool, Callable[[], Rows]]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            cause = f"The workbook unpacks to over {LARGEST_UNPACKED // 10**6} MB."
            raise InputError(Problem(cause, "Copy the table into a new workbook.", file))
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed, keep_links=False)
        for computed in (True, False)
    )

    def rows(*sheets: Any) -> Rows:
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs state too few rows, and the rest would be lost
        for cells, typed in zip(*(sheet.iter_rows() for sheet in sheets), strict=True):
            yield [
                NO_VALUE if cell.value is None and cell.data_type == "n" and source.data_type == "f" else cell.value
                for cell, source in zip(cells, typed, strict=True)
            ]

    for sheet, typed in zip(values.worksheets, formulas.worksheets, strict=True):
        yield sheet.title, sheet.sheet_state != "visible", partial(rows, sheet, typed)


def _xls(content: bytes) -> Iterator[tuple[str, bool, Callable[[], Rows]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(sheet: Any) -> Rows:
        return (map(value, row) for row in sheet.get_rows())

    for sheet in book.sheets():
        yield sheet.name, bool(sheet.visibility), partial(rows, sheet)


def _as_text(rows: Rows, file: str) -> str:
    filled: dict[int, list[str]] = {}
    for number, row in enumerate(rows):
        cells = [_spelled(value) for value in row]
        if width := max((column for column, cell in enumerate(cells, 1) if cell), default=0):
            check_size(number + 1, width, file)
            filled[number] = cells[:width]
    width, text = max(map(len, filled.values()), default=0), io.StringIO()
    if width * len(filled) > MOST_CELLS:
        raise InputError(Problem(f"A sheet has over {MOST_CELLS:,} cells.", "Keep only the data needed.", file))
    writer = csv.writer(text, lineterminator="\n")
    for number in range(max(filled, default=-1) + 1):
        writer.writerow(filled[number] + [""] * (width - len(filled[number])) if number in filled else [])
    return text.getvalue()


def _spelled(value: Any) -> str:
    if isinstance(value, float):
        digits = str(int(value)) if value.is_integer() else repr(value)
        return digits + "0" if EITHER_MARK.fullmatch(digits) else digits  # a stored number has no doubtful mark
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    return "" if value is None else " ".join(str(value).split())
