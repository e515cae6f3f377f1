import shutil

import pytest

from books import cell, edit, small_book
from broodbook.manuscript.word.markup import ALL, NONE
from broodbook.manuscript.word.parts import Parts
from broodbook.manuscript.word.redline import drafts
from broodbook.manuscript.word.redline.marking import write_redline
from broodbook.manuscript.word.reviewed import read_reviewed
from commands import run
from reviewing import Draft, through_libreoffice

pytestmark = pytest.mark.xdist_group("redline")
BODY = r"""
Counts come from flights.[^how] {numref}`gear` has the nets, and {eq}`rate` the rate $U_y$.

[^how]: Twice a week.

$$ U_y = \frac{H_y}{H_y + \hat S_y} $$ (rate)

```{table} Nets. All are drifted.
:name: gear
| Net | Mesh |
|---|--:|
| Large | 8.25 |
| Small | 5.5 |
```

This paragraph is to go.
"""
OWN_CHART = "import altair, pandas\naltair.Chart(pandas.DataFrame({'x': [1, 2]})).mark_tick().encode(x='x')"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    exhibits = cell('creek.table("goals")') + cell('creek.figure("history")') + cell(OWN_CHART)
    book = small_book(tmp_path_factory.mktemp("redline"), BODY + exhibits + "The last words.")
    assert run(book, "build", "--to", "docx").returncode == 0
    shutil.copyfile(book / "_build/manuscript.docx", book / "sent.docx")
    chapter = book / "chapters/creek.md"
    for old, new in [("Twice", "Once"), ("| Large | 8.25 |\n", ""), ("This paragraph is to go.", "## Goals")]:
        edit(chapter, old, new)
    edit(book / "data/creek/annual.csv", "2018,13300,33", "2018,13300,33\n2019,30500,900")
    done = run(book, "build", "--to", "docx", "--redline", "_build/manuscript.docx")
    assert "redline.docx" in done.stdout, done.stderr
    return book


def texts(path, accept=ALL):
    reviewed = read_reviewed(path)
    return [
        "".join(text.split()) for part in ("body", "footnote") for text in reviewed.texts(accept, part) if text.strip()
    ]


def marked(path):
    runs = [each for paragraph in read_reviewed(path).paragraphs for each in paragraph.runs]
    return [(bool(each.inserted), each.kind, each.text) for each in runs if each.inserted or each.deleted]


@pytest.mark.parametrize(("way", "wanted"), [("accept_all", "_build/manuscript.docx"), ("reject_all", "sent.docx")])
def test_accepting_all_gives_the_new_text_and_rejecting_all_the_old(book, tmp_path, way, wanted):
    redline = Draft(book / "_build/redline.docx")
    getattr(redline, way)()
    assert texts(redline.save(tmp_path / "settled.docx")) == texts(book / wanted)


def test_new_data_mark_their_numbers_and_their_figure_alone(book):
    changes = marked(book / "_build/redline.docx")
    assert {(False, "text", "2018"), (True, "text", "2019"), (False, "text", "8.25")} <= set(changes)
    assert [(inserted, kind) for inserted, kind, _ in changes if kind != "text"] == [
        (False, "drawing"),
        (True, "drawing"),
    ]


def test_libreoffice_keeps_the_changes_and_adds_none_to_an_earlier_draft(book, tmp_path):
    resaved = through_libreoffice(book / "_build/redline.docx", tmp_path)
    sent = through_libreoffice(book / "sent.docx", tmp_path)
    assert texts(resaved) == texts(book / "_build/manuscript.docx")
    assert texts(resaved, NONE) == texts(book / "sent.docx")
    assert not write_redline(drafts.Draft(Parts(sent)), book / "sent.docx", tmp_path / "same.docx")


@pytest.mark.parametrize(
    ("options", "message"),
    [(["_toc.yml"], "not a Word file"), (["lost.docx"], "Check its name"), (["sent.docx", "--to", "pdf"], "Add docx")],
)
def test_a_faulty_request_is_refused_before_any_chapter_runs(book, options, message):
    done = run(book, "build", "--redline", *options)
    assert (done.returncode, message in done.stderr, "executing" in done.stderr) == (2, True, False)


def test_a_later_build_removes_the_redline_once_it_is_out_of_date(book, tmp_path):
    copy = shutil.copytree(book, tmp_path / "copy")
    edit(copy / "chapters/creek.md", "Once", "Thrice")
    assert run(copy, "build", "--to", "html").returncode == 0
    assert not (copy / "_build/redline.docx").exists()
