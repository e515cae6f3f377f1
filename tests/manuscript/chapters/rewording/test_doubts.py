"""When a rewording holds, and what is said when it does not."""

import pytest

from broodbook.inputs.rewording import Entry
from broodbook.manuscript.chapters.rewording.doubts import settle
from broodbook.manuscript.chapters.rewording.passage import Passage, told_apart

NAMES = ["Eastern District", "Northern District"]


def chapter(*paragraphs, analysis=""):
    return told_apart([Passage("a.md", "text", each, each, analysis=analysis) for each in paragraphs], NAMES)


def outcome(entry, passages):
    settled, doubts = settle([entry], passages)
    return [passage.worded(rewordings) for passage, rewordings in zip(passages, settled, strict=True)], doubts


@pytest.mark.parametrize(
    ("was", "now", "today", "printed"),
    [
        ("It was met in nine years.", "Nine years met it.", "It was met in 11 years.", "11 years met it."),
        ("It was met in 11 years.", "In 11 years it was met.", "It was met in six years.", "In six years it was met."),
        ("β is 1.2 × 10−5.", "We put β at 1.2 × 10−5.", "β is 9.1 × 10−6.", "We put β at 9.1 × 10−6."),
        ("It is the 20th of 40.", "Of 40, the 20th.", "It is the 21st of 42.", "Of 42, the 21st."),
        ("The stock's mean is 900.", "Its mean is 900.", "The stock’s mean is 1,050.", "Its mean is 1,050."),
        ("It was least in 1994.", "It is least in 1994.", "It was least in 2020.", "It is least in 2020."),
        ("It has 26 broods.", "Twenty-six broods are in.", "It has 27 broods.", "27 broods are in."),
        ("It is 19% of 300.", "Of 300, 19 percent.", "It is 22% of 310.", "Of 310, 22 percent."),
    ],
)
def test_a_wording_follows_its_numbers(was, now, today, printed):
    assert outcome(Entry("a.md", was, now), chapter(today)) == ([printed], [])


@pytest.mark.parametrize(
    ("was", "now", "today", "cause"),
    [
        ("Runs rose by 12%.", "Runs grew by 12%.", "Runs fell by 12%.", "has changed"),
        ("The slope is 0.21.", "The slope, 0.21, is upward.", "The slope is −0.21.", "0.21 has become −0.21"),
        ("It is 1.20 times MSY.", "It is above, at 1.20 times MSY.", "It is 0.90 times MSY.", "1.20 has become"),
        ("The chance is 60%.", "It is likely (60%).", "The chance is 40%.", "60 has become 40"),
        ("It has 36 below, 16 above.", "Most, 36, are below.", "It has 20 below, 32 above.", "36 and 16 have become"),
        ("It had 5 of 5.", "All 5 of them did.", "It had 5 of 6.", "5 and 5 have become"),
        ("It was least in 1994.", "It was least in the flood of 1994.", "It was least in 2020.", "spoke of 1994"),
        ("It has 5 broods.", "It has 5 broods (5 AAC).", "It has 6 broods.", "more often"),
    ],
)
def test_a_wording_that_may_be_untrue_is_not_printed(was, now, today, cause):
    printed, (doubt,) = outcome(Entry("a.md", was, now, "text"), chapter(today))
    assert printed == [today]
    assert cause in doubt.cause
    assert (doubt.shown["Generated before"], doubt.shown["Generated now"]) == (was, today)
    assert outcome(doubt.renewed, chapter(today)) == ([doubt.shown["Your wording"]], [])


def test_a_wording_does_not_pass_to_a_like_sentence():
    east, north = (
        f"The {name} has a goal. It was met in {years} years." for name, years in zip(NAMES, (4, 7), strict=True)
    )
    entry = chapter(east, north)[1].entry(range(1, 2), "The north met it in 7 years.")
    assert outcome(entry, chapter(east, north))[0] == [
        east,
        "The Northern District has a goal. The north met it in 7 years.",
    ]
    for paragraphs in ([east], [north, east]):
        printed, doubts = outcome(entry, chapter(*paragraphs))
        assert (printed, len(doubts)) == (paragraphs, 1)
    _, (doubt,) = outcome(Entry("a.md", entry.was, entry.now), chapter(east, north))
    assert "has 2 such sentences" in doubt.cause
    assert doubt.renewed == entry


def test_a_wording_does_not_pass_to_another_analysis():
    entry = chapter("It is 300.", analysis="creek.full")[0].entry(range(1), "All years give 300.")
    printed, (doubt,) = outcome(entry, chapter("It is 310.", analysis="creek.recent"))
    assert printed == ["It is 310."]
    assert "creek.recent" in doubt.cause


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (Entry("a.md", "It is 300 fish.", "So.", "gone"), "no longer prints gone"),
        (Entry("a.md", "No brood failed to replace itself.", "So.", "text"), "no longer says"),
        (Entry("a.md", "is 300 fish", "is some 300 fish"), "only a part"),
        (Entry("a.md", "It is 300 fish, or 20 tons.", "It is 20 tons.", "text"), "has changed"),
    ],
)
def test_a_wording_with_no_place_is_reported_and_cannot_be_kept(entry, cause):
    printed, (doubt,) = outcome(entry, chapter("It is 300 fish."))
    assert printed == ["It is 300 fish."]
    assert cause in doubt.cause
    assert "--keep" not in doubt.remedy


@pytest.mark.parametrize(
    ("was", "today"),
    [
        (
            "It met it in four years and exceeded it in seven.",
            "It met it in four years, fell short of it in two years and exceeded it in seven.",
        ),
        ("It met it in four years and exceeded it in seven.", "It missed it in two years and exceeded it in seven."),
        ("One fell below it, against none for the other.", "Three fell below it, against two for the other."),
    ],
)
def test_a_wording_whose_numbers_may_now_count_other_things_cannot_be_kept(was, today):
    entry = Entry("a.md", was, f"{was} Note this.", "text")
    printed, (doubt,) = outcome(entry, chapter(today))
    assert (printed, doubt.renewed, doubt.shown["Your wording"]) == ([today], None, entry.now)
