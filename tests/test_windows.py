"""The commands, with Windows' drives, open files, litter and line ends imitated."""

import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

import windows
from books import DATA, ROOT, cell, edit, small_book
from broodbook.cli import main
from broodbook.files import remedy_for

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


def test_an_archive_that_windows_could_not_unpack_is_warned_of(book, monkeypatch, cli):
    for name in ("Annual.csv", "prn.txt", "why?.txt"):
        (book / "data/creek" / name).write_text("1")
    monkeypatch.setattr("broodbook.archive.freeze.changes_since_build", lambda book: [])
    status, _, told = cli("archive", "again")
    assert status == 0
    assert all(f"data/creek/{name}" in told for name in ("Annual.csv", "annual.csv", "prn.txt", "why?.txt"))


def test_a_path_too_long_and_a_held_file_have_their_own_remedies():
    assert "shorter path" in remedy_for(FileNotFoundError(2, "No such file", str(Path(*["folder"] * 40))))
    assert "close it" in remedy_for(PermissionError(13, "Permission denied", "counts.xlsx"))
