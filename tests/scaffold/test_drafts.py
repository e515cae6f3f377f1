"""What a new book's chapters hold, and the prompts that they leave for the author."""

import re
from itertools import permutations

import pytest

import broodbook
from books import edit
from broodbook.cli import main
from broodbook.methods.registry import METHODS
from broodbook.reviews.exhibits import catalog
from broodbook.scaffold.new import TEMPLATES
from commands import run
from samples import sample_of
from simulation import brood_table

BROODS = brood_table(2, 30, 1.2, 1e-4, 0, 0.6).round()
PROMPT = re.compile(r"(?s)```\{author-prompt\}.*?```\n")


@pytest.fixture
def review(tmp_path, monkeypatch):
    assert main(["new", str(tmp_path / "review")]) == 0
    monkeypatch.chdir(tmp_path / "review")
    return tmp_path / "review"


def add(review, method, name="Creek"):
    table = BROODS[["year", "spawners"]] if method in ("percentile", "risk") else BROODS
    table.to_csv(review.parent / "fish.csv", index=False)
    assert main(["add", "../fish.csv", "--name", name, "--species", "chum", "--method", method]) == 0
    return re.sub(r"(?m)^%.*\n", "", (review / f"chapters/{name.lower()}.md").read_text("utf-8"))


def assert_cited_once_and_in_order(text):
    shown = re.findall(r'stock\.(table|figure)\("([\w-]+)"\)', text)
    labels = {f"{name}-figure" if kind == "figure" and name in catalog.TABLES else name: kind for kind, name in shown}
    cited = list(dict.fromkeys(re.findall(r"\{numref\}`creek-([\w-]+)`", text)))
    assert len(labels) == len(shown)
    assert set(labels) == set(cited)
    assert sorted(cited, key=labels.get) == sorted(labels, key=labels.get)


@pytest.mark.parametrize("method", [name for name, each in METHODS.items() if each.sample and name != "curve"])
def test_a_chapter_shows_and_cites_each_exhibit_once_and_in_order_and_has_no_diagnostics(review, method):
    table, options = sample_of(method)
    assert main(["add", str(table), "--name", "Creek", "--species", "sockeye", "--method", method, *options]) == 0
    texts = {
        path.stem: re.sub(r"(?m)^%.*\n", "", path.read_text("utf-8")) for path in review.glob("chapters/*creek.md")
    }
    for text in texts.values():
        assert_cited_once_and_in_order(text)
    chapter = texts["creek"]
    assert not re.search(r'\("(residuals|autocorrelation|diagnostics|observed-fitted|starting-values)"', chapter)
    assert ("appendix-creek" in texts) == ("{numref}`appendix-creek`" in chapter)
    if METHODS[method].estimator.rules:
        assert chapter.index('stock.text("verdict")') < chapter.index("\n## ")
    if METHODS[method].precedes_a_goal:
        assert 'stock.table("data")' not in chapter  # the first analysis has listed the escapements


def test_broods_that_are_built_from_runs_are_cited_in_order(review):
    runs = BROODS[["year", "spawners"]].assign(run=3 * BROODS["spawners"], age4=0.4, age5=0.6)
    runs.to_csv(review.parent / "runs.csv", index=False)
    assert main(["add", "../runs.csv", "--name", "Creek", "--species", "chum", "--method", "ricker-ols"]) == 0
    chapter = (review / "chapters/creek.md").read_text("utf-8")
    assert "run-by-age" in chapter
    assert_cited_once_and_in_order(re.sub(r"(?m)^%.*\n", "", chapter))


def test_a_stock_s_appendix_comes_before_the_general_ones_and_overwrites_nothing(review):
    command = ["add", str(sample_of("fill-counts")[0]), "--species", "chum", "--method", "fill-counts"]
    assert main([*command, "--name", "Provenance"]) != 0
    own = "chapters/appendix-provenance.md"
    assert (review / own).read_text("utf-8") == (TEMPLATES / "book" / own).read_text("utf-8")
    assert main([*command, "--name", "Creek"]) == main(["check"]) == 0
    names = re.findall(r"file: chapters/(\S+)", (review / "_toc.yml").read_text("utf-8"))
    assert names[2:] == [
        *("creek", "recommendations", "discussion", "references"),
        *("appendix-creek", "appendix-diagnostics", "appendix-provenance"),
    ]


@pytest.mark.parametrize("method", ["ricker-ols", "yield-table", "percentile", "risk"])
def test_no_table_lies_within_another_and_none_repeats_a_row(review, method):
    names = re.findall(r'stock\.table\("([\w-]+)"\)', add(review, method))
    tables = [broodbook.stock("creek").table(name) for name in names]
    for one, other in permutations(tables, 2):
        assert not all(column.cells in [each.cells for each in other.columns] for column in one.columns)
    assert broodbook.stock("creek").table("goals").columns[0].cells == ["Proposed and recommended"]


def test_a_book_whose_appendix_has_no_least_squares_keeps_the_residuals_in_the_chapter(review):
    edit(review / "chapters/appendix-diagnostics.md", ":all-curves:\n", "")
    assert 'stock.figure("residuals")' in add(review, "ricker-ols")


def test_prompts_are_marked_in_a_draft_and_stop_any_other_build(review, capsys):
    add(review, "percentile")
    assert main(["check"]) == 0
    assert "three prompts to answer" in capsys.readouterr().out
    assert run(review, "build", "--to", "html").returncode == 0
    page = (review / "_build/html/chapters/creek.html").read_text("utf-8")
    assert (page.count("To be written by the author"), page.count("<h2>Discussion")) == (3, 1)
    assert "Put the current goal for Creek" in page  # a question, which stops no build

    edit(review / "_config.yml", "draft: true", "draft: false")
    for command in ("check", "build"):
        assert main([command]) != 0
        assert re.findall(r"chapters/(\w+)\.md, line \d+: This prompt", capsys.readouterr().err) == [
            "introduction",
            "creek",
            "creek",
        ]
    for name in ("introduction", "creek"):
        path = review / f"chapters/{name}.md"
        path.write_text(PROMPT.sub("The weir is new.\n", path.read_text("utf-8")), "utf-8")
    assert main(["check"]) == 0


def test_options_for_the_goal_pass_the_named_method_that_precedes_it(review, cli):
    command = ["add", sample_of("fill-counts")[0], "--species", "chum", "--method", "fill-counts", "--name", "Creek"]
    assert cli(*command, "--starts", "2")[0] != 0
    assert cli(*command, "--maturity", "trending")[0] != 0
    assert cli(*command, "--harvest-rate", "0.35")[0] == 0
    assert broodbook.stock("creek").result("percentile").estimates["harvest_rate"].value == 0.35
    assert cli("fit", "fill-counts", sample_of("fill-counts")[0], "--harvest-rate", "0.35")[0] != 0
