"""A build never destroys a person's work, and unedited outputs leave nothing behind."""

import hashlib
import json
import os
import shutil
from pathlib import Path

import pytest

import windows
from broodbook import BroodbookError
from broodbook.manuscript.outputs import clean, only_build, publish, staging

FILES = (
    "html/.buildinfo",
    "html/index.html",
    "html/manuscript.docx",
    "manuscript.docx",
    "manuscript.pdf",
    "tables/a.csv",
)
WORK = (*FILES[1:], "html/chapters/notes.txt", "tables/.notes", "review-copy.pdf")


def build(book, draft, files=FILES, sources=None, meanwhile=lambda: None):
    """Publishes made-up outputs. Returns what the user is told."""
    told, folder = [], book / "_build"
    with only_build(folder, lambda title, message: told.append(message)), staging(folder) as stage:
        for name in files:
            save(stage / name, f"{Path(name).name} of {draft}")
        meanwhile()
        publish(stage, folder, {"book": sources or draft}, report=lambda title, message: told.append(message))
    return "\n".join(told)


def save(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def kept(book):
    files = (path for path in book.glob("kept/*/**/*") if path.is_file())
    return sorted((path.relative_to(book).as_posix().split("/", 2)[2], path.read_text()) for path in files)


@pytest.fixture
def book(tmp_path, monkeypatch):
    (book := tmp_path / "book").mkdir()
    monkeypatch.chdir(book)
    build(book, "first")
    return book


def test_unedited_outputs_and_litter_are_not_kept(book):
    for name in ("html/Thumbs.db", "tables/desktop.ini", "html/.DS_Store", "html/~$nuscript.docx", "tables/.~lock.a#"):
        save(book / "_build" / name, "litter")
    assert build(book, "second") + build(book, "second again", FILES[-1:], "second") + build(book, "third") == ""
    assert [path.name for path in book.iterdir()] == ["_build"]


@pytest.mark.parametrize("name", WORK)
@pytest.mark.parametrize("written", [FILES, ["results.json"]], ids=["replaced", "removed"])
def test_what_is_saved_even_during_the_build_is_kept_and_named(book, name, written):
    told = build(book, "second", written, meanwhile=lambda: save(book / "_build" / name, "mine"))
    assert kept(book) == [(name, "mine")]
    (path,) = book.glob(f"kept/*/{name}")
    assert name in told
    assert (f'broodbook edits "{path.relative_to(book)}"' in told) == name.endswith(".docx")


def test_no_keeping_overwrites_another(book):
    for draft in "abc":
        save(book / "_build/manuscript.docx", draft)
        build(book, draft)
    assert kept(book) == [("manuscript.docx", draft) for draft in "abc"]


def test_an_edit_that_one_build_leaves_in_place_is_kept_by_the_next(book):
    save(book / "_build/manuscript.docx", "mine")
    build(book, "first", ["manuscript.pdf"])
    assert ((book / "_build/manuscript.docx").read_text(), kept(book)) == ("mine", [])
    build(book, "second")
    assert kept(book) == [("manuscript.docx", "mine")]


@pytest.mark.parametrize("stamp", [None, "", '{"sources": {"bo', "[1]", '{"files": 3, "outputs": {"html": []}}'])
def test_without_a_stamp_all_that_differs_from_the_new_outputs_is_kept(book, stamp):
    (book / "_build/.sources").unlink()
    if stamp is not None:
        save(book / "_build/.sources", stamp)
    save(book / "_build/manuscript.docx", "mine")
    assert "may have been edited" in build(book, "first")
    assert kept(book) == [("manuscript.docx", "mine")]


@pytest.mark.parametrize("name", [None, "manuscript.pdf", "html/manuscript.docx", "html/notes.txt", "tables/a.csv"])
def test_the_stamp_of_an_earlier_release_is_understood(book, name):
    def checksum(text):
        return hashlib.sha256(text.encode()).hexdigest()

    outputs = {each: checksum(f"{each} of first") for each in ("manuscript.docx", "manuscript.pdf")}
    for folder, files in (("html", ["index.html", "manuscript.docx"]), ("tables", ["a.csv"])):
        outputs[folder] = checksum("".join(f"{each} {checksum(f'{each} of first')}\n" for each in files))
    save(book / "_build/.sources", json.dumps({"sources": "0" * 64, "others": [], "outputs": outputs}))
    if name:
        save(book / "_build" / name, "mine")
    build(book, "second")
    assert kept(book) == [(name, "mine")] * bool(name)


def test_a_kill_at_any_step_loses_no_work(book, tmp_path, monkeypatch):
    """The book is copied before each change to a file, which is how a kill would leave it."""
    mine, left = {("manuscript.docx", "mine"), ("tables/sums.csv", "sums")}, []
    for name, text in mine:
        save(book / "_build" / name, text)

    def copying_first(act):
        def step(*arguments, **options):
            left.append(shutil.copytree(book, tmp_path / str(len(left))))
            return act(*arguments, **options)

        return step

    with monkeypatch.context() as patched:
        for name in ("rename", "replace", "unlink", "rmdir"):
            patched.setattr(os, name, copying_first(getattr(os, name)))
        build(book, "second")
    assert len(left) > 20
    for each in left:
        build(each, "third")
        assert {file for file in kept(each) if file[0] != ".unfinished"} == mine
        assert not list(each.glob("_build/.staging*"))


def test_work_that_cannot_be_kept_yet_is_not_deleted(book):
    save(book / "_build/manuscript.docx", "mine")
    save(book / "kept", "a file is in the way")
    for _ in range(2):
        with pytest.raises(BroodbookError, match=r"Cannot keep manuscript\.docx"):
            build(book, "second")
    (book / "kept").unlink()
    build(book, "second")
    assert kept(book) == [("manuscript.docx", "mine")]


def test_cleaning_deletes_only_what_builds_made(book):
    for name in ("manuscript.docx", "reviewed.docx", "fits/a.npz"):
        save(book / "_build" / name, "mine")
    clean(book / "_build")
    assert (kept(book), os.listdir(book / "_build")) == ([("manuscript.docx", "mine")], ["reviewed.docx"])  # noqa: PTH208


@pytest.mark.parametrize("name", ["manuscript.pdf", "html/manuscript.docx", "tables/a.csv"])
def test_a_file_opened_during_the_build_is_named_and_nothing_is_replaced(book, monkeypatch, name):
    windows.hold(monkeypatch, book / "_build" / name)
    with pytest.raises(BroodbookError) as error:
        build(book, "second")
    assert f"Cannot replace {Path('_build', name)}" in str(error.value)
    assert all((book / "_build" / each).read_text().endswith("first") for each in FILES)
    assert not list(book.glob("_build/.staging*"))


def test_read_only_and_held_leftovers_block_no_build(book, monkeypatch):
    for name in ("held.pdf", "site/locked.css"):
        save(book / "_build/.staging" / name, "left")
    for name in (".staging/site/locked.css", "manuscript.pdf", ".sources"):
        (book / "_build" / name).chmod(0o444)
    windows.heed_read_only(monkeypatch)
    with monkeypatch.context() as patched:
        windows.hold(patched, book / "_build/.staging/held.pdf")
        assert build(book, "second") + build(book, "third") == ""
        assert [path.name for path in book.glob("_build/.staging*/**/*")] == ["held.pdf"]
    build(book, "fourth")
    assert (list(book.glob("_build/.staging*")), kept(book)) == ([], [])
