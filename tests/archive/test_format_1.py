"""Every version must open format-1.zip, so it is never made again.

It has the Coghill and Bering sockeye tables of Joy et al. (2021b).
To keep it small, its site was removed and its manifests redone.
"""

import json
import shutil
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import pytest

from books import edit, squeezed, texts
from broodbook.archive.changes import changes
from broodbook.archive.cycle import archived
from broodbook.cli import main
from broodbook.inputs.bag import open_bag
from commands import run

ARCHIVE = Path(__file__).with_name("format-1.zip")


def test_it_verifies_and_its_refit_agrees(capsys):
    assert main(["verify", str(ARCHIVE), "--rerun"]) == 0
    assert "all 4 analyses agree" in capsys.readouterr().out


def test_an_estimate_that_it_lacks_is_no_change():
    with open_bag(ARCHIVE, "format-1.zip") as bag, archived(bag) as old:
        stocks = deepcopy(old.stocks)
        estimates = next(each for each in stocks["creek"]["analyses"].values() if each["diagnostics"])["estimates"]
        estimates |= {"s_gen": {"value": 9000}, "s_gen_recent": {"value": 8000}}
        assert changes(old, replace(old, stocks=stocks))["stocks"] == {}
        del estimates["s_eq"]
        assert list(changes(old, replace(old, stocks=stocks))["stocks"]) == ["creek"]


def test_it_builds_its_own_numbers_and_serves_as_the_previous_cycle(tmp_path):
    shutil.unpack_archive(ARCHIVE, tmp_path)
    book = tmp_path / "format-1/data"
    shutil.copy(ARCHIVE, book)
    edit(book / "_config.yml", "sphinx:", "manuscript: {previous_cycle: format-1.zip}\nsphinx:")
    done = run(book, "build")
    assert (done.returncode, "4 fits are the archive's own" in done.stderr) == (0, True), done.stderr
    old, new = (
        json.loads((book / each / "results.json").read_text())["stocks"]["creek"] for each in ("outputs", "_build")
    )
    assert {name: each["estimates"] for name, each in new["analyses"].items()} == {
        name: each["estimates"] for name, each in old["analyses"].items()
    }
    assert new["goals"][0]["recommended"] == [38_000, 86_000]
    measured, archived = (each["goals"][0]["performance"]["risk"]["recommended"]["lower"] for each in (new, old))
    assert measured == pytest.approx(archived, rel=1e-9)
    for text in map(squeezed, texts(book).values()):
        assert squeezed("The original analysis, of 1962–2005, is unchanged.") in text
        assert "60,600" in text
    assert json.loads(run(book, "diff", ARCHIVE, "--json").stdout)["stocks"] == {}
