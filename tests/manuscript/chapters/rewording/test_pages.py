"""A small book is reworded and built; then its data change."""

import re
import shutil
import zipfile

import pandas as pd
import pytest
from bs4 import BeautifulSoup

from books import NOTEBOOK, cell, edit, small_book, snapshot, squeezed, texts
from broodbook.cli.rewording import _executed
from broodbook.inputs.book import find_book
from broodbook.manuscript.chapters.rewording.nodes import Computed
from broodbook.manuscript.chapters.rewording.revising import revise
from broodbook.manuscript.chapters.rewording.words import NUMBER
from commands import run

pytestmark = [
    pytest.mark.xdist_group("rewording"),
    # These books are built in this process, to save seconds, and Sphinx's extensions call what Sphinx is retiring.
    pytest.mark.filterwarnings("ignore::PendingDeprecationWarning"),
]
BODY = (
    cell('creek.text("verdict")')
    + 'Before. {eval}`creek.text("history")` After, {eval}`creek.value("usual.contrast")`.\n'
    + cell('creek.table("goals")')
    + "```{standard-methods}\n```\n\n## References\n\n```{bibliography}\n```\n"
)
TYPED = "{eval}`1/0` <b>*x*</b> $y$ [a](b) #raw(1)"
EDITS = {
    "We recommend that": "We advise that",
    "escapement averaged": "the mean count was",
    " No goal is on record for the stock.": f"\n```{{code-cell}} {TYPED}",
    "Proposed and recommended goals": "Goals put forward",
    "= sustainable escapement": "stands for sustainable escapement",
    "is assumed": "is taken for granted",
    "Within": "Inside",
    "The percentile approach": "Percentiles of past counts",
    "Without a curve, a goal": "With no curve, a goal",
    "tier 3, contrast of 8 or less: the 5th to 65th percentiles.": "",
}


def reworded(folder, edits):
    """The file, as these edits of the first passage with such words leave it."""
    edition = _executed(find_book(folder))
    passages, content = [each for chapter in edition.reworded.values() for each in chapter.passages], ""
    for old, new in edits.items():
        passage = next(each for each in passages if old in each.printed)
        start = passage.printed.index(old)
        status, content, *_ = revise(content, passage, [(start, start + len(old), new)])
        assert status == "applicable", old
    (folder / "rewording.txt").write_text(content, encoding="utf-8")
    return edition


def scale_counts(folder, factor):
    counts = pd.read_csv(folder / "data/creek/annual.csv")
    counts["escapement"] = (counts["escapement"] * factor).round()
    counts.to_csv(folder / "data/creek/annual.csv", index=False)
    return f"{counts['escapement'].mean():,.0f}"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    book = small_book(tmp_path_factory.mktemp("rewording"), BODY)
    edition = reworded(book, EDITS)
    mean = scale_counts(book, 1.5)
    done = run(book, "build")
    assert done.returncode == 0, done.stderr
    assert "rewording" not in done.stderr
    return book, edition, mean


@pytest.fixture
def copy(original, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(original[0], tmp_path / "book"))
    return tmp_path / "book"


def site(book, chapter="creek"):
    page = BeautifulSoup((book / f"_build/html/chapters/{chapter}.html").read_text("utf-8"), "html.parser")
    return page.article


@pytest.mark.parametrize("form", ["html", "pdf", "docx"])
def test_every_output_has_the_wording_with_the_numbers_of_new_data(original, form):
    book, _, mean = original
    text = squeezed(texts(book)[form])
    for old, new in EDITS.items():
        assert squeezed(new) in text
        assert squeezed(old) not in text
    assert squeezed(f"the mean count was {mean} and") in text
    assert mean not in (book / "rewording.txt").read_text("utf-8")
    if form != "html":  # in the contents and the list of tables too
        assert text.count("Goalsputforward") == text.lower().count("percentilesofpastcounts") == 2


def test_type_links_and_paragraphs_are_kept(original):
    book, _, mean = original
    page = site(book)
    assert page.find("strong").text.startswith("We advise that")
    assert page.find("a", string=mean)["href"].endswith("provenance.html#creek.usual")
    assert any(re.fullmatch(r"```\{code-cell\} .* After, [\d.]+\.", each.text) for each in page("p"))
    methods = next(each for each in page("p") if each.text.startswith("With no curve"))
    assert (methods.em.text, methods.find("a").text) == ("contrast", "2014")
    assert len(methods.find_next("ul")("li")) == 2


def test_a_computed_number_is_marked_with_its_analysis_and_file(original):
    (mark,) = original[1].reworded["chapters/creek"].page.findall(Computed)
    assert NUMBER.fullmatch(mark.astext())
    assert mark["origin"] == "analysis 'usual' of creek, from data/creek/annual.csv"


def test_the_file_is_a_source_of_the_build_and_is_archived(copy, cli):
    assert cli("archive", "2026")[0] == 0
    with zipfile.ZipFile(copy / "archive/2026.zip") as archive:
        (name,) = (each for each in archive.namelist() if each.endswith("/rewording.txt"))
        assert archive.read(name) == (copy / "rewording.txt").read_bytes()
    edit(copy / "rewording.txt", "We advise", "We urge")
    assert cli("archive", "2027")[0] != 0
    edit(copy / "rewording.txt", "now: Over 1988", "now: Over 1989")
    status, _, told = cli("check")
    assert status == 2
    assert re.search(r"rewording.txt, line \d+: '1989' is typed", told)


def test_a_changed_finding_is_shown_until_it_is_kept_or_dropped(copy, cli):
    edit(
        copy / "data/creek/stock.yml",
        "goals: [{}]",
        "goals: [{history: [{since: 2000, type: SEG, range: [20000, 33000]}]}]",
    )
    status, _, told = cli("build", "--to", "html")
    text = site(copy).text
    assert status == 0
    assert "Generated before: Proposed and recommended goals" in told
    assert "Generated now: Current, proposed and recommended goals" in told
    assert site(copy).caption.text.strip().startswith("Table 1.–Current, proposed")
    assert "Your wording: Goals put forward" in text
    assert "With no curve" in text
    assert "the mean count was" in text

    outputs = snapshot(copy)
    edit(copy / "_config.yml", "title:", "manuscript: {draft: false}\ntitle:")
    status, _, refused = cli("build", "--to", "html")
    assert (status, snapshot(copy)) == (2, outputs)
    caption = re.search(r"(?s)Your wording: Goals put.*?--keep (\w+)", refused)[1]
    others = set(re.findall(r"--drop (\w+)", refused)) - {caption}
    assert cli("reword", "--keep", caption, "--drop", *others)[0] == 0
    assert cli("build", "--to", "html")[0] == 0
    assert "Goals put forward" in site(copy).caption.text
    assert "Your wording" not in site(copy).text


def test_an_author_takes_over_a_sentence_by_a_command_or_by_quoting_it(copy, cli):
    (copy / "rewording.txt").unlink()
    assert "choose one with --which" in cli("reword", "percentiles")[2]
    assert cli("reword", "on record for the stock")[1].startswith("rewording.txt, line 5: No goal is on record")
    edit(copy / "rewording.txt", "now: No goal is on record for the stock.", "now: No goal is in force.")
    status, _, told = cli("reword", "contrast of 8 or less", "contrast of 9 or less")
    assert (status, "'9' is typed" in told) == (2, True)
    with (copy / "rewording.txt").open("a", encoding="utf-8") as file:
        for sentence in re.findall(r"Clark et al\. \(2014\) .*?[:.](?= [A-Z]|\n[\nt])", site(copy).text, re.DOTALL):
            file.write(f"\nchapter: chapters/creek.md\nwas: {sentence}\nnow:\n")
    assert "Clark, R. A." in site(copy).text
    assert "rewording" not in cli("build", "--to", "html")[2]
    assert "No goal is in force." in site(copy).text
    assert "Clark" not in site(copy).text


def test_a_manuscript_of_one_stock_is_silent_about_the_rest_but_the_whole_is_not(copy, cli):
    shutil.copytree(copy / "data/creek", copy / "data/lake")
    edit(copy / "data/lake/stock.yml", "Creek", "Lake")
    abstract = cell('import broodbook\nreview = broodbook.review()\nprint(end="")\nreview.text("abstract")')
    (copy / "chapters/abstract.md").write_text(f"{NOTEBOOK}\n# Abstract\n{abstract}", encoding="utf-8")
    (copy / "_toc.yml").write_text("format: jb-book\nroot: chapters/abstract\nchapters: [{file: chapters/creek}]\n")
    reworded(copy, {"fish be established for Lake": "fish be set for Lake", "Over 1988": "During 1988"})
    edit(copy / "chapters/abstract.md", 'print(end="")\n', "")  # which called for a kernel
    assert "rewording" not in cli("build", "lake", "--to", "html")[2]
    assert "fish be set for Lake" in site(copy, "abstract").text
    assert "rewording" not in cli("build", "creek", "--to", "html")[2]
    edit(copy / "chapters/creek.md", '{eval}`creek.text("history")`', "")
    assert 'no longer prints creek.text("history")' in cli("build", "--to", "html")[2]
