import io
import re

import pandas as pd
import pytest

import broodbook
from books import stock_of

# Mill: 10 x 100 / 2 + 10 x (100 + 40) / 2 = 1,200. Bear: 5 x (20 + 60) / 2 + 10 x 60 / 2 = 500.
VISITS = """district,stream,date,count,life,seen
East,Mill,2021-07-01,0,10,0.5
East,Mill,2021-07-21,40,10,0.8
East,Mill,2021-07-11,100,10,0.5
East,mill,2021-07-15,NA,,
West,Bear,2021-07-05,20,5,1
West,Bear,2021-07-10,60,5,1
West,Ｂear.,2021-07-20,0,5,1
West,Dry,2021-07-10,999,5,1
West,Dry,2021-07-20,999,5,1
"""


def values(result):
    return {name: rows[2021].value for name, rows in result.series.items()}


def test_fish_days_by_hand(write):
    result = broodbook.fit("auc", write(VISITS))
    assert values(result) == {
        "fish_days": 1700,
        "streams": 2,
        "fish_days.east-mill": 1200,
        "fish_days.west-bear": 500,
        "district_fish_days.east": 1200,
        "district_fish_days.west": 500,
    }
    assert result.warnings[0] == "Left out for having under 3 surveys: Dry 2021."
    assert result.warnings[1].endswith("the area is too small: Mill 2021, Bear 2021.")


@pytest.mark.parametrize(
    ("options", "mill", "bear"),
    [
        ({"stream_life": 10, "observer_efficiency": 0.5}, 240, 100),
        ({"stream_life": "life"}, 120, 100),
        ({"stream_life": "life", "observer_efficiency": "seen"}, (1000 + 1250) / 10, 100),
        ({"stream_life": "life", "ends": "half-life"}, 120 + 40 / 2, 100 + 20 / 2),
        ({"stream_life": "life", "fewest_surveys": 2}, 120, 100 + 999 * 10 / 5),
    ],
)
def test_escapement_by_hand(write, options, mill, bear):
    found = values(broodbook.fit("auc", write(VISITS), **options))
    assert [found[name] for name in ("district.east", "district.west", "escapement")] == pytest.approx(
        [mill, bear, mill + bear]
    )


def test_serial_dates_a_title_and_a_total_change_nothing(write):
    serial = re.sub(r"2021-07-(\d\d)", lambda day: str(44377 + int(day[1])), VISITS)
    untidy = f"Surveys of 2021\n\n{serial}Total,,,2218,,\nCounts are of live fish only.\n".replace(",", "\t")
    assert broodbook.fit("auc", write(untidy)).series == broodbook.fit("auc", write(VISITS)).series


@pytest.mark.parametrize(
    ("old", "new", "options", "message"),
    [
        ("07-21", "07-11", {}, "another count on this date"),
        (",40,", ",-40,", {}, "row 3, column 'count': -40 is negative"),
        ("West,Bear,2021-07-10", "West,,2021-07-10", {}, "row 7, column 'stream': The cell is empty"),
        ("count,life", "air_live,ground_live", {}, "could be the count"),
        ("40,10,", "40,12,", {"stream_life": "life"}, "stream life differs"),
        ("0.8", "80", {"observer_efficiency": "seen"}, "row 3, column 'seen'"),
        ("district,stream", "district,place", {}, "--column stream=place"),
        ("2021-07-01", "2021-01-10", {}, "row 4: This date is 182 days after"),
        ("", "", {"district": "north"}, "No survey is of the district 'north'"),
        ("", "", {"ends": "half-life"}, "needs a 'stream_life'"),
        ("", "", {"years": "1990-1991"}, "No stream has 3 surveys"),
    ],
)
def test_what_is_refused(write, old, new, options, message):
    with pytest.raises(broodbook.InputError, match=message):
        broodbook.fit("auc", write(VISITS.replace(old, new, 1)), **options)


def test_a_season_may_cross_the_new_year(write):
    visits = "year,date,count\n2020,1-Nov-20,0\n2020,1-Dec-20,500\n2020,20-Dec-20,45\n2020,10-Jan-21,40\n"
    assert broodbook.fit("auc", write(visits)).series["fish_days"][2020].value == 13_570


def seasons():
    season = pd.read_csv(io.StringIO(VISITS))
    dated = (season.assign(date=season["date"].str.replace("2021", str(2010 + n))) for n in range(1, 7))
    return pd.concat(each.assign(count=n * each["count"]) for n, each in enumerate(dated, 1))


def test_one_table_of_surveys_serves_every_district_and_its_warnings_follow(tmp_path):
    declared = """name: Sound pink salmon
species: pink
districts: {east: East Arm, west: West Arm}
analyses:
  surveys: {method: auc, data: visits.csv, stream_life: 10, district: "{district}"}
  usual: {method: percentile, data: "analysis:surveys", percentiles: [0, 50], years: 2011-2015}
goals: [{analysis: usual, round_to: 1}]
"""
    stock = stock_of(tmp_path, declared, visits=seasons())
    assert [(goal.proposed, max(goal.escapement)) for goal in stock.goals] == [((120, 360), 2016), ((50, 150), 2016)]
    assert any("under 3 surveys: Dry 2011" in each for each in stock.results["usual-west"].warnings)


@pytest.mark.parametrize("count", [None, 5])
def test_a_last_year_with_no_escapement_still_ends_the_screen_for_concern(tmp_path, count):
    declared = """name: Sound pink salmon
species: pink
analyses:
  surveys: {method: auc, data: visits.csv, stream_life: 10}
  usual: {method: percentile, data: "analysis:surveys"}
goals: [{analysis: usual, history: [{since: 2011, type: SEG, range: [500, 900]}]}]
"""
    visits = pd.concat([seasons(), seasons().head(1).assign(date="2017-07-01", count=count)])
    (goal,) = stock_of(tmp_path, declared, visits=visits).goals
    assert (goal.concern.years[-1], goal.concern.unsurveyed) == (2017, [2017])


def test_district_sums_feed_a_goal_and_every_exhibit_shows(tmp_path, monkeypatch):
    declared = """name: Sound pink salmon
species: pink
analyses:
  surveys: {method: auc, data: visits.csv, stream_life: 10}
  east:
    method: percentile
    data: analysis:surveys
    columns: {escapement: east}
    percentiles: [25, 75]
    years: 2011-2015
goals: [{analysis: east, round_to: 1}]
"""
    (goal,) = stock_of(tmp_path, declared, visits=seasons()).goals
    assert (goal.proposed, goal.escapement[2016]) == ((240, 480), 720)
    monkeypatch.chdir(tmp_path)
    creek = broodbook.stock("creek")
    assert "add up to 10,200 fish-days, or an escapement of 1,020" in repr(creek.text("fish-days"))
    for exhibit in (creek.table("streams"), creek.table("stream-sums"), creek.figure("surveys")):
        (shown,) = exhibit._repr_mimebundle_().values()
        assert "East" in shown
        assert not re.search(r"\b(nan|NaN|None|undefined)\b", shown)
