import pandas as pd
import pytest

import broodbook
from books import DATA, small_book
from broodbook import InputError
from broodbook.exhibits.svg import render_svg
from broodbook.inputs.book import find_book
from broodbook.manuscript.omissions import omissions
from broodbook.methods.registry import METHODS
from broodbook.reviews.book import fit_book
from broodbook.reviews.exhibits.appendices import sensitivities
from broodbook.reviews.plan import plan_stock
from simulation import brood_table, fished_stock

STOCK = """name: Creek
species: sockeye
analyses:
  curve: {method: ricker-ols, data: broods.csv, resamples: 200}
goals: [{round_to: 1000, recommended: {range: [40000, 80000], reason: Chosen.}}]
"""
BROODS = DATA / "coghill-sockeye/brood_table.csv"


def stock_with(folder, monkeypatch, more, stock=STOCK):
    monkeypatch.chdir(small_book(folder, "", stock + more))
    pd.read_csv(BROODS).assign(f=50).to_csv(folder / "data/creek/broods.csv", index=False)
    return broodbook.stock("creek")


def s_msy(**settings):
    return broodbook.fit("ricker-ols", BROODS, resamples=200, **settings).estimates["s_msy"].value


def column(table, heading):
    (values,) = (each.values for each in table.columns if each.heading == heading)
    return dict(zip(table.columns[0].values, values, strict=True))


def test_each_row_is_the_analysis_with_its_change(tmp_path, monkeypatch):
    more = (
        "sensitivities:\n  approximate: {s_msy: hilborn}\n  recent: {label: From 1980, "
        "years: 1980-}\nretrospective: {years: 2}\n"
    )
    stock = stock_with(tmp_path, monkeypatch, more)
    for name, expected in (
        (
            "sensitivities",
            {"As analyzed": s_msy(), "Approximate": s_msy(s_msy="hilborn"), "From 1980": s_msy(years="1980-")},
        ),
        (
            "retrospective",
            {"All years": s_msy(), "Through 2013": s_msy(years="-2013"), "Through 2012": s_msy(years="-2012")},
        ),
    ):
        assert column(stock.table(name), "Estimate") == expected
        assert "Through" in str(stock.figure(name).spec) or name == "sensitivities"
    assert "in the case “From 1980”" in repr(stock.text("sensitivities"))
    assert len(stock.table("regressions").columns) == 2


def test_a_method_without_a_curve_varies_its_range(tmp_path, monkeypatch):
    declared = STOCK.replace("ricker-ols", "percentile").replace(", resamples: 200", "")
    stock = stock_with(tmp_path, monkeypatch, "sensitivities: {wide: {percentiles: [25, 75]}}\n", declared)
    low, high = pd.read_csv(BROODS)["escapement"].quantile([0.25, 0.75]).round(-3)
    assert stock.table("sensitivities").columns[1].values[1] == f"{low:,.0f}–{high:,.0f}"
    assert "the range that the rule proposes" in stock.figure("sensitivities").caption


def test_an_open_end_of_the_years_stays_where_the_analysis_has_it(tmp_path, monkeypatch):
    declared = STOCK.replace("resamples", "years: 1962-2005, resamples")
    more = "sensitivities: {late: {years: 1980-}, longer: {years: -2014}}"
    table = stock_with(tmp_path, monkeypatch, more, declared).table("sensitivities")
    assert column(table, "Years") == {"As analyzed": "1962–2005", "Late": "1980–2005", "Longer": "1962–2014"}
    assert column(table, "Estimate")["Late"] == s_msy(years="1980-2005")


def test_a_repeated_label_hides_no_row_and_an_idle_change_is_no_evidence(tmp_path, monkeypatch):
    more = """sensitivities:
  a: {label: Recent, years: 1995-}
  b: {label: Recent, years: 1980-}
  error: {measurement_error: high}
  wider: {confidence: 0.95}
"""
    stock = stock_with(tmp_path, monkeypatch, more)
    text, note = repr(stock.text("sensitivities")), stock.table("sensitivities").note
    assert all(words in text for words in ("Under three changed", "case “Recent (a)”", "“Error”, the change does not"))
    assert all(words in note for words in ("Error: The change does not enter", "“Wider” has a 95% bootstrap"))


def test_each_goal_has_sensitivities_of_its_own(tmp_path, monkeypatch):
    declared = STOCK.replace("goals: [", "  hens: {based_on: curve, females: {column: f}}\ngoals: [")
    declared = declared.replace("Chosen.}}]", "Chosen.}}, {analysis: hens, round_to: 1000, alternative: true}]")
    more = "sensitivities: {late: {years: 1980-}, late-hens: {of: hens, years: 1980-}}"
    stock = stock_with(tmp_path, monkeypatch, more, declared)
    (results,) = fit_book(find_book(tmp_path), print)
    first, second = sensitivities(results).split("```{computed-table}")[1:]
    lower, upper = results.goals[1].recommended
    assert ("40,000\\u201380,000" in first, "Late hens" in first.partition("```")[0]) == (True, False)
    assert (f"{lower:,}\\u2013{upper:,}" in second, "40,000\\u201380,000" in second) == (True, False)
    with pytest.raises(InputError, match="several goals"):
        stock.table("sensitivities", "curve", "hens")
    assert [id_ for id_, told in omissions(find_book(tmp_path), [results]) if "No chapter shows" in told] == ["creek"]


def variants_of(folder, method, more):
    runs = fished_stock(1, 30, 1.6, 2e-5, 0.5, 0.3, {4: 0.5, 5: 0.5}, 1)
    runs = runs.filter(regex="year|age_").assign(escapement=runs["weir"], harvest=runs["sea"])
    runs.to_csv(folder / "runs.csv", index=False)
    model = f", model: '{METHODS[method].folder / 'hockey_stick.py'}'" * (method == "curve")
    declared = f"name: Creek\nspecies: chum\nanalyses: {{a: {{method: {method}, data: runs.csv{model}}}}}\n{more}"
    (folder / "stock.yml").write_text(declared)
    return [each.analysis for each in plan_stock(folder / "stock.yml", "stock.yml").variants]


def test_another_method_leaves_the_model_file_behind(tmp_path):
    (plain,) = variants_of(tmp_path, "curve", "sensitivities: {plain: {method: ricker}}")
    assert (plain.method, plain.code) == ("ricker", None)


def test_another_method_keeps_the_residuals_of_the_analysis(tmp_path):
    (plain,) = variants_of(tmp_path, "state-space", "sensitivities: {plain: {method: ricker}}")
    assert (plain.method, plain.settings.ar1) == ("ricker", True)


@pytest.mark.parametrize("method", [name for name, each in METHODS.items() if each.estimator.rules])
def test_every_method_of_a_goal_can_have_a_retrospective(tmp_path, method):
    steps = variants_of(tmp_path, method, "retrospective: {years: 2}")
    last = 1979 if method in ("state-space", "percentile", "risk") else 1974
    assert [each.settings.years[1] for each in steps] == [last - 1, last - 2]


@pytest.mark.parametrize("more", ["retrospective: {years: 2}", "sensitivities: {late: {stream_life: 9}}"])
def test_a_field_study_has_no_goal_to_test(tmp_path, more):
    (tmp_path / "visits.csv").write_text("stream,date,count\nA,2021-07-01,0\nA,2021-07-09,5\nA,2021-07-20,0\n")
    (tmp_path / "stock.yml").write_text(
        f"name: A\nspecies: pink\nanalyses: {{a: {{method: auc, data: visits.csv}}}}\n{more}"
    )
    with pytest.raises(InputError, match="The method 'auc' gives no goal to test"):
        plan_stock(tmp_path / "stock.yml", "stock.yml")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("sensitivities: {same: {s_msy: lambert}}", "changes nothing"),
        ("sensitivities: {typo: {yeers: 1980-}}", r"sensitivities.typo.yeers.*Did you mean 'years'"),
        ("sensitivities: {lost: {of: curv, years: 1980-}}", "Did you mean 'curve'"),
        ("sensitivities: {short: {years: 2012-}}", "Only 3 broods.*\n.*That is with 'short'"),
    ],
)
def test_faults(tmp_path, monkeypatch, more, message):
    with pytest.raises(InputError, match=message):
        stock_with(tmp_path, monkeypatch, more)


def test_variants_of_a_goal_with_no_range(tmp_path, monkeypatch):
    declared = """name: Creek
species: chum
analyses: {ols: {method: ricker-ols, data: barren.csv, resamples: 200}}
goals: [{}]
sensitivities: {rich: {label: Rich, data: rich.csv}, poor: {label: Poor, data: poor.csv}}
retrospective: {years: 1}
"""
    monkeypatch.chdir(small_book(tmp_path, "", declared))
    rich = brood_table(2, 30, 1.2, 1e-4, 0, 0.6)
    for name, by in (("rich", 1), ("poor", 40), ("barren", 50)):
        rich.assign(recruits=rich["recruits"] / by).to_csv(f"data/creek/{name}.csv", index=False)
    stock, best = broodbook.stock("creek"), broodbook.fit("ricker-ols", rich).estimates["s_msy"].value
    assert column(stock.table("sensitivities"), "The rule's range") == {
        "As analyzed": "No range",
        "Rich": f"{round(0.8 * best, -2):,.0f}–{round(1.6 * best, -2):,.0f}",
        "Poor": "No range",
    }
    assert "The rule gives no range for “Poor”." in repr(stock.text("sensitivities"))
    svg = render_svg(stock.figure("retrospective").spec)
    assert svg.count(">No range<") == 2
    assert ">1.0<" not in svg
