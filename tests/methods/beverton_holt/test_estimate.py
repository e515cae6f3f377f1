from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import logsumexp

import broodbook
from broodbook.statistics import cross_validation
from broodbook.statistics.bayes.for_arviz import arviz
from broodbook.statistics.result import Result, observed, plain

RANDOM = np.random.default_rng(5)
SPAWNERS = RANDOM.lognormal(9.5, 1.2, 40)
RECRUITS = 6 * SPAWNERS / (1 + 1e-4 * SPAWNERS) * RANDOM.lognormal(0, 0.3, 40)
BROODS = pd.DataFrame({"year": range(1970, 2010), "spawners": SPAWNERS, "recruits": RECRUITS})
pytestmark = pytest.mark.xdist_group("beverton-holt")


@pytest.fixture(scope="module")
def fits():
    return {method: broodbook.fit(method, BROODS) for method in ("ricker", "beverton-holt")}


@pytest.fixture(scope="module")
def grid():
    """The posterior by quadrature, written from the model's definition: points, their log weights, and each
    brood's log likelihood at them."""
    axes = np.linspace(1.2, 2.6, 57), np.linspace(-10.3, -8.1, 61), np.linspace(0.17, 0.55, 39)
    ln_alpha, ln_beta, sigma = (each.reshape(-1, 1) for each in np.meshgrid(*axes))
    expected = ln_alpha + np.log(SPAWNERS / (1 + np.exp(ln_beta) * SPAWNERS))
    likelihood = stats.norm.logpdf(np.log(RECRUITS), expected, sigma)
    prior = stats.norm.logpdf(ln_alpha, 1.5, 1) + stats.norm.logpdf(ln_beta, -np.log(np.median(SPAWNERS)), 2)
    weight = likelihood.sum(axis=1) + prior.ravel()
    return np.column_stack([ln_alpha, ln_beta, sigma]), weight - logsumexp(weight), likelihood


def test_the_sampler_agrees_with_quadrature(fits, grid):
    points, weight, _ = grid
    mean = np.exp(weight) @ points
    sd = np.sqrt(np.exp(weight) @ (points - mean) ** 2)
    draws = fits["beverton-holt"].draws
    ours = np.array([draws["ln_alpha"], np.log(draws["beta"]), draws["sigma"]]).reshape(3, -1)
    assert (ours.mean(axis=1) - mean) / sd == pytest.approx([0, 0, 0], abs=0.05)
    assert ours.std(axis=1) == pytest.approx(sd, rel=0.04)
    assert fits["beverton-holt"].warnings == []
    assert "s_max" not in fits["beverton-holt"].estimates


def test_leave_one_out_agrees_with_really_leaving_each_brood_out(fits, grid):
    _, weight, likelihood = grid
    exact = -logsumexp(weight[:, None] - likelihood, axis=0)
    assert fits["beverton-holt"].frame("elpd")["value"].to_numpy() == pytest.approx(exact, abs=0.06)


@pytest.mark.filterwarnings("ignore:Estimated shape parameter")  # the wrong curve leans on one brood
@pytest.mark.filterwarnings("ignore:The inplace keyword")  # within arviz.compare
def test_the_comparison_is_that_of_arviz_and_finds_the_true_curve(fits):
    def inference_data(method):
        ln_alpha, beta, sigma = (fits[method].draws[name][..., None] for name in ("ln_alpha", "beta", "sigma"))
        loss = beta * SPAWNERS if method == "ricker" else np.log1p(beta * SPAWNERS)
        likelihood = stats.norm.logpdf(np.log(RECRUITS / SPAWNERS), ln_alpha - loss, sigma)
        return arviz.from_dict(posterior={"sigma": sigma}, log_likelihood={"broods": likelihood})

    theirs = arviz.compare({method: inference_data(method) for method in fits})
    ours = cross_validation.compare(fits)
    assert list(ours.index) == list(theirs.index) == ["beverton-holt", "ricker"]
    assert ours[["elpd", "elpd_se", "difference", "difference_se"]].to_numpy() == pytest.approx(
        theirs[["elpd_loo", "se", "elpd_diff", "dse"]].to_numpy(float), abs=0.3
    )


@pytest.mark.parametrize(("shortfalls", "clear"), [([1.5, 1, 1, 1.5], True), ([0.9] * 4, False), ([9, 0, 0, 0], False)])
def test_a_clear_lead_exceeds_four_and_twice_its_error(shortfalls, clear):
    def result(elpd, k):
        series = {"elpd": observed(pd.Series(elpd)), "pareto_k": observed(pd.Series(k))}
        return Result(estimates=plain({"p_loo": 2}), series=series)

    found = cross_validation.compare({"worse": result(-np.array(shortfalls), [0.7, 0.8]), "best": result([0] * 4, [0])})
    assert found["clear"].to_dict() == {"best": False, "worse": clear}
    assert found["doubtful_broods"].to_dict() == {"best": 0, "worse": 1}


def test_fits_to_different_broods_are_not_compared(fits):
    ricker = fits["ricker"]
    fewer = replace(ricker, series=ricker.series | {"elpd": dict(list(ricker.series["elpd"].items())[1:])})
    assert cross_validation.have_same_broods(fits)
    assert not cross_validation.have_same_broods(fits | {"ricker": fewer})


def test_with_ar1_a_brood_is_judged_given_both_its_neighbors():
    years, residual, phi, sigma = np.array([0, 1, 2, 5, 6]), np.array([0.3, -0.2, 0.5, 0.1, -0.6]), 0.7, 0.4
    covariance = sigma**2 / (1 - phi**2) * phi ** np.abs(years[:, None] - years)
    whole = stats.multivariate_normal(cov=covariance).logpdf(residual)
    others = [np.arange(5) != index for index in range(5)]
    expected = [
        whole - stats.multivariate_normal(cov=covariance[keep][:, keep]).logpdf(residual[keep]) for keep in others
    ]
    draws = {"residual": residual[None, None], "phi": np.array([[phi]]), "sigma": np.array([[sigma]])}
    assert cross_validation.conditional_log_likelihood(draws, np.diff(years)).ravel() == pytest.approx(expected)


@pytest.mark.parametrize("method", ["ricker", "beverton-holt"])
def test_scaling_the_counts_scales_s_msy_whatever_the_order_of_rows(fits, method):
    scaled = broodbook.fit(method, BROODS.assign(spawners=SPAWNERS * 1000, recruits=RECRUITS * 1000)[::-1])
    assert scaled.estimates["s_msy"].value == pytest.approx(1000 * fits[method].estimates["s_msy"].value, rel=0.01)


def test_hilborns_approximation_is_refused():
    with pytest.raises(broodbook.InputError, match="solved exactly"):
        broodbook.fit("beverton-holt", BROODS, s_msy="hilborn")
