"""The estimators of one season."""

import numpy as np
import pandas as pd

COLUMNS = ["proportion", "se", "lower", "upper"]


class WeightedTags:
    """A season's tagged spawners, each standing for its stratum's passage over its stratum's tags.

    The parametric bootstrap draws each stratum's fish from a multinomial of its own proportions, and its passage
    from a normal distribution cut at zero.
    """

    def __init__(self, fish: pd.DataFrame, strata: pd.DataFrame, resamples: int, random: np.random.Generator) -> None:
        """`fish` has `area`, `subarea` and `stratum`, an index of `strata`, which has `passage` and `passage_se`."""
        counts = fish.groupby(["area", "subarea", "stratum"]).size().unstack(fill_value=0)
        self.places = counts.index.to_frame(index=False).assign(tags=counts.sum(axis=1).to_numpy())
        self._fish = np.zeros((resamples + 1, len(counts)))  # the estimate, then the replicates
        for stratum in map(int, counts.columns):
            tags = counts[stratum].to_numpy()
            passage, se = strata["passage"][stratum], strata["passage_se"][stratum]
            drawn = np.maximum(random.normal(passage, np.nan_to_num(se), resamples), 0)
            shares = np.vstack([tags, random.multinomial(tags.sum(), tags / tags.sum(), resamples)]) / tags.sum()
            self._fish += np.append(passage, drawn)[:, None] * shares

    def share(self, part: pd.Series, whole: pd.Series | None = None) -> dict[str, float]:
        """The share of the fish in some `places` among those in others, or in all. Bounds are the central 95%."""
        among = self._fish.sum(axis=1) if whole is None else self._fish[:, whole].sum(axis=1)
        value, *replicates = self._fish[among > 0][:, part].sum(axis=1) / among[among > 0]
        figures = [value, np.std(replicates, ddof=1), *np.quantile(replicates, [0.025, 0.975])]
        return {"tags": self.places["tags"][part].sum()} | dict(zip(COLUMNS, figures, strict=True))


def goodman_se(first: pd.Series, first_se: pd.Series, second: pd.Series, second_se: pd.Series) -> pd.Series:
    """Of a product of two independent estimates: the root of y² var(x) + x² var(y) - var(x) var(y)."""
    variance = (second * first_se) ** 2 + (first * second_se) ** 2 - (first_se * second_se) ** 2
    return pd.Series(np.sqrt(variance.clip(lower=0)))


def timing(days: pd.Series, weights: pd.Series) -> tuple[dict[str, float], pd.DataFrame]:
    """The mean day and the spread of days, and the density and cumulative share on each day."""
    density = (weights.groupby(days).sum() / weights.sum()).reindex(np.arange(days.min(), days.max() + 1), fill_value=0)
    day = density.index.to_numpy()
    mean = float(day @ density)
    summary = {
        "tags": len(days),
        "first": day[0],
        "last": day[-1],
        "mean": mean,
        "sd": np.sqrt((day - mean) ** 2 @ density),
    }
    return summary, pd.DataFrame({"day": day, "density": density.to_numpy(), "cumulative": density.cumsum().to_numpy()})


def composition(counts: pd.DataFrame) -> pd.DataFrame:
    """Unweighted proportions within each year and area, with the variance p (1 - p) / (n - 1)."""
    total = counts.groupby(["year", "area"])["count"].transform("sum")
    share = counts["count"] / total.where(total > 0)
    return counts.assign(proportion=share, se=np.sqrt(share * (1 - share) / (total - 1).where(total > 1)))
