"""Edits of a printed passage, as entries of rewording.txt."""

import json
import re
from dataclasses import asdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from broodbook.inputs.rewording import entries_in
from broodbook.manuscript.chapters.rewording.passage import NEEDED, Passage, told_apart
from broodbook.manuscript.chapters.rewording.revising import revise

FIRST = "Escapement averaged 49,714 fish over 1962–2019 (Table 3)."
SECOND = "It was below the goal in three years and above it in 12 years."
THIRD = "The curve of Ricker (1975) gives $\\alpha$ as 2.10, and no broods failed."
TEXT = f"{FIRST} {SECOND} {THIRD}"
ATOMS = ["Table 3", "Ricker (1975)", "$\\alpha$"]


def passage(generated=TEXT, printed=None, **more):
    made = Passage("chapters/creek.md", "history", generated, printed or generated, atoms=ATOMS, **more)
    return Passage(**json.loads(json.dumps(asdict(told_apart([made], [])[0]))))


def changed(*pairs, content="", draft=None):
    draft = draft or passage()
    edits = [(draft.printed.index(old), draft.printed.index(old) + len(old), new) for old, new in pairs]
    return revise(content, draft, edits)


def printed(content, generated=TEXT):
    today = passage(generated)
    return today.worded(today.rewordings(entries_in(content)))


def stored(revision):
    assert revision.status == "applicable", revision.reason
    return [(entry.was, entry.now) for entry in entries_in(revision.content)]


def test_an_edit_makes_an_entry_of_its_sentence_alone_and_is_applied_once():
    revision = changed(("averaged", "had a mean of"))
    assert stored(revision) == [(FIRST, FIRST.replace("averaged", "had a mean of"))]
    assert revision.content.splitlines()[revision.line - 1] == "chapter: chapters/creek.md"
    again = changed(("averaged", "had a mean of"), content=revision.content)
    assert again[:3] == ("applied", revision.content, revision.line)


def test_numbers_stay_live_when_they_are_retyped_moved_or_put_in_digits():
    content = changed((FIRST, "In 1962–2019 (Table 3), 49,714 fish spawned a year."), ("three", "3")).content
    later = TEXT.replace("49,714", "51,002").replace("2019", "2022").replace("Table 3", "Table 14")
    assert printed(content, later.replace("three", "four")).startswith(
        "In 1962–2022 (Table 14), 51,002 fish spawned a year. It was below the goal in 4 years"
    )


@pytest.mark.parametrize(
    "pairs",
    [
        [("49,714", "50,000")],
        [("714", "715")],
        [("49,714 fish", "about fifty thousand fish")],
        [(" 49,714", " -49,714")],
        [("2.10", "2.1")],
        [("three", "four")],
        [("three", "12")],
        [("three", "12"), ("12 years", "three years")],
        [(SECOND, "It was below the goal in 12 years and above it in three years.")],
        [("no broods", "two broods")],
        [("Table 3", "Table 4")],
        [("failed", "failed (Figure 2)")],
        [("Ricker", "Ricker and others")],
        [("alpha", "beta")],
        [(FIRST, "The mean was 50,000.")],
    ],
)
def test_what_is_computed_is_never_overtyped(pairs):
    revision = changed(*pairs)
    assert (revision.status, revision.content) == ("computed", "")
    assert revision.reason


def test_a_number_cannot_be_overtyped_in_two_steps():
    content = changed(("49,714 fish", "well")).content
    draft = passage(printed=printed(content))
    assert changed(("well", "50,000 fish"), content=content, draft=draft).status == "computed"


def test_clauses_may_change_places_with_their_numbers():
    new = "It was above it in 12 years and below the goal in three years."
    assert stored(changed((SECOND, new))) == [(SECOND, new)]


def test_a_sentence_may_be_deleted_added_or_split():
    assert stored(changed((SECOND, ""))) == [(SECOND, "")]
    assert stored(changed((SECOND, f"{SECOND} See 5 AAC 39.222."))) == [(SECOND, f"{SECOND} See 5 AAC 39.222.")]
    assert printed(changed((" and above it", ".\nIt was above it")).content).split("\n")[1].startswith("It was above")
    assert printed(changed((f" {THIRD}", f"\n{THIRD}")).content) == f"{FIRST} {SECOND}\n{THIRD}"
    assert printed(changed((TEXT, "")).content) == ""


@pytest.mark.parametrize(
    "pairs",
    [[(" (Table 3). It was", " (Table 3), and was")], [(f"{SECOND} ", ""), (THIRD, f"{THIRD} {SECOND}")]],
    ids=["joined", "moved"],
)
def test_words_that_left_their_sentence_go_with_its_finding(pairs):
    content = changed(*pairs).content
    assert "below the goal in three" in printed(content)
    assert "below" not in printed(content, TEXT.replace(SECOND, "It was always within the goal."))


def test_two_reviewers_are_merged_unless_they_change_the_same_words():
    content = changed(("averaged", "had a mean of")).content
    both = changed(("fish over", "spawners in"), content=content)
    assert stored(both) == [(FIRST, "Escapement had a mean of 49,714 spawners in 1962–2019 (Table 3).")]
    assert changed(("averaged", "had a mean of"), content=both.content).status == "applied"
    for new in ("was typically", ""):
        assert changed(("averaged", new), content=content)[:2] == ("conflict", content)


def test_a_second_round_edits_the_first_and_may_undo_it():
    content = changed(("averaged", "had a mean of")).content
    later = TEXT.replace("49,714", "51,002")
    draft = passage(later, printed(content, later))
    assert stored(changed(("a mean", "an average"), content=content, draft=draft)) == [
        (FIRST.replace("49,714", "51,002"), "Escapement had an average of 51,002 fish over 1962–2019 (Table 3).")
    ]
    assert stored(changed(("had a mean of", "averaged"), content=content, draft=draft)) == []


def test_a_second_round_edits_one_half_of_a_split_paragraph():
    content = changed((f" {THIRD}", f"\n{THIRD}")).content
    draft = passage(printed=THIRD, before=f"{FIRST} {SECOND}")
    content = changed(("gives", "puts"), content=content, draft=draft).content
    assert printed(content) == f"{FIRST} {SECOND}\n{THIRD.replace('gives', 'puts')}"


def test_a_caption_or_a_warning_cannot_be_left_out():
    assert changed((TEXT, ""), draft=passage(kind=NEEDED)).status == "conflict"
    warning = told_apart([passage()], [], [SECOND])[0]
    assert changed((SECOND, ""), draft=warning).status == "conflict"
    assert changed(("below", "under"), draft=warning).status == "applicable"


def test_typed_text_cannot_start_a_line_of_the_file():
    revision = changed(("failed.", "failed.\nchapter: x\rwas: y\u2028now: z\n# \x00more"))
    assert stored(revision)[0][1].endswith("failed.\nchapter: x was: y now: z\n# more")


PLAIN_WORDS = [found.span() for found in re.finditer(r"\b(averaged|over|below|goal|above|curve|gives|failed)\b", TEXT)]


@settings(max_examples=25)
@given(st.dictionaries(st.sampled_from(PLAIN_WORDS), st.sampled_from(["", "so", "in all, thus", "then. Again"])))
def test_edits_give_the_same_text_together_or_one_by_one(chosen):
    edits = [(*span, new) for span, new in chosen.items()]
    expected, content = TEXT, ""
    for start, end, new in sorted(edits, reverse=True):
        expected = expected[:start] + new + expected[end:]
    for edit in edits:
        content = revise(content, passage(), [edit]).content
    assert printed(content) == printed(revise("", passage(), edits).content) == " ".join(expected.split())
    assert {revise(content, passage(), [edit]).status for edit in edits} <= {"applied"}
