"""The diagnostics against ArviZ's, which is the reference; and the one import of that library."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import signal, stats

from broodbook.statistics.bayes import diagnostics
from broodbook.statistics.bayes.for_arviz import arviz
from broodbook.statistics.bayes.importance import leave_one_out


def chains(phi, length, seed=0):
    return signal.lfilter([1], [1, -phi], np.random.default_rng(seed).normal(size=(4, length)))


CASES = {
    "independent": chains(0, 1000),
    "slow": chains(0.97, 1000),
    "alternating": chains(-0.9, 501),
    "apart": chains(0.3, 300) + np.arange(4)[:, None],
    "of unlike spread": chains(0, 300) * np.arange(1, 5)[:, None],
    "long-tailed": np.exp(3 * chains(0.5, 777)),
    "tied": np.maximum(chains(0.5, 400), 0),
    "rejecting": chains(0, 200).repeat(3, axis=1),
    **{f"{length} draws, {seed}": chains(0.4, length, seed) for length in (4, 5, 7, 10, 13, 20) for seed in range(3)},
}


@pytest.mark.parametrize("case", CASES)
def test_they_are_those_of_arviz(case):
    draws = CASES[case]
    found = diagnostics.diagnose({"x": draws}, {}, np.zeros(draws.shape, bool))["parameters"]["x"]
    expected = {"rhat": arviz.rhat(draws), "bulk_ess": arviz.ess(draws), "tail_ess": arviz.ess(draws, method="tail")}
    assert found == pytest.approx(expected, rel=1e-9)
    assert diagnostics.mean_ess(draws) == pytest.approx(arviz.ess(draws, method="mean"), rel=1e-9)
    error = np.ravel(arviz.mcse(draws, method="median"))[0]
    assert diagnostics.monte_carlo_errors({"x": draws}) == {"x": pytest.approx(error, rel=1e-9)}


def test_chains_that_never_moved_fail_and_have_no_density():
    still = np.ones((4, 100))
    assert (diagnostics.rhat(still), diagnostics.rhat(still * np.arange(4)[:, None])) == (99, 99)
    assert diagnostics.monte_carlo_errors({"still": still, "lost": still * np.nan}) == {"still": 0}
    assert not diagnostics.smoothed(still.ravel(), np.linspace(0, 2, 5)).any()


@pytest.mark.parametrize("length", [5, 30, 1000])
def test_leave_one_out_is_that_of_arviz(length):
    log_likelihood = stats.norm.logpdf([0, 0.5, -2, 4, 12], 0.3 * chains(0.5, length)[..., None])
    efficiency = min(arviz.ess(log_likelihood.sum(axis=-1), method="mean") / (4 * length), 1)
    with pytest.warns(UserWarning, match="shape parameter"):
        theirs = arviz.loo(arviz.from_dict(log_likelihood={"y": log_likelihood}), pointwise=True, reff=efficiency)
    elpd, pareto_k, p_loo = leave_one_out(log_likelihood)
    assert elpd == pytest.approx(theirs.loo_i.to_numpy(), rel=1e-9)
    assert pareto_k == pytest.approx(np.fmin(theirs.pareto_k.to_numpy(), 99), rel=1e-9)
    assert p_loo == pytest.approx(theirs.p_loo, rel=1e-9)


@pytest.mark.parametrize("true", [stats.norm(3e-5, 1e-5), stats.halfnorm(), stats.lognorm(0.5), stats.uniform()])
def test_a_smoothed_density_is_near_the_true_one_even_at_a_bound(true):
    draws = true.ppf(np.linspace(0, 1, 10_002)[1:-1])
    grid = np.linspace(*true.ppf([0.002, 0.998]), 60)
    assert diagnostics.smoothed(draws, grid) == pytest.approx(true.pdf(grid), abs=0.05 * true.pdf(grid).max())


RACE = """
import pathlib, platformdirs, sys

platformdirs.user_cache_dir = lambda *names: sys.argv[1]
replace, lost = pathlib.Path.replace, []

def after_another_worker(self, target):
    if str(self.parent) == sys.argv[1]:
        lost.append(replace(self, target))
    return replace(self, target)

pathlib.Path.replace = after_another_worker
from broodbook.statistics.bayes.for_arviz import arviz
print(len(lost), arviz.ess.__name__)
"""


def test_arviz_is_imported_though_another_process_takes_the_file_of_its_daily_notice(tmp_path):
    done = subprocess.run([sys.executable, "-c", RACE, tmp_path], capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr) == ("1 ess\n", "")
