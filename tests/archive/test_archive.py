import hashlib
import json
import re
import shutil
import warnings
import zipfile
from dataclasses import replace
from functools import reduce
from operator import getitem

import pytest

from books import DATA, cell, edit, small_book, squeezed, texts
from broodbook.archive.consistency import inconsistencies
from broodbook.archive.cycle import archived
from broodbook.archive.rerun import moved_bounds
from broodbook.cli import main
from broodbook.inputs.bag import open_bag
from broodbook.reviews.fits.archived_fits import ArchivedFits
from broodbook.statistics.bayes.for_arviz import arviz
from commands import run

pytestmark = pytest.mark.xdist_group("archive")
STOCK = """name: Creek sockeye
species: sockeye
analyses:
  ricker: {method: ricker, data: broods.csv, years: -2005}
  usual: {method: percentile, data: annual.csv}
  risk: {method: risk, data: annual.csv}
goals: [{round_to: 1000}]
"""
RESULTS, FIT = "data/outputs/results.json", "data/archived-fits/creek/ricker.json"
CHAPTER = cell('creek.table("parameters")') + cell('creek.figure("spawner-recruit")') + cell('creek.figure("profiles")')


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    book = small_book(
        tmp_path_factory.mktemp("cycle"),
        CHAPTER + "```{standard-sensitivities}\n```\n" + cell('count = open("../extra.csv").read()'),
        STOCK.replace("-2005", "1962-2005"),
    )
    shutil.copy(DATA / "coghill-sockeye/brood_table.csv", book / "data/creek/broods.csv")
    (book / "extra.csv").write_text("1")
    for command in (("build",), ("archive", "2011")):
        done = run(book, *command)
        assert done.returncode == 0, done.stderr
    return book


@pytest.fixture
def book(original, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(original, tmp_path / "book"))
    return tmp_path / "book"


@pytest.fixture
def unpacked(book, tmp_path):
    shutil.unpack_archive(book / "archive/2011.zip", tmp_path / "unpacked")
    return tmp_path / "unpacked/2011"


def resealed(bag, name, old, new):
    """Changes a file, and the manifests to match."""
    for path, manifest in (
        (bag / name, "manifest-sha256.txt"),
        (bag / "manifest-sha256.txt", "tagmanifest-sha256.txt"),
    ):
        before = hashlib.sha256(path.read_bytes()).hexdigest()
        edit(path, old, new)
        old, new = before, hashlib.sha256(path.read_bytes()).hexdigest()
        last = manifest
    edit(bag / last, old, new)
    return bag


def test_it_is_a_valid_bag_with_all_its_parts_and_nothing_of_this_machine(original, unpacked):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import bagit

        bag = bagit.Bag(str(unpacked))
        assert bag.validate()
    assert bag.info["Broodbook-Archive-Format"] == "1"
    payload = unpacked / "data"
    for name in (
        "README.txt",
        "chapters/creek.md",
        "data/creek/stock.yml",
        "outputs/manuscript.docx",
        "outputs/html/index.html",
    ):
        assert (payload / name).is_file()
    assert f"arviz=={arviz.__version__}\n" in (payload / "requirements.txt").read_text()
    posterior = arviz.from_netcdf(payload / "archived-fits/creek/ricker.nc").posterior
    estimates = json.loads((payload / "outputs/results.json").read_text())["stocks"]["creek"]["analyses"]["ricker"][
        "estimates"
    ]
    assert float(posterior["s_msy"].median()) == pytest.approx(estimates["s_msy"]["value"], rel=1e-12)
    for path in (each for each in unpacked.rglob("*") if each.is_file()):
        content = path.read_bytes()
        assert not content.startswith(b"\x80") and str(original).encode() not in content, path


def test_a_stale_build_and_a_taken_name_are_refused(book, capsys):
    before = (book / "archive/2011.zip").read_bytes()
    assert (main(["archive", "2011"]), main(["archive", "../x"])) == (2, 2)
    outputs = ("manuscript.docx", "html/chapters/creek.html", "tables/creek-parameters.csv")
    for path in map(
        book.joinpath,
        ("chapters/creek.md", "data/creek/annual.csv", "extra.csv", *(f"_build/{each}" for each in outputs)),
    ):
        content = path.read_bytes()
        path.write_bytes(content + b"\n")
        assert main(["archive", "again"]) == 1
        assert "stale" in capsys.readouterr().err
        path.write_bytes(content)
    shutil.rmtree(book / "_build/fits")
    assert main(["archive", "again"]) == 1
    assert [path.read_bytes() for path in book.glob("archive/*")] == [before]


def test_verify_names_what_differs(book, capsys):
    assert main(["verify", "archive/2011.zip"]) == 0
    with zipfile.ZipFile("archive/2011.zip") as good, zipfile.ZipFile("bad.zip", "w") as bad:
        for name in good.namelist():
            if not name.endswith("manuscript.pdf"):
                bad.writestr(name, good.read(name) + b" " * name.endswith(("annual.csv", "bag-info.txt")))
        bad.writestr("2011/data/extra.txt", "x")
        bad.writestr("2011/../escape.txt", "x")
    capsys.readouterr()
    assert main(["verify", "bad.zip", "--rerun"]) == 1
    told = capsys.readouterr().err
    for words in (
        "creek/annual.csv: changed",
        "bag-info.txt: changed",
        "outputs/manuscript.pdf: missing",
        "extra.txt: not in",
        "escape.txt: not in",
    ):
        assert words in told
    assert (main(["verify", "_toc.yml"]), main(["verify", "chapters"])) == (2, 2)


def test_a_rerun_agrees_runs_no_chapter_and_catches_results_that_the_data_do_not_give(unpacked, tmp_path, capsys):
    resealed(unpacked, "data/chapters/creek.md", "import broodbook", f"open({str(tmp_path / 'ran')!r}, 'w')")
    resealed(unpacked, "data/data/creek/stock.yml", "years: 1962-2005", "years: 1962-2005, seed: 7")
    assert main(["verify", str(unpacked), "--rerun"]) == 0
    assert "all 3 analyses agree" in capsys.readouterr().out
    assert not (tmp_path / "ran").exists()
    resealed(unpacked, "data/data/creek/annual.csv", "13680", "13681")
    resealed(unpacked, "data/data/creek/stock.yml", "seed: 7", "lognormal_correction: false")
    assert main(["verify", str(unpacked), "--rerun"]) == 1
    told = capsys.readouterr().err
    assert "creek/ricker: s_msy was" in told
    assert "creek/usual: escapement of 1988 was 13680, and is now 13681" in told
    resealed(unpacked, "data/data/creek/stock.yml", "data: annual.csv", f"data: {DATA / 'bering-sockeye/annual.csv'}")
    assert main(["verify", str(unpacked), "--rerun"]) == 2
    assert "lies outside the archive" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("files", "path", "message"),
    [
        ([RESULTS], "goals/0/recommended/0", "at goals/0/recommended/0, but the archived fits give"),
        ([RESULTS], "analyses/ricker/estimates/s_msy/upper", "at analyses/ricker/estimates/s_msy/upper"),
        ([RESULTS, FIT], "analyses/ricker/estimates/s_msy/upper", "s_msy/upper is .* but the archived draws give"),
        ([RESULTS, FIT], "analyses/ricker/tables/profiles/yield/50", "profiles/yield/50 is"),
    ],
)
def test_a_result_altered_with_its_checksums_redone_is_caught(unpacked, files, path, message):
    for name in files:
        content = json.loads(old := (unpacked / name).read_text())
        *keys, last = (int(key) if key.isdigit() else key for key in path.split("/")[2 * (name == FIT) :])
        reduce(getitem, keys, content if name == FIT else content["stocks"]["creek"])[last] *= 0.9
        resealed(unpacked, name, old, json.dumps(content))
    with open_bag(unpacked, "2011") as bag, archived(bag) as cycle:
        assert re.search(message, "\n".join(inconsistencies(cycle.plans["creek"], cycle.stocks["creek"], cycle.fits)))
    assert path != "goals/0/recommended/0" or main(["verify", str(unpacked), "--rerun"]) == 1


def test_a_narrowed_interval_is_not_taken_for_noise(unpacked):
    result = ArchivedFits(unpacked / "data/archived-fits").named("creek/ricker")
    s_msy = result.estimates["s_msy"]
    narrowed = replace(result, estimates=result.estimates | {"s_msy": replace(s_msy, lower=1.15 * s_msy.lower)})
    assert list(moved_bounds(result, result)) == []
    assert [each.partition(" was")[0] for each in moved_bounds(narrowed, result)] == ["the lower bound of s_msy"]


def test_a_truncated_or_swollen_zip_is_refused(book, monkeypatch, capsys):
    content = (book / "archive/2011.zip").read_bytes()
    (book / "short.zip").write_bytes(content[: len(content) // 2])
    assert main(["verify", "short.zip"]) == 2
    assert "short.zip: Cannot open the archive" in capsys.readouterr().err
    monkeypatch.setattr("broodbook.inputs.bag.LARGEST_UNPACKED", len(content))
    assert (main(["verify", "archive/2011.zip"]), main(["diff", "archive/2011.zip"])) == (2, 2)
    assert capsys.readouterr().err.count("It unpacks to over") == 2


def test_a_later_format_is_refused(unpacked, capsys):
    before = hashlib.sha256((unpacked / "bag-info.txt").read_bytes()).hexdigest()
    edit(unpacked / "bag-info.txt", "Format: 1", "Format: 2")
    edit(
        unpacked / "tagmanifest-sha256.txt",
        before,
        hashlib.sha256((unpacked / "bag-info.txt").read_bytes()).hexdigest(),
    )
    assert main(["verify", str(unpacked)]) == 2
    assert "has format 2" in capsys.readouterr().err


def test_unpacked_it_builds_the_very_same_numbers_without_sampling(original, unpacked):
    done = run(unpacked / "data", "build")
    assert (done.returncode, "sampling" in done.stderr) == (0, False), done.stderr
    assert (unpacked / "data/_build/results.json").read_bytes() == (original / "_build/results.json").read_bytes()
    assert texts(unpacked / "data") == texts(original)
    assert main(["verify", str(unpacked)]) == 0


def diff(capsys, *archives):
    capsys.readouterr()
    assert main(["diff", *archives, "--json"]) == 0
    return json.loads(capsys.readouterr().out)["stocks"]


def test_diff_tells_noise_from_change(book, capsys):
    assert diff(capsys, "archive/2011.zip") == diff(capsys, "archive/2011.zip", "archive/2011.zip") == {}
    edit(book / "data/creek/stock.yml", "1962-2005", "1962-2005, seed: 2")
    edit(book / "data/creek/annual.csv", "1988,13680", '1988,"13,680"')
    found = diff(capsys, "archive/2011.zip")["creek"]
    assert (found["data"], found["settings"]) == ([], [{"analysis": "ricker", "setting": "seed", "old": 1, "new": 2}])
    assert {each["verdict"] for each in found["estimates"]} == {"noise"}


def test_a_revised_cell_is_found_under_a_renamed_header(book, capsys):
    edit(book / "data/creek/annual.csv", "escapement", "spawners")
    edit(book / "data/creek/annual.csv", "1988,13680", "1988,13690")
    (found,) = diff(capsys, "archive/2011.zip")["creek"]["data"]
    assert found["cells"] == [{"year": 1988, "column": "spawners", "old": 13680, "new": 13690}]


def test_a_changed_method_is_told_and_a_lost_original_is_warned_of(book):
    edit(book / "_config.yml", "sphinx:", "manuscript: {previous_cycle: archive/2011.zip}\nsphinx:")
    edit(book / "data/creek/stock.yml", "method: ricker,", "method: beverton-holt,")
    assert "has no like curve" not in run(book, "build", "--to", "html").stderr
    page = (book / "_build/html/chapters/creek.html").read_text("utf-8")
    assert all(words in page for words in ("the original used the Bayesian Ricker curve", "Original (Ricker, 1962"))
    edit(book / "data/creek/stock.yml", "  ricker:", "  renamed:")
    assert "WARNING: archive/2011.zip has no like curve" in run(book, "build", "--to", "html").stderr


def test_the_next_cycle_shows_the_original_beside_the_update(book, capsys):
    edit(book / "data/creek/stock.yml", "1962-2005", "1962-2014")
    edit(book / "data/creek/annual.csv", "1988,13680", "2020,100,5\n1988,13690")
    edit(book / "_config.yml", "sphinx:", "manuscript: {previous_cycle: archive/2011.zip}\nsphinx:")
    assert run(book, "build").returncode == 0
    found = diff(capsys, "archive/2011.zip")["creek"]
    assert found["data"] == [
        {
            "file": "annual.csv",
            "status": "changed",
            "years_added": [2020],
            "cells": [{"year": 1988, "column": "escapement", "old": 13680, "new": 13690}],
        }
    ]
    s_msy = next(each for each in found["estimates"] if each["estimate"] == "s_msy")
    assert s_msy["verdict"] == "real"
    assert (s_msy["old"], s_msy["new"]) == pytest.approx((59_677, 55_863), rel=0.05)  # Joy et al. (2021b), Table 6
    assert "proposed" in [each["part"] for each in found["goals"]]
    for form, text in texts(book).items():
        for words in (
            "Original (1962–2005)",
            "Update (1962–2014)",
            f"SMSY {round(s_msy['old'], -2):,.0f}",
            f"put SMSY at {round(s_msy['old'], -2):,.0f}.",
            f"The update, of 1962–2014, puts it at {round(s_msy['new'], -2):,.0f}, a fall of",
            "hollow points are the original",
            "Since the last review",
        ):
            assert squeezed(words).lower() in squeezed(text).lower(), (form, words)
    assert main(["diff", "archive/2011.zip"]) == 0
    assert "Revised escapement of 1988: 13,680 -> 13,690" in capsys.readouterr().out
    assert main(["archive", "2020"]) == 0
    assert diff(capsys, "archive/2011.zip", "archive/2020.zip")["creek"] == found
