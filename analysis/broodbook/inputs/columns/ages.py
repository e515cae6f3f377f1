"""Reads age compositions given as counts, proportions or percentages."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from broodbook.inputs.columns.age_notation import age_series, doubtful_ages, ocean_ages
from broodbook.inputs.columns.headers import age_columns, unread_ages
from broodbook.inputs.columns.table import Table
from broodbook.inputs.settings.analysis import AgeTable

ROUNDING_SLACK = 0.05
FEW_ODD_ROWS = 0.1
BEYOND_CHANCE = 0.01


@dataclass(frozen=True)
class AgeSamples:
    """Shares by total age, for the years that have a sample."""

    shares: pd.DataFrame
    fish_aged: pd.Series | None
    """The size of each sample, if the table holds counts."""
    as_typed: pd.DataFrame
    """The shares before they were rescaled to sum to 1."""

    def repeated_years(self) -> list[int]:
        """The years whose ages are alike more often than samples could be, as where an average fills the gaps."""
        shares = self.as_typed.round(9)
        distinct, repeated = shares.drop_duplicates(), []
        if len(distinct) == 1:
            return shares.index.tolist() if len(shares) > 2 and (distinct > 0).to_numpy().sum() > 1 else []
        for _, rows in shares.groupby(list(shares.columns)):
            if len(rows) > 1 and self._chance_of(rows, distinct) < BEYOND_CHANCE:
                repeated += rows.index.tolist()
        return sorted(repeated)

    def _chance_of(self, rows: pd.DataFrame, distinct: pd.DataFrame) -> float:
        """Roughly how often so many samples would round to one row, given how much each age varies."""
        row, years, alike = rows.iloc[0], len(self.shares), len(rows)
        step = np.diff(np.unique(distinct)).min()
        if self.fish_aged is not None:
            # Whole percentages move in steps of 1 in 100, however finely those that sum to 99 or 101 are rescaled.
            step = max(step, 1 / self.fish_aged[rows.index].replace(math.inf, 100).min())
        # One age follows from the others, and an age that is absent matches easily.
        spreads = distinct.std()[row > 0].sort_values().iloc[1:]
        match = float((step / (math.sqrt(2 * math.pi) * spreads).clip(lower=step)).prod())
        is_average = (row - self.as_typed.drop(rows.index).mean()).abs().max() <= step
        ways = years if rows.index[-1] - rows.index[0] < alike else math.comb(years, alike)
        return float(ways * match ** (alike - 1 + is_average))


def find_ages(table: Table, declared: AgeTable | None = None) -> dict[str, int]:
    """The total age of each column that is declared or headed as one. Nothing is checked or noted."""
    if declared and declared.columns:
        return {header: age for age, header in declared.columns.items()}
    if declared and declared.freshwater is not None:
        return {header: declared.freshwater + ocean + 1 for header, ocean in ocean_ages(table.headers).items()}
    return age_columns(table.headers)


def has_ages(table: Table) -> bool:
    """Whether some columns are ages, even if it takes the user to say which total ages."""
    return bool(find_ages(table) or _unsettled(table))


def checked_ages(table: Table, declared: AgeTable | None) -> dict[str, int]:
    """The columns to be read as ages, of which there must be some."""
    found = find_ages(table, declared)
    if declared and declared.columns:
        return found
    if declared and declared.freshwater is not None:
        if not found:
            cause = f"A freshwater age is given, but none of {table.headers} is an ocean age, such as '1-ocean'."
            table.fault(cause, "Remove 'freshwater' (--freshwater-age).")
            table.stop_if_faulty()
    elif doubtful_ages(list(found)):
        remedy = "Write European ages with their dot, as 1.2, or give each total age under 'ages: columns:'."
        table.fault(f"The headers {list(found)} would be total ages {list(found.values())}, which is unlikely.", remedy)
    if found:
        check_age_headers(table, found)
    else:
        remedy = "Head them like 'age_4' or '1.2', or list them under 'ages: columns:'."
        table.fault(*_unsettled(table) or (f"No age columns are recognized among {table.headers}.", remedy))
        table.stop_if_faulty()
    return found


def read_ages(table: Table, declared: AgeTable | None = None) -> AgeSamples:
    """Read the declared columns, or else all that have an age for a header. Like ages are added."""
    if declared and declared.all:
        table.notes.append(f"Took every fish to return at age {declared.all}.")
        everyone = pd.DataFrame({declared.all: 1.0}, table.sheet.cells.index)
        return AgeSamples(everyone, None, everyone)
    found, columns = checked_ages(table, declared), declared and declared.columns
    if not columns and any(
        header.isdecimal() or str(age) != re.sub(r"\D", "", header) for header, age in found.items()
    ):
        table.notes.append(f"Took as total ages: {', '.join(f'{header} = {age}' for header, age in found.items())}.")
    by_age: dict[int, pd.Series] = {}
    blank = pd.Series(False, index=table.sheet.cells.index)
    for header, age in found.items():
        values = table.column(header, "amount", f"age {age}").values
        by_age[age] = by_age.get(age, 0) + values.fillna(0)
        blank |= values.isna()
    amounts = pd.DataFrame(dict(sorted(by_age.items())))
    amounts = amounts[amounts.sum(axis=1) > 0]
    totals = amounts.sum(axis=1)
    near = {whole: (totals / whole - 1).abs() <= ROUNDING_SLACK + 1e-9 for whole in (1, 100)}
    whole = 1 if totals.median() < 2 else 100 if near[100].mean() > 0.5 else None
    counts = whole != 1 and bool((amounts == amounts.round()).all(axis=None))
    fish_aged = None
    if counts:
        # Whole numbers that keep summing to 100 are percentages, and set no limit on the sample's size.
        fish_aged = totals.mask(near[100] & (whole == 100), math.inf)
        if partial := totals.index[blank[totals.index]].tolist():
            table.notes.append(f"Took empty age cells as no fish in {', '.join(map(str, partial))}.")
        if whole and 0 < (~near[100]).mean() <= FEW_ODD_ROWS and not columns:
            odd_rows = ", ".join(
                f"{totals[year]:g} in row {table.sheet.rows[year]} ({year})" for year in totals.index[~near[100]]
            )
            table.doubt(
                f"The ages sum to 100 in nearly every year, but to {odd_rows}.",
                "Correct them; or if they are counts, list them under 'ages: columns:'.",
            )
        elif whole and (odd := totals.index[~near[100]].tolist()):
            table.notes.append(f"Took the ages as counts in {', '.join(map(str, odd))}, where they do not sum to 100.")
    elif whole:
        for year in totals.index[~near[whole]]:
            cause = f"The age shares sum to {totals[year]:.4g}, not {whole}."
            table.fault(cause, "Correct them, or empty the row if there was no sample.", year)
    elif totals.max() < 200 and totals.max() < (1 + 4 * ROUNDING_SLACK) * totals.min() and not columns:
        table.doubt(
            f"The ages look like percentages, but sum to about {totals.median():.0f}.", "Add the ages that are missing."
        )
    shares = amounts.div(totals, axis=0)
    return AgeSamples(shares, fish_aged, shares if counts or not whole else amounts / whole)


def check_age_headers(table: Table, found: dict[str, int]) -> None:
    """Doubts the columns that look like ages and are not among those found."""
    if not found and (unsettled := _unsettled(table)):
        table.doubt(*unsettled)
    elif unread := list(dict.fromkeys(unread_ages(table.headers, found))):
        table.doubt(
            f"The columns {unread} look like ages, but name no total age.",
            "Head each like 'age_4' or '1.2', or rename it.",
        )
    if open_ended := [header for header in found if header.endswith("+")]:
        table.notes.append(f"Took all the fish of '{open_ended[0]}' to be of that age.")


def _unsettled(table: Table) -> tuple[str, str] | None:
    """The cause and the remedy, if there are columns of ages that only the user can turn into total ages."""
    if ocean := list(ocean_ages(table.headers)):
        remedy = "Give the winters spent in fresh water with 'ages: {freshwater: N}' (--freshwater-age N)."
        return f"The columns {ocean} are ocean ages, which give no total age.", remedy
    if len(rivals := [list(series.ages) for series in age_series(table.headers) if series.of_fish]) > 1:
        return f"Each of {rivals} could be the ages.", "List one set under 'ages: columns:'."
    return None
