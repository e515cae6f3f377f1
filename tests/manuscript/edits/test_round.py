"""A round of review on a small book, which is built once."""

import json
import re
import shutil

import pytest

from books import cell, edit, small_book
from broodbook.manuscript.word.redline.drafts import AUTHOR as REDLINE
from broodbook.manuscript.word.reviewed import read_reviewed
from commands import run
from reviewing import Draft, draft_of, through_libreoffice

CHAPTER = "chapters/creek.md"
STEPS = (
    "from IPython.display import Markdown\n"
    r'Markdown("Pickets rot.\n\nPanels rust.\n\n- mend fences\n- oil gates")'
)
BODY = f"""Sockeye salmon return to the creek in June, and the weir counts them
until the end of August {{cite:p}}`weir`. The crew's camp is *very* small -- two tents.
The largest count was {{eval}}`creek.value("max(usual.escapement)")` fish, as {{numref}}`creek-history` shows.

Floods closed the weir in two seasons.[^flood] Those counts were filled in from
the neighboring days, with a weight of $w_i$ on each. Nobody has tested that rule.

<!-- Ask the area biologist about this. -->

## Surveys

Pilots fly the lake twice a year. They look for:

- schools near the outlet
- carcasses on the beaches,
  which are hard to see

```{{table}} Flights made over the lake.
:name: flights

| Month | Purpose |
|---|---|
| July | first look |
| August | peak count |
```

```{{only-with}} creek
Wind often keeps the aircraft on the ground.
```

```{{include}} shared.txt
```

The goal is judged each winter. {{eval}}`creek.text("history")`
{cell('creek.text("verdict")')}{cell('creek.figure("history")')}{cell('creek.table("goals")')}\
Managers open the fishery when the count is on track.

A last paragraph closes the chapter, and says little.

```{{author-prompt}}
Say what the counts cannot show.
```
{cell(STEPS)}
[^flood]: The water rose above the panels.

```{{bibliography}}
```
"""
NOTES = {
    "cells": [
        {"cell_type": "markdown", "id": "a", "metadata": {}, "source": ["# Notes\n", "\n", "Bears visit the weir."]},
        {"cell_type": "markdown", "id": "b", "metadata": {}, "source": ["Otters come at night,\n", "and eat jacks."]},
    ],
    "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3"}},
    "nbformat": 4,
    "nbformat_minor": 5,
}


def build(book):
    done = run(book, "build", "--to", "docx")
    assert done.returncode == 0, done.stderr
    return "\n".join(read_reviewed(book / "_build/manuscript.docx").texts())


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    book = small_book(tmp_path_factory.mktemp("sent"), BODY)
    (book / "chapters/shared.txt").write_text("Both reports share this sentence.\n")
    (book / "chapters/notes.ipynb").write_text(json.dumps(NOTES, indent=1) + "\n")
    (book / "refs.bib").write_text("\n@misc{weir, author={{Weir Crew}}, title={Counting at a weir}, year={2020}}\n")
    edit(book / "_config.yml", "sphinx:", "bibtex_bibfiles: [refs.bib]\nsphinx:")
    edit(book / "_toc.yml", "creek\n", "creek\nchapters: [{file: chapters/notes}]\n")
    build(book)
    return book


class Round:
    def __init__(self, built, folder, cli):
        self.book, self.folder, self.cli = folder / "book", folder, cli
        self._sent, self._saved = built / "_build/manuscript.docx", {}
        shutil.copytree(built, self.book, ignore=shutil.ignore_patterns("_build"))
        self.draft, self.before = self.copy(), self.text
        self.largest = re.search(r"count was ([\d,]+)", "".join(read_reviewed(self._sent).texts()))[1]

    @property
    def text(self):
        return (self.book / CHAPTER).read_text(encoding="utf-8")

    def copy(self):
        return Draft(self._sent)

    def run(self, *options, drafts=None):
        for each in drafts or [self.draft]:
            if each not in self._saved:
                self._saved[each] = each.save(self.folder / f"{len(self._saved)}.docx")
        saved = [self._saved[each] for each in drafts or [self.draft]]
        status, out, err = self.cli("edits", *saved, *options)
        assert status == 0, err
        return json.loads(out) if "--json" in options else out

    def statuses(self, *options, drafts=None):
        return [each["status"] for each in self.run("--json", *options, drafts=drafts)["changes"]]

    def line_of(self, words):
        return self.text[: self.text.index(words)].count("\n") + 1

    def files(self):
        return {path: path.read_bytes() for path in self.book.rglob("*") if path.is_file()}


@pytest.fixture
def review(built, tmp_path, cli, monkeypatch):
    made = Round(built, tmp_path, cli)
    monkeypatch.chdir(made.book)
    return made


RULE = "Nobody has tested that rule."
LAST = "A last paragraph closes the chapter, and says little."
EDITS = {
    "a word": (("replace", "return", "come back"), "salmon return to", "salmon come back to"),
    "part of a word": (("replace", "ne", "ly", {"within": "June"}), "June", "July"),
    "across a line's end": (("replace", "them until", "fish till"), "them\nuntil", "fish\ntill"),
    "a line's last word": (("delete", " them"), " them\n", "\n"),
    "a line's first word": (("delete", "until "), "\nuntil ", "\n"),
    "beside a citation": (("replace", "August", "September"), "of August", "of September"),
    "a citation": (("delete", " (Weir Crew 2020)"), " {cite:p}`weir`", ""),
    "beside a curled quote": (("replace", "camp", "site"), "'s camp", "'s site"),
    "beside a dash": (("replace", "two tents", "a cabin"), "-- two tents", "-- a cabin"),
    "in italics": (("replace", "very", "quite"), "*very*", "*quite*"),
    "all the italics": (("delete", "very "), "*very* ", ""),
    "made italic": (("reformat", "Sockeye salmon"), "Sockeye salmon", "*Sockeye salmon*"),
    "made bold": (("reformat", "twice", {"switch": "b"}), "twice", "**twice**"),
    "beside math": (("replace", "on each", "for each"), "$ on each", "$ for each"),
    "a heading": (("replace", "Surveys", "Aerial surveys"), "## Surveys", "## Aerial surveys"),
    "an item": (("replace", "hard", "easy"), "are hard", "are easy"),
    "a new item": (("insert_paragraph", "the outlet", "redds"), "outlet\n", "outlet\n- redds\n"),
    "an item less": (("delete_paragraph", "the outlet"), "- schools near the outlet\n", ""),
    "a cell": (("replace", "first look", "early|late"), "first look", "early\\|late"),
    "a new row": (("insert_row", "first look", ["Mid", "a check"]), "look |\n", "look |\n| Mid | a check |\n"),
    "a row less": (("delete_row", "first look"), "| July | first look |\n", ""),
    "a caption": (("replace", "made", "flown", {"within": "Flights made"}), "s made", "s flown"),
    "a footnote": (("replace", "panels", "walkway"), "panels", "walkway"),
    "within a block": (("replace", "Wind", "Fog"), "Wind", "Fog"),
    "before generated text": (("replace", "each winter", "yearly"), "each winter", "yearly"),
    "a split": (("split_paragraph", "on each."), " Nobody", "\n\nNobody"),
    "a join": (("join_paragraphs", "The largest count"), "shows.\n\nFloods", "shows.Floods"),
    "a new paragraph": (("insert_paragraph", "on track.", "It closes."), "track.\n", "track.\n\nIt closes.\n"),
    "a paragraph less": (("delete_paragraph", "A last paragraph"), f"{LAST}\n\n", ""),
}


def make(draft, action, *arguments, author="Editor"):
    *words, options = arguments if isinstance(arguments[-1], dict) else (*arguments, {})
    getattr(draft, action)(*words, author=author, **options)


@pytest.mark.parametrize("author", ["Editor", None])
@pytest.mark.parametrize("name", EDITS)
def test_an_edit_changes_just_its_words_and_only_once(review, name, author):
    action, old, new = EDITS[name]
    make(review.draft, *action, author=author)
    assert review.before.count(old) == 1
    assert set(review.statuses()) == {"applicable"}
    assert set(review.statuses("--apply")) == {"applied"}
    assert review.text == review.before.replace(old, new)
    files = review.files()
    assert set(review.statuses() + review.statuses("--apply")) == {"applied"}
    assert review.files() == files


def test_listing_gives_the_fields_and_writes_nothing(review):
    review.draft.replace("neighboring", "nearest")
    review.draft.reply(review.draft.comment("twice a year", "Why twice?", "Biometrician"), "Cost.", "Editor")
    files, flown = review.files(), review.line_of("Pilots")
    place = {"file": CHAPTER, "line": review.line_of("neighboring")}
    assert review.run("--json") == {
        "changes": [{"author": "Editor", "old": "neighboring", "new": "nearest", **place, "status": "applicable"}],
        "comments": [
            {"author": "Biometrician", "text": "Why twice?", "on": "twice a year", "file": CHAPTER, "line": flown},
            {"author": "Editor", "text": "Cost.", "on": "twice a year", "file": CHAPTER, "line": flown},
        ],
    }
    assert "the [-neighboring-]{+nearest+} days" in review.run()
    assert review.files() == files


def test_an_untouched_draft_has_no_changes(review):
    review.draft.split_runs()
    assert review.run("--json") == {"changes": [], "comments": []}


@pytest.mark.parametrize("author", ["Editor", None])
@pytest.mark.parametrize("how", ["whole", "digit", "appended", "removed", "cut short", "in words", "retyped nearby"])
def test_a_computed_number_is_never_overtyped(review, how, author):
    number, draft = review.largest, review.draft
    was = f"count was {number}"
    if how == "retyped nearby":
        draft.replace("fish, as", "fish (99), as", author)
    match how:
        case "appended":
            draft.insert(was, "0", author)
        case "cut short":
            draft.delete(f"{number[-2:]} fish", author, within=f"{was} fish")
        case "digit":
            draft.replace(number[:2], "99", author, within=was)
        case "retyped nearby":
            draft.delete(f"was {number} ", author)
        case _:
            draft.replace(number, {"whole": "99,000", "removed": "", "in words": "many"}[how], author, within=was)
    listing = review.run("--apply")
    assert "1 computed" in listing
    assert re.search(r"'usual'\s+of\s+creek,\s+from\s+data/creek/annual.csv", listing)
    assert 'was {eval}`creek.value("max(usual.escapement)")` fish' in review.text


@pytest.mark.parametrize(
    "action", [("replace", "Crew", "Staff"), ("insert", "(Weir", " Lake"), ("delete", "August (Weir")]
)
def test_a_citation_is_never_changed_in_part(review, action):
    make(review.draft, *action)
    assert review.statuses("--apply") == ["unplaced"]
    assert review.text == review.before


def test_a_cut_that_runs_into_generated_text_leaves_a_space(review):
    review.draft.delete(" each winter. Over")
    assert review.statuses("--apply") == ["applied"]
    assert review.text == review.before.replace(" each winter.", "")
    assert "now: 1988" in (review.book / "rewording.txt").read_text(encoding="utf-8")


def test_a_number_that_is_typed_again_stays_live(review):
    review.draft.replace(f"was {review.largest} fish", f"reached {review.largest} salmon")
    review.run("--apply")
    assert review.text == review.before.replace("count was", "count reached").replace("` fish,", "` salmon,")


@pytest.mark.parametrize("author", ["Editor", None])
def test_a_moved_sentence_takes_its_live_parts_along(review, author):
    review.draft.move(f" The largest count was {review.largest} fish, as Figure 1 shows.", "on track.", author)
    assert review.statuses("--apply") == ["applied", "applied"]
    sentence = re.search(r"\nThe largest.*", review.before)[0]
    assert review.text.split() == review.before.replace(sentence, "").replace("track.", f"track.{sentence}").split()


def test_half_a_move_is_never_made(review):
    review.draft.move(RULE, "on track.")
    edit(review.book / CHAPTER, "has tested", "has checked")
    assert review.statuses("--apply") == ["conflict", "conflict"]
    assert "tested" not in review.text


def test_later_work_is_merged_where_that_is_safe(review):
    for old, new in (("June", "July"), ("neighboring", "nearest"), ("closes the", "ends the"), ("Pilots", "We")):
        review.draft.replace(old, new)
    for old, new in (
        ("Sockeye salmon return to", "A new opening.\n\nRed salmon return\nto"),
        ("neighboring", "adjacent"),
        (f"{LAST}\n\n", ""),
        ("Floods closed", f"{LAST}\n\nFloods closed"),
        ("Pilots fly the lake twice a year. They look for:", "Signs are:"),
    ):
        edit(review.book / CHAPTER, old, new)
    later, changes = review.text, review.run("--json", "--apply")["changes"]
    assert [each["status"] for each in changes] == ["applied", "conflict", "conflict", "applied"]
    assert changes[0]["line"] == review.line_of("July")
    assert review.text == later.replace("June", "July").replace("closes the", "ends the")


def test_two_reviewers_agree_or_collide(review):
    other = review.copy()
    for draft, author, month in ((review.draft, "Editor", "May"), (other, "Biometrician", "July")):
        draft.replace("June", month, author)
        draft.insert("Pilots", " usually", author)
    review.draft.replace("says", "tells")
    other.replace("little", "much", "Biometrician")
    both = [review.draft, other]
    for _ in range(2):
        assert review.statuses("--apply", drafts=both) == ["conflict", "applied", "applied"] * 2
        agreed = review.before.replace("Pilots", "Pilots usually").replace("says little", "tells much")
        assert review.text == agreed
    review.run("--apply", "--author", "biometrician", drafts=both)
    assert review.text == agreed.replace("June", "July")


def test_a_deletion_within_an_insertion_can_be_taken_later(review):
    review.draft.insert("Managers", " very seldom")
    review.draft.delete(" very", "Biometrician", within="Managers very")
    review.run("--apply", "--author", "Editor")
    assert "Managers very seldom open" in review.text
    assert review.statuses() == ["applied", "applicable"]
    review.run("--apply")
    assert review.text == review.before.replace("Managers", "Managers seldom")


def test_one_by_one(review, monkeypatch):
    for old, new in (("June", "July"), ("Pilots", "We"), ("Managers", "They"), ("little", "much")):
        review.draft.replace(old, new)
    answers = iter(["n", "what?", "y", "q"])
    monkeypatch.setattr("builtins.input", lambda _: next(answers))
    review.run("--apply", "--one-by-one")
    assert review.text == review.before.replace("Pilots", "We")


def test_other_files_keep_their_form(review):
    chapter, notebook = review.book / CHAPTER, review.book / "chapters/notes.ipynb"
    chapter.write_bytes(windows := b"\xef\xbb\xbf" + review.before.replace("\n", "\r\n").encode())
    cells = notebook.read_text()
    review.draft.split_paragraph("on each.")
    review.draft.replace("jacks", "smolts")
    review.draft.replace("Both reports", "All reports")
    changes = review.run("--json", "--apply")["changes"]
    assert chapter.read_bytes() == windows.replace(b" Nobody", b"\r\n\r\nNobody")
    assert notebook.read_text() == cells.replace("jacks", "smolts")
    line = next(each["line"] for each in changes if each["new"] == "smolts")
    assert "smolts" in notebook.read_text().splitlines()[line - 1]
    assert (review.book / "chapters/shared.txt").read_text() == "All reports share this sentence.\n"


def test_what_no_chapter_holds_is_reported_with_its_file(review):
    review.draft.replace("A review", "The review")
    review.draft.replace("Figure 1", "Figure 2", within="as Figure 1")
    review.draft.reformat("Pilots", switch="u")
    review.draft.replace("Counting", "Tallying")
    changes = review.run("--json", "--apply")["changes"]
    assert [each["file"] for each in changes] == ["_config.yml", CHAPTER, CHAPTER, "refs.bib"]
    assert {each["status"] for each in changes} == {"unplaced"}
    assert review.text == review.before
    assert "Tallying" in (review.book / "review/comments.md").read_text(encoding="utf-8")


def test_any_word_file_can_be_listed(review):
    other = draft_of("Minutes of the meeting.", "The weir was not discussed.")
    other.replace("not", "much")
    other.delete(" of the meeting")
    other.reformat("weir")
    other.comment("Minutes", "Whose?")
    found = review.run("--json", "--apply", drafts=[other])
    assert [(e["old"], e["new"]) for e in found["changes"]] == [
        (" of the meeting", ""),
        ("weir", "weir"),
        ("not", "much"),
    ]
    assert {(each["file"], each["status"]) for each in found["changes"]} == {(None, "unplaced")}
    assert [(each["text"], each["file"]) for each in found["comments"]] == [("Whose?", None)]


def test_a_chapter_that_was_not_sent_back_is_not_deleted(review):
    for words in ("Notes", "Bears", "Otters"):
        review.draft.delete_paragraph(words, None)
    assert review.statuses("--apply") == ["unplaced"]
    assert "Bears" in (review.book / "chapters/notes.ipynb").read_text()


@pytest.mark.parametrize("author", ["Editor", None])
@pytest.mark.parametrize("typed", ["{}", "99,999"])
def test_a_sentence_that_is_cut_pasted_and_touched_up_keeps_its_number_or_stays(review, author, typed):
    sentence = " The largest count was {} fish, as Figure 1 shows."
    review.draft.delete(sentence.format(review.largest), author)
    review.draft.insert("on track.", sentence.format(typed.format(review.largest)).replace("fish", "reds"), author)
    assert review.statuses("--apply") == ["applied" if typed == "{}" else "computed"] * 2
    assert review.text.count(".value(") == review.text.count("largest count") == 1
    assert not re.search(r"\d,\d", review.text)


def test_a_draft_that_lost_its_mark_is_known_by_its_text(review):
    review.draft.part("docProps/custom.xml").clear()
    review.draft.replace("June", "July", None)
    assert review.statuses("--apply") == ["applied"]


def test_without_a_record_tracked_changes_are_placed_and_later_work_is_not_undone(review):
    shutil.rmtree(review.book / ".drafts")
    edit(review.book / CHAPTER, "twice a year", "once a year")
    later = review.text
    review.draft.replace("June", "July")
    review.draft.replace(review.largest, "9", within=f"count was {review.largest}")
    assert review.statuses("--apply") == ["applied", "computed", "unplaced"]
    assert review.text == later.replace("June", "July")


def test_without_a_record_nothing_lands_by_guesswork(review):
    shutil.rmtree(review.book / ".drafts")
    review.draft.insert_paragraph("Pickets rot", "So do posts.")
    review.draft.replace("rust", "bend")
    assert review.statuses("--apply") == ["unplaced", "unplaced"]
    assert review.text == review.before


def test_without_a_record_a_second_apply_adds_nothing(review):
    shutil.rmtree(review.book / ".drafts")
    review.draft.replace("ed", "ed in a day", within="Floods closed")
    review.draft.insert("on track.", " It closes in fall.")
    review.draft.insert_paragraph("A last paragraph", "Or so it seems.")
    review.draft.insert_paragraph("the outlet", "redds")
    assert review.statuses("--apply") == ["applied"] * 4
    once = review.text
    assert review.statuses("--apply") == ["applied"] * 4
    assert review.text == once != review.before


def test_a_second_space_does_not_hinder_the_next_word(review):
    review.draft.insert("on each.", " ")
    review.draft.replace("Nobody", "No one")
    assert review.statuses("--apply") == ["applied", "applied"]
    assert review.text == review.before.replace("Nobody", "No one")


def test_nothing_is_written_into_a_prompt(review):
    review.draft.insert_paragraph("Say what", "Habitat is stable.")
    review.draft.replace("Say what", "We know what")
    assert review.statuses("--apply") == ["unplaced", "applied"]
    assert review.text == review.before.replace("show.\n```\n", "show.\n```\n\nHabitat is stable.\n")


def test_a_generated_list_gains_an_item(review):
    review.draft.insert_paragraph("mend fences", "cut brush")
    review.draft.join_paragraphs("Pickets rot")
    assert review.statuses("--apply") == ["unplaced", "applied"]
    assert "now: mend fences\nnow: cut brush\n" in (review.book / "rewording.txt").read_text(encoding="utf-8")


def test_a_reviewed_redline_counts_as_the_new_draft(review):
    for words in ("twice a year", LAST):  # as if these were new since an earlier draft
        review.draft.insert(words, words, REDLINE)
        review.draft.delete(words, None)
    review.draft.insert("Managers", " often", None)
    review.draft.delete(" often", REDLINE, within="Managers often")
    review.draft.replace("twice", "once")
    review.draft.insert_paragraph(LAST, "Or so it seems.")
    assert review.statuses("--apply") == ["applied", "applied"]
    assert review.text == review.before.replace("twice", "once").replace(LAST, f"{LAST}\n\nOr so it seems.")


def test_undo_puts_all_back_but_spares_later_work(review, cli):
    review.draft.replace("June", "July")
    review.draft.comment("Pilots", "Who?")
    files = review.files()
    review.run("--apply")
    edit(review.book / CHAPTER, "Pilots", "Flyers")
    status, _, err = cli("edits", "--undo")
    assert (status, CHAPTER in err, "July" in review.text) == (1, True, True)
    edit(review.book / CHAPTER, "Flyers", "Pilots")
    assert cli("edits", "--undo")[0] == 0
    assert review.files() == files
    assert not (review.book / "review").exists()
    assert "nothing to undo" in cli("edits", "--undo")[2]


def test_a_file_that_cannot_be_written_leaves_all_as_it_was(review, cli):
    review.draft.replace("June", "July")
    (review.book / "review").write_text("A file where the folder should be.")
    files = review.files()
    status, _, err = cli("edits", review.draft.save(review.folder / "a.docx"), "--apply")
    assert (status, "Nothing was changed" in err) == (1, True)
    assert review.files() == files


@pytest.mark.parametrize(
    "options", [[], ["a.docx", "--undo"], ["a.docx", "--one-by-one"], ["a.docx", "--author", "X"], ["none.docx"]]
)
def test_options_that_cannot_take_effect_are_refused(review, cli, options):
    review.draft.save(review.book / "a.docx")
    assert cli("edits", *options)[0] == 2


TYPED = [
    "```{code-cell}",
    "{eval}`1 + 1` and {{ x }}",
    "% a <b>b</b> <!-- c --> $x$ [a](b) &amp;",
    "# 1. *a* \\",
    "+++",
]


def test_a_round_through_libreoffice_ends_in_the_next_draft(review):
    draft = review.draft
    sent = "\n".join(read_reviewed(draft.save(review.folder / "sent.docx")).texts())
    generated = re.search(r"each winter\. (\w+)", sent)[1]
    draft.split_runs()
    draft.replace("return", "come back")
    draft.replace(f"was {review.largest} fish", f"reached {review.largest} salmon")
    draft.insert("Managers", " very seldom")
    draft.delete(" very", "Biometrician", within="Managers very")
    draft.comment("seldom", "How seldom?", "Biometrician")
    draft.move(f" {RULE}", "on track.")
    draft.reformat("Pilots")
    draft.replace("peak count", "highest count")
    draft.replace("made", "flown", within="Flights made")
    draft.replace("Wind", "Fog", None)
    draft.insert(f"winter. {generated}", " truly")
    for typed in TYPED:
        draft.insert_paragraph("A last paragraph", typed)
    saved = Draft(through_libreoffice(draft.save(review.folder / "reviewed.docx"), review.folder))
    found = review.run("--json", "--apply", drafts=[saved])
    assert {each["status"] for each in found["changes"]} == {"applied"}
    assert [(each["on"], each["line"]) for each in found["comments"]] == [("seldom", review.line_of("Managers"))]
    assert "*Pilots*" in review.text

    data = review.book / "data/creek/annual.csv"
    edit(data, review.largest.replace(",", ""), str(larger := int(review.largest.replace(",", "")) + 1))
    printed = build(review.book)
    for words in (
        "salmon come back to",
        f"reached {larger:,} salmon, as Figure 1",
        f"Managers seldom open the fishery when the count is on track. {RULE}",
        "highest count",
        "Flights flown",
        "Fog often",
        f"{generated} truly",
        *(f"\n{typed}\n".replace("--", "–") for typed in TYPED),
    ):
        assert words in printed
    assert set(review.statuses(drafts=[saved])) == {"applied"}
