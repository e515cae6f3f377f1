import json
import re

import pandas as pd
import pytest
import yaml

import broodbook
from books import DATA, squeezed, texts
from broodbook.cli import main
from broodbook.scaffold.add import id_of
from commands import run

BROODS = pd.read_csv(DATA / "coghill-sockeye/brood_table.csv")[["brood_year", "escapement", "total_return"]]
HOSTILE = "Qag’ałi <script>alert(1)</script> #1 $5 `x` =SUM( ../ {{a}} \\"


@pytest.fixture
def review(tmp_path, monkeypatch):
    assert main(["new", str(tmp_path / "review")]) == 0
    monkeypatch.chdir(tmp_path / "review")
    return tmp_path / "review"


def add(path, name, *options):
    species = [] if "--species" in options else ["--species", "Sockeye"]
    return main(["add", str(path), "--name", name, *species, *options])


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and "_build" not in path.parts}


def settings_of(review, stock):
    return next(iter(yaml.safe_load((review / f"data/{stock}/stock.yml").read_text("utf-8"))["analyses"].values()))


def runs(years=30):
    rows = [
        f"{1990 + n},{1000 + n * 7 % 11 * 900},{14000 + n * 5 % 7 * 900},{30 + n % 9},{70 - n % 9}"
        for n in range(years)
    ]
    return "\n".join(["yr,S,N,A4,A5", *rows])


@pytest.mark.parametrize(
    ("name", "id_"),
    [("Speel Lake sockeye", "speel-lake-sockeye"), ("Ch'u'itnu Łiq'a Kéet", "chuitnu-liqa-keet"), ("../../x", "x")],
)
def test_ids(name, id_):
    assert id_of(name) == id_


@pytest.mark.parametrize(
    ("text", "method", "layout"),
    [
        (BROODS.set_axis(["year", "spawn", "recruit"], axis=1).to_csv(index=False), "ricker", "spawners and recruits"),
        (BROODS.head(8).to_csv(index=False), "yield-table", "spawners and recruits"),
        (BROODS.set_axis(["Year", "Esc", "x"], axis=1).to_csv(index=False), "percentile", "yearly escapements"),
        (runs(), "state-space", "runs with their ages"),
        ("stream,date,live\n" + "".join(f"A,2020-07-{day},{day % 10}\n" for day in (10, 15, 20)), "auc", "visits"),
    ],
)
def test_the_layout_is_recognized_and_the_file_copied(review, write, capsys, text, method, layout):
    original = write(text.encode("utf-16"), "my counts.csv")
    assert add(original, "Speel Lake") == 0
    assert layout in capsys.readouterr().out
    assert settings_of(review, "speel-lake")["method"] == method
    assert (review / "data/speel-lake/my counts.csv").read_bytes() == original.read_bytes()
    toc = (review / "_toc.yml").read_text()
    assert toc.startswith("# The chapters")
    assert "methods\n  - file: chapters/speel-lake\n  - file: chapters/recommendations" in toc
    assert main(["check"]) == 0


def test_autocorrelated_broods_get_ar1(review, write, capsys):
    rows = [f"{1980 + n},{(s := 1000 + n * 7 % 11 * 900)},{s * (2 if n // 8 % 2 else 6) - n}" for n in range(32)]
    assert add(write("\n".join(["year,spawn,recruit", *rows])), "Runs") == 0
    assert "Durbin–Watson" in capsys.readouterr().out
    assert settings_of(review, "runs")["ar1"] is True


def test_a_long_table_is_matched_by_name_and_an_index_gets_its_cv(review, write):
    both = pd.concat([BROODS.assign(Stock="Upper"), BROODS.assign(Stock="Lower", escapement=BROODS["escapement"] * 2)])
    assert add(write(both.to_csv(index=False)), "Lower sockeye", "--method", "percentile") == 0
    assert (
        broodbook.stock("lower-sockeye").result("percentile").series["escapement"][1962].value == 2 * BROODS.iloc[0, 1]
    )
    rows = [f"{1990 + n},{9000 if n > 20 else 'NA'},0.1,{5000 + n},0.2,4000,40,60" for n in range(30)]
    path = write("\n".join(["year,DS,DS.cv,weir,weir.cv,hbelow,x4,x5", *rows]))
    assert (
        add(path, "Indexed", *["--column", "escapement=DS", "--column", "harvest=hbelow", "--column", "index=weir"])
        == 0
    )
    assert "'weir.cv' as CV of weir" in (review / "data/indexed/stock.yml").read_text()
    assert "'DS.cv' as escapement CV" in (review / "data/indexed/stock.yml").read_text()


def test_a_refusal_writes_nothing_and_nothing_is_overwritten(review, write, capsys):
    assert add(write(runs(), "stock.yml"), "Creek") == 0
    before = contents(review)
    for arguments, message in (
        ((write(runs()), "creek"), "nothing is overwritten"),
        ((write(runs()), "Methods"), "chapters/methods.md"),
        ((write(runs()), "..."), "No id can be made"),
        ((write("year,esc,return\n2001,5,6\n", "a.csv"), "B"), "a brood's return or a year's run"),
        ((write("year,esc,recruit1,recruit2\n2001,5,6,7\n", "b.csv"), "B"), "could be the recruits"),
        ((write(runs(), "c.csv"), "B", "--species", "cod"), "'cod' is not allowed"),
    ):
        assert add(*arguments) == 2
        assert message in capsys.readouterr().err
    assert main(["new", "."]) == 2
    assert contents(review) == before


def test_names_stay_text_and_only_the_methods_in_use_are_printed(review, write):
    surveys = "stream,date,live\n" + "".join(f"=SUM(<b>,2020-07-{day},{day % 10}\n" for day in (10, 15, 20))
    assert add(write(runs(), "#1 {district}.csv"), HOSTILE, "--method", "ricker-ols") == 0
    assert add(write(surveys), "Surveys", "--stream-life", "10") == 0
    done = run(review, "build")
    assert done.returncode == 0, done.stderr
    for form, text in texts(review).items():
        assert squeezed(f"Data for {HOSTILE}") in squeezed(text), form
        assert "=SUM(<b>" in text
        assert not re.search(r"Copper|Coghill|Anvik|Joy|No-U-Turn|state-space|Beverton|\bnan\b", text), form
    for path in (review / "_build/html").rglob("*.html"):
        assert "<script>alert" not in path.read_text("utf-8"), path
    cells = [
        cell for path in review.glob("_build/tables/*.csv") for cell in pd.read_csv(path, header=None).to_numpy().flat
    ]
    assert "'=SUM(<b>" in cells
    assert not [cell for cell in cells if str(cell).startswith(("=", "@", "+"))]


def test_next_years_row_is_the_whole_update(review, write):
    assert add(write(runs()), "Creek", "--method", "percentile") == 0
    with (review / "data/creek/table.csv").open("a") as file:
        file.write("\n2020,13000,20000,50,50")
    assert run(review, "build", "--to", "html").returncode == 0
    assert "to 13,000 in 2020" in re.sub("<.*?>", "", (review / "_build/html/chapters/creek.html").read_text("utf-8"))
    assert json.loads((review / "_build/results.json").read_text())["stocks"]["creek"]["goals"][0]["proposed"]


def test_each_stock_of_a_long_table(write, capsys):
    stocks = {"A": BROODS, "Short": BROODS.head(3), "B": BROODS * [1, 2, 2]}
    path = write(pd.concat(frame.assign(stock=name) for name, frame in stocks.items()).to_csv(index=False))
    assert main(["fit", "ricker-ols", str(path), "--each-stock", "--json"]) == 2
    output = capsys.readouterr()
    s_msy = {name: each["estimates"]["s_msy"]["value"] for name, each in json.loads(output.out)["stocks"].items()}
    assert s_msy == {"A": s_msy["A"], "B": pytest.approx(2 * s_msy["A"])}
    assert "stock Short: Only 3 broods" in output.err
