import pandas as pd
import pytest

import broodbook
from books import stock_of


def fit(escapement, harvest=None, **settings):
    frame = pd.DataFrame({"year": range(2000, 2000 + len(escapement)), "escapement": escapement})
    result = broodbook.fit("percentile", frame if harvest is None else frame.assign(harvest=harvest), **settings)
    return {name: estimate.value for name, estimate in result.estimates.items()}, " ".join(result.warnings)


def series(contrast):
    return [100 + (contrast - 1) * 10 * step for step in range(11)]


@pytest.mark.parametrize(
    ("contrast", "error", "tier", "bounds"),
    [(11, "high", 1, (300, 700)), (11, "low", 2, (250, 750)), (8, "high", 3, (135, 555)), (3, "low", 3, (110, 230))],
)
def test_tiers_by_hand(contrast, error, tier, bounds):
    values, warnings = fit(series(contrast), measurement_error=error, harvest_rate=0.39)
    assert (values["tier"], values["contrast"], values["applicable"], warnings) == (tier, contrast, 1, "")
    assert (values["goal_lower"], values["goal_upper"]) == pytest.approx(bounds)


@pytest.mark.parametrize(
    ("contrast", "harvest_per_spawner", "reason"),
    [(11, 2 / 3, "harvest rate, 0.40, is 0.40 or more"), (4, 0.1, "contrast, 4.0, is 4 or less")],
)
def test_not_recommended_at_the_limits(contrast, harvest_per_spawner, reason):
    escapement = series(contrast)
    values, warnings = fit(escapement, [each * harvest_per_spawner for each in escapement], measurement_error="high")
    assert values["applicable"] == 0
    assert "not recommended" in warnings
    assert reason in warnings


def test_the_harvest_rate_is_the_mean_of_the_years_that_have_one():
    values, _ = fit([100, 100, 900, 100, 100], [100, 0, 100, None, 300])
    assert values["harvest_rate"] == pytest.approx((0.5 + 0 + 0.1 + 0.75) / 4)


def test_given_percentiles_years_and_gaps():
    values, _ = fit([9999, 100, None, 200, 300, 400, 500], percentiles=(25, 80), years="2001-2006")
    assert (values["years"], values["goal_lower"], values["goal_upper"]) == pytest.approx((5, 200, 420))


def test_assumptions_and_zeros_are_said():
    values, warnings = fit([0, 100, 110, 120, 130, 140])
    assert (values["tier"], values["contrast"]) == (1, 1.4)
    assert all(words in warnings for words in ("high error", "harvest rate is not known", "zero", "only 6 years"))


def test_too_few_years_and_escapement_above_the_run_are_refused(write):
    with pytest.raises(broodbook.InputError, match="Only 3 years"):
        fit([1, 2, 3])
    with pytest.raises(broodbook.InputError, match=r"row 2 \(2001\).*above the run"):
        broodbook.fit("percentile", write("year,escapement,run\n2001,10,9\n"))


@pytest.mark.parametrize(
    ("contrast", "exploited", "tier", "percentiles"),
    [
        (3.99, None, 4, (15, 100)),
        (4, None, 3, (15, 85)),
        (8, None, 3, (15, 85)),
        (8.01, False, 2, (15, 75)),
        (8.01, True, 1, (25, 75)),
        (8.01, None, 1, (25, 75)),
    ],
)
def test_the_older_four_tiers(contrast, exploited, tier, percentiles):
    counts = [1000 + 10 * step * (contrast - 1) for step in range(101)]
    table = pd.DataFrame({"year": range(1900, 2001), "escapement": counts})
    result = broodbook.fit("percentile", table, tiers=4, exploited=exploited)
    found = [result.estimates[name].value for name in ("tier", "goal_lower", "goal_upper")]
    assert found == pytest.approx([tier, *(counts[rank] for rank in percentiles)])
    assert any("exploited is not stated" in each for each in result.warnings) == (tier == 1 and exploited is None)


def test_counts_that_are_mostly_zero_give_no_goal(write):
    def fitted(zeros):
        counts = [0] * zeros + [40, 120, 15, 300, 75]
        return broodbook.fit(
            "percentile", write("year,esc\n" + "".join(f"{2006 + n},{c}\n" for n, c in enumerate(counts)))
        )

    assert "11 of the 16 escapements are zero" in fitted(11).objection == fitted(11).warnings[0]
    assert not {"goal_lower", "goal_upper"} & set(fitted(11).estimates)
    assert not fitted(3).objection
    assert "The lower bound is no fish" in " ".join(fitted(3).warnings)


def test_a_stock_with_no_goal_still_has_its_exhibits(tmp_path, monkeypatch):
    counts = pd.DataFrame({"year": range(2000, 2016), "escapement": [0] * 11 + [40, 120, 15, 300, 75]})
    declared = "name: Creek\nspecies: coho\ngoals: [{}]\nanalyses: {main: {data: counts.csv}}"
    (goal,) = stock_of(tmp_path, declared, counts=counts).goals
    monkeypatch.chdir(tmp_path)
    creek = broodbook.stock("creek")
    assert goal.proposed is None
    assert "No goal can be set" in repr(creek.text("percentiles"))
    assert creek.figure("ranked").spec


@pytest.mark.parametrize(("contrast", "warned"), [(4, True), (4.5, False), (8, False), (9, True)])
def test_an_unstated_error_is_a_warning_only_where_it_decides_something(contrast, warned):
    table = pd.DataFrame({"year": range(2000, 2012), "escapement": [1000] * 11 + [1000 * contrast]})
    unstated, low = (broodbook.fit("percentile", table, **given) for given in ({}, {"measurement_error": "low"}))
    assert ("error is not stated" in " ".join(unstated.warnings)) == warned == (unstated.estimates != low.estimates)
