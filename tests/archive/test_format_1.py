"""Every version must open format-1.zip, so it is never made again.

It has the Coghill and Bering sockeye tables of Joy et al. (2021b).
To keep it small, its site was removed and its manifests redone.
"""

import json
import shutil
from pathlib import Path

import pytest

from books import edit, run, squeezed, texts
from broodbook.cli import main

ARCHIVE = Path(__file__).with_name("format-1.zip")


def test_it_verifies_and_its_refit_agrees(capsys):
    assert main(["verify", str(ARCHIVE), "--rerun"]) == 0
    assert "all 4 analyses agree" in capsys.readouterr().out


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
