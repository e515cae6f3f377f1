"""The Markov yield table: what broods yielded, grouped by their escapement into overlapping bins."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from broodbook.inputs.columns.table import Table
from broodbook.inputs.settings.goals import Range, Rule
from broodbook.methods.estimator import Estimator, Idle
from broodbook.methods.families.broods.reader import idle_in_broods, read_broods
from broodbook.methods.yield_table.settings import YieldTableRule, YieldTableSettings
from broodbook.statistics.brood_table import BROOD_FACTS, BROOD_SERIES, BroodTable, describe_broods, recruits_from_runs
from broodbook.statistics.goal_rules import Proposal
from broodbook.statistics.result import Progress, Result, as_table

OUTPUTS = BROOD_FACTS | BROOD_SERIES
YIELD_STATISTICS = ("mean", "median", "min", "max")
COLUMNS = frozenset(["mean_spawners", "mean_recruits", *(f"{name}_yield" for name in YIELD_STATISTICS)])
FEWEST_BROODS = 6
SHORT_SERIES = 20
MOST_BINS = 200


@dataclass(frozen=True)
class BinnedBroods:
    broods: BroodTable
    bins: list[tuple[float, float]]


def prepare(settings: YieldTableSettings, tables: Mapping[str, Table]) -> BinnedBroods:
    table = tables[settings.data]
    if settings.age_mix:
        escapement = table.require("escapement")
        run = table.run(escapement)
        run = table.require("harvest").values if run is None else run
        table.also_uses(settings.follows(max(settings.age_mix)))
        total = sum(settings.age_mix.values())
        recruits = recruits_from_runs(run, {age: share / total for age, share in settings.age_mix.items()})
        table.stop_if_faulty()
        broods = BroodTable(settings.in_years(escapement.values), settings.in_years(recruits), {"run": run})
    else:
        broods = read_broods(settings, tables, "For runs without ages, state 'age_mix' (--age-mix 3=0.5,4=0.5).")
    spawners = broods.complete["spawners"]
    if (count := (spawners > 0).sum()) < FEWEST_BROODS:
        cause = f"Only {count} broods have both spawners and recruits."
        table.fault(cause, f"A yield table needs at least {FEWEST_BROODS}: add years.")
        table.stop_if_faulty()
    width = settings.bin_width or _round_number(spawners[spawners > 0].median() / 3)
    step = settings.bin_step or width / 2
    first = max(math.floor((spawners.min() - width) / step) + 1, 0)
    end = math.ceil(settings.last_bin / step) if settings.last_bin else math.floor(spawners.max() / step) + 1
    if end - first > MOST_BINS:
        table.fault(f"These escapements would need {end - first:,} bins.", "Widen 'bin_width', or set 'last_bin'.")
        table.stop_if_faulty()
    bins = [(index * step, index * step + width) for index in range(first, end)]
    return BinnedBroods(broods, [*bins, (settings.last_bin, math.inf)] if settings.last_bin else bins)


def fit(data: BinnedBroods, settings: YieldTableSettings, progress: Progress) -> Result:
    """A bin includes its lower edge and excludes its upper one."""
    broods = data.broods.complete
    rows = [
        {"lower": lower, "upper": upper if math.isfinite(upper) else math.nan}
        | _yields(broods[broods["spawners"].between(lower, upper, inclusive="left")])
        for lower, upper in data.bins
    ]
    short = [f"A yield table needs many years; this one has {len(broods)}."] if len(broods) < SHORT_SERIES else []
    return Result(
        estimates=describe_broods(broods),
        series=data.broods.series(),
        tables={"bins": as_table(pd.DataFrame(rows))},
        warnings=short,
    )


def evaluate(result: Result, goal: Range) -> dict[str, dict[str, float]]:
    """What the broods spawned within a goal, bounds included, yielded."""
    broods = BroodTable(result.frame("escapement")["value"], result.frame("recruits")["value"]).complete
    return {"within": _yields(broods[broods["spawners"].between(goal[0], goal[1] or np.inf)])}


def _yields(broods: pd.DataFrame) -> dict[str, float]:
    if broods.empty:
        return {"broods": 0}
    spawners, recruits = broods["spawners"].mean(), broods["recruits"].mean()
    surplus = broods["recruits"] - broods["spawners"]
    row = {"broods": len(broods), "mean_spawners": spawners, "mean_recruits": recruits}
    row |= {"recruits_per_spawner": recruits / spawners} if spawners else {}
    row |= {f"{name}_yield": surplus.agg(name) for name in YIELD_STATISTICS}
    return {name: float(value) for name, value in row.items()}


def _round_number(at_least: float) -> float:
    power = 10.0 ** math.floor(math.log10(at_least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= at_least)


def propose(rule: Rule, result: Result) -> Proposal:
    assert isinstance(rule, YieldTableRule)
    bins = result.frame("bins")
    mean_yield = bins["mean_yield"].where(bins["broods"] >= rule.fewest_broods)
    if not (mean_yield > 0).any():
        return Proposal(None, f"No bin with {rule.fewest_broods} or more broods has a mean yield above zero.")
    good = mean_yield >= rule.share * mean_yield.max()
    stretch = (~good).cumsum()
    chosen = bins[good & (stretch == stretch[mean_yield.idxmax()])]
    # The table says nothing of escapements beyond those that have been seen.
    seen = result.frame("escapement")["value"][list(result.series["yield"])]
    lower, upper = max(chosen["lower"].iloc[0], seen.min()), np.fmin(chosen["upper"].iloc[-1], seen.max())
    rivals = good & ((bins["lower"] >= upper) | (bins["upper"] <= lower))
    return Proposal((float(lower), float(upper)), _caveat(mean_yield, chosen.index, bool(rivals.any())))


def _caveat(mean_yield: pd.Series, chosen: pd.Index, has_rival: bool) -> str:
    """A bound is placed only where yield is seen to fall off beyond it, and to stay down."""
    ends = {"first": mean_yield.first_valid_index(), "last": mean_yield.last_valid_index()}
    reached = " and the ".join(name for name, index in ends.items() if index in chosen)
    reasons = [f"the range reaches the {reached} bin with enough broods"] * bool(reached)
    reasons += ["a bin outside the range yielded nearly as much as the best"] * has_rival
    bound = {"first": "the lower bound", "last": "the upper bound"}.get("" if has_rival else reached, "either bound")
    return f"The yield table does not place {bound}; {', and '.join(reasons)}." if reasons else ""


def idle(settings: YieldTableSettings, data: BinnedBroods) -> Iterator[Idle]:
    return idle_in_broods(settings, data.broods)


ESTIMATOR = Estimator(
    YieldTableSettings,
    prepare,
    fit,
    OUTPUTS,
    table_columns=COLUMNS,
    idle=idle,
    rules=(YieldTableRule(),),
    propose=propose,
    evaluate=evaluate,
    years=lambda data: data.broods.complete.index,
)
