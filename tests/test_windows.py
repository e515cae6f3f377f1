"""The commands, with Windows' drives, open files, litter and line ends imitated."""

import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path
from unicodedata import normalize

import pandas as pd
import pytest

import windows
from books import DATA, ROOT, cell, edit, small_book
from broodbook import InputError, fit
from broodbook.cli import main
from broodbook.files import remedy_for
from broodbook.inputs.book import find_book
from broodbook.inputs.folder import Folder
from broodbook.inputs.text import guessed_letters
from broodbook.methods.registry import METHODS
from broodbook.reviews.fits.archived_fits import ArchivedFits
from broodbook.reviews.fits.store import Store
from broodbook.reviews.plan import plan_book

pytestmark = [pytest.mark.xdist_group("windows"), pytest.mark.skipif(os.name == "nt", reason="It imitates Windows.")]
LITTER = ("Thumbs.db", "desktop.ini", ".DS_Store", "~$annual.xlsx", ".~lock.annual.csv#")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Built and archived on a mapped drive."""
    top = tmp_path_factory.mktemp("windows")
    book = small_book(top / "share", cell('creek.table("data")') + cell('creek.figure("history")'))
    mapped = f"both = Path('{top / 'Z'}'), Path('{book}'); drives(patch, *both); work_on_mapped_drive(patch, *both)"
    done = windows.run(book, mapped, "build")
    assert (done.returncode, "Wrote _build/manuscript.pdf" in done.stdout) == (0, True), done.stderr
    with pytest.MonkeyPatch.context() as patch:
        windows.drives(patch, top / "Z", book)
        windows.work_on_mapped_drive(patch, top / "Z", book)
        assert (main(["archive", "2026"]), main(["diff", "archive/2026.zip"])) == (0, 0)
    return book


@pytest.fixture
def book(built, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(built, tmp_path / "book"))
    return tmp_path / "book"


@pytest.fixture
def unbuilt(book, monkeypatch):
    """Lets a changed book be archived without a build, and without the bulk of its site."""
    shutil.rmtree(book / "_build/html/_static")
    monkeypatch.setattr("broodbook.archive.freeze.changes_since_build", lambda book: [])


def test_a_stock_is_added_on_a_mapped_drive_from_another(book, tmp_path, monkeypatch, cli):
    windows.drives(monkeypatch, tmp_path / "Z", book, DATA)
    windows.work_on_mapped_drive(monkeypatch, tmp_path / "Z", book)
    status, said, _ = cli("add", DATA / "bering-sockeye/annual.csv", "--name", "Lake", "--species", "sockeye")
    assert (status, "Wrote data/lake/stock.yml" in said, cli("check")[0]) == (0, True, 0)


def test_data_on_another_drive_build_and_an_edit_is_kept(book, tmp_path, monkeypatch, cli):
    other, scratch = shutil.copytree(book / "data/creek", tmp_path / "D"), shutil.move(book / "_build", tmp_path / "E")
    (book / "_build").symlink_to(scratch)
    edit(book / "data/creek/stock.yml", "annual.csv", str(other / "annual.csv"))
    (book / "_build/manuscript.docx").write_text("mine")
    windows.drives(monkeypatch, book, other)
    done = windows.run(book, f"drives(patch, '{other}')", "build")
    assert (done.returncode, "broodbook edits" in done.stderr) == (0, True), done.stderr
    assert [path.read_text() for path in book.glob("kept/*/*")] == ["mine"]
    status, _, told = cli("archive", "again")
    assert (status, "outside the book" in told) == (2, True), told
    edit(other / "annual.csv", "13680", "13681")
    assert f"{other / 'annual.csv'} (changed)" in cli("archive", "again")[2]


def test_outputs_linked_to_another_drive_are_refused(book, tmp_path, monkeypatch, cli):
    (book / "_build").symlink_to(shutil.move(book / "_build", tmp_path / "E"))
    windows.drives(monkeypatch, book)
    assert cli("build")[::2] == (2, "_build: This is a link to another drive. Remove the link.\n")


def test_open_files_are_all_named_before_the_wait(book, monkeypatch, cli):
    edit(book / "data/creek/annual.csv", "13680", "13681")
    windows.hold(monkeypatch, book / "_build/manuscript.pdf", book / "_build/html/manuscript.docx")
    status, _, told = cli("build", "--to", "docx")
    assert status == 1
    assert told.startswith("Cannot replace _build/html/manuscript.docx, _build/manuscript.pdf: It is open")


def test_litter_makes_nothing_stale_and_stays_out_of_the_archive(book, cli):
    for folder in ("data/creek", "chapters", "_build/html", "_build/tables"):
        for name in LITTER:
            (book / folder / name).write_text("litter")
    assert cli("archive", "again")[0] == 0
    with zipfile.ZipFile("archive/again.zip") as archive:
        assert not [name for name in archive.namelist() if name.endswith(LITTER)]


def test_a_stale_build_names_its_files(book, cli):
    edit(book / "data/creek/annual.csv", "13680", "13681")
    (book / "chapters/map.png").write_text("new")
    (book / "_build/html/index.html").unlink()
    told = cli("archive", "again")[2]
    assert "chapters/map.png (added), data/creek/annual.csv (changed), _build/html/index.html (removed)." in told


@pytest.mark.skipif(not shutil.which("git"), reason="It needs git.")
@pytest.mark.parametrize("own_attributes", [False, True])
def test_git_leaves_the_line_ends_of_a_new_book_alone(tmp_path, cli, own_attributes):
    (book := tmp_path / "book").mkdir()
    if own_attributes:
        (book / ".gitattributes").write_text("* text=auto\n")
    cli("new", book)
    tables = {"unix.csv": b"a\n1\n", "windows.csv": b"a\r\n1\r\n"}
    for name, content in tables.items():
        (book / "data" / name).write_bytes(content)
    for command in (["init"], ["add", "."], ["checkout-index", "--all", f"--prefix={tmp_path}/clone/"]):
        subprocess.run(["git", "-c", "core.autocrlf=true", *command], cwd=book, capture_output=True, check=True)
    assert {name: (tmp_path / "clone/data" / name).read_bytes() for name in tables} == tables
    assert (book / "data/.gitattributes" if own_attributes else book / ".gitattributes").read_bytes() == (
        ROOT / ".gitattributes"
    ).read_bytes()


def test_names_that_windows_reserves_or_confuses_are_avoided(book, tmp_path, cli):
    table = shutil.copy(DATA / "bering-sockeye/annual.csv", tmp_path / "aux.csv")
    assert cli("add", table, "--name", "Con", "--species", "coho")[0] == cli("archive", "nul")[0] == 2
    assert cli("add", table, "--name", "Lake", "--species", "coho")[0] == 0
    assert [path.name for path in book.glob("data/lake/*.csv")] == ["data-aux.csv"]


def test_an_archive_that_windows_could_not_unpack_is_warned_of(book, cli, unbuilt):
    for name in ("Annual.csv", "prn.txt", "why?.txt"):
        (book / "data/creek" / name).write_text("1")
    status, _, told = cli("archive", "again")
    assert status == 0
    assert all(f"data/creek/{name}" in told for name in ("Annual.csv", "annual.csv", "prn.txt", "why?.txt"))


def convert(folder, ending, pattern="*.csv"):
    for path in folder.rglob(pattern):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", ending))


def test_fits_of_a_released_archive_are_found_after_git_converts_line_ends(tmp_path, cli):
    shutil.unpack_archive(ROOT / "tests/archive/format-1.zip", tmp_path)
    root = tmp_path / "format-1/data"

    def analyses():
        return [each for plan in plan_book(find_book(root)) for each in plan.everything]

    store = Store.of_book(root)
    assert {each.origin for each in analyses()} == set(store.archived.index)
    convert(root, b"\r\n")
    assert not {each.origin for each in analyses()} & set(store.archived.index)
    assert [store.archived.name_of(each) for each in analyses()] == [each.title for each in analyses()]
    assert all(map(store.find, analyses()))
    status, _, told = cli("verify", root.parent)
    assert (status, "annual.csv: changed, but only in its line ends" in told) == (1, True)
    for path in root.glob("data/*/*.csv"):
        path.write_bytes(path.read_bytes() + b"\r\n")
    assert not any(map(store.archived.name_of, analyses()))


def test_converted_line_ends_are_matched_through_a_feed(tmp_path):
    settings = "name: Creek\nspecies: coho\nanalyses:\n  filled: {method: fill-counts, data: counts.csv}\n"
    small_book(tmp_path, "", settings + "  usual: {method: percentile, data: 'analysis:filled'}\n")
    shutil.copy(METHODS["fill-counts"].folder / "sample.csv", tmp_path / "data/creek/counts.csv")
    convert(tmp_path, b"\r\n")
    before = plan_book(find_book(tmp_path))[0].analyses["usual"]
    convert(tmp_path, b"\n")
    after = plan_book(find_book(tmp_path))[0].analyses["usual"]
    assert after.origins == before.origins[::-1] != before.origins


def test_an_analysis_with_a_reserved_name_is_archived_under_another(tmp_path):
    fits, result = ArchivedFits(tmp_path), fit("percentile", DATA / "bering-sockeye/annual.csv")
    fits.write([("origin", "creek/aux", result)])
    assert [path.name for path in tmp_path.glob("creek/*")] == ["_aux.json"]
    assert fits.named("creek/aux").estimates == result.estimates


@pytest.mark.parametrize(("written", "copied"), [("NFD", "NFD"), ("NFC", "NFD"), ("NFD", "NFC")])
def test_an_archive_verifies_with_accents_spelled_either_way_and_litter(book, cli, unbuilt, written, copied):
    name = normalize(written, "Rivière.csv")
    (book / "data/creek" / name).write_text("1")
    assert (cli("archive", "again")[0], cli("verify", "archive/again.zip")[0]) == (0, 0)
    shutil.unpack_archive("archive/again.zip", "copy")
    folder = Path("copy/again/data/data/creek")
    (folder / name).rename(folder / normalize(copied, name))
    for litter in (*LITTER, "._annual.csv"):
        (folder / litter).write_text("litter")
    assert (cli("verify", "copy/again")[0], cli("verify", shutil.make_archive("copy", "zip", "copy"))[0]) == (0, 0)
    (folder / normalize(copied, name)).write_text("2")
    assert "Rivière.csv: changed\n" in cli("verify", "copy/again")[2]


@pytest.mark.parametrize("typed", [normalize("NFD", "sub/Rivière.csv"), "SUB/rivière.CSV", "sub\\Rivière.csv"])
def test_a_file_is_found_by_the_name_that_found_it_on_another_system(tmp_path, typed):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/Rivière.csv").write_text("1")
    assert Folder(tmp_path, "").read(typed) == b"1"
    with pytest.raises(InputError, match="outside the archive"):
        Folder(tmp_path, "", within=tmp_path / "other").read(typed)


@pytest.mark.parametrize(("encoding", "word"), [("cp1251", "Камчатка"), ("cp1250", "Łosoś"), ("cp932", "北海道")])
def test_text_in_a_code_page_is_never_garbled_in_silence(book, cli, encoding, word):
    files = ("_config.yml", "_toc.yml", "chapters/creek.md", "data/creek/stock.yml")
    for path in map(book.joinpath, files):
        path.write_text(f"{path.read_text()}# {word}\n", encoding, newline="\r\n")
    status, _, told = cli("check")
    assert status == 0
    assert all(re.search(rf"WARNING: {name}, line \d+: The file is not in UTF-8", told) for name in files)
    assert cli("add", DATA / "bering-sockeye/annual.csv", "--name", "Lake", "--species", "coho")[0] == 0
    assert f"# {word}\r\n".encode(encoding) in (book / "_toc.yml").read_bytes()


def test_windows_quotes_and_dashes_are_no_guess(write):
    assert guessed_letters(write("The “weir”, 1990–2020.".encode("cp1252")), "notes.md") == []


def test_a_table_with_the_line_ends_that_pandas_writes_on_windows_gives_the_same_goal(monkeypatch):
    counts = pd.read_csv(DATA / "bering-sockeye/annual.csv")
    usual = fit("percentile", counts).estimates
    monkeypatch.setattr(os, "linesep", "\r\n")
    assert fit("percentile", counts).estimates == usual


def test_a_path_too_long_and_a_held_file_have_their_own_remedies():
    assert "shorter path" in remedy_for(FileNotFoundError(2, "No such file", str(Path(*["folder"] * 40))))
    assert "close it" in remedy_for(PermissionError(13, "Permission denied", "counts.xlsx"))
