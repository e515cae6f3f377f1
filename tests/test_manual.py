"""Follows the manual as a reader would, and checks the commands and links of all its pages."""

import re
import shlex
import shutil
from itertools import pairwise
from pathlib import Path

import docx
import openpyxl
import pytest
from markdown_it import MarkdownIt

from books import DATA, ROOT, squeezed
from broodbook.cli.arguments import parser
from commands import run
from reviewing import Draft

PARSER = parser()
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
FOLLOWED = (
    *("tutorial", "from-jags", "data-files", "broods", "field-studies", "choosing-a-method", "goals"),
    *("writing", "rewording", "showing-the-work", "review", "next-cycle", "closed-loop"),
)
"""In this order, the commands of these pages make and review one book."""

SETTINGS, CHAPTER = "data/coghill-lake-sockeye/stock.yml", "chapters/coghill-lake-sockeye.md"
AT_THE_END, IN_THE_TEXT = r"\Z", r"(?=```\{standard-map\})"
COMMENTS, UNANSWERED = "review/comments.md", r"(?m)^Reply: *$"
TYPED = {
    "    history:": (SETTINGS, r" +# history:.*\n.*\n"),
    "    recommended:": (SETTINGS, r" +# recommended:.*\n.*\n.*\n"),
    "date,count": ("visits.csv", AT_THE_END),
    "40,  10": ("recaptures.csv", AT_THE_END),
    "Sockeye salmon returning": (CHAPTER, r"```\{author-prompt\}\n.*\n.*\n```\n\n"),
    "The weir counted": (CHAPTER, IN_THE_TEXT),
    "claims:": (SETTINGS, AT_THE_END),
    "{eval}`stock.claim": (CHAPTER, IN_THE_TEXT),
    "@techreport": ("chapters/references.bib", AT_THE_END),
    "The counts are published": (CHAPTER, IN_THE_TEXT),
    "sensitivities:\n  recent:": (SETTINGS, AT_THE_END),
    "Reply: They": (COMMENTS, UNANSWERED),
    "Reply: A weir": (COMMENTS, UNANSWERED),
    "2020,": ("data/coghill-lake-sockeye/brood_table.csv", AT_THE_END),
    "  previous_cycle:": ("_config.yml", r" +# previous_cycle:.*\n"),
    "  test:": (SETTINGS, r" +# test:.*\n.*\n.*\n"),
}
"""For each block that the reader is told to type, by its first words: the file, and what the block replaces there."""


def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def spans(page, kind):
    return [child for token in tokens(page) for child in token.children or () if child.type == kind]


def steady(output):
    """Without what follows from the terminal's width or the length of a template."""
    return re.sub(r"line \d+", "line", " ".join(output.split()))


def save_coho(path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Sheet1"
    rows = [[year, 40 + year % 9, 900 + 310 * (year % 11), 200 + 25 * (year % 7)] for year in range(1998, 2022)]
    for row in (["Example Creek coho"], [], [None, "Escapement"], ["Year", "Jacks", "Adults", "Harvest"], *rows):
        workbook.active.append(row)
    workbook.save(path)


def save_broods(path):
    """Made-up broods, and then the last three as the page shows them."""
    header, _, *last = re.findall(r"(?m)^\| ?(.*)\|$", (DOCS / "broods.md").read_text("utf-8"))[:5]
    early = []
    for year in range(2000, 2017):
        ages = [share * (1000 + 97 * (year % 7)) for share in (2, 5, 3)]
        early.append("|".join(map(str, (year, 3000 + 800 * (year % 11), *ages, sum(ages)))))
    path.write_text("\n".join([header, *early, *last]).replace("|", ","), encoding="utf-8")


def save_reviewed_draft(path):
    """Marked up as the page says. The copy that was sent is kept first."""
    shutil.copy("_build/manuscript.docx", "draft-1.docx")
    draft = Draft("draft-1.docx")
    draft.replace("full weir", "complete weir")
    draft.replace("27,050", "27,000", within="counted 27,050")
    draft.comment("partial weir", "Are the early counts comparable?")
    draft.save(path)


BROUGHT = {"coho.xlsx": save_coho, "broods.csv": save_broods, "reviewed.docx": save_reviewed_draft}
"""The files that a reader would bring, which are made when a command first names them."""


def type_in(block, file, replaced):
    Path(file).touch()
    before = Path(file).read_text(encoding="utf-8")
    typed = f"{block}\n" if file == CHAPTER else block
    after, count = re.subn(replaced, lambda _: typed, before, count=1)
    assert count, f"{file} has no place for {block}"
    Path(file).write_text(after, encoding="utf-8")


def test_a_reader_can_follow_the_manual(cli, tmp_path, monkeypatch):
    shutil.copytree(DATA, tmp_path / "broodbook/data")
    monkeypatch.chdir(tmp_path)
    untyped, drafts = dict(TYPED), []

    def enter(line):
        program, *arguments = shlex.split(line)
        if program == "cd":
            monkeypatch.chdir(*arguments)
        if program == "cd" or arguments == ["serve"]:  # it runs until it is stopped, and has tests of its own
            return ""
        for name in (name for name in arguments if name in BROUGHT and not Path(name).exists()):
            BROUGHT[name](Path(name))
        if arguments[0] in ("build", "reword"):  # Sphinx needs a process of its own
            done = run(Path.cwd(), *arguments)
            status, out, err = done.returncode, done.stdout, done.stderr
        else:
            status, out, err = cli(*arguments)
        assert status == 0, f"{line}\n{err}"
        if arguments[0] == "build":
            drafts.extend(each.text for each in docx.Document("_build/manuscript.docx").paragraphs)
        return err + out

    pages = [DOCS / f"{name}.md" for name in FOLLOWED]
    for page in pages:
        printed = ""
        for block in (token for token in tokens(page) if token.type == "fence"):
            if block.info == "sh":
                printed = "".join(map(enter, block.content.splitlines()))
            elif block.info == "text":
                for shown in block.content.split("...\n"):
                    assert steady(shown) in steady(printed), f"{page.name}:\n{shown}\n{printed}"
            elif start := next(filter(block.content.startswith, untyped), None):
                type_in(block.content, *untyped.pop(start))
    assert not untyped
    enter("broodbook check")
    for page in pages:
        outside_blocks = re.sub(r"(?ms)^(```+).*?^\1$", "", page.read_text(encoding="utf-8"))
        for quoted in re.findall(r"(?m)^> (.*)", outside_blocks):
            assert squeezed(quoted) in squeezed("".join(drafts)), f"{page.name}: {quoted}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_commands_of_a_page_parse_and_its_links_lead_somewhere(page, capsys):
    lines = [line for token in tokens(page) if token.type == "fence" for line in token.content.splitlines()]
    lines += [span.content for span in spans(page, "code_inline")]
    for line in (line.strip() for line in lines if re.match(r" *broodbook [a-z-]", line)):
        try:
            PARSER.parse_args(shlex.split(_with_values(line), comments=True)[1:])
        except SystemExit as stop:
            complaint = capsys.readouterr().err
            is_only_named = len(line.split()) == 2 and "required" in complaint
            assert not stop.code or is_only_named, f"{line}\n{complaint}"

    links = [span.attrs["href"] for span in spans(page, "link_open")] + [s.attrs["src"] for s in spans(page, "image")]
    for file, _, anchor in (link.partition("#") for link in links if not link.startswith("http")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in _anchors(target), f"{file}#{anchor}"


def _with_values(usage):
    """A line of usage as a command that gives all its options."""
    return re.sub(r"\[settings\]|\.\.\.|[\[\]]", "", re.sub(r"\bN\b", "1", usage))


def _anchors(page):
    """As GitHub makes them from the headings."""
    headings = (text for opening, text in pairwise(tokens(page)) if opening.type == "heading_open")
    words = ("".join(child.content for child in each.children if child.type != "html_inline") for each in headings)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in words}


def test_the_index_lists_every_page():
    listed = {span.attrs["href"] for span in spans(DOCS / "README.md", "link_open")}
    assert {page.name for page in DOCS.glob("*.md")} - listed == {"README.md"}
