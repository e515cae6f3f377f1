"""What an author writes by hand reaches all three outputs, under the book's own front matter."""

import re
import zipfile
from itertools import takewhile

import docx
import pypdf
import pytest
from bs4 import BeautifulSoup
from docx.shared import Pt
from PIL import ExifTags, Image

from books import cell, edit, small_book, squeezed, texts
from commands import run

pytestmark = pytest.mark.xdist_group("ordinary")
CONFIG = """title: "Goals & <guesses>"
manuscript:
  draft: false
  series: Technical Report
  number: 27-01
  date: March 2027
  agency: River Authority
  city: Riverton
  authors: [{name: First Placeholder, affiliation: Upper Office}, Second-Named B. Placeholder Jr.]
  notices: [Copies are free.]
  key_words: [weirs]
  symbols: {RM: river mile}
sphinx: {extra_extensions: [broodbook.manuscript]}
"""
BODY = r"""
1. First step
2. Second step
   - Inner point

Line one\
line two.

3. Third step
   1. First inner step
   2. Second inner step

![A photo](../maps/photo.jpg)

A claim.[^why] See [the agency](https://example.org/page), {numref}`map`, {numref}`gear`, {numref}`means`, {numref}`own`
and {eq}`pair`, at 5 km<sup>2</sup>.

[^why]: The footnote's reason.

> A quoted remark.

Weir
: A fence across a stream.

```{table} Gear in use.
:name: gear
| Net | Mesh |
|---|--:|
| Drift *gillnet* | 8.25 |
```

```{list-table}
* - Headless cell
  - Beside it
```

```{figure} ../maps/river.png
:name: map
:alt: The river and its weir
:width: 50%

Map of the river. Upstream is to the left.
```

$$
\begin{aligned}
a &= b + c \\
  &= \frac{d}{2}
\end{aligned}
$$ (pair)

\begin{align}
x &= 1 \\
y &= 2
\end{align}

```{note}
An aside of note.
```

```{code-cell}
:mystnb: {figure: {caption: Mean counts., name: means}}
import pandas as pd
counts = pd.DataFrame({"Year": [2001, 2002], "Fish": [12345, None], "Site": ["=Upper", None]})
counts
```

```{code-cell}
:mystnb: {figure: {caption: A chart of my own., name: own}}
import altair as alt
alt.Chart(counts).mark_bar().encode(x="Year:O", y="Fish:Q")
```

```{code-cell}
alt.Chart(counts).mark_point().encode(x="Year:O", y="Fish:Q")
```

They sum to {eval}`counts["Year"].sum()`, and average {eval}`counts["Year"].mean()`.
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    long = (
        "```{code-cell}\n:mystnb: {figure: {caption: Many rows., name: many}}\npd.DataFrame({'Row': range(5000, "
        "5090)})\n```\n"
    )
    book = small_book(tmp_path_factory.mktemp("ordinary"), cell('creek.table("goals")') + BODY + "\n" + long)
    (book / "_config.yml").write_text(CONFIG)
    (book / "maps").mkdir()
    Image.new("RGB", (800, 400), "teal").save(book / "maps/river.png")
    on_its_side = Image.Exif()
    on_its_side[ExifTags.Base.Orientation] = 6
    Image.new("RGB", (60, 30), "teal").save(book / "maps/photo.jpg", exif=on_its_side)
    done = run(book, "build", "--review-copy")
    assert done.returncode == 0, done.stderr
    return book


def word_xml(book):
    with zipfile.ZipFile(book / "_build/manuscript.docx") as word:
        return word.read("word/document.xml").decode()


@pytest.mark.parametrize("form", ["html", "pdf", "docx"])
def test_nothing_is_dropped(built, form):
    text = squeezed(texts(built)[form])
    wanted = [
        "Second step",
        "Inner point",
        "A quoted remark.",
        "A fence across a stream.",
        "Drift gillnet 8.25",
        "Headless cell",
        "Line one line two.",
        "They sum to 4003, and average 2001.5.",
    ]
    wanted += ["An aside of note.", "Table 2.–Gear in use.", "Figure 1.–Map of the river.", "Table 3.–Mean counts."]
    wanted += [
        "2001 12,345 =Upper 2002",
        "Figure 2.–A chart of my own.",
        "Figure 1, Table 2, Table 3, Figure 2 and (1)",
    ]
    wanted += ["Technical Report No. 27-01", "Goals & <guesses>", "Second-Named B. Placeholder", "River Authority"]
    assert [words for words in wanted if squeezed(words) not in text] == []
    assert not re.search("DRAFT|nan|None|<sup>", text)
    assert form == "docx" or squeezed("The footnote’s reason.") in text


def test_an_inner_list_starts_at_one_and_a_photo_stands_upright(built):
    assert squeezed("3. Third step 1. First inner step 2. Second") in squeezed(texts(built)["pdf"])
    with zipfile.ZipFile(built / "_build/manuscript.docx") as word:
        (name,) = (name for name in word.namelist() if name.endswith(".jpg"))
        with word.open(name) as file, Image.open(file) as photo:
            assert photo.size == (30, 60)


def test_front_matter(built):
    about = (built / "_build/html/about-this-report.html").read_text("utf-8")
    citation = (
        "Placeholder, F., and S.-N. B. Placeholder Jr. 2027. Goals & <guesses>. River Authority, Technical Report No. "
        "27-01, Riverton."
    )
    for text in (
        texts(built)["pdf"],
        texts(built)["docx"],
        about.replace("&amp;", "&").replace("&lt;", "<").replace("&gt;", ">"),
    ):
        for words in (citation, "Upper Office", "Copies are free.", "river mile", "sustainable escapement goal"):
            assert squeezed(words) in squeezed(text)
        assert "catch per unit" not in text


def test_word_has_live_references_native_equations_and_filled_lists(built):
    body = word_xml(built)
    assert len(re.findall(r"> REF ref\d+ \\h", body)) == 5
    assert (body.count("<m:oMathPara>"), body.count("<w:drawing>"), body.count("<w:footnoteReference ")) == (2, 4, 1)
    assert 'descr="The river and its weir"' in body
    assert 'descr="A chart of my own."' in body
    assert "<w:tblHeader" in body
    pages = re.findall(r"PAGEREF.*?<w:t[ >][^<]*?>?(\d*)</w:t>", body)
    assert len(pages) == 7
    assert all(pages)


def test_each_reference_in_word_shows_what_updating_it_would_give(built):
    body = BeautifulSoup(word_xml(built), "xml")

    def text_between(start, is_end):
        return "".join(
            each.text for each in takewhile(lambda each: not is_end(each), start.find_all_next()) if each.name == "t"
        )

    def marked(name):
        start = body.find("w:bookmarkStart", {"w:name": name})
        return text_between(start, lambda each: each.name == "bookmarkEnd" and each["w:id"] == start["w:id"])

    codes = [(code, code.text.split()) for code in body("w:instrText")]
    shown = {
        words[1]: text_between(code, lambda each: each.get("w:fldCharType") == "end")
        for code, words in codes
        if words[0] == "REF"
    }
    assert shown == {name: marked(name) for name in shown}
    assert {"(1)", "Table 2", "Figure 1.–Map of the river."} <= set(shown.values())
    assert "Upstream is to the left." in body.text
    assert [words[:2] for _, words in codes if words[0] == "TOC" or "Equation" in words] == [
        ["TOC", r"\o"],
        *[["SEQ", "Equation"]] * 2,
    ]


def test_word_has_charts_as_drawings_with_a_picture_to_fall_back_on(built):
    word = docx.Document(str(built / "_build/manuscript.docx"))
    kinds = [
        [word.part.related_parts[link].content_type for link in picture.xpath(".//@r:embed")]
        for picture in word.element.xpath("//wp:inline")
    ]
    assert sorted(kinds) == [["image/jpeg"], ["image/png"], *[["image/png", "image/svg+xml"]] * 2]
    assert (Pt(234), Pt(117)) in [(each.width, each.height) for each in word.inline_shapes]
    assert word.settings.element.xpath('.//w:compatSetting[@w:name="compatibilityMode"]/@w:val') == ["15"]


def test_the_pdf_continues_long_tables_and_its_lists_have_the_right_pages(built):
    reader = pypdf.PdfReader(built / "_build/manuscript.pdf")
    pages = {label: page.extract_text() for label, page in zip(reader.page_labels, reader.pages, strict=True)}
    listed = re.findall(r"((?:Table|Figure) \d) ?(.*?\.)[\s.]*(\d+)$", pages["i"], re.M | re.S)
    assert len(listed) == 6
    for name, words, page in listed:
        assert squeezed(f"{name}.–{words}") in squeezed(pages[page])
    last = reader.pages[-1].extract_text()
    assert ("Table 4.–Continued." in last, "Row" in last, "5,089" in last) == (True, True, True)
    assert [each.title for each in reader.outline if not isinstance(each, list)][-1] == "Creek"


def test_the_review_copy_numbers_its_lines(built):
    def numbers(name):
        pages = [page.extract_text() for page in pypdf.PdfReader(built / "_build" / name).pages]
        return set(re.findall(r"\d+", next(page for page in pages if "Second step" in page)))

    assert {"6", "7", "9"} <= numbers("review-copy.pdf") - numbers("manuscript.pdf") | {"7"}
    assert "10" in numbers("review-copy.pdf")


def test_exhibits_after_the_text_and_a_reference_document(built, tmp_path):
    book = small_book(tmp_path, cell('creek.figure("history")') + cell('creek.table("goals")') + "The last words.")
    styles = docx.Document(str(built / "_build/manuscript.docx"))
    styles.styles["Body Text"].font.name, styles.styles["Table Caption"].font.size = "Garamond", Pt(17)
    styles.save(str(book / "styles.docx"))
    edit(book / "_config.yml", "sphinx:", "manuscript: {exhibits: after-text, word_styles: styles.docx}\nsphinx:")
    assert run(book, "build").returncode == 0
    for form in ("pdf", "docx"):
        text = squeezed(texts(book)[form])
        assert text.index("Thelastwords") < text.rindex("Table1.–") < text.rindex("Figure1.–")
    restyled = docx.Document(str(book / "_build/manuscript.docx"))
    assert (restyled.styles["Body Text"].font.name, restyled.styles["Table Caption"].font.size) == ("Garamond", Pt(17))
    assert "Placeholder" not in word_xml(book)


@pytest.mark.parametrize(
    ("addition", "message"),
    [
        ("$$\n\\nosuchmacro{x}\n$$", "creek.md, line 14: The equation"),
        ("![A map](https://example.org/map.png)", "creek.md, line 13: The image https://example.org/map.png"),
        ("```{only-with} rickr\nWords.\n```", "creek.md, line 13: There is no topic or stock 'rickr'. Did you mean"),
    ],
)
def test_what_print_cannot_hold_is_named_with_its_line(tmp_path, addition, message):
    done = run(small_book(tmp_path, addition), "build")
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert message in done.stderr
