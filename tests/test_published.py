"""The example book against the published analyses.

Reference values: Joy et al. (2021a), Tables 2 and 4 and the text; Joy et al. (2021b), Tables 1, 3 and 6.
"""

import pandas as pd
import pytest

from books import DATA


def published(stock, quantity):
    rows = pd.read_csv(DATA / stock / "published.csv").query("quantity == @quantity")
    return dict(zip(rows["at"].astype(int), rows["value"], strict=True))


def medians(example_results, stock, analysis):
    return {name: each["value"] for name, each in example_results[stock]["analyses"][analysis]["estimates"].items()}


@pytest.mark.parametrize(
    ("analysis", "s_msy", "alpha", "beta", "phi"),
    [("full", 22_844, 5.58, 2.88e-5, 0.64), ("since-1999", 26_951, 3.44, 1.95e-5, 0.69)],
)
def test_copper_parameters(example_results, analysis, s_msy, alpha, beta, phi):
    ours = medians(example_results, "copper-chinook", analysis)
    assert ours["s_msy"] == pytest.approx(s_msy, rel=0.08)
    assert ours["alpha"] == pytest.approx(alpha, rel=0.12)
    assert ours["beta"] == pytest.approx(beta, rel=0.12)
    assert ours["phi"] == pytest.approx(phi, abs=0.08)


@pytest.mark.parametrize("series", ["escapement", "run", "inriver_run"])
def test_copper_abundance_in_every_year(example_results, series):
    ours = example_results["copper-chinook"]["analyses"]["full"]["series"][series]
    theirs = published("copper-chinook", series)
    assert list(theirs) == list(range(1980, 2019))
    assert {int(year): row["value"] for year, row in ours.items()} == pytest.approx(theirs, rel=0.06)


@pytest.mark.parametrize(
    ("analysis", "side", "chances"),
    [
        ("full", "lower", {70: 0.92, 80: 0.85, 90: 0.62}),
        ("full", "upper", {70: 0.75, 80: 0.62, 90: 0.44}),
        ("since-1999", "lower", {90: 0.65}),
        ("since-1999", "upper", {90: 0.61}),
    ],
)
def test_copper_profiles_at_21000_and_31000(example_results, analysis, side, chances):
    (goal,) = example_results["copper-chinook"]["goals"]
    assert goal["recommended"] == [21_000, 31_000]
    ours = goal["performance"][analysis]["recommended"][side]
    assert {percent: ours[f"optimal_yield_{percent}"] for percent in chances} == pytest.approx(chances, abs=0.08)


def test_coghill_medians(example_results):
    theirs = {
        "ln_alpha": 1.74,
        "beta": 1.40e-5,
        "sigma": 1.07,
        "s_eq": 165_452,
        "s_msy": 55_863,
        "u_msy": 0.78,
        "msy": 208_597,
    }
    ours = medians(example_results, "coghill-sockeye", "ricker")
    assert {name: ours[name] for name in theirs} == pytest.approx(theirs, rel=0.03)
    assert (ours["first_brood"], ours["last_brood"], "phi" in ours) == (1962, 2014, False)


def test_bering_sockeye_goal(example_results):
    ours = medians(example_results, "bering-sockeye", "percentile")
    assert (ours["tier"], ours["goal_lower"], ours["goal_upper"]) == (1, 14_885, 24_220)
    assert (round(ours["contrast"], 1), round(ours["harvest_rate"], 2)) == (12.8, 0.27)
    (goal,) = example_results["bering-sockeye"]["goals"]
    assert goal["proposed"] == goal["recommended"] == [15_000, 24_000]


def test_bering_coho_bins(example_results):
    bins = example_results["bering-coho"]["analyses"]["yield-table"]["tables"]["bins"]
    assert bins["lower"] == list(range(0, 45_000, 5000))
    assert bins["upper"] == [*range(10_000, 50_000, 5000), None]
    assert bins["broods"] == [2, 3, 7, 10, 10, 16, 10, 2, 3]
    spawners = [7503, 8807, 16_221, 19_001, 25_567, 30_216, 31_566, 43_471, 55_814]
    assert [int(mean + 0.5) for mean in bins["mean_spawners"]] == spawners


def test_goals_and_their_actions(example_results):
    found = {
        stock: (each["goals"][0]["current"], each["goals"][0]["action"]) for stock, each in example_results.items()
    }
    assert found == {
        "copper-chinook": ([24_000, None], "lower the lower bound and add an upper bound"),
        "bering-coho": ([13_000, 33_000], "lower the upper bound"),
        "bering-sockeye": ([15_000, 33_000], "lower the upper bound"),
        "coghill-sockeye": ([20_000, 60_000], "raise the upper bound"),
    }


@pytest.mark.parametrize(
    ("stock", "analysis"), [("copper-chinook", "full"), ("copper-chinook", "since-1999"), ("coghill-sockeye", "ricker")]
)
def test_default_fits_converge(example_results, stock, analysis):
    checks = example_results[stock]["analyses"][analysis]["diagnostics"]
    assert checks["max_rhat"] <= 1.01
    assert checks["min_ess"] >= 1000
    assert checks["divergences"] / checks["draws"] < 0.001
    assert {"ln_alpha", "beta", "sigma", "s_msy"} <= set(checks["parameters"])
