import numpy as np
import pandas as pd
import pytest
from scipy import stats

import broodbook
from books import DATA, small_book, stock_of
from broodbook.inputs.book import find_book
from broodbook.methods.reconstruction import outlook
from broodbook.methods.registry import METHODS
from broodbook.reviews.book import fit_book
from broodbook.reviews.plan import plan_book
from broodbook.reviews.standalone import standalone_analysis

KUSKOKWIM = DATA / "kuskokwim-chinook"
YEARS = np.arange(2000, 2024)


def river(seed=0):
    """A wide table of a simulated river, and its true escapement."""
    random = np.random.default_rng(seed)
    escapement, harvest = random.lognormal(10, 0.5, len(YEARS)), random.uniform(2000, 9000, len(YEARS)).round()
    table = pd.DataFrame({"Year": YEARS, "H.Com": harvest - 500, "H.Sub": 500, "H.Sub.l": 400})
    for name, scale, sd in (("w.one", 10, 0.1), ("w.two", 40, 0.1), ("w.three", 25, 0.1), ("a.four", 100, 0.4)):
        table[name] = (escapement / scale * random.lognormal(0, sd, len(YEARS))).round()
    table["In.river"] = np.where(YEARS % 5 == 0, (escapement + harvest) * random.lognormal(0, 0.05, len(YEARS)), np.nan)
    return table.assign(**{"In.river.sd": 0.05 * table["In.river"]}), escapement


def prepared(table, **options):
    return standalone_analysis("run-reconstruction", table, None, options).data


def test_recovers_a_simulated_river_and_its_errors_match_a_numerical_hessian():
    table, truth = river()
    result = broodbook.fit("run-reconstruction", table, starts=2)
    found = result.frame("escapement")
    assert found["value"].to_numpy() == pytest.approx(truth, rel=0.2)
    assert result.estimates["ln_k.weir.w-two"].value == pytest.approx(np.log(40), abs=0.1)
    assert (result.warnings, result.estimates["largest_start_difference"].value < 1) == ([], True)

    # The report's own parameters: ln N, ln k, and ln CV.
    counts, harvest = table.filter(regex=r"^[wa]\.").to_numpy(), (table["H.Com"] + 500).to_numpy()
    known = table["In.river"].notna().to_numpy()

    def loss(p):
        sigma = np.sqrt(np.log1p(np.exp(2 * p[28:])))[[0, 0, 0, 1]]
        expected = np.log(np.exp(p[:24]) - harvest)[:, None] - p[24:28]
        scaled = stats.norm.logpdf(np.log(table["In.river"][known]), p[:24][known], np.sqrt(np.log1p(0.05**2)))
        return -stats.norm.logpdf(np.log(counts), expected, sigma).sum() - scaled.sum()

    cvs = [result.estimates[f"cv.{kind}"].value for kind in ("weir", "aerial")]
    best = np.concatenate([np.log(result.frame("run")["value"]), result.frame("scales")["value"], np.log(cvs)])
    steps = 1e-4 * np.eye(30)
    assert [loss(best + step) - loss(best - step) for step in steps] == pytest.approx(np.zeros(30), abs=1e-7)
    hessian = [
        [loss(best + a + b) - loss(best + a - b) - loss(best - a + b) + loss(best - a - b) for a in steps]
        for b in steps
    ]
    se = np.sqrt(np.diag(np.linalg.inv(np.array(hessian) / 4e-8)))
    assert result.frame("run_cv")["value"].to_numpy() == pytest.approx(se[:24], rel=1e-3)
    assert result.frame("scales")["se"].to_numpy() == pytest.approx(se[24:28], rel=1e-3)


def test_the_wide_table_gives_what_the_declared_tables_give():
    def read(name):
        return pd.read_csv(KUSKOKWIM / f"{name}.csv", index_col="year")

    weekly = read("commercial_catch_effort").pivot(columns="week")
    weekly.columns = [f"{ {'catch': 'chw', 'effort': 'cew', 'net': 'cfw'}[name] }.{week}" for name, week in weekly]
    parts = [read("harvest").add_prefix("H."), read("weir").add_prefix("w."), read("aerial").add_prefix("a."), weekly]
    parts += [read("run_timing").rename(columns=lambda name: name.replace("week_", "rpw."))]
    parts += [read("total_run_estimates").set_axis(["In.river", "In.river.sd"], axis=1)]
    wide = prepared(pd.concat(parts, axis=1).assign(**{"H.subsistence.l": 999, "sonar": 5}))
    declared = prepared(KUSKOKWIM / "stock.yml")
    assert wide.indices.to_numpy() == pytest.approx(declared.indices.to_numpy(), nan_ok=True)
    assert wide.harvest.equals(declared.harvest)
    assert wide.run_estimates.equals(declared.run_estimates)
    assert declared.indices["cpue"].count().to_dict() == {"unrestricted": 9, "restricted": 26}


def fished(**changes):
    weeks = {
        "chw.7": 600,
        "cew.7": 100,
        "cfw.7": 3,
        "chw.8": 0,
        "cew.8": 50,
        "cfw.8": 0,
        "chw.9": 300,
        "cew.9": 100,
        "cfw.9": 5,
    }
    return river()[0].assign(**{"rpw.7": 0.2, "rpw.8": 0.1, "rpw.9": 0.06, "rpw.10": 0.04} | weeks | changes)


def test_cpue_by_hand():
    # Week 7 gives 600 / 100, and the pooled weeks 300 / 150, while 0.2 + 0.2 of the run passed.
    assert prepared(fished()).indices["cpue", "restricted"].tolist() == pytest.approx([20] * 24)
    assert prepared(fished(**{"cfw.7": 2})).indices["cpue", "restricted"].tolist() == pytest.approx([10] * 24)


def blank(table, years, columns):
    return table.assign(**{name: table[name].mask(table["Year"].isin(years)) for name in columns})


COUNTS = ["w.one", "w.two", "w.three", "a.four"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (blank(river()[0], YEARS, ["In.river"]), "nothing sets the model's scale"),
        (blank(river()[0], [2005], ["In.river.sd"]), r"\(2005\), column 'In.river.sd': The estimate needs a standard"),
        (blank(river()[0], [2007], COUNTS), r"\(2007\): The year has no count, CPUE or estimate"),
        (blank(river()[0], [2007], ["H.Com", "H.Sub"]), r"\(2007\): The year has no harvest"),
        (
            blank(blank(river()[0], [2001, 2002], COUNTS[1:]), [*YEARS[YEARS > 2002].tolist(), 2000], COUNTS[:1]),
            "No project links 2001, 2002",
        ),
        (river()[0].assign(**{"w.one": 0}), "A zero has no logarithm"),
        (river()[0].assign(**{"H.Com": 10**6}), "no larger than the harvest"),
        (river()[0].assign(**{"H.Total": 9999}), "'H.Total': This looks like the total"),
        (river()[0].assign(**{"H.T": lambda rows: rows["H.Com"] + 500}), "'H.T': This looks like the total"),
        (fished(**{"cfw.8": 1}), "have different gears"),
        (fished(**{"cew.7": 0}), "lacks its catch or its effort"),
        (fished(**{"rpw.7": 0.9}), "sum to more than 1"),
    ],
)
def test_what_is_named_before_a_fit(table, message):
    with pytest.raises(broodbook.InputError, match=message):
        prepared(table)


def test_stating_one_cv_keeps_the_other_surveys_and_dropping_some_is_a_warning():
    stated = prepared(river()[0], surveys={"weir": {"cv": 0.1}})
    assert (stated.indices.equals(prepared(river()[0]).indices), stated.stated_cvs) == (True, {"weir": 0.1})
    fewer = prepared(river()[0], surveys={"weir": {"columns": COUNTS[:3]}})
    assert fewer.warnings == ["The projects a.four are in the table, but not in the model."]


def test_a_large_harvest_left_blank_is_a_warning():
    assert "'H.Com' in 2003 count as no catch" in prepared(blank(river()[0], [2003], ["H.Com"])).warnings[0]


def test_a_cv_that_cannot_be_estimated_is_named_and_can_be_stated():
    table = (
        river()[0]
        .drop(columns=COUNTS[1:])
        .assign(**{"In.river": lambda rows: rows["In.river"].where(rows["Year"] == 2005)})
    )
    with pytest.raises(broodbook.InputError, match="CV of the weir data cannot be estimated"):
        broodbook.fit("run-reconstruction", table)
    result = broodbook.fit("run-reconstruction", table, surveys={"weir": {"columns": ["w.one"], "cv": 0.1}}, starts=0)
    scaled = (table["In.river"] - table["H.Com"] - 500)[5] / table["w.one"][5] * table["w.one"]
    assert result.frame("escapement")["value"].to_numpy() == pytest.approx(scaled.to_numpy(), rel=1e-5)
    assert result.frame("left_out")["run"].isna().all()


def test_a_singular_hessian_names_its_year():
    table = blank(fished(**{"chw.7": 600 + 20 * (YEARS % 7)}), [2007], COUNTS)
    table.loc[7, "H.Com"] = 10**6  # far more than its CPUE allows, which drives its escapement to nothing
    with pytest.raises(broodbook.InputError, match="singular: the data do not determine the escapement of 2007"):
        broodbook.fit("run-reconstruction", table)


def test_chances_and_the_forecast_by_hand():
    one = pd.Series([1.0])
    chances = outlook.goal_chances(1000 * one, 0.1 * one, 200 * one, (800, 1000))
    above = stats.norm.sf(np.log(1.2) / 0.1)
    assert [each[0] for each in chances.values()] == pytest.approx([0.5, 0.5 - above, above])
    assert outlook.goal_chances(1000 * one, 0.1 * one, 200 * one, (800, None))["chance_above"][0] == 0
    found = outlook.forecast(pd.Series([999, 120, 100, 100, 80], [2000, 2002, 2003, 2004, 2005]), 4)
    assert (found["forecast_error"].value, found["forecast_years"].value) == (0.15, 3)  # 20%, 0 and 25%
    assert (found["forecast"].lower, found["forecast"].upper) == pytest.approx((68, 92))


FED = """name: Creek
species: chinook
analyses:
  base: {method: run-reconstruction, data: wide.csv, starts: 0}
  curve: {method: ricker-ols, data: "analysis:base", ages: {data: ages.csv}}
goals: [{analysis: curve}]
"""
AGES = pd.DataFrame({"year": YEARS, "age_4": 0.5, "age_5": 0.5})


def test_a_reconstruction_feeds_a_spawner_recruit_analysis(tmp_path):
    waiting = stock_of(tmp_path, FED, wide=river()[0], ages=AGES)
    assert (waiting.results, waiting.goals) == ({}, [])
    (stock,) = fit_book(find_book(tmp_path), lambda *_: None)
    base, curve = stock.results["base"], stock.results["curve"]
    run = base.frame("run")["value"]
    assert curve.frame("escapement")["value"].to_numpy() == pytest.approx(base.frame("escapement")["value"].to_numpy())
    assert curve.series["recruits"][2003].value == pytest.approx((run[2007] + run[2008]) / 2)
    assert (list(stock.goals[0].escapement), stock.goals[0].escapement_is_modeled) == (list(YEARS), True)

    exported = METHODS["run-reconstruction"].estimator.export(base)
    data = standalone_analysis("state-space", exported.merge(AGES), None, {}).data
    assert data.observations[0].sigma == pytest.approx(np.sqrt(np.log1p(base.frame("escapement")["cv"] ** 2)))

    river(1)[0].to_csv(tmp_path / "data/creek/wide.csv", index=False)
    assert plan_book(find_book(tmp_path))[0].analyses["curve"].key != stock.plan.analyses["curve"].key


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("analysis:base", "analysis:bas", "Did you mean 'base'"), ("method: ricker-ols, ", "", "needs a 'method'")],
)
def test_a_feed_that_is_declared_wrongly(tmp_path, old, new, message):
    with pytest.raises(broodbook.InputError, match=message):
        stock_of(tmp_path, FED.replace(old, new), wide=river()[0], ages=AGES)


def test_a_study_without_a_goal_has_a_discussion_and_an_abstract_of_its_own(tmp_path, monkeypatch):
    table = river()[0]
    table["H.Sub"] = table["H.Sub"].mask(table["Year"] > 2018, 0)
    settings = "name: Creek\nspecies: chinook\nanalyses: {all: {method: run-reconstruction, data: wide.csv, starts: 0}}"
    small_book(tmp_path, "", settings)
    table.to_csv(tmp_path / "data/creek/wide.csv", index=False)
    monkeypatch.chdir(tmp_path)
    stock, review = broodbook.stock("creek"), broodbook.review()
    run, trend = stock.result("all").frame("run")["value"], repr(stock.text("run-trend"))
    assert f"2014–2023 averaged {float(f'{run.loc[2014:].mean():.3g}'):,.0f} fish" in trend
    assert f"the {float(f'{run.loc[:2013].mean():.3g}'):,.0f} of earlier years" in trend
    assert trend.endswith("No “Sub” harvest is recorded after 2018.")
    assert "2000, 2005, 2010, 2015 and 2020" in repr(stock.text("run-scale"))
    abstract = repr(review.text("abstract"))
    assert "The forecast for 2024" in abstract
    assert not any(sentence in repr(stock.text("reconstruction")) for sentence in abstract.split(". "))
    assert "escapement goal" not in repr(review.text("key-words"))
