import pandas as pd
import pytest

from broodbook.exhibits.markup import to_plain
from broodbook.exhibits.user_output import table_of


@pytest.mark.parametrize(
    ("header", "values", "cells"),
    [
        ("Since", [1998, 2004], ["1998", "2004"]),
        ("tag_id", [150123, 150124], ["150123", "150124"]),
        ("Tags", [150123, None], ["150,123", ""]),
        ("Latitude", [60.12345, 60.12391], ["60.12345", "60.12391"]),
        ("Ratio", [1 / 3, 2.5], ["0.33", "2.50"]),
        ("Mean", [12345.678, 2000.5], ["12,346", "2,001"]),
    ],
)
def test_numbers_are_printed_as_what_they_are(header, values, cells):
    assert list(map(to_plain, table_of(pd.DataFrame({header: values})).columns[0].cells)) == cells


def test_a_pivot_table_keeps_the_names_of_both_axes():
    counts = pd.DataFrame({"Year": [2001, 2001], "Age": [4, 5], "Fish": [7, 8]})
    columns = table_of(counts.pivot(index="Year", columns="Age", values="Fish")).columns
    assert [(each.spanner, each.heading) for each in columns] == [("", "Year"), ("Age", "4"), ("Age", "5")]
