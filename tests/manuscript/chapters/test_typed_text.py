"""What is typed in a book's files is printed as typed, in whichever encoding they were saved."""

import re
import zipfile

import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

from books import DATA, edit, small_book, squeezed, texts
from broodbook.manuscript.chapters.bibliography import rich_text
from broodbook.manuscript.chapters.syntax import dollars
from commands import run

pytestmark = pytest.mark.xdist_group("typed")
TITLE = "Goals for Fish & Game District #1, 2026–2028"
CONFIG = f"""title: '{TITLE}'
manuscript: {{draft: no, number: 010}}
bibtex_bibfiles: [chapters/references.bib]
sphinx: {{extra_extensions: [broodbook.manuscript]}}
"""
BIBLIOGRAPHY = r"""% Ask biologist@example.org.
@techreport{k1, author={Piché, J.}, title={Sonar counts 95% of the run at weir #2, for ~$5 & $7 a fish_day},
  % note={left out},
  year={2020}, institution={Fish & Game}, address={Anchorage}}
@article{k2, author={Tom, A.}, title={Counts of \textit{Oncorhynchus nerka}}, date={2021-05-01}, journaltitle={Weirs},
  url={https://example.org/~tom/My%20Report--final\_2.pdf?a=1&b=2#p3}}
"""
BODY = """The “weir” fishery earned $5 million in 2019 and $7 million at $S_{MSY}$ {cite:p}`k1` {cite:p}`k2`.

```{bibliography}
```
"""


def save(path, encoding, text=None):
    path.write_text(text or path.read_text("utf-8"), encoding, newline="\r\n")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    book = small_book(tmp_path_factory.mktemp("typed"), BODY)
    edit(book / "data/creek/stock.yml", "[{}]", "[{history: [{since: 2010, type: SEG, range: [21, 31]}]}]")
    save(book / "_config.yml", "utf-16", CONFIG)
    save(book / "chapters/references.bib", "cp1252", BIBLIOGRAPHY)
    save(book / "chapters/creek.md", "utf-16")
    save(book / "chapters/notes.md", "cp1252", "# Notes\n\nThe “tower” count.\n")
    save(book / "_toc.yml", "utf-16", "format: jb-book\nroot: chapters/creek\nchapters:\n  - file: chapters/notes\n")
    done = run(book, "build")
    assert done.returncode == 0, done.stderr
    assert "WARNING: The goal of 2010, 21–31 fish, reaches far outside the escapements" in done.stderr
    return book


@pytest.mark.parametrize("form", ["html", "pdf", "docx"])
def test_all_is_printed_as_typed(built, form):
    wanted = [
        TITLE,
        "The “weir” fishery earned $5 million in 2019 and $7 million at",
        "The “tower” count.",
        "(Piché 2020) (Tom 2021)",
        "Piché, J. 2020. Sonar counts 95% of the run at weir #2, for ~$5 & $7 a fish_day. Fish & Game, Anchorage.",
        "Counts of Oncorhynchus nerka. Weirs. https://example.org/~tom/My%20Report--final_2.pdf?a=1&b=2#p3",
        "The goal of 2010, 21–31 fish, reaches far outside the escapements",
    ]
    text = squeezed(texts(built)[form])
    assert [words for words in wanted if squeezed(words) not in text] == []


def test_the_browsers_tab_and_the_one_equation(built):
    page = BeautifulSoup((built / "_build/html/chapters/creek.html").read_text("utf-8"), "html.parser")
    assert page.title.text == f"Creek — {TITLE}"
    assert page.select_one(".logo__title").text == TITLE
    assert [each.text for each in page.select("article .math")] == [r"\(S_{MSY}\)"]


def test_such_a_book_is_checked_archived_and_added_to(built):
    for command in (
        ["check"],
        ["archive", "2026"],
        ["add", DATA / "bering-sockeye/annual.csv", "--name", "Lake", "--species", "coho"],
    ):
        done = run(built, *command)
        assert done.returncode == 0, done.stderr
    with zipfile.ZipFile(built / "archive/2026.zip") as archive:
        assert archive.read("2026/data/_config.yml") == (built / "_config.yml").read_bytes()
    assert "chapters/lake" in (built / "_toc.yml").read_text("utf-16")


@pytest.mark.parametrize(
    ("typed", "math"),
    [
        ("From $5 million to $7 million.", []),
        ("$5-$7, or $5/$7, or $.50 to $.75, or $ 5 and $ 7", []),
        ("Value ($) and price ($/lb), in US$ and CA$.", []),
        ("It paid 5$ here and 7$ there.", []),
        ("About ${eval}`low` or ${eval}`high`.", []),
        ("$1.2 million (at $S_{MSY}$) or $3 at $x$.", ["S_{MSY}", "x"]),
        ("**$5** a fish, so $\\alpha$ matters.", ["\\alpha"]),
        (
            "$0.8 S_{MSY}$, $2\\sigma$, $5$, $1 - p$, $2x$ and $-1$",
            ["0.8 S_{MSY}", "2\\sigma", "5", "1 - p", "2x", "-1"],
        ),
        ("$ a + b $ and $ 2 x $, CO$_2$, $\\pm$5, $<$5", [" a + b ", " 2 x ", "_2", "\\pm", "<"]),
        ("$[0, 1]$ and $(a)$ cost \\$5", ["[0, 1]", "(a)"]),
    ],
)
def test_dollars_are_money_or_math(typed, math):
    (paragraph,) = MarkdownIt().use(dollars, double_inline=True).parseInline(typed)
    assert [each.content for each in paragraph.children if each.type == "math_inline"] == math


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (r"95\% \& a\_b \#2 \$5 \~{}3 {\textasciitilde}4", "95% &amp; a_b #2 $5 ~3 ~4"),
        (r"Pe\~na, Pich\'{e}, 1--2, No.~5, 10~20", "Peña, Piché, 1–2, No.\u00a05, 10~20"),
        (r"\emph{a} {\it b} <i>c</i> A \&amp; B", "<em>a</em> <em>b</em> <em>c</em> A &amp; B"),
        (r"$S_{MSY}$ and $\delta^{15}$N", "S<sub>MSY</sub> and δ<sup>15</sup>N"),
        (r"At \url{http://a.org/b\_c} or www.a.org/~b--c", "At http://a.org/b_c or www.a.org/~b--c"),
        ("It ends in \\", "It ends in \\"),
    ],
)
def test_tex_in_a_reference(typed, printed):
    assert re.sub("</?span.*?>", "", rich_text(typed).render_as("html")) == printed
