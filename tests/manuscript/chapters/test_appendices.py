"""A small book with two appendices: how they are cited, and how they are printed."""

import hashlib

import pypdf
import pytest

from books import cell, edit, small_book, squeezed, texts
from broodbook.errors import InputError
from broodbook.inputs.book import find_book
from broodbook.manuscript.chapters.bibliography import Reader
from broodbook.manuscript.checks.chapters import check_chapters
from broodbook.manuscript.checks.stocks import check_stocks
from commands import run

pytestmark = pytest.mark.xdist_group("appendices")
APPENDIX = "---\nappendix: true\n---\n\n"
CITING = "See {numref}`Gear`, {numref}`settings` and {numref}`App. %s <gear>`.\n"


def with_appendices(folder, body):
    book = small_book(folder, body)
    (book / "chapters/nets.md").write_text(
        f"{APPENDIX}(gear)=\n# Nets\n\n(mesh)=\n## Mesh\n\nAs in {{numref}}`gear`.\n"
    )
    (book / "chapters/settings.md").write_text(f"{APPENDIX}# Settings\n\n```{{standard-provenance}}\n```\n")
    with (book / "_toc.yml").open("a") as contents:
        contents.write("chapters: [{file: chapters/nets}, {file: chapters/settings}]\n")
    return book


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    book = with_appendices(tmp_path_factory.mktemp("appendices"), CITING + cell('creek.figure("history")'))
    edit(book / "data/creek/stock.yml", "Creek sockeye", "Deep Crick. Sockeye")
    edit(book / "data/creek/stock.yml", "annual.csv", "yearly-escapements-and-harvests-of-the-creek.csv")
    (book / "data/creek/annual.csv").rename(book / "data/creek/yearly-escapements-and-harvests-of-the-creek.csv")
    done = run(book, "build")
    assert done.returncode == 0, done.stderr
    return book


@pytest.mark.parametrize("form", ["html", "pdf", "docx"])
def test_an_appendix_is_cited_by_its_label_or_its_file(built, form):
    text = squeezed(texts(built)[form])
    assert squeezed("See Appendix A, Appendix B and App. A.") in text
    assert squeezed("As in Appendix A.") in text


def test_the_site_links_to_the_appendix_and_claims_no_copyright(built):
    page = (built / "_build/html/chapters/creek.html").read_text("utf-8")
    assert 'href="settings.html#settings"><span>Appendix B' in page
    assert "Copyright" not in page


@pytest.mark.parametrize("form", ["pdf", "docx"])
def test_the_list_of_figures_has_the_whole_name(built, form):
    listed = squeezed(texts(built)[form]).partition("SeeAppendix")[0]
    assert "DeepCrick.Sockeye," in listed


def test_the_provenance_of_a_small_book_takes_one_upright_page(built):
    pages = pypdf.PdfReader(built / "_build/manuscript.pdf").pages
    (file,) = (built / "data/creek").glob("*.csv")
    last, digest = squeezed(pages[-1].extract_text()), hashlib.sha256(file.read_bytes()).hexdigest()
    assert ("APPENDIXB:" in last, digest in last, "Method:" in last) == (True, True, True)
    assert all(page.mediabox.height > page.mediabox.width for page in pages)
    assert digest in (built / "_build/tables/provenance-files.csv").read_text("utf-8-sig")


@pytest.mark.parametrize(
    ("label", "message"),
    [("setings", "Did you mean 'settings'"), ("mesh", "'mesh' labels a heading"), ("creek", "is labeled 'creek'")],
)
def test_check_knows_what_can_be_cited(tmp_path, label, message):
    book = find_book(with_appendices(tmp_path, f"{CITING}\nAnd {{numref}}`{label}`.\n"))
    with pytest.raises(InputError, match=message) as raised:
        check_chapters(book, check_stocks(book), Reader(book.root))
    assert len(raised.value.problems) == 1
