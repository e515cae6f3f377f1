"""Reads a brood table's returns by age, telling an age that has not come back yet from one that had no fish."""

import numpy as np
import pandas as pd

from broodbook.inputs.ages import check_age_headers
from broodbook.inputs.headers import age_columns, doubtful_ages
from broodbook.inputs.settings import AnalysisSettings
from broodbook.inputs.table import Column, Table

MAIN_AGE = 0.05  # of the mean return
MOST_LACKING = 0.1
SAME_TOTAL = 0.01


def read_returns(table: Table) -> pd.DataFrame:
    """By brood year and total age; NaN where the return is not known."""
    found = age_columns(table.headers)
    check_age_headers(table)
    if doubtful_ages(list(found)):
        remedy = "Write European ages with their dot, as 1.2, or total ages as age_4."
        table.fault(f"The headers {list(found)} would be total ages {list(found.values())}, which is unlikely.", remedy)
    return _known(
        {header: table.column(header, role=f"return at age {age}").values for header, age in found.items()}, found
    )


def without_partial_totals(table: Table, recruits: Column, settings: AnalysisSettings) -> Column:
    """A spreadsheet's total for a brood that is still returning looks like a brood that failed."""
    found = age_columns(table.headers)
    if not found or doubtful_ages(list(found)):
        return recruits
    aside = Table(table.sheet, decimal=table.decimal)  # these columns are only a check, so their faults are no matter
    returns = _known({header: aside.column(header).values for header in found}, found)
    summed = (returns.sum(axis=1) / recruits.values - 1).abs() <= SAME_TOTAL
    summed |= (returns.sum(axis=1) == 0) & (recruits.values == 0)
    lacking = returns.isna().mul(returns.mean() / returns.mean().sum()).sum(axis=1)
    partial = settings.in_years(recruits.values[summed & (lacking > MOST_LACKING)]).index
    if partial.empty or summed.sum() < recruits.values.count() / 2:
        return recruits
    broods = (
        f"The totals of broods {', '.join(map(str, partial))} lack ages that are usually over {MOST_LACKING:.0%} "
        "of a return"
    )
    if "recruits" in settings.columns:
        table.warnings.append(f"{broods}. Unless those are complete, leave them out with 'years' (--years).")
        return recruits
    table.notes.append(f"{broods}, so those broods were left out.")
    return Column(recruits.header, recruits.values.mask(recruits.values.index.isin(partial)))


def _known(columns: dict[str, pd.Series], ages: dict[str, int]) -> pd.DataFrame:
    """A blank is no fish of a rare age if other ages returned that year. A zero is unknown if none did."""
    cells = pd.DataFrame(columns)
    cells = cells.loc[:, cells.sum() > 0]
    if cells.empty:
        return cells
    years = np.add.outer(cells.index.to_numpy(), [ages[header] for header in cells.columns])
    with_fish = np.unique(years[cells > 0])
    main = (cells.mean() / cells.mean().sum() >= MAIN_AGE).to_numpy()
    unseen = ~np.isin(years, with_fish) & (main | (years > with_fish[0]))
    unseen &= cells.isna().to_numpy() | main | (years > with_fish[-1])
    known = cells.fillna(0).mask(unseen | (cells.isna().to_numpy() & main))
    by_age = {age: [header for header in known.columns if ages[header] == age] for age in sorted(set(ages.values()))}
    return pd.DataFrame({age: known[names].sum(axis=1, skipna=False) for age, names in by_age.items() if names})
