"""Each model's plain statement, against the fast density that its fit compiles. A new option is a line of CASES."""

import numpy as np
import pandas as pd
import pytest

import broodbook.statistics.bayes

# isort: split
import jax
import jax.numpy as jnp
from numpyro.handlers import uncondition
from numpyro.infer import Predictive
from numpyro.infer.util import log_density

import broodbook
from broodbook.methods.registry import METHODS
from broodbook.methods.state_space.arrays import labeled
from broodbook.statistics.bayes import program
from broodbook.statistics.bayes.compiling import FOR_ONE_USE, Model, compiling
from broodbook.statistics.bayes.coordinates import Placement
from broodbook.statistics.bayes.outline import Outline
from simulation import brood_table

BROODS = brood_table(1, 24, 1.5, 1e-4, 0.3, 0.5)
GAPS = BROODS.assign(year=1950 + np.cumsum([1, 1, 2, 1, 3, 1] * 4))
LINE = GAPS.assign(year=2 * GAPS.year - 1950)
RUNS = pd.DataFrame(
    {
        "year": [2000, 2001, 2002, 2003, 2005, 2006, 2007, 2008, 2009],
        "escapement": [500, 900, None, 700, 800, 1200, 600, 600, 1000],
        "harvest": [400, None, 600, 0, 300, 800, 700, 200, 0],
        "river": [40, 30, 0, 60, None, 80, 70, 0, 20],
        "ours": [0.8, None, 0.65, 0.9, 0.7, None, 0.75, 0.8, 0.6],
        "survey": [300, None, 500, 250, 600, 900, 400, None, 450],
        "age_2": [30, 20, None, 50, 10, 25, 35, 40, 20],
        "age_3": [40, 60, None, 20, 70, 45, 35, 0, 40],
    }
)
TWO_FISHERIES = {
    "harvests": {
        "sea": {"column": "harvest", "cv": 0.1, "stock_share": {"column": "ours", "sample_size": 40}},
        "river": {"column": "river", "cv": 0.2},
    },
    "observations": {
        "weir": {"of": "escapement", "column": "escapement", "cv": 0.1},
        "sonar": {"of": "inriver_run", "column": "survey", "relative": True, "regimes": [2006]},
        "total": {"of": "run", "column": "escapement + harvest"},
    },
    "ages": {"sample_size": 50},
}
NORMAL = {"distribution": "normal", "mean": 1, "sd": 0.5}
LOGNORMAL = {"distribution": "lognormal", "median": 2e-4, "sd": 0.5}
GAMMA = {"distribution": "gamma-precision", "shape": 20, "rate": 4}
UNIFORM = {"distribution": "uniform", "lower": 0.1, "upper": 0.9}
PROPER = {"ln_alpha": NORMAL, "beta": LOGNORMAL, "sigma": GAMMA}
BOUNDED = {"ln_alpha": NORMAL | {"upper": 2}, "beta": LOGNORMAL | {"upper": 1e-3}, "sigma": GAMMA | {"lower": 0.3}}
OF_STATES = {
    "phi": UNIFORM,  # near 1, a simulated stock can swing beyond what a float holds
    "harvest_rate": {"distribution": "beta", "a": 2, "b": 0.5},
    "index_scale": NORMAL | {"upper": 1},
    "index_sigma": GAMMA,
    "initial_mean": NORMAL | {"mean": 7},
    "initial_sigma": UNIFORM,
    "maturity_intercept": NORMAL,
    "maturity_spread": LOGNORMAL | {"median": 0.2},
    "stock_share_shape": LOGNORMAL | {"median": 10},
}
WALK = {"productivity": "random-walk"}
CASES = {
    "ricker": ("ricker", BROODS, {}),
    "ricker, AR(1)": ("ricker", BROODS, {"ar1": True}),
    "ricker, gaps": ("ricker", GAPS, {"ar1": True}),
    "ricker, brood line": ("ricker", LINE, {"ar1": True, "brood_line": "even"}),
    "ricker, priors": ("ricker", BROODS, {"ar1": True, "priors": PROPER | {"phi": UNIFORM}}),
    "ricker, bounded priors": ("ricker", BROODS, {"priors": BOUNDED}),
    "ricker, walk": ("ricker", GAPS, WALK),
    "ricker, walk of a line": ("ricker", LINE, WALK | {"brood_line": "even", "priors": PROPER | {"sigma_walk": GAMMA}}),
    "ricker, regimes": ("ricker", GAPS, {"ar1": True, "productivity": {"regimes": [1960, 1975]}}),
    "beverton-holt": ("beverton-holt", BROODS, {}),
    "beverton-holt, gaps": ("beverton-holt", GAPS, {"ar1": True}),
    "beverton-holt, priors": ("beverton-holt", BROODS, {"priors": PROPER}),
    "curve, gaps": ("curve", GAPS, {"ar1": True, "model": METHODS["curve"].folder / "hockey_stick.py"}),
    "state-space": ("state-space", RUNS, {}),
    "state-space, independent": ("state-space", RUNS, {"ar1": False}),
    "state-space, walk": ("state-space", pd.concat([RUNS, RUNS.assign(year=RUNS.year + 10)]), WALK),
    "state-space, regimes": ("state-space", RUNS, {"productivity": "2004", "priors": {"regime_shift": NORMAL}}),
    "state-space, trending": ("state-space", RUNS, {"maturity": "trending"}),
    "state-space, one age": ("state-space", RUNS.assign(age_2=0, age_3=10), {}),
    "state-space, part of a fish": ("state-space", RUNS, {"ages": {"sample_size": 12.5}}),
    "state-space, index": ("state-space", RUNS, {"indices": ["survey"]}),
    "state-space, two fisheries": ("state-space", RUNS, TWO_FISHERIES),
    "state-space, priors": ("state-space", RUNS, TWO_FISHERIES | {"priors": PROPER | OF_STATES}),
}


class Compiling(Exception):
    pass


@pytest.fixture
def fast_density(monkeypatch):
    """Starts a fit and stops it where it would compile. Gives that model's density and sites at any coordinates."""

    split, numbers = Outline.split, []

    def noting_the_numbers(inputs):
        outline, numbers[:] = split(inputs)
        return outline, numbers

    def stop(model, outline):
        raise Compiling(model.density, model.place, outline.filled(numbers))

    def fast_density(method, table, settings):
        with pytest.raises(Compiling) as stopped:
            broodbook.fit(method, table, **settings)
        model, place, data = stopped.value.args

        def density(coordinates):
            place(at := Placement(coordinates), *data)
            return log_density(model, data, {}, at.values)

        return density

    monkeypatch.setattr(Outline, "split", noting_the_numbers)
    monkeypatch.setattr(Model, "compile", stop)
    monkeypatch.setattr(program, "_in_memory", {})
    monkeypatch.setenv("BROODBOOK_CACHE", "off")
    return fast_density


def at_random_points(function):
    """Compiled whole and without optimizing, which takes a third of the time that compiling each operation does."""
    points = np.random.default_rng(0).normal(size=(4, 200))
    with jax.enable_x64():
        compiled = compiling(function, FOR_ONE_USE, points[0]).result()
        return [jax.tree.map(np.asarray, compiled(point)) for point in points]


def unknowns_of(sites):
    return {name: site["value"] for name, site in sites.items() if not site.get("is_observed")}


def restated(fast):
    """The statement's unknowns from the sampler's, and the logarithm of that change's Jacobian."""
    plain, ln_jacobian = dict(fast), 0
    for name in (name for name in fast if name.startswith("logit_")):
        share = jax.nn.sigmoid(fast[name])
        plain[name.replace("logit_share", "stock_share").removeprefix("logit_")] = share
        ln_jacobian += jnp.log(share * (1 - share)).sum()
    if "ln_maturity" in fast:
        # A residual moves its own brood's ln R one for one, and no earlier brood's, so residuals add nothing.
        ln_initial = fast["ln_recruits"][: -len(fast["residual"])]
        plain |= {"initial_recruits": jnp.exp(ln_initial), "maturity": jnp.exp(fast["ln_maturity"])}
        ln_jacobian += ln_initial.sum() + fast["ln_maturity"].sum()
        plain["departure"] = fast["residual"]  # the sampler's residuals hold any walk
    return plain, ln_jacobian


def bounds_of(sites):
    supports = {name: site["fn"].support for name, site in sites.items() if site.get("is_observed") is False}
    supports = {name: getattr(each, "base_constraint", each) for name, each in supports.items()}
    return {
        name: (getattr(each, "lower_bound", -np.inf), getattr(each, "upper_bound", np.inf))
        for name, each in supports.items()
    }


@pytest.mark.parametrize("case", CASES)
def test_the_statement_is_the_density_that_is_sampled(case, fast_density):
    method, table, settings = CASES[case]
    statement, density = broodbook.model(method, table, **settings), fast_density(method, table, settings)

    def both(coordinates):
        fast, fast_sites = density(coordinates)
        unknowns, ln_jacobian = restated(unknowns_of(fast_sites))
        plain, sites = log_density(statement, (), {}, unknowns)
        return fast, plain + ln_jacobian, bounds_of(fast_sites), bounds_of(sites)

    fast, plain, (fast_bounds, *_), (bounds, *_) = zip(*at_random_points(both), strict=True)
    assert np.ptp(fast) > 0.1
    assert np.ptp(np.subtract(fast, plain)) < 1e-7
    for name in set(bounds) & set(fast_bounds):
        assert np.array(bounds[name]) == pytest.approx(np.array(fast_bounds[name])), name


def test_every_bayesian_method_has_a_statement_that_is_tested_and_fits_the_page():
    stated = {name: method.statement for name, method in METHODS.items() if method.statement}
    assert set(stated) == {name for name, method in METHODS.items() if method.estimator.slow and method.estimator.form}
    assert set(stated) == {method for method, *_ in CASES.values()}
    for path in stated.values():
        source = path.read_text(encoding="utf-8")
        assert max(map(len, source.splitlines())) <= 96 and "factor(" not in source, path


def test_the_states_and_log_likelihood_for_arviz_are_the_statements(fast_density):
    method, table, settings = CASES["state-space, two fisheries"]
    statement, density = broodbook.model(method, table, **settings), fast_density(method, table, settings)

    def both(coordinates):
        fast = unknowns_of(density(coordinates)[1])
        sites = log_density(statement, (), {}, restated(fast)[0])[1]
        stated = {("posterior", name): value for name, value in unknowns_of(sites).items()}
        for name, site in ((name, site) for name, site in sites.items() if site.get("is_observed")):
            stated["observed_data", name] = site["value"]
            stated["log_likelihood", name] = site["fn"].log_prob(site["value"])
        return fast, stated

    fast, stated = at_random_points(both)[0]
    arrays = labeled(statement.args[0], {name: each[None, None] for name, each in fast.items()})
    found = {(each.group, each.name): each.values for each in arrays}
    assert {name for _, name in set(stated) - set(found)} == {"ln_alpha", "beta", "sigma", "phi", "residual"}
    for key in set(stated) & set(found):
        assert found[key].ravel() == pytest.approx(stated[key].ravel(), rel=1e-6), key


def simulated(predictive):
    with jax.enable_x64():
        key = jax.random.key(0)
        return jax.tree.map(np.asarray, compiling(predictive, FOR_ONE_USE, key).result()(key))


@pytest.mark.parametrize("method", ["ricker", "beverton-holt"])
def test_a_curve_simulates_its_equation(method):
    known = {"ln_alpha": 1.5, "beta": 1e-4, "sigma": 0.4, "phi": -0.6}
    draws = {name: np.full(4000, value) for name, value in known.items()}
    simulate = Predictive(uncondition(broodbook.model(method, BROODS, ar1=True)), draws)
    crowding = 1e-4 * BROODS.spawners.to_numpy()
    ln_median = np.log(crowding / 1e-4) + 1.5 - (crowding if method == "ricker" else np.log1p(crowding))
    residual = simulated(simulate)["ln_recruits"] - ln_median
    assert np.abs(residual.mean(axis=0)).max() < 4 * 0.5 / np.sqrt(4000)
    assert residual.std() == pytest.approx(0.4 / np.sqrt(1 - 0.6**2), rel=0.02)
    assert np.corrcoef(residual[:, 1:].ravel(), residual[:, :-1].ravel())[0, 1] == pytest.approx(-0.6, abs=0.02)


def test_the_state_space_model_simulates_from_its_priors():
    method, table, settings = CASES["state-space, priors"]
    simulate = Predictive(uncondition(broodbook.model(method, table, **settings)), num_samples=500, parallel=True)
    drawn = simulated(simulate)
    assert all(np.isfinite(each).all() for each in drawn.values())
    assert (drawn["age_counts"].sum(axis=-1) == [50, 50, 50, 50, 50, 50, 40, 50]).all()
    errors = np.log(drawn["seen.weir"] / drawn["escapement"][:, [0, 1, 3, 5, 6, 7, 8, 9]])
    assert errors.std() == pytest.approx(0.1, rel=0.05)
    assert (drawn["sigma"] ** -2).mean() == pytest.approx(20 / 4, rel=0.04)
    assert drawn["scale.sonar"].shape == (500, 2) and 0 < drawn["scale.sonar"].min() < drawn["scale.sonar"].max() <= 1


def test_a_flat_prior_and_a_method_with_no_model_say_what_to_do():
    with pytest.raises(broodbook.BroodbookError, match="Give Predictive the posterior's draws"):
        Predictive(broodbook.model("ricker", BROODS), num_samples=1)(jax.random.key(0))
    with pytest.raises(broodbook.InputError, match=r"no NumPyro model.*beverton-holt"):
        broodbook.model("percentile", RUNS)
