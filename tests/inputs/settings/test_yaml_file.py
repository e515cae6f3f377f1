"""What is typed in a YAML file is read as it was meant, or refused."""

import re

import pandas as pd
import pytest
import yaml

from books import small_book, stock_of
from broodbook import InputError
from broodbook.inputs.book import find_book
from broodbook.inputs.settings.priors import Normal
from broodbook.inputs.settings.yaml_file import YamlFile
from broodbook.reviews.settings import SETTINGS, GoalSettings

STOCK = "name: Creek\nspecies: sockeye\nanalyses:\n  usual: {method: percentile, data: counts.csv}\n"


def read(model, text):
    file = YamlFile(text, "stock.yml")
    return file.validate(model, file.content)


def ranges(typed):
    """As read on a line of its own, and within braces."""
    for layout in ("recommended:\n  range: %s\n  reason: So.", "recommended: {range: %s, reason: So.}"):
        yield lambda layout=layout: read(GoalSettings, layout % typed).recommended.range


def counts(lowest, highest):
    return pd.DataFrame({"year": range(2000, 2020), "escapement": [lowest, highest] * 10})


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("[021000, 031000]", (21000, 31000)),
        ("[021900, 031000]", (21900, 31000)),
        ("[21,000, 31,000]", (21000, 31000)),
        ("[21,000,31,000]", (21000, 31000)),
        ("[100,500, 200,500]", (100500, 200500)),
        ("[500, 1,080]", (500, 1080)),
        ("[750,000, 1,200,000]", (750000, 1200000)),
        ("21,000-31,000", (21000, 31000)),
        ("21,000 – 31,000", (21000, 31000)),
        ("21,000 to 31,000 fish", (21000, 31000)),
        ("[21,000-31,000]", (21000, 31000)),
        ("[21000-31000]", (21000, 31000)),
        ("['21,000', '31,000']", (21000, 31000)),
        ("[21 000, 31 000]", (21000, 31000)),
        ("[21_000, 31000.0]", (21000, 31000)),
        ("[24,000, null]", (24000, None)),
        ("[24000, None]", (24000, None)),
        ("[200,800]", (200, 800)),
    ],
)
def test_a_range_that_can_mean_one_thing(typed, meant):
    assert [each() for each in ranges(typed)] == [meant, meant]


@pytest.mark.parametrize(
    "typed",
    [
        *(
            "[21.000, 31.000]",
            "21.000-31.000",
            "21,500",
            "[21,000]",
            "[100,500,200,500]",
            "21-31,000,0",
            "[1:30, 2:30]",
        ),
        *("[yes, 500]", "[true, 500]", "['31,000', '21,000']", "[1000, 2000, 3000]", "21000"),
    ],
)
def test_any_other_range_is_refused_with_its_line(typed):
    for each in ranges(typed):
        with pytest.raises(InputError, match=r"line \d, setting 'recommended"):
            each()


def test_thousands_wherever_a_number_is_wanted():
    table = read(SETTINGS["yield-table"], "{data: a.csv, bin_width: 10,000, last_bin: '1,250,000', label: 21,000 up}")
    assert (table.bin_width, table.last_bin, table.label) == (10_000, 1_250_000, "21,000 up")
    assert read(GoalSettings, "round_to: 1,000").round_to == 1000
    assert read(Normal, "{mean: 21,500, sd: 5,000}") == Normal(mean=21500, sd=5000)
    for model, text in [
        (Normal, "{mean: 0, sd: 3,162}"),
        (Normal, "{mean: 0,5, sd: 1}"),
        (GoalSettings, "round_to: 1.000"),
    ]:
        with pytest.raises(InputError, match="line 1"):
            read(model, text)


@pytest.mark.parametrize("typed", ["No", "on", "YES", "010", "1.10", "12:30", "101_30", "0x1F", "1,000", "2027-31-01"])
def test_text_that_yaml_takes_for_something_else(typed):
    settings = read(SETTINGS["percentile"], f"data: a.csv\nstock: {typed}\nlabel: {typed}")
    assert (settings.stock, settings.label, type(settings.stock)) == (typed, typed, str)


def test_settings_that_yaml_reads_rightly_are_hashed_as_it_reads_them(tmp_path):
    typed = "{method: risk, data: counts.csv, ar1: no, drop: 0.50, seed: 07, consecutive_years: +3}"
    respelled = yaml.safe_dump(yaml.safe_load(typed), default_flow_style=True, width=200)
    varied = "sensitivities: {runs: {label: Runs, ar1: %s}}\n"
    table = pd.DataFrame({"year": range(2000, 2020), "escapement": [900 + 37 * (n * n % 11) for n in range(20)]})
    origins = []
    for name, analysis, switch in (("typed", typed, "on"), ("respelled", respelled, "true")):
        settings = STOCK.replace("{method: percentile, data: counts.csv}", analysis) + varied % switch
        origins.append([each.origin for each in stock_of(tmp_path / name, settings, counts=table).plan.everything])
    assert origins[0] == origins[1]


@pytest.mark.parametrize(
    "line",
    [
        "reason: Weir #2 was moved upstream in 2019, so counts are lower.",
        "title: Goals for Fish & Game District #1 and the Copper River",
        "reason: Weir # 2 was moved.",
        "reason: The # of fish fell.",
        "label: #1 weir",
        "errata:\n  - Table #3 is wrong.",
        "columns:\n  escapement: Fish #",
        "symbols: {RM: river mile, from the mouth}",
        r'reason: "A larger $\alpha$"',
        "reason: Pasted\x0bfrom Word",
    ],
)
def test_text_that_would_be_cut_is_refused(line):
    with pytest.raises(InputError, match=r"stock\.yml, line [23]"):
        YamlFile(f"format: 1\n{line}\n", "stock.yml")


@pytest.mark.parametrize(
    "line",
    [
        *("name: Creek  #2", "name: Creek # as on the map", "name: Creek # 2024 review", "years: 1990- #1989 is bad"),
        *("reason: 'Weir #2' # why", "method: ricker #best", "cv: 0.05 #5%", "reason: >\n  Weir #2", "a: {b: c, d: }"),
    ],
)
def test_a_comment_stays_legal(line):
    file = YamlFile(line)
    assert (file.content, file.doubts) == (yaml.safe_load(line), [])


def test_what_may_be_either_text_or_a_comment_is_doubted():
    file = YamlFile("name: District #A")
    assert (file.content, [each.place for each in file.doubts]) == ({"name": "District"}, ["line 1, setting 'name'"])


def test_front_matter_of_the_book(tmp_path):
    config = (
        "title: 1.10\nmanuscript: {number: 010, draft: no, city: No, notices: [It cost 1,200, in Nome, Alaska., Two.]}"
    )
    (small_book(tmp_path, "") / "_config.yml").write_text(config)
    book = find_book(tmp_path)
    assert (book.title, book.manuscript.number, book.manuscript.draft, book.manuscript.city) == (
        "1.10",
        "010",
        False,
        "No",
    )
    assert book.manuscript.notices == ["It cost 1,200, in Nome, Alaska.", "Two."]


def test_the_counts_tell_a_range_from_one_number(tmp_path):
    goal = STOCK + "goals:\n  - recommended: {range: [21,500], reason: So.}\n"
    assert stock_of(tmp_path / "small", goal, counts=counts(40, 600)).goals[0].recommended == (21, 500)
    with pytest.raises(InputError, match=re.escape("line 6: [21,500] could be 21 to 500")) as refusal:
        stock_of(tmp_path / "large", goal, counts=counts(15_000, 60_000))
    remedy = re.search(r"Write (\[.*?\])", str(refusal.value))[1]
    mended = stock_of(tmp_path / "mended", goal.replace("[21,500]", remedy), counts=counts(15_000, 60_000))
    assert mended.goals[0].recommended == (21500, None)


@pytest.mark.parametrize(
    ("typed", "warned"),
    [
        ("[21, 31]", 1),
        ("[210000000, 310000000]", 1),
        ("[21, 31000]", 1),
        ("[21000, 31000000]", 1),
        ("[8000, 90000]", 0),
    ],
)
def test_a_goal_far_outside_the_counts_is_warned_of(tmp_path, typed, warned):
    history = f"[{{since: 1990, type: SEG, range: {typed}}}, {{since: 2010, type: SEG, range: {typed}}}]"
    goal = f"goals:\n  - history: {history}\n    recommended: {{range: {typed}, reason: So.}}\n"
    found = stock_of(tmp_path, STOCK + goal, counts=counts(15_000, 60_000)).warnings().get("usual", [])
    far = [each.partition(",")[0] for each in found if "far outside the escapements, which run from 15,000" in each]
    assert far == ["The goal of 1990", "The goal of 2010", "The recommended goal"] * warned


@pytest.mark.parametrize("text", ["goals:\n  - name: A\n    rule: {}\n     history: []\n", "a:\n    b: 1\n  c: 2\n"])
def test_a_line_that_is_out_of_line_is_called_so(text):
    with pytest.raises(InputError, match=r"line [34].*does not start under.*as many as they have"):
        YamlFile(text, "stock.yml")
