"""The model's density against one written separately, in shares and counts, with SciPy's distributions."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import broodbook.statistics.bayes  # noqa: F401  (sets JAX up, before it is imported)

# isort: split
import jax
from jax.flatten_util import ravel_pytree
from numpyro.infer.util import log_density

from books import DATA
from broodbook.methods.state_space.coordinates import place
from broodbook.methods.state_space.inputs import inputs_of
from broodbook.methods.state_space.model import model
from broodbook.reviews.standalone import standalone_analysis
from broodbook.statistics.bayes.coordinates import Placement

COPPER = DATA / "copper-chinook"
SMALL = pd.DataFrame(
    {
        "year": [2000, 2001, 2002, 2003, 2005, 2006, 2007, 2008, 2009],
        "run": [900, 1500, None, 700, 1100, 2000, 1300, 800, 1000],
        "count": [300, None, 500, 250, 600, 900, 400, None, 450],
        "catch": [400, None, 600, 0, 300, 800, 700, 200, 0],
        "age_2": [30, 20, None, 50, 10, 25, 35, 40, 20],
        "age_3": [10, 30, None, 20, 30, 15, 5, 20, 40],
    }
)
SMALL_SETTINGS = {
    "ar1": False,
    "ages": {"sample_size": 50},
    "harvests": {"catch": {"column": "catch", "cv": 0.1}},
    "observations": {
        "run": {"of": "run", "column": "run"},
        "count": {"of": "escapement", "column": "count", "cv": 0.2, "relative": True},
    },
    "priors": {
        "ln_alpha": {"distribution": "uniform", "lower": 0, "upper": 3},
        "beta": {"distribution": "lognormal", "median": 0.001, "sd": 1},
    },
}


def lognormal(seen, true, sd):
    return 0 if np.isnan(seen) else stats.lognorm(sd, scale=true).logpdf(seen)


def sd_of(cv):
    return np.sqrt(np.log(1 + cv**2))


def sd_from_gamma_precision(sd, shape):
    return stats.gamma(shape, scale=1 / shape).logpdf(sd**-2) + np.log(2 / sd**3)


def beta_in_logits(share, a, b):
    return stats.beta(a, b).logpdf(share) + np.log(share * (1 - share))


def broods(v, first, main_age, ages, trend):
    """Recruits at age by brood year, and the density of the maturity schedules in log-ratios."""
    at_age, total = {}, 0
    for index, ln_recruits in enumerate(v["ln_recruits"]):
        time = index - (len(v["ln_recruits"]) - 1) / 2
        expected = special.softmax(np.insert(v["maturity_intercept"] + trend * time, ages.index(main_age), 0))
        shares = special.softmax(np.insert(v["maturity_log_ratio"][index], ages.index(main_age), 0))
        total += stats.dirichlet(expected / v["maturity_spread"] ** 2).logpdf(shares) + np.log(shares).sum()
        at_age[first + index] = dict(zip(ages, np.exp(ln_recruits) * shares, strict=True))
    total += stats.norm(0, 10).logpdf(v["maturity_intercept"]).sum() + stats.norm(0, 100).logpdf(v["initial_mean"])
    return at_age, total + stats.norm(v["initial_mean"], v["initial_sigma"]).logpdf(v["ln_recruits"][: ages[-1]]).sum()


def copper_density(v):
    annual, sampled = (pd.read_csv(COPPER / name, index_col="year") for name in ("annual.csv", "ages.csv"))
    ages = [4, 5, 6, 7]
    at_age, total = broods(v, 1973, 5, ages, v["maturity_trend"])
    total += stats.norm(0, 1).logpdf(v["maturity_trend"]).sum()
    total += sd_from_gamma_precision(v["sigma"], 0.001) + sd_from_gamma_precision(v["initial_sigma"], 0.001)
    for name in ("personal-use", "subsistence", "tower", "aerial"):
        total += (
            sd_from_gamma_precision(v[f"sigma.{name}"], 0.01) + stats.norm(0, 3.162).logpdf(v[f"scale.{name}"]).sum()
        )
    previous = None
    for t, (year, row) in enumerate(annual.iterrows()):
        run = np.array([at_age[year - age][age] for age in ages])
        below, above, ours = (
            special.expit(v[name][t])
            for name in ("logit_rate.below-sonar", "logit_rate.above-sonar", "logit_share.below-sonar")
        )
        inriver = run.sum() * (1 - below)
        spawners = inriver * (1 - above)
        total += beta_in_logits(below, 0.1, 0.1) + beta_in_logits(above, 0.1, 0.1)
        total += beta_in_logits(ours, *v["share_shape.below-sonar"])
        if year != 1982:
            shares = sampled.loc[year, [f"age_{age}" for age in ages]].to_numpy()
            total += special.xlogy(100 * shares / shares.sum(), run / run.sum()).sum()
        if not np.isnan(row.prop_copper_below_sonar):
            total += stats.binom(900, ours).logpmf(round(900 * row.prop_copper_below_sonar))
        total += lognormal(row.harvest_below_sonar, run.sum() * below / ours, sd_of(0.05))
        total += lognormal(row.harvest_above_sonar, inriver * above, sd_of(0.1))
        total += lognormal(row.inriver_abundance, inriver, sd_of(row.inriver_abundance_cv))
        for name, seen, true, regime in (
            ("personal-use", row.sonar_count * row.prop_personal_use, inriver, (year >= 2000) + (year >= 2009)),
            ("subsistence", row.sonar_count * row.prop_subsistence, inriver, 0),
            ("tower", row.gulkana_tower, spawners, 0),
            ("aerial", row.gulkana_aerial, spawners, 0),
        ):
            total += lognormal(seen, v[f"scale.{name}"][regime] * true, v[f"sigma.{name}"])
        if year in at_age:
            residual = np.log(sum(at_age[year].values()) / spawners) - v["ln_alpha"] + v["beta"] * spawners
            first = stats.norm(0, v["sigma"] / np.sqrt(1 - v["phi"] ** 2))
            total += (first if previous is None else stats.norm(v["phi"] * previous, v["sigma"])).logpdf(residual)
            previous = residual
    return total


def small_density(v):
    at_age, total = broods(v, 1997, 2, [2, 3], 0)
    total += stats.norm(0, 1).logpdf([v["initial_sigma"], v["sigma.run"]]).sum()
    total += lognormal(v["beta"], 0.001, 1) + lognormal(v["scale.count"][0], 1, 10)
    rates = iter(special.expit(v["logit_rate.catch"]))
    for year, row in SMALL.set_index("year").reindex(range(2000, 2010)).iterrows():
        run, rate = np.array([at_age[year - age][age] for age in (2, 3)]), 0
        if row.catch != 0:
            rate = next(rates)
            total += beta_in_logits(rate, 1, 1) + lognormal(row.catch, run.sum() * rate, sd_of(0.1))
        spawners = run.sum() * (1 - rate)
        total += lognormal(row.run, run.sum(), v["sigma.run"]) + lognormal(
            row["count"], v["scale.count"][0] * spawners, sd_of(0.2)
        )
        if not np.isnan(row.age_2):
            counts = np.array([row.age_2, row.age_3])
            total += (counts * min(1, 50 / counts.sum()) * np.log(run / run.sum())).sum()
        if year in at_age:
            median = np.log(spawners) + v["ln_alpha"] - v["beta"] * spawners
            total += stats.norm(median, v["sigma"]).logpdf(np.log(sum(at_age[year].values())))
    return total


@pytest.fixture(params=["copper", "small"])
def case(request):
    if request.param == "copper":
        return standalone_analysis("state-space", COPPER / "stock.yml", "full", {}), copper_density
    return standalone_analysis("state-space", SMALL, None, SMALL_SETTINGS), small_density


def placed(analysis, coordinates):
    at = Placement(coordinates)
    place(at, inputs_of(analysis.data, analysis.settings))
    return at.values, at.ln_jacobian


def points(analysis, number):
    at = Placement(None)
    jax.eval_shape(lambda: place(at, inputs_of(analysis.data, analysis.settings)))
    return np.random.default_rng(0).normal(size=(number, at.used))


def test_log_density_matches_plain_numpy_up_to_a_constant(case):
    analysis, plain_density = case

    @jax.jit
    def ours(coordinates):
        values, _ = placed(analysis, coordinates)
        return values, log_density(model, (inputs_of(analysis.data, analysis.settings),), {}, values)[0]

    with jax.enable_x64():
        found = [jax.tree.map(np.asarray, ours(point)) for point in points(analysis, 4)]
    gaps = [density - plain_density(values) for values, density in found]
    assert np.ptp([density for _, density in found]) > 1
    assert np.ptp(gaps) < 1e-6


def test_the_coordinates_report_their_true_jacobian(case):
    analysis, _ = case

    def flat(coordinates):
        values, ln_jacobian = placed(analysis, coordinates)
        return ravel_pytree(values)[0], ln_jacobian

    with jax.enable_x64():
        differentiate = jax.jit(jax.jacfwd(flat, has_aux=True))
        for point in points(analysis, 3):
            jacobian, reported = differentiate(point)
            assert np.linalg.slogdet(np.asarray(jacobian))[1] == pytest.approx(float(reported), abs=1e-6)
