import numpy as np
import pytest
from scipy.optimize import brentq

from broodbook.methods.families.curves.settings import YieldProfileRule
from broodbook.methods.registry import METHODS
from broodbook.methods.yield_table.settings import YieldTableRule
from broodbook.statistics import goal_rules
from broodbook.statistics.result import Estimate, Result


def posterior(ln_alpha, beta):
    draws = {"ln_alpha": np.array([ln_alpha], float), "beta": np.array([beta])}
    return Result(settings={"lognormal_correction": False, "s_msy": "lambert"}, draws=draws)


def test_a_certain_curve_gives_the_roots_of_its_yield():
    def excess(spawners):
        return spawners * np.expm1(2 - spawners / 1e4) - 0.9 * 18_695.9

    proposal = METHODS["ricker"].estimator.proposal(YieldProfileRule(), posterior([2], [1e-4]))
    assert proposal.range == pytest.approx((brentq(excess, 0, 7200), brentq(excess, 7200, 20_000)), rel=1e-4)


@pytest.mark.parametrize(("ln_alpha", "beta"), [([2, 2, 2], [1e-3, 1e-4, 1e-5]), ([-1, -1, 2], [1e-4] * 3)])
def test_no_range_is_proposed_when_none_has_the_chance(ln_alpha, beta):
    proposal = METHODS["ricker"].estimator.proposal(YieldProfileRule(), posterior(ln_alpha, beta))
    assert proposal.range is None
    assert "No escapement has a 50% chance of 90% of MSY" in proposal.caveat


def bins(mean_yield, broods):
    lower = [10.0 * index for index in range(len(broods))]
    table = {
        "lower": lower,
        "upper": [edge + 20 for edge in lower[:-1]] + [None],
        "broods": broods,
        "mean_yield": mean_yield,
    }
    broods = {2000: Estimate(7), 2001: Estimate(52)}
    return Result(tables={"bins": table}, series={"escapement": broods, "yield": broods})


@pytest.mark.parametrize(
    ("mean_yield", "broods", "expected", "unplaced"),
    [
        ([50, 95, 100, 60, 60], [3] * 5, (10, 40), ""),
        ([50, 95, 100, 60, 99], [3] * 5, (10, 40), "either bound"),
        ([500, 95, 100, 60, 10], [2, 3, 3, 3, 3], (10, 40), "the lower bound"),
        ([100, 10, None, 10, 10], [3, 3, 0, 3, 3], (7, 20), "the lower bound"),
        ([10, 10, 10, 95, 100], [3] * 5, (30, 52), "the upper bound"),
        ([-1] * 5, [3] * 5, None, ""),
    ],
)
def test_yield_table_rule(mean_yield, broods, expected, unplaced):
    proposal = METHODS["yield-table"].estimator.proposal(YieldTableRule(), bins(mean_yield, broods))
    assert proposal.range == expected
    assert proposal.caveat.partition("does not place ")[2].partition(";")[0] == unplaced


@pytest.mark.parametrize(
    ("current", "recommended", "action"),
    [
        ((10, 20), (10, 20), "no change"),
        ((10, 20), (10, 15), "lower the upper bound"),
        ((10, 20), (12, 25), "raise both bounds"),
        ((10, 20), (12, 15), "raise the lower bound and lower the upper bound"),
        ((10, 20), (10, None), "remove the upper bound"),
        ((10, None), (10, 20), "add an upper bound"),
        (None, (10, 20), "establish a goal"),
        ((10, 20), None, "no recommendation"),
    ],
)
def test_action(current, recommended, action):
    assert goal_rules.action(current, recommended) == action


def test_halves_round_up_and_bounds_are_within():
    assert [goal_rules.round_to(value, 1000) for value in (14_500, 24_500, 24_499.9)] == [15_000, 25_000, 24_000]
    assert [goal_rules.usual_unit(value) for value in (0, 85, 450, 14_885)] == [1, 1, 10, 1000]
    assert [goal_rules.standing(value, (10, 20)) for value in (9, 10, 20, 21)] == ["below", "within", "within", "above"]
