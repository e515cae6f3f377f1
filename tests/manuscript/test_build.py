import hashlib
import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pypdf
import pytest
from bs4 import BeautifulSoup

from books import DATA, cell, edit, small_book, snapshot, squeezed, texts
from broodbook import BroodbookError
from broodbook.manuscript.outputs import publish
from commands import run


def build(book, *arguments):
    done = run(book, "build", *arguments)
    assert done.returncode == 0, done.stderr
    return done


def history_figures(book):
    """The figure that follows the map, as each output holds it."""
    with zipfile.ZipFile(book / "_build/manuscript.docx") as word:
        pictures = sorted(hashlib.sha256(word.read(name)).digest() for name in word.namelist() if name.endswith(".png"))
    pages = pypdf.PdfReader(book / "_build/manuscript.pdf").pages
    page = [page for page in pages if "Figure2.–" in squeezed(page.extract_text())][-1]
    axis_reaches_80000 = "80,000" in page.extract_text()
    return (
        (book / "_build/html/_images/bering-sockeye-history.svg").read_text(encoding="utf-8"),
        pictures,
        axis_reaches_80000,
    )


def test_one_cell_changes_the_abstract_table_and_figure_in_all_three_outputs(book):
    build(book, "bering-sockeye")
    before, (svg, pictures, pdf_axis) = texts(book), history_figures(book)
    edit(book / "data/bering-sockeye/annual.csv", "2010,4367", "2010,84367")
    build(book, "bering-sockeye")
    for form, text in texts(book).items():
        old, new = squeezed(before[form]), squeezed(text)
        for was, now in (
            (
                "to 15,000–24,000 fish. Escapement averaged 23,588 in 1988–2019. The percentile",
                "to 15,000–25,000 fish. Escapement averaged 26,088 in 1988–2019. The percentile",
            ),
            ("2010 4,367 51 4,418", "2010 84,367 51 84,418"),
        ):
            assert (squeezed(was) in old, squeezed(now) in old) == (True, False), form
            assert (squeezed(was) in new, squeezed(now) in new) == (False, True), form
        assert "Coghill Lake sockeye salmon" not in text
    new_svg, new_pictures, new_pdf_axis = history_figures(book)
    assert ("84367" in svg, "84367" in new_svg) == (False, True)
    assert len(set(pictures) & set(new_pictures)) == 1  # the map
    assert (pdf_axis, new_pdf_axis) == (False, True)
    assert list(json.loads((book / "_build/results.json").read_text())["stocks"]) == ["bering-sockeye"]


def test_a_failed_build_leaves_the_last_outputs_whole(tmp_path):
    book = small_book(tmp_path, cell('creek.table("goals")'))
    chapter = book / "chapters/creek.md"
    shutil.copytree(book / "data/creek", book / "data/no-chapter")
    edit(book / "data/no-chapter/stock.yml", "data: annual.csv", "data: annual.csv, harvest_rate: 0.5")
    build(book)
    assert "no-chapter: The percentile approach is not recommended" in texts(book)["docx"]
    good, text = snapshot(book), chapter.read_text()
    edit(book / "data/creek/annual.csv", "13680", "13681")
    for addition, message in (
        (
            cell('creek.table("gaols")'),
            "chapters/creek.md, line 20: A cell failed. There is no table 'gaols'",
        ),
        ('{eval}`creek.value("usual.nothing")` and {numref}`nowhere`', "There is no result 'usual.nothing'"),
        ("<video></video>", "chapters/creek.md, line 18: Raw HTML"),
    ):
        chapter.write_text(text + addition)
        done = run(book, "build")
        assert (done.returncode, "Traceback" in done.stderr) == (2, False)
        assert message in done.stderr
        assert snapshot(book) == good
    chapter.write_text(text)
    assert "manuscript.pdf: removed, because it is out of date" in build(book, "--to", "html").stderr
    assert sorted(path.name for path in book.glob("_build/[a-z]*")) == [
        "cache",
        "fits",
        "html",
        "results.json",
        "tables",
    ]


def test_a_doubtful_fit_is_loud_and_editing_prose_does_not_refit(tmp_path):
    name = "Qag’ałi <script> #1 $5 `x` *y* @z"
    stock = f"name: '{name}'\nspecies: sockeye\nanalyses:\n  quick: {{method: ricker, data: broods.csv, draws: 20}}\n"
    book = small_book(
        tmp_path, "First words." + cell('creek.table("parameters")') + cell('creek.figure("profiles")'), stock
    )
    (book / "data/creek/broods.csv").write_bytes((DATA / "coghill-sockeye/brood_table.csv").read_bytes())
    assert "creek/quick: WARNING: The effective sample size is only" in build(book).stderr
    assert "effective sample size is only" in (book / "_build/results.json").read_text()
    edit(book / "chapters/creek.md", "First words.", "Second thoughts.")
    again = build(book).stderr
    assert ("WARNING" in again, "warming up" in again) == (True, False)
    for form, text in texts(book).items():
        for words in ("The effective sample size is only", "Second thoughts.", name):
            assert squeezed(words) in squeezed(text), form


def test_plain_jupyter_book_builds_the_site_and_follows_the_data(tmp_path):
    book = small_book(
        tmp_path, 'Lower: {eval}`creek.value("usual.escapement[1988]")`.' + cell('creek.figure("history")')
    )
    command = [Path(sys.executable).with_name("jupyter-book"), "build", "."]
    for count in ("13,680", "99,999"):
        subprocess.run(command, cwd=book, capture_output=True, check=True)
        page = (book / "_build/html/chapters/creek.html").read_text(encoding="utf-8")
        assert f"Lower: {count}." in BeautifulSoup(page, "html.parser").get_text()
        assert "Figure 1.–" in page
        edit(book / "data/creek/annual.csv", f"1988,{count.replace(',', '')}", "1988,99999")
        (book / "_build/html/chapters/creek.html").write_text("edited")
    assert [(path.name, path.read_text()) for path in book.glob("kept/**/*.*")] == [("creek.html", "edited")]


def test_outputs_are_put_back_if_one_cannot_be_replaced(tmp_path, monkeypatch):
    stage = tmp_path / "stage"
    stage.mkdir()
    for name in ("manuscript.pdf", "manuscript.docx"):
        (tmp_path / name).write_text("old")
        (stage / name).write_text("new")
    rename = Path.rename

    def held_open(source, target):
        if source == stage / "manuscript.docx":
            raise PermissionError(13, "Permission denied", str(target))
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", held_open)
    with pytest.raises(BroodbookError, match="Close it, and build again"):
        publish(stage, tmp_path, "sources")
    assert [path.read_text() for path in tmp_path.glob("manuscript.*")] == ["old", "old"]
