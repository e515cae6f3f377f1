"""A long book is written in several processes, and must come out as a short one does."""

import re
import shutil
import zipfile

import pypdf
import pytest

from books import cell, edit, small_book, texts
from commands import run

IN_TURNS = "from broodbook.manuscript import writing; writing.MANY_GOALS = 0"
IN_BATCHES = "from broodbook.manuscript.pdf import typeset; typeset.MEASURED_AT_ONCE = 3"


@pytest.fixture
def creek(tmp_path):
    return small_book(tmp_path, cell('creek.table("data")') + "## Later\n\nA line.\n")


def build(book, setup, *options):
    done = run(book, "build", *options, setup=setup)
    return done.returncode, done.stderr


def test_a_book_written_in_turns_has_the_same_outputs(creek):
    assert build(creek, IN_BATCHES)[0] == 0
    together = texts(creek)
    shutil.rmtree(creek / "_build")
    status, told = build(creek, IN_TURNS, "--review-copy")
    assert (status, texts(creek)) == (0, together)
    assert "chapters/creek: executing" in told
    assert (creek / "_build/review-copy.pdf").is_file()
    assert (creek / "_build/tables/creek-data.csv").is_file()

    last_page = pypdf.PdfReader(creek / "_build/manuscript.pdf").page_labels[-1]
    with zipfile.ZipFile(creek / "_build/manuscript.docx") as word:
        assert "\ue000" not in word.read("word/document.xml").decode()
    assert re.search(rf"^Later\s*{last_page}$", together["docx"], re.MULTILINE)


def test_a_fault_met_in_another_process_is_told_as_usual(creek):
    edit(creek / "chapters/creek.md", "A line.", r"$\nosuchsign$")
    status, told = build(creek, IN_TURNS)
    assert status == 2
    assert re.search(r"chapters/creek.md, line \d+: The equation .* cannot be typeset", told)
