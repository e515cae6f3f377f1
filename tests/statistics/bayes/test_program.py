"""Which fits share a compiled program, and that a kept one gives what a new one does."""

import json
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest

import broodbook
from books import DATA
from broodbook.methods.registry import METHODS
from broodbook.methods.state_space.inputs import inputs_of
from broodbook.reviews.fits.result_json import to_json
from broodbook.reviews.standalone import standalone_analysis
from broodbook.statistics.bayes import cache, program
from broodbook.statistics.bayes.outline import Outline
from broodbook.statistics.bayes.runtime import Saved
from simulation import brood_table

BROODS = brood_table(3, 30, 1.5, 1e-4, 0, 0.5).round()
OTHER_BROODS = brood_table(4, 41, 1.1, 1e-6, 0, 0.7).round()


def fitted(method, table, **settings):
    """The result, and whether it took compiling."""
    said = []
    return standalone_analysis(method, table, None, {"draws": 100, **settings}).run(said.append), "compiling" in said


def test_a_kept_program_gives_the_draws_of_a_new_one_with_no_jax_or_arviz(tmp_path, monkeypatch):
    monkeypatch.setenv("BROODBOOK_CACHE", str(tmp_path))
    monkeypatch.setattr(program, "_in_memory", {})
    assert fitted("beverton-holt", OTHER_BROODS)[1]
    BROODS.to_csv(path := tmp_path / "broods.csv", index=False)
    new, compiled = fitted("beverton-holt", path)
    command = [sys.executable, "-X", "importtime", "-m", "broodbook", "fit", "beverton-holt", path, "--draws", "100"]
    done = subprocess.run([*command, "--json"], capture_output=True, text=True, check=True)
    assert (compiled, "compiling" in done.stderr) == (False, False)
    assert json.loads(done.stdout) == json.loads(json.dumps(to_json(new)))
    imported = set(re.findall(r"(?m)\| +(\w+)$", done.stderr))
    assert imported & {"arviz", "jax", "jaxlib", "numpyro", "xarray"} == {"jaxlib"}


def test_the_numbers_of_a_prior_are_not_compiled_in():
    for median in (5e-5, 2e-4):
        prior = {"distribution": "lognormal", "median": median, "sd": 0.001}
        result, compiled = fitted("beverton-holt", BROODS, priors={"beta": prior})
        assert result.estimates["beta"].value == pytest.approx(median, rel=0.01)
    assert not compiled


def test_a_program_that_does_not_load_is_passed_over(monkeypatch):

    for kept in (b"no pickle", pickle.dumps((3, *[Saved(b"no machine code", [], [], ())] * 2))):
        monkeypatch.setattr(cache, "load", lambda description, kept=kept: kept)
        assert program._loaded("any") is None


def test_a_curve_of_ones_own_is_never_looked_for_or_kept(monkeypatch):
    class Compiling(Exception):
        pass

    def stop(model, outline):
        raise Compiling

    monkeypatch.setattr("broodbook.statistics.bayes.compiling.Model.compile", stop)
    monkeypatch.delattr(cache, "load")
    with pytest.raises(Compiling):
        broodbook.fit("curve", BROODS, model=METHODS["curve"].folder / "hockey_stick.py")
    with pytest.raises(AssertionError):
        program.program_for(lambda: None, (), print)


def test_other_counts_have_the_same_outline_and_another_model_has_not():
    def outline(**settings):
        analysis = standalone_analysis("state-space", DATA / "copper-chinook/stock.yml", "full", settings)
        return Outline.split(inputs_of(analysis.data, analysis.settings))[0].text

    usual = outline()
    assert outline(ages={"sample_size": 50}, seed=5, harvests={"above-sonar": {"cv": 0.2}}) == usual
    assert outline(observations={"tower": {"column": "gulkana_aerial"}}) == usual  # with other years missing
    changes = [{"ar1": False}, {"maturity": "constant"}, {"years": "1981-2018"}, {"observations": {"aerial": None}}]
    changes += [{"priors": {"ln_alpha": {"distribution": "uniform", "lower": 0, "upper": top}}} for top in (3, 4)]
    assert len({usual, *(outline(**each) for each in changes)}) == 1 + len(changes)


def test_an_outline_holds_all_but_the_floats_or_refuses():
    long = np.arange(5000)
    outline, numbers = Outline.split((long, ("a", np.ones(2))))
    assert outline.text != Outline.split((np.where(long == 2500, 0, long), ("a", np.ones(2))))[0].text
    assert (len(numbers), outline.filled(["given"])[1]) == (1, ("a", "given"))
    with pytest.raises(TypeError, match="cannot hold a dict"):
        Outline.split(({"a": np.ones(2)},))


def test_an_option_that_xla_lacks_is_dropped_alone(monkeypatch):
    from broodbook.statistics.bayes.compiling import compiling, jax

    tried, compile_ = [], jax.stages.Lowered.compile
    monkeypatch.setattr(jax.stages.Lowered, "compile", lambda self, each: tried.append(each) or compile_(self, each))
    known = {"xla_backend_optimization_level": 1}
    assert compiling(lambda x: x + 1, {"xla_unheard_of": True} | known, np.float32(1)).result()(np.float32(1)) == 2
    assert tried[-1] == known
