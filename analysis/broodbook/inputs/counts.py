"""Checks that a column which is to be numbers of fish looks like one."""

from typing import TYPE_CHECKING

import pandas as pd

from broodbook.inputs.numbers import EITHER_MARK

if TYPE_CHECKING:
    from broodbook.inputs.table import Table

FAR_OFF = 100  # times the nearest count; a lost or added group of thousands is 1,000


def check_counts(table: "Table", header: str, values: pd.Series, stated_decimal: bool) -> None:
    cells = table.sheet.cells[header]
    for row in cells.index[[cell.endswith("%") for cell in cells]]:
        table.fault(f"'{cells[row]}' is a percentage, not a number of fish.", "Give the count.", row, header)
    mark = "," if table.decimal == "comma" else "."
    fractions = [cell for cell in cells if mark in cell and cell[-1].isdigit()]
    if table.decimal and not stated_decimal and fractions and all(map(EITHER_MARK.fullmatch, fractions)):
        # Another column showed which mark is the decimal one, but a count with three decimals is likelier in thousands.
        table.doubt(
            f"In column '{header}', '{fractions[0]}' could be {fractions[0].replace(mark, '')} or a decimal fraction.",
            "Type it without the mark, or if it is a fraction state 'decimal' (--decimal).",
        )
    counted = values[values > 0].sort_values()
    cluster = (counted / counted.shift() > FAR_OFF).cumsum()
    if table.sheet.year_header and cluster.nunique() > 1 and table.taken.get(header) != "harvest":
        which = ", ".join(map(str, sorted(cluster.index[cluster != cluster.mode()[0]])))
        warning = (
            f"In {which}, '{header}' is over {FAR_OFF} times above or below the rest. Check for lost or added digits."
        )
        table.warnings += [warning] * (warning not in table.warnings)
