"""The data as the compiled model takes them, with the first guesses around which its unknowns are placed.

Only what is not a float is compiled in, so an edit of the counts needs no new program.
"""

from typing import NamedTuple

import numpy as np

from broodbook.inputs.settings.priors import Prior
from broodbook.methods.state_space.data import ObservationData, StateSpaceData
from broodbook.methods.state_space.settings import StateSpacePriors, StateSpaceSettings
from broodbook.statistics.bayes.padding import Timing, timing_of

VAGUE_PRECISION = 4.0


class Broods(NamedTuple):
    initial: int
    """How many were spawned before the data begin."""
    ln_guess: np.ndarray
    """Of their recruits."""
    initial_precision: np.ndarray
    """Of that guess, for the first broods."""
    timing: Timing


class Ages(NamedTuple):
    first_broods: np.ndarray
    """The index of the brood of each age in the first run."""
    main: int
    trending: bool
    counts: np.ndarray
    """By year and age."""
    counted: np.ndarray
    """The same by brood and age."""
    sampled: np.ndarray
    """The size of the sample that each of those is from."""
    intercept_guess: np.ndarray


class Fishery(NamedTuple):
    name: str
    fished: np.ndarray
    """The indices of the years in which it took fish, or may have."""
    ln_count: np.ndarray
    sigma: np.ndarray
    known: np.ndarray
    """1 where those years have a count, and else 0."""
    rate_intercept: np.ndarray
    rate_slope: np.ndarray
    """With the intercept, a guess at the rate from the fish that reach it, both as logarithms."""
    rate_sd: np.ndarray
    share_counts: np.ndarray | None
    share_shape_guess: np.ndarray | None


class Count(NamedTuple):
    name: str
    stage: int
    ln_value: np.ndarray
    seen: np.ndarray
    """1 in a year with a value, and else 0."""
    sigma: np.ndarray | None
    scale_prior: Prior | None
    regimes: np.ndarray | None = None
    """For a relative index, by year and regime: 1 where that regime's scale holds."""
    scale_guess: np.ndarray | None = None


class Inputs(NamedTuple):
    broods: Broods
    ages: Ages
    fisheries: tuple[Fishery, ...]
    counts: tuple[Count, ...]
    priors: StateSpacePriors
    ar1: bool


def inputs_of(data: StateSpaceData, settings: StateSpaceSettings) -> Inputs:
    stages = rough_stages(data)
    return Inputs(
        _broods(data, settings, stages[0]),
        _ages(data, settings),
        tuple(_fishery(data, stage, stages) for stage in range(len(data.harvests))),
        tuple(_count(each, stages[each.stage]) for each in data.observations),
        settings.priors,
        settings.ar1,
    )


def rough_stages(data: StateSpaceData) -> np.ndarray:
    """A first guess at the run and at what is left after each harvest, by year."""
    taken = np.array([np.where(np.isnan(each.count), np.nanmean(each.count) + 1, each.count) for each in data.harvests])
    upstream = np.vstack([taken[::-1].cumsum(axis=0)[::-1], np.zeros(len(data.years))])
    absolute = [each for each in data.observations if each.regime is None]
    guesses = np.array([np.maximum(each.value - upstream[each.stage], each.value / 10) for each in absolute])
    if not absolute:
        return upstream + max(upstream[0].mean(), 1)
    seen = ~np.isnan(guesses)
    escapement = np.nansum(guesses, axis=0) / np.maximum(seen.sum(axis=0), 1)
    return upstream + np.where(seen.any(axis=0), escapement, np.nanmedian(guesses))


def _broods(data: StateSpaceData, settings: StateSpaceSettings, run: np.ndarray) -> Broods:
    typical = data.age_counts.sum(axis=0) / data.age_counts.sum()
    shares = (data.age_counts + 5 * typical) / (data.age_counts.sum(axis=1, keepdims=True) + 5)
    returned = np.tile(run.mean() * typical, (len(data.brood_years), 1))
    returned[data.brood_of, np.arange(len(data.ages))] = run[:, None] * shares
    seen = np.bincount(data.brood_of.ravel(), np.tile(typical, len(data.years)))[: data.initial_broods]
    timing = timing_of(data.course(settings), np.diff(data.brood_years[data.initial_broods :]))
    return Broods(data.initial_broods, np.log(returned.sum(axis=1)), seen**2 / 0.15**2, timing)


def _ages(data: StateSpaceData, settings: StateSpaceSettings) -> Ages:
    counts, ages = data.age_counts.astype(float), np.arange(len(data.ages))
    counted, sampled = np.zeros((2, len(data.brood_years), len(ages)))
    counted[data.brood_of, ages] = counts
    sampled[data.brood_of, ages] = counts.sum(axis=1, keepdims=True)
    totals = counts.sum(axis=0) + 0.5
    guess = np.log(np.delete(totals, data.main_age) / totals[data.main_age])
    return Ages(data.brood_of[0], data.main_age, settings.maturity == "trending", counts, counted, sampled, guess)


def _fishery(data: StateSpaceData, stage: int, stages: np.ndarray) -> Fishery:
    """A well-counted harvest ties its rate to the run along a thin ridge, which is straight in the rate's logarithm.

    Well-counted survivors pull it the other way.
    """
    harvest = data.harvests[stage]
    fished = np.flatnonzero(harvest.count != 0)
    known = harvest.count[fished] > 0
    count, sigma = (np.where(known, each[fished], 1.0) for each in (harvest.count, harvest.sigma))
    before, after = stages[stage, fished], stages[stage + 1, fished]
    odds, of_harvest = before / after - 1, known / sigma**2
    of_survivors = VAGUE_PRECISION + sum(
        np.where(each.value > 0, each.sigma**-2, 0)[fished]
        for each in data.observations
        if each.stage > stage and each.regime is None and each.sigma is not None
    )
    precision = of_harvest + odds**2 * of_survivors + VAGUE_PRECISION
    slope = (odds * of_survivors - of_harvest) / precision
    rate = np.log(1 - after / before) - slope * np.log(before), slope, precision**-0.5
    shape = None
    if harvest.share_counts is not None:
        totals = harvest.share_counts.sum(axis=0) + 1
        shape = 20 * totals / totals.sum()
    return Fishery(harvest.name, fished, np.log(count), sigma, known * 1.0, *rate, harvest.share_counts, shape)


def _count(observation: ObservationData, guess: np.ndarray) -> Count:
    """Years without a value take part with no weight, which is quicker than leaving them out."""
    seen = observation.value > 0
    ln_value = np.log(np.where(seen, observation.value, 1))
    sigma = None if observation.sigma is None else np.where(seen, observation.sigma, 1.0)
    count = Count(observation.name, observation.stage, ln_value, seen * 1.0, sigma, observation.scale_prior)
    if observation.regime is None:
        return count
    regime = observation.regime[seen]
    scale = np.exp(np.bincount(regime, ln_value[seen] - np.log(guess[seen])) / np.bincount(regime))
    return count._replace(regimes=(observation.regime[:, None] == np.arange(len(scale))) * 1.0, scale_guess=scale)
