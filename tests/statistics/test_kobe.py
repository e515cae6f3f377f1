from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import broodbook
from books import stock_of
from broodbook.exhibits import chart_style
from broodbook.exhibits.labels import Axes
from broodbook.methods.families.curves.exhibits.kobe import HEIGHT, _corner
from broodbook.methods.state_space.data import HarvestData
from broodbook.methods.state_space.estimate import _with_kobe
from broodbook.statistics.brood_table import BroodTable
from broodbook.statistics.kobe import QUADRANTS, harvest_rates, likeliest_quadrant, with_kobe
from broodbook.statistics.reference_points import Form
from broodbook.statistics.result import Estimate, Result
from simulation import brood_table, fished_stock


def test_chances_are_joint_in_the_draws():
    """Escapement is uncertain, but in every draw it lies above that draw's S_MSY."""
    s_msy, u_msy = np.array([100.0, 200, 300, 400]), np.array([0.2, 0.4, 0.6, 0.8])
    result = Result(estimates={"s_msy": Estimate(250), "u_msy": Estimate(0.5)})
    row = with_kobe(result, [2020], 1.1 * s_msy[:, None], np.full((4, 1), 0.3), s_msy, u_msy).frame("kobe").iloc[0]
    assert row[list(QUADRANTS)].tolist() == [0.75, 0.25, 0, 0]
    assert row["escapement_ratio"] == pytest.approx(1.1)


def test_returns_by_age_give_the_harvest_rates_of_calendar_years():
    spawners = pd.Series(100.0, range(2000, 2005))
    by_age = {"return_at_age.2": pd.Series([50.0, 150, 300], range(2000, 2003)), "return_at_age.3": spawners}
    assert harvest_rates(BroodTable(spawners, spawners, by_age)).to_dict() == {2003: 0.6, 2004: 0.75}
    assert harvest_rates(BroodTable(3 * spawners, spawners, by_age)).empty


def test_a_curve_of_runs_has_a_kobe_plot(tmp_path, monkeypatch):
    runs = fished_stock(1, 30, 1.5, 1e-4, 0, 0.4, {4: 0.5, 5: 0.5}, 1)
    runs = runs[["year", "age_4", "age_5"]].assign(escapement=runs["weir"], harvest=runs["sea"] + runs["river"])
    declared = "name: Creek\nspecies: chum\nanalyses:\n  ols: {method: ricker-ols, data: runs.csv}\n"
    result = stock_of(tmp_path, declared, runs=runs).results["ols"]
    last, seen = result.frame("kobe").iloc[-1], runs.iloc[-1]
    rate = seen["harvest"] / (seen["harvest"] + seen["escapement"])
    assert last["rate_ratio"] == pytest.approx(rate / result.estimates["u_msy"].value)
    assert last["escapement_ratio"] == pytest.approx(seen["escapement"] / result.estimates["s_msy"].value)
    monkeypatch.chdir(tmp_path)
    assert f"In {seen['year']:.0f}, escapement was" in repr(broodbook.stock("creek").text("kobe"))
    assert likeliest_quadrant(result) == "high_escapement_low_rate"
    assert "Kobe plot of Creek" in broodbook.stock("creek").figure("kobe").caption


def test_a_brood_tables_harvest_is_used_only_if_it_is_named():
    broods = brood_table(1, 20, 1.5, 1e-4, 0, 0.3).assign(harvest=lambda table: table["spawners"])
    assert "kobe" not in broodbook.fit("ricker-ols", broods).tables
    result = broodbook.fit("ricker-ols", broods, columns={"harvest": "harvest"})
    assert result.tables["kobe"]["rate_ratio"] == pytest.approx([0.5 / result.estimates["u_msy"].value] * 20)


def test_a_state_space_models_years_of_unknown_harvest_are_left_out():
    harvest = HarvestData("sea", np.array([300, np.nan, 100]), np.full(3, 0.1))
    data = SimpleNamespace(years=np.arange(2000, 2003), harvests=[harvest])
    run_and_escapement = np.log([[600, 500, 400], [300, 300, 300]])
    posterior = SimpleNamespace(draws={"ln_stages": np.tile(run_and_escapement, (2, 5, 1, 1))})
    draws, form = {"ln_alpha": np.full((2, 5), 1.3), "beta": np.full((2, 5), 0.0005)}, Form(lognormal_correction=False)
    frame = _with_kobe(Result(estimates={"s_msy": Estimate(1069.5)}, draws=draws), data, posterior, form).frame("kobe")
    assert frame["year"].tolist() == [2000, 2002]
    assert frame["rate_ratio"].tolist() == pytest.approx([0.5 / 0.5347721, 0.25 / 0.5347721])
    assert frame["low_escapement_low_rate"].tolist() == [1, 1]


def test_a_curve_with_no_maximum_yield_still_lets_its_chapter_build(tmp_path, monkeypatch):
    broods = brood_table(1, 20, 1.5, 1e-4, 0, 0.3).assign(recruits=lambda table: table["spawners"] ** 1.2, harvest=100)
    declared = "name: Creek\nspecies: chum\nanalyses:\n"
    declared += "  ols: {method: ricker-ols, data: b.csv, columns: {harvest: harvest}}"
    assert likeliest_quadrant(stock_of(tmp_path, declared, b=broods).results["ols"]) is None
    monkeypatch.chdir(tmp_path)
    assert "does not locate the maximum yield" in repr(broodbook.stock("creek").text("kobe"))
    assert "Kobe plot of Creek" in broodbook.stock("creek").figure("kobe").caption


def test_a_quadrants_chance_leaves_its_corner_only_to_clear_a_point():
    axes = Axes(chart_style.x_axis("spawners", "", 5), chart_style.y_axis("recruits", "", 2), HEIGHT)
    points = pd.DataFrame({"spawners": [0.3], "recruits": [0.07]})
    left, right = (_corner("over 99%", side, False, points, axes)["recruits"] for side in (False, True))
    assert right < 0.1 < 0.07 + 2 * chart_style.SIZE / HEIGHT <= left < 1
