"""Spawners and the recruits that they produced, by brood year."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from broodbook.statistics.result import Estimate, observed, plain

BROOD_FACTS = frozenset({"broods", "first_brood", "last_brood", "failed_broods", "failed_large_broods", "contrast"})
BROOD_SERIES = frozenset().union(
    ("escapement", "total_escapement", "recruits", "recruits_per_spawner", "yield"),
    ("run", "harvest", "harvest_rate", "run_at_age", "return_at_age", "filled"),
)
UNTOTALED = "Broods that have returns at their main ages, but no total, were left out"
NEARLY_BACK = "Broods that lack only minor ages were left out"
STRONG_SO_FAR = "Broods that were left out as unfinished have already yielded more than most"
"""These begin the notes that a draft repeats to its author."""
HARVEST_BY_DIFFERENCE = "Took the run less the escapement as harvest."


@dataclass(frozen=True)
class BroodTable:
    spawners: pd.Series
    recruits: pd.Series
    sources: Mapping[str, pd.Series] = field(default_factory=dict)
    """The series that it was built from, by their names in a result."""
    female_share: float = 1
    """Below 1 if the spawners are females; `sources` then has the `total_escapement`."""

    @property
    def escapement(self) -> pd.Series:
        """Fish of both sexes, which the recruits must replace."""
        return self.sources.get("total_escapement", self.spawners).reindex(self.spawners.index)

    @property
    def complete(self) -> pd.DataFrame:
        """The broods that have both numbers."""
        columns = {"spawners": self.spawners, "recruits": self.recruits, "escapement": self.escapement}
        return pd.DataFrame(columns).dropna()

    def series(self) -> dict[str, dict[int, Estimate]]:
        own = {
            "escapement": self.spawners,
            "recruits": self.recruits,
            "recruits_per_spawner": self.recruits / self.spawners.where(self.spawners > 0),
            "yield": (self.recruits - self.escapement).where(self.spawners.notna()),
        }
        return {name: observed(values) for name, values in (own | dict(self.sources)).items()}


def recruits_from_runs(run: pd.Series, age_mix: Mapping[int, float]) -> pd.Series:
    """R[y] = sum over ages of share[a] * run[y + a]; missing unless all those runs are known."""
    parts = [share * run.reindex(run.index + age).set_axis(run.index) for age, share in age_mix.items() if share]
    return sum(parts[1:], parts[0])


def year_list(years: Iterable[int]) -> str:
    """`1990, 1994-2015`. Up to three years in a row are each named."""
    runs = np.split(ordered := np.sort(list(years)), np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 3 else ", ".join(map(str, run)) for run in runs)


def describe_broods(broods: pd.DataFrame) -> dict[str, Estimate]:
    """A large brood is one from more than the median number of spawners."""
    spawners = broods["spawners"]
    failed = broods["recruits"] < broods.get("escapement", spawners)
    return plain(
        {
            "broods": len(broods),
            "first_brood": broods.index[0],
            "last_brood": broods.index[-1],
            "failed_broods": failed.sum(),
            "failed_large_broods": (failed & (spawners > spawners.median())).sum(),
            "contrast": spawners.max() / spawners[spawners > 0].min(),
        }
    )


def ln_productivity(broods: pd.DataFrame) -> pd.Series:
    """ln(R/S)."""
    return pd.Series(np.log(broods["recruits"] / broods["spawners"]))
