import numpy as np
import pytest
from scipy import special, stats

import broodbook
from broodbook.inputs.settings.priors import GammaPrecision, Lognormal, Normal, Uniform
from broodbook.statistics.bayes import special as ours
from broodbook.statistics.posterior_checks import prior_density, ranks
from broodbook.statistics.result import quantiles
from simulation import brood_table

# isort: split
import jax


@pytest.mark.parametrize(
    ("prior", "expected"),
    [
        (Uniform(lower=0, upper=4), lambda x: np.full(len(x), 0.25)),
        (Normal(mean=1, sd=2, lower=0), stats.truncnorm(-0.5, np.inf, 1, 2).pdf),
        (Lognormal(median=2, sd=0.5, lower=0), stats.lognorm(0.5, scale=2).pdf),
        (GammaPrecision(shape=2, rate=3, lower=0), lambda x: stats.gamma(2, scale=1 / 3).pdf(x**-2) * 2 / x**3),
        (Uniform(lower=0), lambda x: np.full(len(x), np.nan)),
    ],
)
def test_prior_densities(prior, expected):
    values = np.array([0.3, 1, 2.5])
    assert prior_density(prior, values) == pytest.approx(expected(values), nan_ok=True)


def test_a_chain_that_stands_apart_owns_the_top_ranks():
    draws = np.random.default_rng(0).normal(size=(4, 500)) + np.array([[0], [0], [0], [50]])
    shares = ranks({"beta": draws}).set_index(["chain", "bin"])["share"]
    assert (shares[4, 20], shares[4, 1], shares[1, 20]) == (1, 0, 0)


def test_predictive_checks_find_the_autocorrelation_that_a_model_leaves_out():
    broods = brood_table(3, 80, 1.5, 1e-4, 0.8, 0.3)
    plain, right = (broodbook.fit("ricker", broods, ar1=ar1) for ar1 in (False, True))
    assert plain.frame("predictive_checks")["p_value"][0] < 0.001
    assert right.frame("predictive_checks")["p_value"].between(0.025, 0.975).all()
    predicted = right.frame("predicted.recruits")
    assert 0.88 < right.frame("seen.recruits")["value"].between(predicted["lower"], predicted["upper"]).mean() <= 1


def test_the_monte_carlo_error_is_the_scatter_between_seeds():
    broods = brood_table(1, 30, 1.5, 1e-4, 0, 0.5)
    fits = [broodbook.fit("ricker", broods, seed=seed, draws=250) for seed in range(20)]
    scatter = np.std([each.estimates["s_msy"].value for each in fits], ddof=1)
    assert np.mean([each.diagnostics["mcse"]["s_msy"] for each in fits]) == pytest.approx(scatter, rel=0.4)  # 2.5 SE


def test_quick_functions_match_their_references():
    values = np.geomspace(1e-9, 1e7, 200)
    with jax.enable_x64():
        assert ours.ln_gamma(values) == pytest.approx(special.gammaln(values), rel=1e-12, abs=1e-10)
        assert jax.vmap(jax.grad(ours.ln_gamma))(values) == pytest.approx(special.digamma(values), rel=1e-10, abs=1e-9)
        assert jax.vmap(jax.grad(ours.softplus))(np.linspace(-800, 800, 41)) == pytest.approx(
            special.expit(np.linspace(-800, 800, 41))
        )
    draws = np.random.default_rng(0).normal(size=(101, 3))
    assert quantiles(draws, [0, 0.025, 0.5, 1]) == pytest.approx(np.quantile(draws, [0, 0.025, 0.5, 1], axis=0))


@pytest.mark.parametrize("order", ["random", "tied", "in step with the sample", "with infinities"])
def test_quantiles_of_many_draws_are_those_of_sorting_them_all(order):
    draws = np.random.default_rng(0).lognormal(size=10_001)
    if order == "tied":
        draws = draws.round()
    elif order == "in step with the sample":
        draws[::16] += 100
    elif order == "with infinities":
        draws[:40] = np.inf
    levels = [0, 0.025, 0.12345, 0.5, 0.975]
    assert quantiles(draws, levels) == pytest.approx(np.quantile(draws, levels), rel=1e-14)
