"""The three outputs of the example book are complete, and agree."""

import hashlib
import re
import shutil
import zipfile

import pypdf
import pytest
from bs4 import BeautifulSoup

from books import copy_example, squeezed, texts
from broodbook.archive.consistency import inconsistencies
from broodbook.archive.cycle import archived
from broodbook.inputs.bag import open_bag
from broodbook.methods.registry import METHODS
from commands import run


@pytest.fixture(scope="module")
def outputs(example):
    return texts(example)


@pytest.fixture(scope="module")
def pages(example):
    return [
        BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
        for path in example.glob("_build/html/chapters/*.html")
    ]


def test_every_caption_and_table_row_of_the_site_is_in_print(outputs, pages):
    parts = [each for page in pages for each in page.select("caption, figcaption, tbody tr, .table-note")]
    assert len(parts) > 600
    for form in ("pdf", "docx"):
        printed = squeezed(outputs[form])
        missing = [each.text for each in parts if squeezed(each.text).removesuffix("#") not in printed]
        assert missing == [], form


def test_exhibits_are_numbered_once_and_all_are_cited(pages):
    numbers = [each.text.removesuffix(".–") for page in pages for each in page.select(".caption-number")]
    for kind in ("Table ", "Figure ", "Appendix A", "Appendix B", "Appendix D"):
        found = sorted(int(number.removeprefix(kind)) for number in numbers if number.startswith(kind))
        assert found == list(range(1, len(found) + 1))
        assert found
    assert {each.text for page in pages for each in page.select(".std-numref")} == set(numbers)


@pytest.mark.parametrize("form", ["html", "pdf", "docx"])
def test_the_text_is_finished_and_marked_as_a_draft(outputs, example_results, form):
    lines = METHODS["state-space"].statement.read_text("utf-8").splitlines()
    first, last = (r"\s*".join(map(re.escape, squeezed(line))) for line in (lines[0], lines[-1]))
    text, listings = re.subn(f"{first}.*?{last}", "", outputs[form], flags=re.S)
    assert listings == 1  # the model's code, in the Copper appendix
    assert not re.findall(r"\bnan\b|\bNone\b(?! of)|np\.|s_msy|\{(?:eval|sub|cite|numref)|\*\*|broodbook\.stock", text)
    assert squeezed("it has not been peer reviewed") in squeezed(text)
    assert squeezed("(Joy et al. 2021b)") in squeezed(text)
    assert squeezed(text).count(squeezed("Scheuerell, M. D. 2016. An explicit solution")) == 1
    s_msy = example_results["copper-chinook"]["analyses"]["full"]["estimates"]["s_msy"]["value"]
    assert f"isestimatedat{round(s_msy, -2):,.0f}(95%" in squeezed(text)


def test_the_pdf_is_tagged_and_the_word_file_has_real_parts(example, pages):
    assert "/StructTreeRoot" in pypdf.PdfReader(example / "_build/manuscript.pdf").root_object
    with zipfile.ZipFile(example / "_build/manuscript.docx") as word:
        body = word.read("word/document.xml").decode()
    tables, figures = (sum(len(page.select(f"article {tag}")) for page in pages) for tag in ("table", "figure"))
    ruled = body.count("<w:tbl>") - body.count("SEQ Equation")  # a table sets each equation beside its number
    assert (ruled, body.count("<w:drawing>"), body.count("<m:oMathPara>")) == (tables, figures, 17)
    assert "<m:eqArr>" not in body  # LibreOffice prints its alignment marks
    assert 'w:val="TableTextSmallest"' in body  # the widest tables are laid out for 8 points
    assert len(list((example / "_build/tables").glob("*.csv"))) == tables
    assert str(example) not in body


def test_the_build_showed_its_progress_and_its_warnings(example):
    shown = (example / "stderr.txt").read_text(encoding="utf-8")
    assert "copper-chinook/full: sampling" in shown
    assert "bering-coho/percentile: WARNING: The percentile approach is not recommended" in shown


def test_every_link_of_the_site_leads_somewhere_and_every_table_has_its_csv(example, pages):
    site, anchors = example / "_build/html", {}
    for page in pages:
        for address in {each["href"] for each in page.select("article a[href]") if each["href"][0] != "#"}:
            file, _, anchor = address.partition("#")
            target = (site / "chapters" / file).resolve()
            assert target.is_file(), address
            if anchor and target not in anchors:
                anchors[target] = set(re.findall(r'id="([^"]+)"', target.read_text("utf-8")))
            assert not anchor or anchor in anchors[target], address
        assert len(page.select("a[href$='.csv']")) == len(page.select("article table"))
        assert (
            len(page.select(".exhibit-links a[href*=provenance]"))
            >= len(page.select("article figure, article table")) - 1
        )
        assert [each.text for each in page.select(".report-links a")][:2] == ["PDF", "Word file"]


def test_the_provenance_appendix_has_the_true_checksums(example, outputs):
    digest = hashlib.sha256((example / "data/copper-chinook/annual.csv").read_bytes()).hexdigest()
    assert all(f"copper-chinook/annual.csv{digest}" in squeezed(text) for text in outputs.values())


def test_the_example_tests_its_assumptions(example_results):
    copper, coghill = example_results["copper-chinook"], example_results["coghill-sockeye"]
    genetics = copper["sensitivities"]["genetics"]["result"]
    assert genetics["settings"]["harvests"]["below-sonar"]["stock_share"]["sample_size"] == 556
    assert [each["result"]["estimates"]["last_brood"]["value"] for each in coghill["retrospective"].values()] == [
        2013,
        2012,
        2011,
        2010,
        2009,
    ]


def test_one_stock_is_a_manuscript_of_its_own(example, tmp_path):
    book = copy_example(tmp_path)
    shutil.copytree(example / "_build/fits", book / "_build/fits")
    done = run(book, "build", "copper-chinook")
    assert (done.returncode, "sampling" in done.stderr) == (0, False), done.stderr
    for form, text in texts(book).items():
        assert squeezed("Escapement goal review of Copper River Chinook salmon") in squeezed(text), form
        assert squeezed("Fleischman, S. J.") in squeezed(text), form
        assert not re.findall(
            "Coghill|Anvik|Kuskokwim|Beverton|percentile approach|Markov yield|Darroch|Goodman", text
        ), form


def test_every_method_comes_back_whole_from_an_archive(example, tmp_path):
    book = shutil.copytree(example, tmp_path / "book")
    done = run(book, "archive", "2026")
    assert done.returncode == 0, done.stderr
    with open_bag(book / "archive/2026.zip", "2026") as bag, archived(bag) as cycle:
        assert len(cycle.plans) == 13
        assert [
            each for id_, plan in cycle.plans.items() for each in inconsistencies(plan, cycle.stocks[id_], cycle.fits)
        ] == []
        assert all(cycle.fits.load(each) for plan in cycle.plans.values() for each in plan.everything)


def test_the_abstract_of_many_stocks_is_brief(example):
    abstract = BeautifulSoup((example / "_build/html/chapters/abstract.html").read_text("utf-8"), "html.parser").article
    (text,) = (each.text for each in abstract.select("p") if each.text.startswith("We recommend"))
    assert "Bering River sockeye salmon, from 15,000–33,000 to 15,000–24,000 fish" in text
    assert len(text.split()) <= 300


def test_the_walks_are_additions_that_no_goal_rests_on(example_results):
    for name, has_fallen in (("copper-chinook", True), ("coghill-sockeye", False)):
        stock = example_results[name]
        assert (stock["analyses"]["drift"]["estimates"]["productivity_change"]["upper"] < 0) == has_fallen
        assert "drift" not in [goal["analysis"] for goal in stock["goals"]]
