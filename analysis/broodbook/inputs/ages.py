"""Reads age compositions given as counts, proportions or percentages."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from broodbook.inputs.headers import age_columns, doubtful_ages, unread_ages
from broodbook.inputs.table import Table

ROUNDING_SLACK = 0.05
FEW_ODD_ROWS = 0.1


@dataclass(frozen=True)
class AgeSamples:
    """Shares by total age, for the years that have a sample."""

    shares: pd.DataFrame
    fish_aged: pd.Series | None
    """The size of each sample, if the table holds counts."""
    as_typed: pd.DataFrame
    """The shares before they were rescaled to sum to 1."""


def read_ages(table: Table, columns: Mapping[int, str] | None = None) -> AgeSamples:
    """Read the named columns, or else all that have an age for a header. Like ages are added."""
    named = list(columns.items()) if columns else [(age, name) for name, age in age_columns(table.headers).items()]
    found = {header: age for age, header in named}
    if not columns and doubtful_ages(list(found)):
        remedy = "Write European ages with their dot, as 1.2, or give each total age under 'ages: columns:'."
        table.fault(f"The headers {list(found)} would be total ages {list(found.values())}, which is unlikely.", remedy)
    elif not columns and any(
        header.isdecimal() or str(age) != re.sub(r"\D", "", header) for header, age in found.items()
    ):
        table.notes.append(f"Took as total ages: {', '.join(f'{header} = {age}' for header, age in found.items())}.")
    if not columns:
        check_age_headers(table)
    by_age: dict[int, pd.Series] = {}
    blank = pd.Series(False, index=table.sheet.cells.index)
    for age, header in named:
        values = table.column(header, role=f"age {age}").values
        by_age[age] = by_age.get(age, 0) + values.fillna(0)
        blank |= values.isna()
    if not by_age:
        remedy = "Head them like 'age_4' or '1.2', or list them under 'ages: columns:'."
        table.fault(f"No age columns are recognized among {table.headers}.", remedy)
        table.stop_if_faulty()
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


def check_age_headers(table: Table) -> None:
    if unread := list(dict.fromkeys(unread_ages(table.headers))):
        table.doubt(
            f"The columns {unread} look like ages, but name no total age.",
            "Head each like 'age_4' or '1.2', or rename it.",
        )
    if open_ended := [header for header in age_columns(table.headers) if header.endswith("+")]:
        table.notes.append(f"Took all the fish of '{open_ended[0]}' to be of that age.")
