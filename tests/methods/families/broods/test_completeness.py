"""A brood that is still at sea is never fitted as a failure."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import broodbook
from broodbook import InputError

BROODS = np.arange(1996, 2021)
# Freshwater and ocean ages, with their usual shares. Each total age gives over 10%, and has a rare kind too.
SOCKEYE = {(0, 3): 0.004, (1, 2): 0.3, (0, 4): 0.002, (1, 3): 0.49, (1, 4): 0.004, (2, 3): 0.2}
EUROPEAN = ["{}.{}", "R{}.{}", "age_{}_{}", "{}{}", "Age {}.{} recruits", "Return {}.{}"]
TOTAL_AGES = ["Age {}", "R{}", "n{}", "Age {} Recruits", "Age_{}_Recruits", "RecAge{}", "Age-{} return", "{}-year-olds"]
TOTAL_AGES += ["Recruits at age {}", "recruits_{}", "No. age {}", "{} yr old returns"]
STRANGE = ["Wild fish aged {}", "Alter {}", "{}-ocean", "R_{}_hat"]


def whole_table(seed=0):
    random = np.random.default_rng(seed)
    spawners = random.integers(5000, 60_000, len(BROODS))
    recruits = spawners * np.exp(1.5 - 3e-5 * spawners + random.normal(0, 0.3, len(BROODS)))
    shares = np.array(list(SOCKEYE.values())) * random.lognormal(0, 0.2, (len(BROODS), len(SOCKEYE)))
    return pd.Series(spawners, BROODS), pd.DataFrame(np.ceil(recruits[:, None] * shares), BROODS, list(SOCKEYE))


def as_of(last_run, spelling="{}.{}", unseen=np.nan, projected=False, total="Total recruits", seed=0):
    """The table as it stood after a year's run."""
    spawners, cells = whole_table(seed)
    for freshwater, ocean in SOCKEYE:
        if not (projected and SOCKEYE[freshwater, ocean] < 0.01):
            cells[freshwater, ocean] = cells[freshwater, ocean].mask(BROODS + freshwater + ocean + 1 > last_run, unseen)
    if spelling in EUROPEAN:
        cells.columns = [spelling.format(*age) for age in cells]
    else:
        cells = cells.T.groupby(lambda age: spelling.format(sum(age) + 1)).sum(min_count=1).T
    table = cells.assign(Escapement=spawners, **({total: cells.sum(axis=1)} if total else {}))
    return table.rename_axis("Brood year")


def fitted(table, **options):
    return broodbook.fit("ricker-ols", table, resamples=100, **options)


def last_brood(table, **options):
    return fitted(table, **options).estimates["last_brood"].value


def assert_fits_whole_broods(result, last, seed=0):
    spawners, cells = (each.loc[:last] for each in whole_table(seed))
    slope, intercept = np.polyfit(spawners, np.log(cells.sum(axis=1) / spawners), 1)
    assert [result.estimates[name].value for name in ("ln_alpha", "beta")] == pytest.approx([intercept, -slope])


@given(
    st.integers(0, 1000),
    st.integers(2012, 2027),
    st.sampled_from(EUROPEAN + TOTAL_AGES + STRANGE),
    st.sampled_from([np.nan, 0]),
    st.booleans(),
    st.sampled_from(["", "Total", "Total recruits", "Return", "R", "Brood Year Return"]),
    st.booleans(),
)
@settings(max_examples=100)
def test_a_table_cut_off_in_any_year_gives_its_whole_broods_or_is_refused(
    seed, last_run, spelling, unseen, projected, total, named
):
    table = as_of(last_run, spelling, unseen, projected and spelling in EUROPEAN, total, seed)
    columns = {"recruits": total} if named and total else {}
    if spelling in STRANGE and total in ("", "Total") and not columns:
        with pytest.raises(InputError):
            fitted(table)
    else:
        assert_fits_whole_broods(fitted(table, columns=columns), last_run - 6, seed)


@pytest.mark.parametrize("spelling", ["Age {} Recruits", "Age_{}_Recruits", "RecAge{}", "Age-{} return"])
@pytest.mark.parametrize("total", ["", "Total Recruits"])
def test_ages_are_found_among_other_words(spelling, total):
    assert_fits_whole_broods(fitted(as_of(2023, spelling, total=total)), 2017)


@pytest.mark.parametrize("unseen", [np.nan, 0])
@pytest.mark.parametrize("total", ["", "TotalRecruits"])
def test_a_projected_rare_age_does_not_make_its_year_a_run(unseen, total):
    assert_fits_whole_broods(fitted(as_of(2022, "R{}.{}", unseen, True, total)), 2016)


def test_a_total_that_lacks_little_is_kept_with_a_note_or_filled():
    table = as_of(2025, total="")
    table["2.3"] = table["2.3"] / 5
    table["Recruits"] = table.sum(axis=1) - table["Escapement"]
    kept, filled = fitted(table), fitted(table, incomplete_broods={"fill_up_to": 0.1})
    assert kept.series["recruits"][2020].value == pytest.approx(table["Recruits"][2020])
    assert "5% in 2020" in kept.notes[-1]
    added = table["1.4"].mean() + table["2.3"].mean()
    assert filled.series["recruits"][2020].value == pytest.approx(table["Recruits"][2020] + added)
    summed = fitted(table.drop(columns="Recruits"), incomplete_broods={"fill_up_to": 0.1})
    assert summed.estimates["s_msy"].value == pytest.approx(filled.estimates["s_msy"].value)


def test_a_total_that_its_author_expanded_stands():
    table = as_of(2025).assign(**{"Total recruits": whole_table()[1].sum(axis=1)})
    assert_fits_whole_broods(fitted(table), 2020)


def test_a_total_may_hold_fish_of_no_listed_age():
    table = as_of(2023)
    table["Total recruits"] *= 1.04
    assert last_brood(table) == 2017


def test_shares_by_age_show_an_unfinished_total_too():
    table = as_of(2024, "Age {}")
    ages = table.columns[:3]
    table[ages] = table[ages].div(table["Total recruits"], axis=0)
    assert_fits_whole_broods(fitted(table), 2018)


@pytest.mark.parametrize("total", ["Total", "Total Return"])
def test_steps_beside_a_total_show_that_plain_years_are_broods(total):
    assert_fits_whole_broods(fitted(as_of(2023, total=total).rename_axis("Year")), 2017)
    with pytest.raises(InputError, match=r"--column (recruits|brood_year)=HEADER"):
        fitted(as_of(2030, total=total).rename_axis("Year"))


def test_a_return_is_a_broods_if_it_is_given_per_spawner_and_marks_are_heeded():
    table = as_of(2024, total="Return")[["Escapement", "Return"]].rename_axis("Year")
    table["R/S"] = (table["Return"] / table["Escapement"]).astype(object).mask(BROODS > 2018, "Incomplete")
    result = fitted(table)
    assert_fits_whole_broods(result, 2018)
    assert "marks broods 2019, 2020 as incomplete" in result.notes[-1]


def test_ocean_ages_are_returns_once_the_freshwater_age_is_given():
    table = as_of(2023, "Age {}", total="").rename(columns={f"Age {age}": f"{age - 2}-ocean" for age in (4, 5, 6)})
    with pytest.raises(InputError, match="--freshwater-age N"):
        fitted(table)
    result = fitted(table, ages={"freshwater": 1})
    assert_fits_whole_broods(result, 2017)
    assert result.series["return_at_age.4"][2000].value == table["2-ocean"][2000]


def totals_alone(*last_shares):
    spawners, cells = whole_table()
    recruits = cells.sum(axis=1)
    recruits.iloc[-len(last_shares) :] = recruits.iloc[: -len(last_shares)].min() * np.array(last_shares)
    return pd.DataFrame({"Escapement": spawners, "Recruits": recruits}).rename_axis("Year")


def test_last_broods_far_below_the_rest_are_refused_and_both_remedies_work():
    table = totals_alone(0.8, 0.1)
    with pytest.raises(InputError, match=r"broods, 2019, 2020, are far below.*--years 1996-2018.*--years 1996-2020"):
        fitted(table)
    assert_fits_whole_broods(fitted(table, years="1996-2018"), 2018)
    insisted = fitted(table, years="1996-2020")
    assert insisted.estimates["last_brood"].value == 2020
    assert "far below" in insisted.warnings[-1]


def test_a_low_last_brood_is_no_doubt_if_its_spawners_or_its_ages_explain_it():
    few_spawners = totals_alone(0.1)
    few_spawners.loc[2020, "Escapement"] = 600
    failed = as_of(2030)
    failed.loc[2020, failed.columns != "Escapement"] /= 20
    for table in (few_spawners, failed, totals_alone(0.7)):
        result = fitted(table)
        assert result.estimates["last_brood"].value == 2020
        assert "far below" not in " ".join(result.warnings)


def test_runs_of_zero_at_the_foot_are_years_to_come():
    runs = pd.DataFrame({"year": BROODS, "escapement": whole_table()[0], "harvest": 9000, "age_4": 0.4, "age_5": 0.6})
    runs.loc[2019:, ["escapement", "harvest"]] = 0
    assert last_brood(runs) == 2013


def test_the_ages_that_best_add_up_to_the_total_are_the_ones_judged():
    table = as_of(2024, "Age {} return")
    table[["Age 4", "Age 5"]] = table[["Age 4 return", "Age 5 return"]]
    assert_fits_whole_broods(fitted(table), 2018)


def test_ages_for_the_later_broods_alone_are_enough():
    table = as_of(2023, "Age {}")
    table.loc[:2010, ["Age 4", "Age 5", "Age 6"]] = np.nan
    assert_fits_whole_broods(fitted(table), 2017)


@pytest.mark.parametrize("pooled", ["n6plus", "n6/7"])
def test_a_column_of_pooled_ages_is_not_passed_over(pooled):
    with pytest.raises(InputError, match="look like ages"):
        fitted(as_of(2023, "n{}", total="").rename(columns={"n6": pooled}))


def test_an_empty_total_does_not_beat_full_ages():
    assert_fits_whole_broods(fitted(as_of(2023, total="").assign(Recruits=np.nan)), 2017)


def test_a_mark_in_the_margin_is_heeded(write):
    rows = as_of(2024)[["Escapement", "Total recruits"]].to_csv().splitlines()
    marked = [row + "," + "incomplete" * row.startswith(("2019", "2020")) for row in rows]
    assert_fits_whole_broods(fitted(write("\n".join(marked))), 2018)


def test_counts_in_thousands_are_judged_alike():
    table = as_of(2024, "Age {}", total="Return") / 1000
    by_ratio = table[["Escapement", "Return"]].assign(**{"R/S": table["Return"] / table["Escapement"]})
    shares = table.assign(**{age: 100 * table[age] / table["Return"] for age in table.columns[:3]})
    for each in (table, table.drop(columns="Return"), shares, by_ratio.loc[:2018].rename_axis("Year")):
        assert_fits_whole_broods(fitted(each, unit="thousands"), 2018)
    with pytest.raises(InputError, match="hold shares"):
        fitted(shares.drop(columns="Return"), unit="thousands")


def test_broods_that_are_back_but_have_no_total_are_named():
    table = as_of(2020)
    table.loc[2012:, "Total recruits"] = np.nan
    (note,) = (each for each in fitted(table).notes if "no total" in each)
    assert "left out: 2012, 2013, 2014. If they are complete, fill in 'Total recruits'" in note
    assert not any("no total" in each for each in fitted(table, years="1996-2011").notes + fitted(as_of(2020)).notes)


@pytest.mark.parametrize("total", ["Total recruits", None])
def test_an_unfinished_brood_that_is_already_strong_is_named(total):
    table = as_of(2020, total=total)
    assert not any("already yielded" in each for each in fitted(table).notes)
    table.loc[2015, ["1.2", *[total] * bool(total)]] += 500_000
    result, so_far = fitted(table), table.loc[2015, [f"{a}.{b}" for a, b in SOCKEYE]].sum()
    assert result.estimates["last_brood"].value == 2014
    assert f"more than most: {so_far - table.loc[2015, 'Escapement']:,.0f} in 2015." in " ".join(result.notes)


def test_a_brood_that_lacks_only_a_rare_age_is_named_with_a_remedy_that_works():
    table = as_of(2020, total=None)
    table["2.4"] = np.where(BROODS + 7 <= 2020, 50, np.nan)
    so_far = table.drop(columns="Escapement").loc[2014].sum() / table.loc[2014, "Escapement"]
    assert f"recruits per spawner are {so_far:.2f} in 2014. To use them" in " ".join(fitted(table).notes)
    filled = fitted(table, incomplete_broods={"fill_up_to": 0.1})
    assert (filled.estimates["last_brood"].value, "minor ages" in " ".join(filled.notes)) == (2014, False)
