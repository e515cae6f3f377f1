"""Reads the columns of a table of records that are not amounts: labels, years and dates."""

import math
import unicodedata
from datetime import date, timedelta
from typing import Any

import pandas as pd

from broodbook.inputs.dates import DateOrder, day_number, infer_order, parse_date
from broodbook.inputs.headers import same_label
from broodbook.inputs.numbers import is_missing
from broodbook.inputs.sheet import YEAR
from broodbook.inputs.table import Table

LONGEST_GAP = 150
SEASON_SLACK = 200  # days by which a season may reach outside its calendar year


def labels(table: Table, header: str | None, needed: bool = False) -> pd.Series:
    """Text by row; "" where it is missing. Spellings that differ only in case or spacing take the first one's form."""
    if header is None:
        return pd.Series("", table.sheet.cells.index, dtype=object)
    spelled: dict[str, str] = {}
    cells = table.sheet.cells[header].map(lambda cell: unicodedata.normalize("NFKC", cell))
    found = cells.map(lambda cell: "" if is_missing(cell) else spelled.setdefault(same_label(cell), cell))
    for row in found.index[found == ""] if needed else ():
        table.fault("The cell is empty.", "Fill it, or remove the row.", row, header)
    return found.astype(object)


def years(table: Table, needed: bool = False) -> pd.Series:
    """Each row's year; NaN throughout if there is no such column."""
    if (header := table.header("year", needed)) is None:
        return pd.Series(math.nan, table.sheet.cells.index)
    cells = table.sheet.cells[header]
    good = cells.map(lambda cell: bool(YEAR.fullmatch(cell))).astype(bool)
    for row in cells.index[~good]:
        table.fault(f"'{cells[row]}' is not a year.", "Give a four-digit year, or remove the row.", row, header)
    return cells.where(good, "nan").str[:4].astype(float)


def days(
    table: Table, role: str, order: DateOrder | None, seasons: pd.Series | None = None, any_year: bool = False
) -> pd.DataFrame:
    """The columns `year` and `day`, the day of that year. The year is that of `seasons`, the table, or the date.

    With `any_year`, a date's own year is ignored: a spreadsheet gives one to every date, even in a table of many years.
    """
    header = str(table.header(role, needed=True))
    cells = table.sheet.cells[header]
    stated = years(table) if seasons is None else seasons
    dated = [name for name in map(table.header, ("date", "start", "end")) if name]
    order = order or infer_order(table.sheet.cells[dated].to_numpy().ravel())
    found: dict[Any, tuple[float, float]] = dict.fromkeys(cells.index, (math.nan, math.nan))
    for row, cell, season in zip(table.sheet.rows, cells, stated, strict=True):
        year = None if math.isnan(season) else int(season)
        try:
            day = parse_date(cell, year, order)
        except ValueError as error:
            table.fault(error.args[0], error.args[1], row, header)
            continue
        if any_year and year:
            day = date(year, day.month, 1) + timedelta(day.day - 1)
        found[row] = (year or day.year, number := day_number(day, year or day.year))
        if not -SEASON_SLACK / 2 < number < 365 + SEASON_SLACK:
            table.fault(
                f"'{cell}' is {day}, which is not in the season of {year}.", "Correct one of them.", row, header
            )
    return pd.DataFrame(found.values(), cells.index, ["year", "day"], float)


def refuse_long_gaps(table: Table, rows: pd.DataFrame, season: list[str]) -> None:
    """Months without a record, within one season, mean a mistyped date or a January put before its December."""
    gaps = rows.sort_values("day").groupby(season)["day"].diff()
    for row in gaps.index[gaps > LONGEST_GAP]:
        remedy = "Correct the dates. If the season crosses New Year, give full dates, and the season in a year column."
        table.fault(f"This date is {gaps[row]:.0f} days after the one before it in its season.", remedy, row)
