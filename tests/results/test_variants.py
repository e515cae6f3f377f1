import pandas as pd
import pytest

import broodbook
from books import DATA, small_book
from broodbook import InputError

STOCK = """name: Creek
species: sockeye
analyses:
  curve: {method: ricker-ols, data: broods.csv, resamples: 200}
goals: [{round_to: 1000, recommended: {range: [40000, 80000], reason: Chosen.}}]
"""
BROODS = DATA / "coghill-sockeye/brood_table.csv"


def stock_with(folder, monkeypatch, more, stock=STOCK):
    monkeypatch.chdir(small_book(folder, "", stock + more))
    pd.read_csv(BROODS).to_csv(folder / "data/creek/broods.csv", index=False)
    return broodbook.stock("creek")


def s_msy(**settings):
    return broodbook.fit("ricker-ols", BROODS, resamples=200, **settings).estimates["s_msy"].value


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
        labels, estimates, *_ = stock.table(name).columns
        assert dict(zip(labels.values, estimates.values, strict=True)) == expected
        assert "Through" in str(stock.figure(name).spec) or name == "sensitivities"
    assert "for “From 1980”" in repr(stock.text("sensitivities"))
    assert len(stock.table("regressions").columns) == 2


def test_a_method_without_a_curve_varies_its_range(tmp_path, monkeypatch):
    declared = STOCK.replace("ricker-ols", "percentile").replace(", resamples: 200", "")
    stock = stock_with(tmp_path, monkeypatch, "sensitivities: {wide: {percentiles: [25, 75]}}\n", declared)
    low, high = pd.read_csv(BROODS)["escapement"].quantile([0.25, 0.75]).round(-3)
    assert stock.table("sensitivities").columns[1].values[1] == f"{low:,.0f}–{high:,.0f}"
    assert "the range that the rule proposes" in stock.figure("sensitivities").caption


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
