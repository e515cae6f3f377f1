"""Whatever draws a method names reach ArviZ: from the fit, from the store and from an archive. These are made up."""

import os
import shutil
from dataclasses import replace

import numpy as np
import pytest

import broodbook
from books import ROOT
from broodbook.archive.consistency import stray_medians
from broodbook.reviews.fits.archived_fits import FOLDER, ArchivedFits
from broodbook.reviews.fits.store import Store
from broodbook.statistics.bayes.for_arviz import arviz
from broodbook.statistics.labeled import drawn, given
from broodbook.statistics.result import Result, summarize_years

YEARS, AGES = [1990, 1991, 1993], [3, 4]


@pytest.fixture(scope="module")
def result():
    def draws(*shape):
        return random.lognormal(size=(4, 1100, *shape))

    random = np.random.default_rng(0)
    walk, by_age = draws(3), draws(3, 2)
    return Result(
        "ricker",
        {"lognormal_correction": False, "s_msy": "lambert"},
        series={"walk": summarize_years(YEARS, walk), "by_age.4": summarize_years(YEARS, by_age[..., 1])},
        diagnostics={"chains": 4},
        draws={"ln_alpha": draws(), "beta": draws(), "effects": draws(2)},
        arrays=[
            drawn("late", draws(2), year=YEARS[1:]),
            drawn("walk", walk, year=YEARS),
            drawn("by_age", by_age, year=YEARS, age=AGES),
            drawn("diverging", draws() > 10, "sample_stats"),
            drawn("seen.weir-count", -draws(3), "log_likelihood", year=YEARS),
            given("seen.weir-count", [5, 6, 7], year=YEARS),
            given("genetics", [8.5, 1.5], stock=["this", "others"]),
        ],
    )


def archived(result, folder):
    ArchivedFits(folder).write([("origin", "creek/fit", result)])
    return ArchivedFits(folder).named("creek/fit")


def test_draws_are_labeled_and_have_no_gaps(result):
    found = result.inference_data()
    assert set(found.groups()) == {"posterior", "sample_stats", "log_likelihood", "observed_data"}
    assert found.posterior["by_age"].dims == ("chain", "draw", "year", "age")
    median = found.posterior["by_age"].sel(year=1993, age=4).median()
    assert float(median) == pytest.approx(result.series["by_age.4"][1993].value, rel=1e-6)
    assert found.posterior["late"]["late_year"].values.tolist() == [1991, 1993]
    assert np.isfinite(arviz.summary(found)).all(axis=None)
    assert found.observed_data["genetics"].sel(stock="this") == 8.5


def test_the_store_gives_them_all_back_and_reads_them_only_when_asked(result, tmp_path):
    Store(tmp_path).save("key", result)
    stored = Store(tmp_path).load("key")
    assert set(stored.draws) == set(result.draws)
    for group, dataset in result.inference_data().items():
        assert stored.inference_data()[group].identical(dataset)
    (tmp_path / "key.npz").unlink()
    with pytest.raises(broodbook.BroodbookError, match=r"key\.npz cannot be read"):
        stored.inference_data()


def test_the_oldest_unused_fits_are_pruned(tmp_path, monkeypatch):
    for age, name in enumerate(["undone", "older", "oldest", "used"]):
        (path := tmp_path / f"{name}.npz").write_bytes(bytes(100))
        os.utime(path, (1e9 - age, 1e9 - age))
    monkeypatch.setattr("broodbook.reviews.fits.store.UNUSED_BYTES", 150)
    Store(tmp_path).prune({"used"})
    assert {path.stem for path in tmp_path.iterdir()} == {"undone", "used"}


def test_an_archive_keeps_every_parameter_and_a_thousand_whole_draws(result, tmp_path):
    once = archived(result, tmp_path / "once")
    assert set(once.draws) == set(result.draws) and (once.draws["effects"] == result.draws["effects"]).all()
    for each in (once, archived(once, tmp_path / "twice")):
        kept = each.inference_data()
        for group, dataset in result.inference_data().sel(draw=range(0, 1000, 4)).items():
            assert kept[group][list(dataset)].equals(dataset)
    plain = arviz.from_netcdf(tmp_path / "once/creek/fit.nc")
    assert (plain.posterior["s_msy"].shape, plain.thinned_posterior["walk"].shape) == ((4, 1100), (4, 250, 3))


def test_a_yearly_median_that_its_archived_draws_do_not_give_is_found(result, tmp_path):
    kept = archived(result, tmp_path)
    assert list(stray_medians(kept)) == []
    for name in kept.series:
        rows = kept.series[name] | {1991: replace(kept.series[name][1991], value=1.5)}
        assert list(stray_medians(replace(kept, series={name: rows}))) == [(name, 1991)]


def test_an_archive_with_no_yearly_draws_gives_what_it_has(tmp_path):
    shutil.unpack_archive(ROOT / "tests/archive/format-1.zip", tmp_path)
    fits = ArchivedFits(tmp_path / "format-1/data" / FOLDER)
    old = fits.named("creek/ricker")
    for each in (old, archived(old, tmp_path / "again")):
        found = each.inference_data()
        assert found.groups() == ["posterior"] and found.posterior["s_msy"].size == old.diagnostics["draws"]
        assert float(found.posterior["s_msy"].median()) == pytest.approx(old.estimates["s_msy"].value, rel=1e-12)
    with pytest.raises(broodbook.BroodbookError, match="risk method is not Bayesian"):
        fits.named("creek/risk").inference_data()
