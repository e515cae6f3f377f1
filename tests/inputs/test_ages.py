import math

import pytest

from broodbook import InputError
from broodbook.inputs.ages import read_ages
from broodbook.inputs.reader import parse_sheet
from broodbook.inputs.table import Table


def ages(text):
    table = Table(parse_sheet(text, "ages.csv"))
    samples = read_ages(table)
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
