"""New paragraphs amid generated text, in a draft that is made up so that nothing need be built."""

from dataclasses import asdict

import pytest

from broodbook.manuscript.chapters.rewording.passage import NEEDED, PARAGRAPH, Passage
from broodbook.manuscript.edits.changes import changes_in
from broodbook.manuscript.edits.draft import Draft, Live, Printed
from broodbook.manuscript.edits.placing import Placer, RefusedError
from broodbook.manuscript.edits.signs import Sign
from broodbook.manuscript.word.markup import Revision

GENERATED = {"Upkeep": NEEDED, "Pickets rot.": PARAGRAPH, "Panels rust.": PARAGRAPH}


def placed(after, typed, shape="paragraph"):
    """The passage that takes what was typed, and how it then reads."""
    paragraphs = []
    for text, kind in GENERATED.items():
        live = Live(1, len(text) + 1, "passage", passage=asdict(Passage("a.md", "methods", text, text, kind)))
        paragraphs.append(Printed(f"\n{text}", file="a.md", live=[live]))
    text = "".join(each.text for each in paragraphs)
    signs = [Sign(letter, was=at, shape="paragraph" * (letter == "\n")) for at, letter in enumerate(text)]
    signs[0].shape, at = "h2", text.index(after) + len(after)
    signs[at:at] = [Sign(letter, inserted=Revision("Editor"), shape=shape * (letter == "\n")) for letter in typed]
    (change,) = changes_in(signs)
    (splice,) = Placer(Draft(paragraphs, {"a.md": "```{standard-methods}\n```\n"}), {}).splices(change, [change])
    old, new = splice.source.passage.printed, "".join(each.letter.text for each in splice.additions)
    return (old[: splice.start] + new + old[splice.end :]).strip()


def test_a_paragraph_under_a_generated_heading_stands_before_the_next():
    assert placed("Upkeep", "\nIt never ends.") == "It never ends.\nPickets rot."


def test_a_paragraph_after_a_generated_one_follows_it():
    assert placed("rot.", "\nSo do posts.") == "Pickets rot.\nSo do posts."


@pytest.mark.parametrize(
    ("after", "typed", "shape"), [("Up", "\n", "h2"), ("rot.", "\nMetal", "h3"), ("rot.", "\nposts", "item")]
)
def test_what_generated_text_cannot_hold_is_refused(after, typed, shape):
    with pytest.raises(RefusedError) as refusal:
        placed(after, typed, shape)
    assert (refusal.value.status, "Type this in the chapter" in refusal.value.reason) == ("unplaced", True)
