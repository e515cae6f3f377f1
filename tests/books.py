"""Makes books to test with, builds them, and reads their outputs."""

import re
import shutil
import zipfile
from pathlib import Path

import pypdf
from bs4 import BeautifulSoup

from broodbook.inputs.book import find_book
from broodbook.reviews.book import check_book

ROOT = Path(__file__).parent.parent
DATA = ROOT / "data"
NOTEBOOK = """---
jupytext: {text_representation: {extension: .md, format_name: myst}}
kernelspec: {name: python3, display_name: Python 3}
---
"""


def copy_example(folder):
    for name in ("chapters", "data"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, folder)
    return folder


def small_book(folder, body, stock_yml=None):
    """One stock, `creek`, in a book of one chapter, where it is open as `creek`."""
    (folder / "data/creek").mkdir(parents=True)
    (folder / "chapters").mkdir()
    shutil.copy(DATA / "bering-sockeye/annual.csv", folder / "data/creek")
    usual = "name: Creek sockeye\nspecies: sockeye\ngoals: [{}]\n"
    usual += "analyses:\n  usual: {method: percentile, data: annual.csv}\n"
    (folder / "data/creek/stock.yml").write_text(stock_yml or usual, encoding="utf-8")
    (folder / "_config.yml").write_text("title: A review\nsphinx: {extra_extensions: [broodbook.manuscript]}\n")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: chapters/creek\n")
    opening = cell('import broodbook\ncreek = broodbook.stock("creek")')
    (folder / "chapters/creek.md").write_text(f"{NOTEBOOK}\n# Creek\n{opening}{body}", encoding="utf-8")
    return folder


def stock_of(folder, stock_yml, **tables):
    """The results of a stock `creek` that needs no sampling. Each table is a DataFrame, saved as NAME.csv."""
    small_book(folder, "", stock_yml)
    for name, frame in tables.items():
        frame.to_csv(folder / f"data/creek/{name}.csv", index=False)
    return check_book(find_book(folder))[0]


def cell(code):
    return f"\n```{{code-cell}}\n{code}\n```\n\n"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def squeezed(text):
    """Without the spaces and soft hyphens that each format puts in different places."""
    return re.sub(r"[\s\u00ad]", "", text)


def texts(book):
    """The text of each output."""
    build = book / "_build"
    pages = [
        BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser") for path in build.glob("html/chapters/*.html")
    ]
    for code in (each for page in pages for each in page.select("details, .math, .headerlink")):
        code.decompose()
    with zipfile.ZipFile(build / "manuscript.docx") as word:
        body = BeautifulSoup(word.read("word/document.xml"), "xml")
    return {
        "html": "\n".join(page.article.get_text() for page in pages),
        "pdf": "\n".join(page.extract_text() for page in pypdf.PdfReader(build / "manuscript.pdf").pages),
        "docx": "\n".join("".join(each.text for each in paragraph("w:t")) for paragraph in body("w:p")),
    }


def snapshot(book):
    """The bytes of every output."""
    files = (path for path in (book / "_build").rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if not {"fits", "cache", ".lock"} & set(path.parts)}
