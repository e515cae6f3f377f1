"""Gets a brood table from the user's tables: as it stands, or built from yearly runs and their ages."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from broodbook.inputs.ages import ROUNDING_SLACK, read_ages
from broodbook.inputs.broods import BroodSettings, RunAges, SpawnerSettings
from broodbook.inputs.headers import age_columns, squeeze
from broodbook.inputs.settings import AnalysisSettings
from broodbook.inputs.table import Column, Table
from broodbook.methods.brood_returns import read_returns, without_partial_totals
from broodbook.methods.brood_table import BroodTable, fill_broods, returns_by_brood

FEWEST_BROODS = 6
LEAST_RETURN = 0.2  # as a share of the escapement
LARGEST_SAMPLE = 0.3  # as a share of the run
NO_RECRUITS = (
    "For a table of runs, add age columns, or name a table of ages (--ages FILE). "
    "For returns by age, say that its years are brood years (--column brood_year=HEADER)."
)
Tables = Mapping[str, Table]


def holds_aged_runs(table: Table) -> bool:
    """Whether this is a table of calendar years, with runs and their ages but no recruits."""
    has_runs = table.has("run") or table.has("harvest")
    may_be_broods = table.by_brood or table.has("recruits") or table.unclaimed_returns
    return has_runs and bool(age_columns(table.headers)) and not may_be_broods


def read_broods(settings: BroodSettings, tables: Tables, alternative: str = "", logged: bool = False) -> BroodTable:
    """`alternative` is the remedy for a table with neither recruits nor ages. With `logged`, a zero is a fault."""
    table = tables[settings.data]
    escapement = table.require("escapement")
    sources: dict[str, pd.Series] = {}
    if settings.ages or settings.harvests or holds_aged_runs(table):
        values, sources = _from_runs(settings, tables, escapement)
        recruits = Column("recruits", values)
    elif table.by_brood and age_columns(table.headers) and not (table.has("recruits") or table.possible_recruits()):
        recruits, sources = _from_returns(settings, table, escapement)
    else:
        recruits = without_partial_totals(table, table.require("recruits", alternative or NO_RECRUITS), settings)
    data = BroodTable(settings.in_years(escapement.values), settings.in_years(recruits.values), sources)
    if not logged and len(known := data.complete["recruits"]) and known.iloc[-1] == 0:
        cause = f"The last brood, {known.index[-1]}, has no recruits, so it may not have returned yet."
        table.doubt(cause, "Leave the cells of such broods empty, or leave them out with 'years' (--years).")
    if logged:
        table.refuse_zeros(Column(escapement.header, data.complete["spawners"]))
        table.refuse_zeros(Column(recruits.header, data.complete["recruits"]))
    table.stop_if_faulty(*tables.values())
    return data


def read_curve_broods(settings: SpawnerSettings, tables: Tables) -> BroodTable:
    """A brood table that a curve can be fitted to."""
    table, data = tables[settings.data], read_broods(settings, tables, logged=True)
    if settings.females:
        shares = female_shares(settings, tables)
        females = data.spawners * shares.reindex(data.spawners.index)
        if unsexed := data.complete.index[females[data.complete.index].isna()].tolist():
            table.notes.append(f"Left out broods with no share of females: {', '.join(map(str, unsexed))}.")
        data = replace(data, spawners=females, sources={**data.sources, "total_escapement": data.spawners})
        data = replace(data, female_share=settings.females.average or shares[data.complete.index].mean())
    broods = data.complete
    table.stop_if_faulty(*tables.values())
    if len(broods) < FEWEST_BROODS:
        cause = f"Only {len(broods)} broods have both spawners and recruits."
        table.fault(cause, f"A curve needs at least {FEWEST_BROODS}: add years, or use the percentile method.")
    elif broods["spawners"].nunique() == 1:
        table.fault("Every brood has the same number of spawners.", "No curve can be fitted; check the column.")
    elif np.ptp(broods["recruits"] / broods["spawners"]) < 1e-9:
        table.fault("Every brood has the same recruits per spawner.", "Check which columns are being read.")
    table.stop_if_faulty()
    return data


def female_shares(settings: AnalysisSettings, tables: Tables) -> pd.Series:
    """Each year's share of females; all ones if the analysis counts both sexes."""
    if not isinstance(settings, SpawnerSettings) or not settings.females:
        return pd.Series(1.0, tables[settings.data].sheet.cells.index)
    table = tables[settings.females.data or settings.data]
    column = table.column(settings.females.column)
    whole = 100 if column.values.median() > 1 else 1
    shares = column.values / whole
    odd = (shares > 1) | (shares <= 0.01)
    table.refuse(column, odd, f"{{}} out of {whole} cannot be the share of females.", "Correct it, or leave it empty.")
    return shares


def _from_runs(settings: BroodSettings, tables: Tables, escapement: Column) -> tuple[pd.Series, dict[str, pd.Series]]:
    """The recruits of each year's spawners, and the series that lead to them."""
    table = tables[settings.data]
    if "recruits" in settings.columns or table.by_brood:
        cause = "'ages' and 'harvests' build broods from a table of calendar years, but this is a brood table."
        table.fault(cause, "Remove them, or give the table of runs.")
    catches = {name: catch.share * table.column(catch.column).values for name, catch in settings.harvests.items()}
    own_ages = settings.ages or RunAges()
    if catches:
        groups = [(escapement.values, own_ages)]
        groups += [(catches[name], catch.ages or own_ages) for name, catch in settings.harvests.items()]
    else:
        run = table.run(escapement)
        groups = [(table.require("harvest").values if run is None else run, own_ages)]
    run = pd.concat([fish for fish, _ in groups], axis=1).sum(axis=1, skipna=False)
    if not (settings.ages or settings.harvests):
        _refuse_returns_by_age(table, run)
    run_at_age = _run_at_age([(fish, _shares(ages, tables[ages.data or settings.data])) for fish, ages in groups])
    if run_at_age.empty:
        table.stop_if_faulty(*tables.values())
        table.fault("No year has both a run and its ages.", "Check that the tables cover the same years.")
        table.stop_if_faulty()
    table.notes.append("Built the brood table from the runs and their ages.")
    recruits, sources = _add_up(returns_by_brood(run_at_age), settings, table, escapement)
    sources |= {"run": run, "harvest_rate": 1 - escapement.values / run.where(run > 0)}
    sources |= {f"harvest.{name}": fish for name, fish in catches.items()}
    return recruits, sources | {f"run_at_age.{age}": run_at_age[age] for age in run_at_age}


def _from_returns(settings: BroodSettings, table: Table, escapement: Column) -> tuple[Column, dict[str, pd.Series]]:
    returns = read_returns(table)
    if (
        (total := returns.sum(axis=1)[lambda sums: sums > 0]).empty
        or total.between(95, 105).mean() > 0.5
        or total.max() < 2
    ):
        table.fault("The age columns hold shares, not numbers of fish.", "Add a column of each brood's total recruits.")
        table.stop_if_faulty()
    if total.median() < LEAST_RETURN * escapement.values.median():
        remedy = "If they are the returns, name their sum: --column 'recruits=age_4 + age_5'. If not, add the recruits."
        table.fault("The age columns are so small beside the escapement that they may be samples.", remedy)
    for header in (each for each in table.headers if squeeze(each) in ("total", "sum")):
        stated = table.column(header, role="total, as a check")
        differs = (returns.sum(axis=1, skipna=False) / stated.values - 1).abs() > ROUNDING_SLACK
        table.refuse(
            stated, differs, "{} is not the sum of the ages.", "Correct it, or name it with --column recruits=HEADER."
        )
    table.notes.append("Took each brood's recruits to be the sum of its returns by age.")
    recruits, sources = _add_up(returns, settings, table, escapement)
    return Column("recruits", recruits), sources


def _add_up(
    returns: pd.DataFrame, settings: BroodSettings, table: Table, escapement: Column
) -> tuple[pd.Series, dict[str, pd.Series]]:
    """The recruits of the broods that are complete, or that may be completed."""
    filled = fill_broods(returns, settings.incomplete_broods.fill_up_to)
    recruits = filled.sum(axis=1, skipna=False).reindex(escapement.values.index)
    added = (recruits - returns.sum(axis=1)).where(returns.isna().any(axis=1)).dropna()
    if partial := settings.in_years(escapement.values[recruits.isna()].dropna()).index.tolist():
        table.notes.append(f"Left out broods whose return is not known at every age: {', '.join(map(str, partial))}.")
    return recruits, {"filled": added} | {f"return_at_age.{age}": filled[age] for age in filled}


def _refuse_returns_by_age(table: Table, run: pd.Series) -> None:
    """Age columns too large for a sample must add up to the run; else they may be a brood's returns."""
    total = pd.concat([table.column(header).values for header in age_columns(table.headers)], axis=1).sum(axis=1)
    ratio = (total / run)[(total > 101) & (run > 0)]
    if len(ratio) and ratio.median() > LARGEST_SAMPLE and (ratio - 1).abs().median() > ROUNDING_SLACK:
        cause = "The age columns are too large for samples, yet do not add up to the run. They may be returns by brood."
        table.fault(
            cause, "If so, name their sum as the recruits (--column). If they are of the run, state 'ages: {}'."
        )


def _shares(ages: RunAges, table: Table) -> pd.DataFrame:
    samples = read_ages(table, ages.columns)
    if ages.balance == "rescale":
        return samples.shares
    shares = samples.as_typed.copy()
    shares.iloc[:, -1] = (1 - shares.iloc[:, :-1].sum(axis=1)).clip(lower=0)
    return shares


def _run_at_age(groups: list[tuple[pd.Series, pd.DataFrame]]) -> pd.DataFrame:
    """Adds up groups of fish, each with its own age shares. A group of no fish needs no sample."""
    ages = sorted({age for _, shares in groups for age in shares.columns})
    parts = [
        shares.reindex(columns=ages, fill_value=0).reindex(fish.index).mul(fish, axis=0).mask(fish == 0, 0, axis=0)
        for fish, shares in groups
    ]
    total = sum(parts[1:], parts[0])
    return total.loc[:, total.sum() > 0]
