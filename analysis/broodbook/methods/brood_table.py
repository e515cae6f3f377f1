"""Spawners and the recruits that they produced, by brood year."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from broodbook.methods.result import Estimate, observed

BROOD_FACTS = frozenset({"broods", "first_brood", "last_brood", "failed_broods", "contrast"})
BROOD_SERIES = frozenset({"escapement", "recruits", "recruits_per_spawner", "yield"})


@dataclass(frozen=True)
class BroodTable:
    spawners: pd.Series
    recruits: pd.Series

    @property
    def complete(self) -> pd.DataFrame:
        """The broods that have both numbers."""
        return pd.DataFrame({"spawners": self.spawners, "recruits": self.recruits}).dropna()

    def series(self) -> dict[str, dict[int, Estimate]]:
        return {
            "escapement": observed(self.spawners),
            "recruits": observed(self.recruits),
            "recruits_per_spawner": observed(self.recruits / self.spawners.where(self.spawners > 0)),
            "yield": observed(self.recruits - self.spawners),
        }


def recruits_from_runs(run: pd.Series, age_mix: Mapping[int, float]) -> pd.Series:
    """R[y] = sum over ages of share[a] * run[y + a]; missing unless all those runs are known."""
    parts = [share * run.reindex(run.index + age).set_axis(run.index) for age, share in age_mix.items() if share]
    return sum(parts[1:], parts[0])


def describe_broods(broods: pd.DataFrame) -> dict[str, Estimate]:
    spawners = broods["spawners"]
    facts = {
        "broods": len(broods),
        "first_brood": broods.index[0],
        "last_brood": broods.index[-1],
        "failed_broods": (broods["recruits"] < spawners).sum(),
        "contrast": spawners.max() / spawners[spawners > 0].min(),
    }
    return {name: Estimate(float(value)) for name, value in facts.items()}
