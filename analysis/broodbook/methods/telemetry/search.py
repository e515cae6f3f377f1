"""Finds the stratum breaks that best separate periods of unequal tagging."""

import numpy as np

MOST_STRATA = 12
SIMULATIONS = 199
NEARLY_ALL = 0.95


def best_breaks(
    tags: np.ndarray, passage: np.ndarray, least_days: int, least_tags: int
) -> list[tuple[float, list[int]]]:
    """For one stratum, two and so on while any fit: the largest chi-square, and the first day of each stratum.

    Days are counted from 0. Chi-square is a sum over strata, so dynamic programming finds the true maximum.
    """
    days, part = len(tags), _parts(tags, passage, least_days, least_tags)
    found: list[tuple[float, list[int]]] = [(0.0, [0])]
    best, starts = part[0], [[0]] * (days + 1)
    while len(found) < MOST_STRATA:
        totals = best[:, None] + part
        best, starts = totals.max(axis=0), [[*starts[start], int(start)] for start in totals.argmax(axis=0)]
        if not np.isfinite(best[-1]):
            break
        found.append((float(best[-1]), starts[-1]))
    return found


def enough_strata(found: list[tuple[float, list[int]]]) -> int:
    """The fewest whose chi-square is nearly the largest."""
    most = max(statistic for statistic, _ in found)
    return next(count for count, (statistic, _) in enumerate(found, 1) if statistic >= NEARLY_ALL * most)


def p_value_of_search(
    tags: np.ndarray, passage: np.ndarray, least_days: int, least_tags: int, random: np.random.Generator
) -> float:
    """How often the same search finds as large a chi-square when tags fall in proportion to the passage."""

    def largest(placed: np.ndarray) -> float:
        part = _parts(placed, passage, least_days, least_tags)
        best, most = part[0], 0.0
        for _ in range(MOST_STRATA - 1):
            best = (best[:, None] + part).max(axis=0)
            most = max(most, best[-1])
        return most

    rates, seen = np.maximum(passage, 0), largest(tags)
    by_chance = random.multinomial(int(tags.sum()), rates / rates.sum(), SIMULATIONS)
    return (1 + sum(largest(each) >= seen for each in by_chance)) / (1 + SIMULATIONS)


def _parts(tags: np.ndarray, passage: np.ndarray, least_days: int, least_tags: int) -> np.ndarray:
    """What a stratum from each row's day up to each column's adds to chi-square; -inf if it is not allowed."""
    rate = tags.sum() / passage.sum()
    sums = [np.concatenate([[0], np.cumsum(each)]) for each in (tags, passage, np.ones(len(tags)))]
    tagged, passed, width = (each[None, :] - each[:, None] for each in sums)
    allowed = (width >= least_days) & (tagged >= least_tags) & (passed >= tagged)
    return np.where(allowed, (tagged - rate * passed) ** 2 / np.where(allowed, passed * rate * (1 - rate), 1), -np.inf)
