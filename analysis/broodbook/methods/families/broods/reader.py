"""Gets a brood table from the user's tables: as it stands, or built from yearly runs and their ages."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from broodbook.inputs.columns.ages import ROUNDING_SLACK, find_ages, has_ages, read_ages
from broodbook.inputs.columns.headers import squeeze
from broodbook.inputs.columns.table import Column, Table
from broodbook.methods.estimator import Idle
from broodbook.methods.families.broods.completeness import (
    MOST_LACKING,
    Returns,
    complete_broods,
    far_below_the_rest,
    returns_of_runs,
)
from broodbook.methods.families.broods.returns import (
    SUMS,
    find_total,
    is_by_brood,
    marked_incomplete,
    read_returns,
    returns_behind,
    rival_totals,
)
from broodbook.methods.families.broods.settings import BroodSettings, RunAges, SpawnerSettings
from broodbook.statistics.brood_table import NEARLY_BACK, STRONG_SO_FAR, UNTOTALED, BroodTable, year_list

FEWEST_BROODS = 6
LEAST_RETURN = 0.2  # as a share of the escapement
LARGEST_SAMPLE = 0.3  # as a share of the run
NO_RECRUITS = (
    "For a table of runs, add age columns, or name a table of ages (--ages FILE). "
    "If all fish return at one age, as pink salmon do, state it (--return-age 2). "
    "For returns by age, say that its years are brood years (--column brood_year=HEADER)."
)
STRONG_YIELD = 0.75  # as a quantile of the complete broods' yields
Tables = Mapping[str, Table]
Recruits = tuple[Column, dict[str, pd.Series]]  # with the series that lead to them


def holds_aged_runs(table: Table, settings: BroodSettings) -> bool:
    """Whether broods are to be built from the runs of calendar years and their ages."""
    if settings.harvests or (settings.ages and not settings.ages.explains_headers):
        return True
    by_brood = is_by_brood(table, settings.ages)
    has_runs = table.has("run") or table.has("harvest")
    if settings.ages:
        return not by_brood and "recruits" not in settings.columns and (has_runs or not table.has("recruits"))
    return has_runs and has_ages(table) and not (by_brood or table.has("recruits") or table.unclaimed_returns)


def read_broods(settings: BroodSettings, tables: Tables, alternative: str = "", logged: bool = False) -> BroodTable:
    """`alternative` is the remedy for a table with neither recruits nor ages. With `logged`, a zero is a fault."""
    table = tables[settings.data]
    escapement = table.require("escapement")
    if holds_aged_runs(table, settings):
        recruits, sources = _from_runs(settings, tables, escapement)
    elif total := find_total(table, escapement, settings.ages):
        recruits, sources = _from_total(settings, table, escapement, total)
    elif is_by_brood(table, settings.ages) and (settings.ages or has_ages(table)) and not rival_totals(table):
        recruits, sources = _from_returns(settings, table, escapement)
    else:
        recruits, sources = table.require("recruits", alternative or NO_RECRUITS), {}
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
    # Unless it is named, a brood table's harvest or run may be that of the brood, and not of the calendar year.
    if "harvest_rate" not in data.sources and {"harvest", "run"} & set(settings.columns):
        escapement = table.require("escapement")
        if (run := table.run(escapement)) is not None:
            data = replace(data, sources={**data.sources, "harvest_rate": 1 - escapement.values / run.where(run > 0)})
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


def female_shares(settings: SpawnerSettings, tables: Tables) -> pd.Series:
    """Each year's share of females; all ones if the analysis counts both sexes."""
    if not settings.females:
        return pd.Series(1.0, tables[settings.data].sheet.cells.index)
    table = tables[settings.females.data or settings.data]
    column = table.column(settings.females.column, "amount")
    whole = 100 if column.values.median() > 1 else 1
    shares = column.values / whole
    odd = (shares > 1) | (shares <= 0.01)
    table.refuse(column, odd, f"{{}} out of {whole} cannot be the share of females.", "Correct it, or leave it empty.")
    return shares


def _from_runs(settings: BroodSettings, tables: Tables, escapement: Column) -> Recruits:
    table = tables[settings.data]
    if "recruits" in settings.columns or table.by_brood:
        cause = "'ages' and 'harvests' build broods from a table of calendar years, but this is a brood table."
        table.fault(cause, "Remove them (--ages, --return-age), or give the table of runs.")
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
    for each in tables.values():
        each.also_uses(settings.follows(max(map(int, run_at_age.columns), default=0)))
    if run_at_age.empty:
        table.stop_if_faulty(*tables.values())
        table.fault("No year has both a run and its ages.", "Check that the tables cover the same years.")
        table.stop_if_faulty()
    table.notes.append("Built the brood table from the runs and their ages.")
    recruits, sources = _add_up(returns_of_runs(run_at_age), settings, table, escapement)
    sources |= {"run": run, "harvest_rate": 1 - escapement.values / run.where(run > 0)}
    sources |= {f"harvest.{name}": fish for name, fish in catches.items()}
    return recruits, sources | {f"run_at_age.{age}": run_at_age[age] for age in run_at_age}


def _from_returns(settings: BroodSettings, table: Table, escapement: Column) -> Recruits:
    returns = read_returns(table, settings.ages)
    if (
        (total := returns.summed[lambda sums: sums > 0] / table.sheet.unit).empty
        or total.between(95, 105).mean() > 0.5
        or total.max() < 2
    ):
        table.fault("The age columns hold shares, not numbers of fish.", "Add a column of each brood's total recruits.")
        table.stop_if_faulty()
    if total.median() * table.sheet.unit < LEAST_RETURN * escapement.values.median():
        remedy = "If they are the returns, name their sum: --column 'recruits=age_4 + age_5'. If not, add the recruits."
        table.fault("The age columns are so small beside the escapement that they may be samples.", remedy)
    for header in (each for each in table.headers if squeeze(each) in SUMS):
        stated = table.column(header, role="total, as a check")
        differs = (returns.by_age.sum(axis=1, skipna=False) / stated.values - 1).abs() > ROUNDING_SLACK
        table.refuse(
            stated, differs, "{} is not the sum of the ages.", "Correct it, or name it with --column recruits=HEADER."
        )
    table.notes.append("Took each brood's recruits to be the sum of its returns by age.")
    return _add_up(returns, settings, table, escapement)


def _add_up(returns: Returns, settings: BroodSettings, table: Table, escapement: Column) -> Recruits:
    """The recruits of the broods that are complete, or that may be completed."""
    broods = complete_broods(returns, settings.incomplete_broods.fill_up_to)
    recruits = broods.recruits.reindex(escapement.values.index)
    if partial := settings.in_years(escapement.values[recruits.isna()].dropna()).index.tolist():
        table.notes.append(f"Left out broods whose return is not known at every age: {', '.join(map(str, partial))}.")
    _note_nearly_back(settings, table, escapement, returns, recruits)
    _note_strong_so_far(settings, table, escapement, returns.summed, recruits)
    return Column("recruits", recruits), broods.series() | {"filled": broods.filled.reindex(recruits.index).dropna()}


def _from_total(settings: BroodSettings, table: Table, escapement: Column, total: Column) -> Recruits:
    """A spreadsheet's total for a brood that is still returning looks like a brood that failed."""
    recruits = total.values
    if marked := _in_use(settings, marked_incomplete(table, recruits)):
        cause = f"The table marks broods {year_list(marked)} as incomplete"
        recruits = _leave_out(settings, table, recruits, marked, cause)
    returns = returns_behind(table, total.values, settings.ages)
    if returns is None:
        _doubt_low_broods(settings, table, BroodTable(escapement.values, recruits))
        _note_strong_so_far(settings, table, escapement, total.values, recruits)
        return Column(total.header, recruits), {}
    broods = complete_broods(returns, settings.incomplete_broods.fill_up_to, recruits)
    if partial := _in_use(settings, recruits.index[recruits.notna() & broods.recruits.isna()]):
        cause = (
            f"The totals of broods {year_list(partial)} lack ages that are usually over {MOST_LACKING:.0%} of a return"
        )
        recruits = _leave_out(settings, table, recruits, partial, cause)
    if short := _in_use(settings, broods.short.index):
        shares = ", ".join(f"{broods.short[year]:.0%} in {year}" for year in short)
        table.notes.append(
            f"Some broods still lack their last ages, but were kept, since little is likely to be missing: {shares}. "
            "Leave them out with 'years' (--years), or complete them with 'incomplete_broods' (--fill-broods)."
        )
    is_back = (returns.lacking <= MOST_LACKING) & (returns.summed > 0) & (escapement.values > 0)
    if untotaled := _in_use(settings, recruits.index[is_back & total.values.isna()]):
        table.notes.append(
            f"{UNTOTALED}: {year_list(untotaled)}. If they are complete, fill in '{total.header}' in the file."
        )
    recruits = broods.recruits.fillna(recruits)
    _note_strong_so_far(settings, table, escapement, total.values, recruits)
    sources = broods.series() if settings.incomplete_broods.fill_up_to else {}
    return Column(total.header, recruits), sources


def _note_nearly_back(
    settings: BroodSettings, table: Table, escapement: Column, returns: Returns, recruits: pd.Series
) -> None:
    so_far = returns.summed[returns.lacking <= MOST_LACKING] / escapement.values[escapement.values > 0]
    later = settings.in_years(so_far).dropna().loc[lambda rates: rates.index > recruits.dropna().index.max()]
    if told := [f"{rate:.2f} in {year}" for year, rate in later.items()]:
        table.notes.append(
            f"{NEARLY_BACK}. So far their recruits per spawner are {', '.join(told)}. "
            f"To use them, give 'incomplete_broods' a 'fill_up_to' of {MOST_LACKING} (--fill-broods)."
        )


def _note_strong_so_far(
    settings: BroodSettings, table: Table, escapement: Column, so_far: pd.Series, recruits: pd.Series
) -> None:
    """A return can only grow, so a large one is known to be large before it is complete."""
    known = settings.in_years(recruits - escapement.values).dropna()
    later = settings.in_years(so_far - escapement.values).loc[lambda fish: fish.index > known.index.max()]
    if told := [
        f"{fish:,.0f} in {year}" for year, fish in later.items() if fish > max(known.quantile(STRONG_YIELD), 0)
    ]:
        table.notes.append(f"{STRONG_SO_FAR}: {', '.join(told)}. Consider how they would move the result.")


def _in_use(settings: BroodSettings, years: pd.Index) -> list[int]:
    return [year for year in years if settings.keeps(year)]


def _leave_out(settings: BroodSettings, table: Table, recruits: pd.Series, years: list[int], cause: str) -> pd.Series:
    """Unless the user insists, by naming both the column and the last year."""
    if "recruits" in settings.columns and settings.years[1]:
        table.warnings.append(f"{cause}. Unless those are complete, leave them out with 'years' (--years).")
        return recruits
    table.notes.append(f"{cause}, so those broods were left out.")
    return recruits.mask(recruits.index.isin(years))


def _doubt_low_broods(settings: BroodSettings, table: Table, data: BroodTable) -> None:
    """A brood may truly fail, so only the starkest case is refused, and not if the user states the last year."""
    broods = settings.in_line(data.complete)
    low, stark = far_below_the_rest(broods)
    if not _in_use(settings, low):
        return
    first = settings.years[0] or broods.index[0]
    cause = (
        f"The recruits of the last {'broods' if len(low) > 1 else 'brood'}, {year_list(low)}, are far below all "
        "others, and nothing shows that every age has returned."
    )
    remedy = f"If some are still at sea, stop earlier with 'years' (--years {first}-{low[0] - 1})."
    if stark and not settings.years[1]:
        table.doubt(cause, f"{remedy} If all are back, state the last year (--years {first}-{low[-1]}).")
    else:
        table.warnings.append(f"{cause} {remedy}")


def _refuse_returns_by_age(table: Table, run: pd.Series) -> None:
    """Age columns too large for a sample must add up to the run; else they may be a brood's returns."""
    columns = {header: table.column(header, "amount").values for header in find_ages(table)}
    total = pd.DataFrame(columns, run.index).sum(axis=1)
    ratio = (total / run)[(total > 101) & (run > 0)]
    if len(ratio) and ratio.median() > LARGEST_SAMPLE and (ratio - 1).abs().median() > ROUNDING_SLACK:
        cause = "The age columns are too large for samples, yet do not add up to the run. They may be returns by brood."
        table.fault(
            cause, "If so, name their sum as the recruits (--column). If they are of the run, state 'ages: {}'."
        )


def _shares(ages: RunAges, table: Table) -> pd.DataFrame:
    samples = read_ages(table, ages)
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


def idle_in_broods(settings: BroodSettings, data: BroodTable) -> Iterator[Idle]:
    if "filled" not in data.sources:
        yield Idle("incomplete_broods", "the recruits are not added up from ages", "--fill-broods")
