import pytest

from broodbook.errors import InputError
from broodbook.inputs.rewording import FILE, Entry, entries_in, read_entries, with_entries
from broodbook.manuscript.chapters.rewording.doubts import checked_entries

TYPED = """# From the editor
Chapter: chapters\\creek.md
was: Key words: the “goal” # of
  1962–2019.
now: {eval}`x`: 'so'
now: A second paragraph.

chapter: chapters/creek.md
was: It is 300.
now:
"""
ENTRIES = [
    Entry("chapters/creek.md", "Key words: the “goal” # of 1962–2019.", "{eval}`x`: 'so'\nA second paragraph."),
    Entry("chapters/creek.md", "It is 300.", ""),
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_sentence_can_be_pasted_in_notepad(write, encoding):
    entries = read_entries(write(TYPED.replace("\n", "\r\n").encode(encoding), FILE).parent)
    assert entries == ENTRIES
    assert [entry.line for entry in entries] == [2, 8]


def test_a_change_keeps_comments_line_ends_and_the_other_entries():
    content, new = TYPED.replace("\n", "\r\n"), Entry("chapters/creek.md", "A.", "B.")
    first, second = entries_in(content)
    assert with_entries(content, [second], [new]) == content.replace("It is 300.\r\nnow:", "A.\r\nnow: B.")
    assert with_entries(content, [], [new]) == content + "\r\nchapter: chapters/creek.md\r\nwas: A.\r\nnow: B.\r\n"
    assert with_entries(content, [first], []).startswith("# From the editor\r\nchapter: chapters/creek.md\r\nwas: It")


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("chapter: a.md\nwas: A.\n", "line 1: The entry lacks 'now'"),
        ("was: A.\nnow: B.\n", "line 1: The entry lacks 'chapter'"),
        ("chapter: a.md\npasage: x\n", "line 2: An entry has no 'pasage'. Did you mean 'passage'?"),
        ("chapter: a.md\nwas: A.\nnow: B.\n\nMore.\n", "line 5: This line is part of no entry"),
        ("chapter: a.md\nwas: A.\nnow: B.\n\nwas: C.\nnow: D.\n", "line 5: The entry has 'was' twice"),
        ("chapter: b.md\nwas: A.\nnow: B.\n", "line 1: There is no chapter 'b.md'"),
        (
            "\nchapter: a.md\nwas: It is 300.\nnow: It is 310.\n",
            "line 2: '310' is typed, and the computed '300' is gone",
        ),
        ("chapter: a.md\nwas: A.\nnow: B.\n" * 2, "line 4: The entry in line 1 rewords the same sentence"),
    ],
)
def test_a_fault_is_told_with_its_line(write, text, told):
    write("", "a.md")
    with pytest.raises(InputError) as raised:
        checked_entries(write(text, FILE).parent)
    assert f"rewording.txt, {told}" in str(raised.value)
