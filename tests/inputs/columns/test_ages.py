import math

import numpy as np
import pytest

from broodbook import InputError
from broodbook.inputs.columns.ages import read_ages
from broodbook.inputs.columns.table import Table
from broodbook.inputs.settings.analysis import AgeTable
from broodbook.inputs.sheets.address import Address
from broodbook.inputs.sheets.grid import read_grid
from broodbook.inputs.sheets.yearly import read_yearly


def ages(text, **declared):
    table = Table(read_yearly(read_grid(text, "ages.csv"), Address()))
    samples = read_ages(table, AgeTable(**declared))
    table.stop_if_faulty()
    return samples


@pytest.mark.parametrize(
    "text",
    [
        "year,age_4,age_5\n2001,0.25,0.75\n2002,,\n",
        "year,x5,x4\n2001,75,25\n2002,0,0\n",
        "year,Age 4,Age 5\n2001,25%,75%\n",
        "year,A4,A5,sample_size\n2001,10,30,40\n",
        "year,a1.2,a2.1,a1.3\n2001,12.5,12.5,75\n",
    ],
)
def test_every_style_gives_shares_by_total_age(text):
    assert ages(text).shares.to_dict("index") == {2001: {4: 0.25, 5: 0.75}}


def test_counts_limit_the_sample_size_but_percentages_do_not():
    assert ages("year,x4,x5\n2001,10,30\n").fish_aged.tolist() == [40]
    assert ages("year,x4,x5\n2001,25,75\n2002,50,51\n2003,5,5\n").fish_aged.tolist() == [math.inf, math.inf, 10]


@pytest.mark.parametrize("header", ["age12,age13", "3_2,4_2"])
def test_notations_that_would_be_misread_are_refused(header):
    with pytest.raises(InputError, match="which is unlikely"):
        ages(f"year,{header}\n2001,0.5,0.5\n")


def test_shares_far_from_one_are_refused():
    with pytest.raises(InputError, match=r"row 3 \(2002\): The age shares sum to 0.7, not 1"):
        ages("year,x4,x5\n2001,0.25,0.76\n2002,0.2,0.5\n")


@pytest.mark.parametrize(
    "header", ["n3,n4", "N_3,N_4", "Age 3 count,Age 4 count", "No. age 3,No. age 4", "02,12", "1.1,1.2 or 2.1"]
)
def test_ages_among_other_words(header):
    assert ages(f"year,{header}\n2001,10,30\n").shares.to_dict("index") == {2001: {3: 0.25, 4: 0.75}}


@pytest.mark.parametrize("header", ["n1,n2", "23,24,25", "Age 4 harvest,Age 5 harvest", "weir2,weir3", "1.2 or 1.3,x"])
def test_other_numbered_columns_are_not_ages(header):
    with pytest.raises(InputError, match="No age columns"):
        ages(f"year,{header}\n2001{',10' * len(header.split(','))}\n")


def test_two_sets_of_ages_are_never_added():
    with pytest.raises(InputError, match="could be the ages"):
        ages("year,n4,n5,Return age 4,Return age 5\n2001,1,2,3,4\n")


@pytest.mark.parametrize(
    "header", ["1-ocean,2-ocean", "Ocean age 1,Ocean age 2", "1SW,2SW", "1 salt,2 salt", "Age .1,Age .2"]
)
def test_ocean_ages_need_the_freshwater_age(header):
    text = f"year,{header}\n2001,10,30\n"
    with pytest.raises(InputError, match="--freshwater-age N"):
        ages(text)
    assert ages(text, freshwater=1).shares.to_dict("index") == {2001: {3: 0.25, 4: 0.75}}
    assert list(ages(text, freshwater=0).shares) == [2, 3]


def test_a_freshwater_age_is_refused_beside_total_ages():
    with pytest.raises(InputError, match="Remove 'freshwater'"):
        ages("year,age_4,age_5\n2001,10,30\n", freshwater=1)


def by_year(rows):
    return ages("year,a4,a5,a6\n" + "".join(f"{2000 + n},{a},{b},{c}\n" for n, (a, b, c) in enumerate(rows)))


def test_repeated_rows_are_told_from_samples_that_happen_to_agree():
    sampled = np.random.default_rng(0).dirichlet([6, 15, 9], 20)
    assert by_year([(0.2, 0.5, 0.3)] * 3 + [*sampled.round(3)]).repeated_years() == [2000, 2001, 2002]
    average = sampled.mean(axis=0).round(3)
    assert by_year([average, *sampled.round(3), average]).repeated_years() == [2000, 2021]
    percents = (100 * sampled).round()
    assert by_year([*percents, percents[3]]).repeated_years() == []
    assert by_year([(0, 1, 0)] * 9 + [*sampled.round(3)]).repeated_years() == []


def test_whole_percentages_that_miss_100_do_not_make_a_chance_match_look_impossible():
    percents = (100 * np.random.default_rng(0).dirichlet([6, 15, 9], 40)).round()
    assert {99, 100, 101} <= set(percents.sum(axis=1))
    for row in percents:
        assert by_year([*percents, row]).repeated_years() == []
    average = percents.mean(axis=0).round()
    assert by_year([average] * 4 + [*percents]).repeated_years()[:4] == [2000, 2001, 2002, 2003]
