"""What every method returns."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from broodbook.errors import BroodbookError
from broodbook.statistics.labeled import Labeled, as_datasets, drawn

if TYPE_CHECKING:
    import arviz

Progress = Callable[[str], None]
SAMPLED_ONE_IN = 16
TABULATED = "tabulated."
"""Begins the names of draws that only serve to give a curve again, and that ArviZ is spared."""
COVARIATE_EFFECTS = TABULATED + "effects"
"""Of a curve with covariates: what each brood\'s own add to the logarithm of its recruits, beyond their means."""


@dataclass(frozen=True)
class Estimate:
    """A posterior median with its central 95% interval, a point estimate with its bounds, or a plain value."""

    value: float
    lower: float | None = None
    upper: float | None = None
    cv: float | None = None


@dataclass(frozen=True)
class Result:
    """The outcome of one analysis. docs/results.md lists the names that each method gives."""

    method: str = ""
    settings: dict[str, Any] = field(default_factory=dict)
    estimates: dict[str, Estimate] = field(default_factory=dict)
    series: dict[str, dict[int, Estimate]] = field(default_factory=dict)
    diagnostics: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    """Reasons to doubt the result."""
    objection: str = ""
    """Why no goal can be taken from this result, if none can. It is one of the warnings too."""
    choice: str = ""
    """Why this method was chosen, if the user named none."""
    notes: list[str] = field(default_factory=list)
    """What was skipped or assumed in reading the files."""
    tables: dict[str, dict[str, list[Any]]] = field(default_factory=dict)
    """By name and column. A column holds numbers, with None for none, or labels."""
    versions: dict[str, str] = field(default_factory=dict)
    """Of the software that computed it."""
    draws: dict[str, np.ndarray] = field(default_factory=dict, repr=False, compare=False)
    """Posterior draws of the curve's parameters, by chain and draw."""
    arrays: Iterable[Labeled] = field(default=(), repr=False, compare=False)
    """All else that ArviZ is given. Internal: `inference_data` is the way to read them."""

    @property
    def years(self) -> list[int]:
        """Those of its escapements, or else of its first series."""
        return list(self.series.get("escapement") or next(iter(self.series.values()), []))

    def frame(self, name: str) -> pd.DataFrame:
        """A table, or a series indexed by year with the columns value, lower, upper and cv."""
        if name in self.tables:
            kinds = {
                key: object if any(isinstance(each, str) for each in cells) else float
                for key, cells in self.tables[name].items()
            }
            return pd.DataFrame({key: pd.Series(cells, dtype=kinds[key]) for key, cells in self.tables[name].items()})
        rows = self.series[name]
        columns = list(Estimate.__dataclass_fields__)
        return pd.DataFrame([vars(row) for row in rows.values()], pd.Index(rows, name="year"), columns, float)

    def inference_data(self) -> "arviz.InferenceData":
        """A Bayesian fit for ArviZ: parameters, reference points and yearly states by chain and draw, the data, and
        their pointwise log likelihood. A fit from an archive has the draws that the archive kept.
        """
        if not (self.diagnostics and self.draws):
            raise BroodbookError(
                f"The {self.method} method is not Bayesian, so it has no posterior for ArviZ. "
                "Read its estimates, series and tables instead."
            )
        from broodbook.statistics.bayes.for_arviz import inference_data

        estimated = {name.partition(".")[0] for name in self.estimates}  # a point that a curve lacks has only stand-ins
        arrays = [*(drawn(name, each) for name, each in self.draws.items() if name in estimated), *self.arrays]
        return inference_data(as_datasets(each for each in arrays if not each.name.startswith(TABULATED)))


def quantiles(draws: np.ndarray, levels: Iterable[float]) -> np.ndarray:
    """As `np.quantile` along the first axis. Sorting is several times quicker than its selection."""
    places = np.array(list(levels)) * (len(draws) - 1)
    neighbors = np.array([places, np.ceil(places)]).astype(int)
    below, above = _ranked_quickly(draws, neighbors) or np.sort(draws, axis=0)[neighbors]
    return np.asarray(below + (places % 1).reshape(-1, *[1] * (draws.ndim - 1)) * (above - below))


def _ranked_quickly(draws: np.ndarray, neighbors: np.ndarray) -> tuple[np.ndarray, ...] | None:
    """The draws of these ranks, by sorting only those that a sample puts near each pair. None if that misses one."""
    if draws.ndim > 1 or len(draws) < SAMPLED_ONE_IN**3:
        return None
    sample, found = np.concatenate([[-np.inf], np.sort(draws[::SAMPLED_ONE_IN]), [np.inf]]), []
    for pair in neighbors.T:
        place = pair[0] // SAMPLED_ONE_IN + 1
        margin = int(3 * math.sqrt(place * (1 - place / len(sample)))) + 2
        lower = draws < sample[max(place - margin, 0)]
        near = np.sort(draws.compress(~lower & (draws <= sample[min(place + margin, len(sample) - 1)])))
        first, second = pair - np.count_nonzero(lower)
        if first < 0 or second >= len(near):
            return None
        found.append((near[first], near[second]))
    return tuple(np.transpose(found))


def summarize(draws: np.ndarray) -> Estimate:
    """Median and 95% interval. The CV is (upper - lower) / 3.92 / median, which long tails cannot upset."""
    lower, median, upper = map(float, quantiles(draws.ravel(), [0.025, 0.5, 0.975]))
    return Estimate(median, lower, upper, (upper - lower) / 3.92 / abs(median) if median else None)


def summarize_years(years: Iterable[int], draws: np.ndarray) -> dict[int, Estimate]:
    """Summarize draws that have years on the last axis. The CV is SD / mean, if no draw is negative."""
    flat = draws.reshape(-1, draws.shape[-1])
    lower, median, upper = quantiles(flat, [0.025, 0.5, 0.975]).tolist()
    mean, sd, signed = flat.mean(axis=0).tolist(), flat.std(axis=0).tolist(), flat.min() < 0
    return {
        int(year): Estimate(median[i], lower[i], upper[i], None if signed or not mean[i] else sd[i] / mean[i])
        for i, year in enumerate(years)
    }


def observed(values: pd.Series) -> dict[int, Estimate]:
    """Plain values by year, without the missing ones."""
    known = values.dropna()
    return {int(year): Estimate(float(value)) for year, value in zip(known.index, known, strict=True)}


def plain(values: Mapping[str, Any]) -> dict[str, Estimate]:
    """Estimates without bounds, leaving out those that are None."""
    return {name: Estimate(float(value)) for name, value in values.items() if value is not None}


def as_table(frame: pd.DataFrame) -> dict[str, list[Any]]:
    def cell(value: Any) -> float | str | None:
        return value if isinstance(value, str) else None if pd.isna(value) else float(value)

    return {str(name): list(map(cell, frame[name])) for name in frame}


def key_of(label: str) -> str:
    """A label as part of a series's name, which claims can spell."""
    return "-".join(re.findall(r"[^\W_]+", label.casefold())) or "unnamed"


def keys_of(labels: Iterable[str]) -> dict[str, str]:
    """A different key for each label."""
    keys: dict[str, str] = {}
    used: set[str] = set()
    for label in dict.fromkeys(labels):
        keys[label] = key_of(label) + (f"-{len(keys) + 1}" if key_of(label) in used else "")
        used.add(keys[label])
    return keys
