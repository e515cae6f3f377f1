import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import broodbook

YEARS = range(2000, 2014)


def runs(seed=0):
    random = np.random.default_rng(seed)
    ages = pd.DataFrame(random.dirichlet([8, 20, 1], len(YEARS)), columns=["age_3", "age_4", "age_5"])
    fish = {name: random.integers(100, 5000, len(YEARS)) for name in ("escapement", "harvest", "mixed")}
    return pd.concat([pd.DataFrame({"year": YEARS, **fish}), ages], axis=1)


def series(table, **options):
    result = broodbook.fit("yield-table", table, **options)
    return {name: result.frame(name)["value"] for name in result.series}


@settings(max_examples=15)
@given(st.integers(0, 10_000), st.floats(0, 1))
def test_brood_tables_conserve_fish(seed, share):
    table = runs(seed)
    found = series(table, harvests={"own": {"column": "harvest"}, "mixed": {"column": "mixed", "share": share}})
    fish = (table["escapement"] + table["harvest"] + share * table["mixed"]).sum()
    by_brood = pd.DataFrame({age: found[f"return_at_age.{age}"] for age in (3, 4, 5)})
    assert by_brood.sum().sum() == pytest.approx(fish)
    assert sum(found[f"run_at_age.{age}"].sum() for age in (3, 4, 5)) == pytest.approx(fish)
    assert found["recruits"].to_dict() == pytest.approx(by_brood.loc[2000:2008].sum(axis=1).to_dict())


@settings(max_examples=10)
@given(st.permutations(range(len(YEARS))), st.sampled_from(["ricker-ols", "yield-table", "percentile", "risk"]))
def test_row_order_changes_nothing(order, method):
    assert broodbook.fit(method, runs().iloc[order]) == broodbook.fit(method, runs())


def test_each_harvest_takes_its_own_ages(write):
    table = runs().assign(escapement=100, harvest=50, mixed=1000, age_3=0, age_4=1, age_5=0)
    ages = write("year,age_3_pct,age_6_pct\n" + "".join(f"{year},75,25\n" for year in YEARS))
    harvests = {"own": {"column": "harvest"}, "mixed": {"column": "mixed", "share": 0.4, "ages": {"data": str(ages)}}}
    found = series(table, harvests=harvests)
    assert {name[-1]: values[2003] for name, values in found.items() if "run_at" in name} == {
        "3": 300,
        "4": 150,
        "6": 100,
    }
    assert (found["recruits"].index[-1], found["recruits"][2000], found["yield"][2000]) == (2007, 550, 450)


@pytest.mark.parametrize(("limit", "last"), [(0, 2008), (0.02, 2008), (0.1, 2009), (0.5, 2009)])
def test_the_rule_for_incomplete_broods(limit, last):
    table = runs().assign(age_3=0.3, age_4=0.65, age_5=0.05)
    found = series(table, incomplete_broods={"fill_up_to": limit})
    run = (table["escapement"] + table["harvest"]).set_axis(YEARS)
    assert found["recruits"].index[-1] == last
    assert found["filled"].to_dict() == pytest.approx({2009: 0.05 * run.mean()} if last == 2009 else {})
    if last == 2009:
        assert found["recruits"][2009] == pytest.approx(0.3 * run[2012] + 0.65 * run[2013] + 0.05 * run.mean())


@pytest.mark.parametrize("lost", ["row", "harvest", "ages"])
def test_a_year_that_is_not_known_costs_its_broods_and_is_never_taken_as_no_fish(lost):
    table = runs().astype(float).astype({"year": int})
    table.loc[7, {"ages": ["age_3", "age_4", "age_5"]}.get(lost, "harvest")] = np.nan
    result = broodbook.fit(
        "yield-table",
        pd.concat([table, runs().assign(year=range(2014, 2028))]).query(
            "year != 2007" if lost == "row" else "year > 0"
        ),
    )
    assert not {2002, 2003, 2004} & set(result.series["recruits"])
    assert {2001, 2005} <= set(result.series["recruits"])
    assert "not known at every age: 2002, 2003, 2004, " in " ".join(result.notes)


def test_ages_may_be_the_run_itself_or_a_sample_of_it():
    table = runs().assign(escapement=6000, harvest=4000)
    for fish in (10_000, 500):
        found = series(table.assign(age_3=0.3 * fish, age_4=0.6 * fish, age_5=0.1 * fish))
        assert found["run_at_age.4"].tolist() == pytest.approx([6000] * len(YEARS))


def test_broods_with_no_share_of_females_are_left_out_and_named():
    result = broodbook.fit("ricker-ols", runs().assign(f=[None, None] + [0.5] * 12), females={"column": "f"})
    assert min(result.series["yield"]) == result.estimates["first_brood"].value == 2002
    assert "no share of females: 2000, 2001." in result.notes[-1]


def test_the_oldest_age_can_take_up_the_rounding():
    table = runs().assign(escapement=600, harvest=400, age_3=30.0, age_4=60.1, age_5=10.0)
    assert series(table, ages={"balance": "oldest"})["run_at_age.5"][2000] == pytest.approx(99)
    assert series(table)["run_at_age.5"][2000] == pytest.approx(100 / 1.001)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (runs().rename(columns={"year": "brood_year"}), {}, "hold shares, not numbers of fish"),
        (runs().rename(columns={"year": "brood_year"}), {"ages": {}}, "this is a brood table"),
        (runs().drop(columns=["harvest", "mixed"]), {"ages": {}}, "recognized as harvest"),
        (runs().assign(age_3=0.9), {}, "age shares sum to"),
        (runs(), {"harvests": {"a": {"column": "mixed", "share": 50}}}, "harvests.a.share"),
        (runs().assign(Return=9000), {}, "could be a brood's return or a year's run"),
        (runs().assign(age_3=9000, age_4=4000, age_5=100), {}, "may be returns by brood"),
        (runs().head(9), {}, "Only 4 broods"),
        (runs().assign(f=[50] * 13 + [0.5]), {"females": {"column": "f"}}, "0.5 out of 100 cannot be the share"),
    ],
)
def test_runs_that_cannot_give_broods(table, options, message):
    with pytest.raises(broodbook.InputError, match=message):
        broodbook.fit("ricker-ols", table, **options)
