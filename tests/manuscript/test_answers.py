from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from books import edit, small_book
from broodbook.errors import InputError
from broodbook.inputs.book import find_book
from broodbook.manuscript.answers import (
    ANSWERS,
    COPIES,
    Point,
    copy_path,
    entries_in,
    read_answers,
    threaded,
    updated,
    with_points,
)
from broodbook.manuscript.word.markup import Comment

AGES = Point("Editor", "Which ages?\n\nSay so.", "adult fish", "chapters/creek.md", 12, "2026-01-15T09:00:00Z")
NUMBER = Point("Reviewer 1", "It is computed.", "", "chapters/creek.md", 20, status="computed", old="9", new="10")
SIGNS = ["## 9. Editor", "Reply: done", "Resolved in Word: yes", "<!-- abc -->", "```{code-cell}", "{eval}`1`", ":::"]
SIGNS += [*"\n\r\x0b\x85\u2028\\`<>#: é", "![a](b)", "Added by Editor:"]
WORDS = st.lists(st.sampled_from(SIGNS), max_size=8).map("".join)


def answered(text, reply="Ages 4 to 6.\n\nThe text now says so."):
    return text.replace("Reply: ", f"Reply: {reply}", 1)


def test_points_are_listed_with_a_place_for_each_reply():
    first, second = entries_in(answered(with_points("", [AGES, NUMBER])))
    assert (first.number, first.author, first.quoted("on"), first.quoted("comment")) == (
        1,
        "Editor",
        AGES.on,
        AGES.text,
    )
    assert first.facts == {"where": "chapters/creek.md, line 12", "date": "2026-01-15"}
    assert (first.reply, first.is_open) == ("Ages 4 to 6.\n\nThe text now says so.", False)
    assert (second.number, second.quoted("old"), second.quoted("new"), second.is_open) == (2, "9", "10", True)
    assert with_points("", []) == ""


def test_the_same_points_again_change_nothing_though_their_lines_have_moved():
    twice = replace(AGES, line=40)
    text = answered(with_points("", [AGES, AGES, NUMBER, twice]))
    assert len(entries_in(text)) == 3
    moved = [replace(twice, line=41), replace(NUMBER, status="conflict", text="Other."), replace(AGES, line=13)]
    assert with_points(text, moved) == text


def test_a_second_round_only_adds():
    first = answered(with_points("", [AGES, NUMBER])).replace("\n", "\r\n") + "Typed last, with no line end"
    thread = (("Reviewer 1", "Jacks too."), ("Editor", "Agreed."))
    points = [replace(AGES, replies=thread, resolved=True), replace(AGES, date="2026-03-01T10:00:00Z")]
    second = with_points(first, points)
    old, number, new = entries_in(second)
    assert (old.thread, old.resolved, old.reply) == (thread, True, entries_in(first)[0].reply)
    assert (number.reply, new.number, new.is_open) == ("Typed last, with no line end", 3, True)
    later = iter(second.split("\r\n"))
    assert all(line in later for line in first.split("\r\n"))
    assert "\n" not in second.replace("\r\n", "")
    assert with_points(second, points) == second


@given(WORDS, WORDS, WORDS, WORDS)
def test_a_reviewers_words_forge_nothing(author, text, on, added):
    points = [Point(author, text, on, on, 1, added, ((author, added), (added, text))), NUMBER]
    written = with_points("", points)
    first, second = entries_in(written)
    assert (first.key, first.is_open, first.faults, len(first.thread)) == (points[0].key, True, [], 2)
    assert (first.quoted("comment").split(), second.number) == (text.split(), 2)
    assert not any(active in written for active in ("```", "{eval}`", "![", "> :::"))
    assert with_points(written, points) == written


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_file_may_be_saved_in_any_of_notepads_encodings(encoding):
    saved = answered(with_points("", [AGES]), "Ages 4–6.").replace("\n", "\r\n").encode(encoding)
    assert updated(saved, [AGES]) == saved
    content = updated(saved, [Point("Editor", "Is α known?")])
    assert content.count(b"\n") == content.count(b"\r\n")
    first, second = entries_in(content.decode())
    assert (first.reply, second.quoted("comment")) == ("Ages 4–6.", "Is α known?")


@pytest.fixture
def folder(tmp_path):
    (small_book(tmp_path, "") / "review").mkdir()
    (tmp_path / ANSWERS).write_text(answered(with_points("", [AGES, NUMBER])), encoding="utf-8")
    return tmp_path


def test_open_comments_and_a_guessed_encoding_are_warned_of(folder):
    (folder / ANSWERS).write_bytes(answered(with_points("", [AGES, NUMBER]), "Ages 4–6.").encode("cp1252"))
    warnings = []
    read_answers(find_book(folder), warnings.append)
    assert "code page 1252" in warnings[0]
    assert warnings[1].startswith("No reply yet to 1 of 2 comments, at line 24.")


def test_a_comment_from_a_letter_can_be_added_by_hand(folder):
    with (folder / ANSWERS).open("a", encoding="utf-8") as file:
        file.write("\n## Reviewer 2\n>Is the weir sound?\nreply:\n> Is it?\nYes.")
    last = read_answers(find_book(folder))[-1]
    assert (last.author, last.quoted("comment"), last.reply) == ("Reviewer 2", "Is the weir sound?", "> Is it?\nYes.")


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("Reply: Ages", "Ages", "line 21: It is not clear whose words"),
        ("## 2.", "2.", "has no heading"),
        ("## 1.", "1.", "has no heading"),
        ("2. Reviewer 1", "2.", "names no reviewer"),
    ],
)
def test_words_that_could_be_anyones_are_refused_but_never_lost(folder, old, new, told):
    edit(folder / ANSWERS, old, new)
    with pytest.raises(InputError, match=told):
        read_answers(find_book(folder))
    text = (folder / ANSWERS).read_text(encoding="utf-8")
    assert with_points(text, [Point("Editor", "More.")]).startswith(text)


def test_the_comments_cannot_be_a_chapter(folder):
    edit(folder / "_toc.yml", "creek\n", "creek\nchapters: [{file: review/comments}]\n")
    with pytest.raises(InputError, match="would publish them"):
        read_answers(find_book(folder))
    (folder / ANSWERS).write_text("# Comments\n\n## On the weir\n\nOur own chapter.\n", encoding="utf-8")
    assert read_answers(find_book(folder)) == []


def test_replies_go_with_their_comment():
    comments = [Comment("1", "Editor", "", "Why?"), Comment("2", "Reviewer 1", "", "Floods.", parent="1")]
    assert threaded(comments) == [(comments[0], (("Reviewer 1", "Floods."),))]


def test_a_reviewed_file_is_kept_once_and_never_over_another(tmp_path):
    (tmp_path / COPIES).mkdir(parents=True)
    (tmp_path / COPIES / "Draft.docx").write_bytes(b"one")
    (tmp_path / "renamed.docx").write_bytes(b"one")
    (tmp_path / "draft.docx").write_bytes(b"two")
    assert copy_path(tmp_path, tmp_path / "renamed.docx").name == "Draft.docx"
    second = copy_path(tmp_path, tmp_path / "draft.docx")
    assert (second.name, copy_path(tmp_path, tmp_path / "draft.docx", [second]).name) == (
        "draft (2).docx",
        "draft (3).docx",
    )
