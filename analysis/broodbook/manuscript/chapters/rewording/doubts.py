"""Finds the entries of rewording.txt that are wrong, or that no longer hold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from broodbook.errors import InputError, Problem, choose_from
from broodbook.inputs.rewording import FILE, Entry, read_entries
from broodbook.manuscript.chapters.rewording.passage import Passage
from broodbook.manuscript.chapters.rewording.slots import overtyped, refilled
from broodbook.manuscript.chapters.rewording.words import likeness, shape, words

SUCCESSOR = 0.5
"""The likeness from which a generated sentence is taken to have replaced the one that an entry quotes."""
Settled = list[dict[range, Entry]]


@dataclass(frozen=True)
class Doubt:
    entry: Entry
    cause: str
    place: int | None = None
    """Of the passage that is nearest to what the entry quotes, among those of its chapter."""
    generated: str = ""
    renewed: Entry | None = None
    """The same wording for what is generated today, if there is a place for it and for its numbers."""

    @property
    def shown(self) -> dict[str, str]:
        texts = {"Generated before": self.entry.was, "Generated now": self.generated}
        texts["Your wording"] = (self.renewed or self.entry).now.replace("\n", " ¶ ") or "(left out)"
        return {label: text for label, text in texts.items() if text}

    @property
    def remedy(self) -> str:
        drop = f"To give it up, run: broodbook reword --drop {self.entry.code}"
        if self.renewed:
            return f"If your wording still holds, run: broodbook reword --keep {self.entry.code}\n{drop}"
        return drop + "\nYou can then reword the new text." * bool(self.generated)

    def problem(self) -> Problem:
        lines = [*(f"{label}: {text}" for label, text in self.shown.items()), *self.remedy.split("\n")]
        return self.entry.problem(self.cause + "".join(f"\n  {line}" for line in lines), "")


def checked_entries(root: Path) -> list[Entry]:
    """Raises InputError for all that can be found wrong without running the chapters."""
    entries = read_entries(root)
    if problems := [entry.problem(*fault) for entry in entries for fault in _faults(root, entry, entries)]:
        raise InputError(*problems)
    return entries


def _faults(root: Path, entry: Entry, entries: list[Entry]) -> Iterator[tuple[str, str]]:
    if not (root / entry.chapter).is_file():
        near = choose_from(entry.chapter, (path.relative_to(root).as_posix() for path in root.glob("chapters/*.*")))
        remedy = near if near.startswith("Did") else "Name its file as in chapters/abstract.md."
        yield f"There is no chapter '{entry.chapter}'.", f"{remedy} If it is gone, delete the entry."
    if fault := overtyped(entry.was, entry.now):
        yield fault, "Write each number as 'was' has it, and the current one is printed; or leave it out."
    first = next(each for each in entries if replace(each, now="") == replace(entry, now=""))
    if first is not entry:
        yield f"The entry in line {first.line} rewords the same sentence.", "Keep one of them."


def settle(entries: Sequence[Entry], passages: Sequence[Passage]) -> tuple[Settled, list[Doubt]]:
    """For one chapter: the rewordings of each passage, and why the other entries are not printed."""
    found = {
        entry.line: [(at, span) for at, each in enumerate(passages) for span in each.spans_like(entry)]
        for entry in entries
    }
    clear = [entry for entry in entries if entry.passage or len(found[entry.line]) == 1]
    settled = [passage.rewordings(clear) for passage in passages]
    printed = {entry.line for rewordings in settled for entry in rewordings.values()}
    doubts = [_doubt(each, found[each.line], passages, settled) for each in entries if each.line not in printed]
    return settled, doubts


def _doubt(entry: Entry, alike: list[tuple[int, range]], passages: Sequence[Passage], settled: Settled) -> Doubt:
    def is_free(at: int, span: range) -> bool:
        return not any(set(span) & set(taken) for taken in settled[at])

    def nearness(at: int, span: range) -> tuple[float, bool, bool, int]:
        today = passages[at].entry(span, "")
        same_words = len(set(words(entry.was)) & set(words(today.was)))
        return (
            likeness(entry.was, today.was),
            today.about == entry.about,
            today.occurrence == entry.occurrence,
            same_words,
        )

    runs = alike or [
        (at, range(start, stop))
        for at, passage in enumerate(passages)
        if entry.passage in ("", passage.name)
        for start in range(len(passage.sentences))
        for stop in range(start + 1, len(passage.sentences) + 1)
        if stop - start <= entry.was.count(". ") + 2
    ]
    if not runs:
        return Doubt(
            entry, f"{entry.chapter} no longer prints {entry.passage or 'generated text'}, which this rewords."
        )
    at, span = max(runs, key=lambda run: (bool(alike) and is_free(*run), nearness(*run)))
    passage, generated = passages[at], passages[at].text(span)
    if alike and not is_free(at, span):
        return Doubt(entry, f"Another entry of {FILE} rewords the same sentence.", at, generated)
    if not alike and " ".join(shape(entry.was)) in " ".join(shape(generated)) and not entry.passage:
        return Doubt(entry, "This quotes only a part of a sentence. Quote all of it.", at, generated)
    if likeness(entry.was, generated) < SUCCESSOR or not is_free(at, span):
        whole = passage.generated if entry.passage else ""
        return Doubt(entry, f"{entry.chapter} no longer says what this rewords.", at if whole else None, whole)
    cause = passage.doubt(entry, span) if alike else "The finding that this rewords has changed."
    now = refilled(entry.was, entry.now, generated)
    renewed = None if now is None or overtyped(generated, now) else passage.entry(span, now)
    renewed = renewed if renewed and not passage.doubt(renewed, span) else None
    return Doubt(entry, cause or f"{entry.chapter} has {len(alike)} such sentences.", at, generated, renewed)
