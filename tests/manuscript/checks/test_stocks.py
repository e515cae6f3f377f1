"""What `check` keeps of a stock must never change what it finds."""

import shutil
from pathlib import Path

from books import cell, edit, small_book
from broodbook.inputs.book import find_book
from broodbook.reviews import plan
from broodbook.reviews.book import fit_book


def test_a_stock_is_read_again_only_when_its_findings_could_differ(tmp_path, cli, monkeypatch):
    book = small_book(tmp_path / "book", cell('creek.value("goal.proposed.lower", "count")'))
    monkeypatch.chdir(book)
    shutil.copytree("data/creek", "data/brook")
    shutil.move("data/brook/annual.csv", outside := tmp_path / "counts.csv")
    edit(Path("data/brook/stock.yml"), "annual.csv", "../../../counts.csv")
    read, plan_stock = [], plan.plan_stock
    monkeypatch.setattr(plan, "plan_stock", lambda path, name: read.append(path.parent.name) or plan_stock(path, name))

    def check():
        """The exit status, and the stocks that were read."""
        monkeypatch.setenv("BROODBOOK_CACHE", "off")
        afresh = cli("check")
        read.clear()
        monkeypatch.setenv("BROODBOOK_CACHE", str(tmp_path / "cache"))
        assert cli("check") == afresh
        return afresh[0], sorted(read)

    assert check() == (0, ["brook", "creek"])
    assert not Path("_build").exists()
    for file, old, new, expected in [
        ("chapters/creek.md", "# Creek", "# The creek", (0, [])),
        ("chapters/creek.md", "proposed.lower", "proposed.least", (2, [])),
        ("chapters/creek.md", '"count"', '"counted"', (2, [])),
        (outside, "13680", "many", (2, ["brook"])),
        ("data/creek/annual.csv", "13680", "-1368", (2, ["creek"])),
        ("data/creek/stock.yml", "goals", "source: nobody\ngoals", (2, ["creek"])),
        ("_config.yml", "title", "manuscript: {previous_cycle: none.zip}\ntitle", (2, [])),
    ]:
        edit(Path(file), old, new)
        assert check() == expected, new
        edit(Path(file), new, old)

    fit_book(find_book(book).only(["creek"]), lambda title, message: None)
    assert check() == (0, ["creek"])
    Path("data/brook/published.csv").write_text("nonsense\n1\n")
    assert check() == (2, ["brook"])
