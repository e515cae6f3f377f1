"""The Methods and the provenance speak only of what was done, and a chapter says what its numbers mean."""

import re
from types import SimpleNamespace

import pytest

from books import stock_of
from broodbook.chapter import Stock
from broodbook.exhibits.formats import year_runs
from broodbook.exhibits.goal_wording import in_brief
from broodbook.methods.families.curves.text import lifted_mean
from broodbook.reviews.exhibits.provenance import _settings
from broodbook.reviews.exhibits.standard_methods import standard_methods
from broodbook.statistics.result import Estimate
from simulation import brood_table


@pytest.mark.parametrize(
    ("topic", "words"), [("hilborn", "hilborn1985"), ("mixed-catch", "mixed stocks"), ("filled-ages", "rare enough")]
)
def test_the_methods_describe_an_option_only_if_it_is_used(topic, words):
    used = {"ricker-ols", "curve", "aged-runs"}
    assert words not in standard_methods(used)
    assert words in standard_methods(used | {topic})
    assert standard_methods(used).count("(u-msy)") == 1


@pytest.mark.parametrize(("sigma", "corrected", "told"), [(1.0, True, True), (1.0, False, False), (0.4, True, False)])
def test_a_mean_far_above_the_median_is_explained(sigma, corrected, told):
    result = SimpleNamespace(estimates={"sigma": Estimate(sigma)}, settings={"lognormal_correction": corrected})
    assert ("rare large broods" in lifted_mean(result)) == told


def test_provenance_has_no_idle_filling_and_names_the_scheme_of_tiers():
    assert list(_settings({"incomplete_broods": {"fill_up_to": 0}, "tiers": 3}, "")) == ["scheme: three tiers"]


def test_an_assumed_error_is_told_once(tmp_path):
    stock_yml = "name: Creek\nspecies: sockeye\nanalyses: {usual: {method: percentile, data: annual.csv}}\n"
    assert repr(Stock(stock_of(tmp_path, stock_yml)).text("percentiles")).count("measurement error") == 1


def test_a_slope_has_one_p_value_and_a_type_names_its_doubt(tmp_path):
    stock_yml = "name: Creek\nspecies: chum\nanalyses: {ols: {method: ricker-ols, data: broods.csv}}\ngoals: [{}]\n"
    broods = brood_table(2, 12, 1.2, 1e-4, 0, 0.3)
    broods["recruits"] = broods["spawners"] * ([3, 2, 4] * 4) - broods["spawners"] ** 2 / 20000
    stock = Stock(stock_of(tmp_path, stock_yml, broods=broods))
    table = stock.table("regressions")
    in_table = dict(zip(*(column.cells for column in table.columns), strict=True))["*P* of the slope"]
    assert set(
        re.findall(r"P\s=\s([\d.]+)", repr(stock.text("regression")).split("Durbin")[0] + repr(stock.text("basis")))
    ) == {in_table}
    assert "the fall in recruits per spawner could be chance" in repr(stock.text("basis"))
    assert "LB" not in stock.table("goals").note


@pytest.mark.parametrize(
    ("warning", "brief"),
    [
        ("The chains disagree, so the fit is unsure. Draw more.", "the chains disagree"),
        ("No error is stated; high is assumed.", "no error is stated"),
        ("A table needs many years; this one has 8.", "a table needs many years; this one has 8"),
        ("R-hat is 1.2.", "R-hat is 1.2"),
        ("Lambert’s solution is used.", "Lambert’s solution is used"),
    ],
)
def test_a_warning_in_brief_keeps_its_finding(warning, brief):
    assert in_brief([warning, warning]) == brief


def test_years_in_a_row_are_a_span():
    assert year_runs([2012, 2001, 2002, 2010, 2011]) == ["2001", "2002", "2010–2012"]
