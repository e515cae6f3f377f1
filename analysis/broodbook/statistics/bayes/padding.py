"""The inputs of a curve. Brood tables are padded to a common length, so that one program serves many stocks."""

from typing import NamedTuple

import numpy as np

from broodbook.inputs.settings.priors import CurvePriors
from broodbook.statistics.productivity import Course, Waves

LENGTH_STEP = 80


class Shifts(NamedTuple):
    gaps: np.ndarray
    effects: np.ndarray
    """Of each shift of regime, by brood and shift."""


Timing = np.ndarray | Shifts | Waves
"""With constant productivity, just the years from each brood to the next."""


class Broods(NamedTuple):
    """In the order of a curve's arguments."""

    ln_spawners: np.ndarray
    ln_recruits: np.ndarray
    timing: Timing
    priors: CurvePriors
    ar1: bool
    weight: np.ndarray
    """1 for each brood, and 0 for each copy that pads them."""


def timing_of(course: Course | None, gaps: np.ndarray) -> Timing:
    """Of one more brood than there are gaps. Any beyond the course's are padding."""
    if course is None:
        return gaps
    extra = (0, len(gaps) + 1 - len(course.broods))
    if course.regimes:
        return Shifts(gaps, np.pad(course.effects[course.seen], (extra, (0, 0))))
    return Waves(*(np.pad(each, extra) for each in course.waves))


def padded(
    spawners: np.ndarray, recruits: np.ndarray, gaps: np.ndarray, priors: CurvePriors, ar1: bool, course: Course | None
) -> Broods:
    extra = (0, -len(spawners) % LENGTH_STEP)
    spawners, recruits, gaps = (np.pad(each.astype(float), extra, "edge") for each in (spawners, recruits, gaps))
    weight = np.pad(np.ones(len(spawners) - extra[1]), extra)
    return Broods(np.log(spawners), np.log(recruits), timing_of(course, gaps), priors, ar1, weight)
