import numpy as np
import pandas as pd
import pytest

import broodbook
from books import small_book, stock_of
from broodbook.inputs.book import find_book
from broodbook.reviews.exhibits import data, review_tables, review_text
from broodbook.reviews.exhibits.overview import stock_questions
from broodbook.reviews.exhibits.selection import StockSubject
from broodbook.reviews.exhibits.standard_methods import standard_methods
from broodbook.reviews.plan import plan_book
from broodbook.reviews.stock import StockResults
from broodbook.statistics.result import Result

HEAD = "name: Creek\nspecies: sockeye\n"
RANDOM = np.random.default_rng(0)
COUNTS = pd.DataFrame({"year": range(2000, 2020), "escapement": RANDOM.integers(5000, 40_000, 20)})


def test_the_data_show_no_placeholders_and_name_the_ages_that_the_model_leaves_out(tmp_path):
    ages = pd.DataFrame((100 * RANDOM.dirichlet([6, 15, 9], 20)).round(), columns=["x4", "x5", "x6"])
    ages.loc[:4], ages.loc[10] = [20, 50, 30], 0
    table = COUNTS.assign(escapement=COUNTS["escapement"].mask(COUNTS["year"] == 2010), escapement_cv=0.9, harvest=9000)
    small_book(tmp_path, "", HEAD + "analyses: {full: {method: state-space, data: runs.csv}}")
    table.join(ages).to_csv(tmp_path / "data/creek/runs.csv", index=False)
    (plan,) = plan_book(find_book(tmp_path))
    subject = StockSubject(StockResults(plan, {"full": Result()}), ("full",))
    assert "The ages of 2000–2004 repeat one another" in repr(data.data_text(subject))
    shown = data.data_table(subject)
    assert "2010,,,9000,,," in shown.to_csv().splitlines()
    assert "Ages are percentages." in shown.note


def test_a_brood_table_is_captioned_with_the_years_that_it_lists(tmp_path, monkeypatch):
    recruits = (COUNTS["escapement"] * np.exp(1.5 - COUNTS["escapement"] / 25_000 + RANDOM.normal(0, 0.2, 20))).round()
    broods = COUNTS.assign(recruits=recruits[:16])
    stock_of(tmp_path, HEAD + "analyses: {line: {method: ricker-ols, data: broods.csv}}", broods=broods)
    monkeypatch.chdir(tmp_path)
    stock = broodbook.stock("creek")
    assert stock.table("broods").caption.endswith("brood years 2000–2019.")
    assert "Recruits are given for 2000–2015." in repr(stock.text("data"))


def test_a_typed_harvest_rate_is_not_told_as_measured_and_blank_years_are_not_shown(tmp_path, monkeypatch):
    settings = HEAD + "goals: [{}]\nanalyses: {usual: {method: percentile, data: counts.csv, harvest_rate: 0.35}}"
    results = stock_of(tmp_path, settings, counts=COUNTS.drop(range(8, 17)))
    monkeypatch.chdir(tmp_path)
    assert "the harvest rate is taken to average 0.35" in repr(broodbook.stock("creek").text("percentiles"))
    assert "Say where the harvest rate comes from." in stock_questions(results)
    assert [each.heading for each in review_tables.escapements_table([results]).columns] == ["2017", "2018", "2019"]
    assert "escapement goal" in repr(review_text.key_words_text([results]))


def test_an_expansion_says_if_it_expands_nothing(tmp_path, monkeypatch):
    pairs = COUNTS.assign(index=(COUNTS["escapement"] / RANDOM.uniform(4, 6, 20)).round())
    stock_of(tmp_path, HEAD + "analyses: {factor: {method: expansion, data: pairs.csv}}", pairs=pairs)
    monkeypatch.chdir(tmp_path)
    told = repr(broodbook.stock("creek").text("expansion"))
    assert "No year has an index alone" in told
    assert "expanded count" not in told


@pytest.mark.parametrize(
    ("method", "topic", "words"),
    [
        ("state-space", "relative-indices", "relative index"),
        ("state-space", "fisheries-in-turn", "inriver run"),
        ("state-space", "trending-maturity", "drift with time"),
        ("run-reconstruction", "goal-chance", "goal was met"),
    ],
)
def test_the_methods_describe_only_what_is_used(method, topic, words):
    assert words in standard_methods({method, topic})
    assert words not in standard_methods({method})
