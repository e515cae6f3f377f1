"""Reads `published.csv`: an earlier analysis's values, to compare with and never to compute from."""

import csv
import io
from dataclasses import dataclass

from broodbook.errors import InputError, Problem
from broodbook.inputs.stock_file import Folder
from broodbook.inputs.text import read_text

FILE = "published.csv"


@dataclass(frozen=True)
class Published:
    analysis: str
    quantity: str
    at: int | None
    """The year of a series, or the escapement at which a profile or bin is read."""
    value: float
    lower: float | None
    upper: float | None
    source: str


def read_published(folder: Folder) -> list[Published]:
    if not (folder.path / FILE).exists():
        return []
    file, values = folder.shown(FILE), []
    reader = csv.DictReader(io.StringIO(read_text(folder.path / FILE, file)))
    for row in reader:
        try:
            lower, upper = (float(row[name]) if row.get(name) else None for name in ("lower", "upper"))
            at = int(row["at"]) if row.get("at") else None
            values.append(
                Published(
                    row["analysis"], row["quantity"], at, float(row["value"]), lower, upper, row.get("source", "")
                )
            )
        except (KeyError, TypeError, ValueError) as error:
            remedy = "Use the columns analysis, quantity, at, value, lower, upper and source, with plain numbers."
            raise InputError(Problem(f"Cannot read it ({error}).", remedy, file, f"row {reader.line_num}")) from error
    return values
