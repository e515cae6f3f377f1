import pytest
from hypothesis import given
from hypothesis import strategies as st

from broodbook.exhibits import formats
from broodbook.exhibits.exhibit import Table, numbers, words
from broodbook.exhibits.markup import escape, to_plain


@pytest.mark.parametrize(
    ("style", "value", "printed"),
    [
        (formats.count, 7502.5, "7,503"),
        (formats.count, -1234.5, "−1,235"),
        (formats.fixed, 2.675, "2.68"),
        (formats.fixed, -0.001, "0.00"),
        (formats.significant, 22_850, "22,900"),
        (formats.significant, 9.996, "10.0"),
        (formats.significant, 0.04348, "0.0435"),
        (formats.scientific, 9.996e-6, "1.00\u00a0×\u00a010{sup}`−5`"),
        (formats.chance, 0.9999, "over 99%"),
        (formats.percent, 0.145, "15%"),
    ],
)
def test_numbers(style, value, printed):
    assert style(value) == printed


def test_ranges_and_words():
    assert (formats.span(1000, 2000), formats.span(-5, 5)) == ("1,000–2,000", "−5 to 5")
    assert [formats.ordinal(each) for each in (1, 2, 12, 23, 60, 2.5)] == [
        "1st",
        "2nd",
        "12th",
        "23rd",
        "60th",
        "2.5th",
    ]
    assert [formats.several(each, "year") for each in (0, 1, 12)] == ["no years", "one year", "12 years"]


@given(st.text("ab 1.*_`{}\\$#<>-sub"))
def test_escaped_text_reads_back_as_it_was(text):
    assert to_plain(escape(text)) == " ".join(text.split())


def test_a_csv_has_unrounded_numbers_and_no_formulas():
    table = Table("", [words("Name", [escape("=SUM(A1)"), "*α*"]), numbers("Fish", [-1234.56, None], spanner="Run")])
    assert table.to_csv() == "Name,Run: Fish\n'=SUM(A1),-1234.56\nα,\n"


def test_phrases_at_their_edges():
    assert [formats.rise_or_fall(each) for each in (0.123, -0.004)] == ["a rise of 12%", "a fall of under 1%"]
    shares = [formats.so_many_of(number, 14, "runs") for number in (0, 12, 14)]
    assert shares == ["none of the 14 runs", "12 of the 14 runs", "all 14 runs"]
    assert formats.listed_names(["Pink, odd", "Pink, even"]) == "Pink, odd; and Pink, even"
    assert formats.listed_names(["Pink", "Chum"]) == "Pink and Chum"
    ended = [formats.as_sentence(each) for each in ("Agreed", "It is “enough.”", "See (2)", "")]
    assert ended == ["Agreed.", "It is “enough.”", "See (2).", ""]
