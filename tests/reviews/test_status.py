"""The screen for a stock of concern, and the Board's goals."""

import json

import pandas as pd
import pytest

import broodbook
from books import stock_of
from broodbook.archive.changes import _goals
from broodbook.reviews.stock import results_json

EARLY = [900, 2500, 1400, 5200, 700, 3100, 1900, 4400, 1200, 2800]
HISTORY = "history: [{since: 2001, type: SEG, range: [1000, 3000]}]"
BOARD = """board: [{since: 2010, type: OEG, range: [2000, 4000]}, {since: 2013, type: OEG, range: [600, null]},
  {since: 2011, type: inriver, range: [1500, 2500]}], inriver_run: escapement + sport"""


def creek(folder, last_five, goal=HISTORY, analysis=""):
    """Its last five years are 2011 to 2015."""
    counts = pd.DataFrame({"year": range(2001, 2016), "escapement": EARLY + last_five, "sport": 800})
    declared = f"""name: Creek
species: chum
analyses:
  usual: {{method: percentile, data: counts.csv, {analysis}}}
goals: [{{{goal}}}]
"""
    return stock_of(folder, declared, counts=counts)


@pytest.mark.parametrize(
    ("last_five", "status", "missed", "unsurveyed"),
    [
        ([500, 500, 9000, 500, 999], "met", [2011, 2012, 2014, 2015], []),
        ([500, 500, 9000, 500, 1000], "not met", [2011, 2012, 2014], []),
        ([500, None, 500, 500, 0], "met", [2011, 2013, 2014, 2015], [2012]),
        ([500, None, 2000, 500, 500], "unknown", [2011, 2014, 2015], [2012]),
        ([500, None, 2000, 2000, 500], "not met", [2011, 2015], [2012]),
        ([500, 500, 500, None, None], "unknown", [2011, 2012, 2013], [2014, 2015]),
    ],
)
def test_unsurveyed_years_are_unknown(tmp_path, last_five, status, missed, unsurveyed):
    concern = creek(tmp_path, last_five).goals[0].concern
    assert (concern.status, concern.missed, concern.unsurveyed) == (status, missed, unsurveyed)


@pytest.mark.parametrize(
    ("goal", "status", "missed"),
    [
        (HISTORY[:-1] + ", {since: 2014, type: SEG, range: [400, 900]}]", "not met", [2011, 2012, 2013]),
        (HISTORY.replace("2001", "2013"), "unknown", [2013, 2014, 2015]),
        (HISTORY + ", concern: {misses: 2, years: 3, through: 2012}", "met", [2011, 2012]),
    ],
)
def test_each_year_is_judged_by_the_goal_then_in_force(tmp_path, goal, status, missed):
    concern = creek(tmp_path, [500] * 5, goal).goals[0].concern
    assert (concern.status, concern.missed) == (status, missed)


def test_a_brood_line_is_screened_over_its_own_years(tmp_path):
    concern = creek(tmp_path, [500] * 5, analysis="brood_line: even").goals[0].concern
    assert (concern.years, concern.missed) == ([2006, 2008, 2010, 2012, 2014], [2012, 2014])


def test_the_boards_goals_are_judged_beside_the_departments(tmp_path, monkeypatch):
    (goal,) = creek(tmp_path, [500, 900, 800, 500, 2000], f"{HISTORY}, {BOARD}").goals
    oeg, inriver = goal.board
    assert (goal.current, goal.concern.status) == ((1000, 3000), "met")
    assert list(oeg.standing.values()) == ["within", "below", "below", "within", "below", "within"]
    assert inriver.standing == {2011: "below", 2012: "within", 2013: "within", 2014: "below", 2015: "above"}
    monkeypatch.chdir(tmp_path)
    stock, review = broodbook.stock("creek"), broodbook.review()
    text = repr(stock.text("history"))
    assert "at least four misses in the last five years, is met" in text
    assert "the inriver run met it in two years, fell short of it in two years and exceeded it in one year" in text
    assert "Only the Board of Fisheries can designate" in text
    assert "is met for Creek (2011–2015)" in repr(review.text("recommendations"))
    rows = review.table("escapements").to_csv().splitlines()
    assert [row.rpartition(",")[2] for row in rows] == ["Concern screen", "Met", "Not met", "Not met"]
    cells = review.table("escapements").columns[-1].cells
    assert cells == ["**Flagged**, 4\u00a0of\u00a05", "Not flagged", "Not flagged"]
    assert "Board's,Inriver,1500" in stock.table("goals").to_csv()
    assert "inriver run has a panel" in stock.figure("history").caption


def test_a_repealed_goal_judges_no_later_year(tmp_path):
    board = "board: [{since: 2010, until: 2012, type: OEG, range: [2000, 4000]}]"
    (oeg,) = creek(tmp_path, [500] * 5, board).goals[0].board
    assert (list(oeg.standing), oeg.current, oeg.concern) == ([2010, 2011, 2012], None, None)


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        (HISTORY.replace("SEG", "OEG"), "Record it as 'board"),
        ("type: OEG", "no rule proposes"),
        ("board: [{since: 2011, type: inriver, range: [1500, 2500]}]", "not the escapement"),
        ("inriver_run: sport", "Add one under 'board'"),
        ("concern: {misses: 3}", "Add a 'history'"),
        (BOARD.replace("2013", "2009"), "oldest on"),
    ],
)
def test_what_cannot_be_judged_is_refused(tmp_path, goal, message):
    with pytest.raises(broodbook.InputError, match=message):
        creek(tmp_path, [500] * 5, goal)


def test_a_comparison_of_cycles_tells_of_the_screen_and_the_boards_goals(tmp_path):
    def stored(name, *arguments):
        return json.loads(json.dumps(results_json([creek(tmp_path / name, *arguments)])))["stocks"]["creek"]["goals"]

    old, new = stored("old", [2000] * 5), stored("new", [500] * 5, f"{HISTORY}, {BOARD}")
    found = {each["part"]: (each["old"], each["new"]) for each in _goals(old, new)}
    assert found["concern_screen"] == ("not met", "met")
    assert found["inriver_goal"] == (None, [1500, 2500])
    before_screens = [{key: value for key, value in old[0].items() if key not in ("concern", "board")}]
    assert not list(_goals(before_screens, old))


def test_a_goal_that_has_yet_to_begin_is_not_screened(tmp_path, monkeypatch):
    board = "board: [{since: 2030, type: OEG, range: [2000, 4000]}]"
    assert creek(tmp_path, [2000] * 5, f"{HISTORY}, {board}").goals[0].board[0].concern is None
    monkeypatch.chdir(tmp_path)
    text = repr(broodbook.stock("creek").text("history"))
    assert "has set an optimal escapement goal (OEG) of 2,000–4,000 for 2030 and later years." in text
    assert "escapement was never below the lower bound." in text
