"""Reads `published.csv`: an earlier analysis's values, to compare with and never to compute from."""

import csv
import io
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial

from broodbook.errors import InputError, Problem, choose_from, gathering
from broodbook.inputs.folder import Folder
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
    tolerance: float | None = None
    """How far a recomputed value may lie from this one; None if no agreement is expected."""
    relative: bool = False
    """Whether the tolerance is a share of the value."""


def read_published(folder: Folder, quantities: Mapping[str, Collection[str]]) -> list[Published]:
    """`quantities` holds, for each analysis, the names that can be compared, whole or up to any dot."""
    if not (folder.path / FILE).exists():
        return []
    file, values = folder.shown(FILE), []
    reader = csv.DictReader(io.StringIO(read_text(folder.path / FILE, file)))
    with gathering() as attempt:
        for row in reader:
            with attempt():
                values.append(_published(row, quantities, partial(Problem, file=file, place=f"row {reader.line_num}")))
    return values


def _published(
    row: dict[str, str], quantities: Mapping[str, Collection[str]], problem: Callable[[str, str], Problem]
) -> Published:
    try:
        if None in row:
            raise ValueError("it has more cells than headers")
        lower, upper = (float(row[name]) if row.get(name) else None for name in ("lower", "upper"))
        at = int(row["at"]) if row.get("at") else None
        value, allowed = float(row["value"]), (row.get("tolerance") or "").strip()
        relative = allowed.endswith("%")
        tolerance = float(allowed.removesuffix("%")) / (100 if relative else 1) if allowed else None
        if not all(math.isfinite(each or 0) for each in (value, lower, upper, tolerance)) or (tolerance or 0) < 0:
            raise ValueError("a number is not finite, or the tolerance is negative")
        source = row.get("source") or ""
        found = Published(row["analysis"], row["quantity"], at, value, lower, upper, source, tolerance, relative)
    except (KeyError, TypeError, ValueError) as error:
        remedy = (
            "Use the columns analysis, quantity, at, value, lower, upper, source and tolerance, with plain numbers."
        )
        raise InputError(problem(f"Cannot read the row ({error}).", remedy)) from error
    if found.analysis not in quantities:
        raise InputError(problem(f"There is no analysis '{found.analysis}'.", choose_from(found.analysis, quantities)))
    known = quantities[found.analysis]
    if found.quantity not in known and found.quantity.partition(".")[0] not in known:
        raise InputError(
            problem(f"There is no quantity '{found.quantity}'.", choose_from(found.quantity, sorted(known)))
        )
    return found
