"""A round of review: what becomes of each change in some reviewed copies, and the files that result."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations
from pathlib import Path

from rapidfuzz.distance import Indel

from broodbook.inputs import rewording
from broodbook.inputs.book import Book
from broodbook.manuscript import answers
from broodbook.manuscript.chapters.rewording.revising import revise
from broodbook.manuscript.edits.changes import Change, Place, Status
from broodbook.manuscript.edits.copies import read_copy
from broodbook.manuscript.edits.files import encoded, line_in_file, myst_of
from broodbook.manuscript.edits.letters import Letter
from broodbook.manuscript.edits.merging import Site, keeping_lines, locate, sites_of
from broodbook.manuscript.edits.placing import Source, Splice
from broodbook.manuscript.edits.reading import read_letters
from broodbook.manuscript.edits.writing import UnwritableError, written

MOVED_ON = "The chapter has changed here since the draft was built."


@dataclass
class Outcome:
    """Of taking some of the changes."""

    verdicts: dict[Change, tuple[Status, str]] = field(default_factory=dict)
    """The status of each, and why."""
    rivals: dict[Change, Change] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    """Of the files that would change."""

    def refuse(self, changes: Collection[Change], status: Status, reason: str) -> None:
        for change in (each for one in changes for each in (one, one.partner) if each):
            if self.verdicts.get(change, ("",))[0] == "applicable":
                self.verdicts[change] = status, reason

    def having(self, status: Status) -> list[Change]:
        return [change for change, verdict in self.verdicts.items() if verdict[0] == status]


class Review:
    def __init__(self, book: Book, paths: Sequence[Path]) -> None:
        self.root = book.root
        chapters: dict[tuple[str, str], Source] = {}
        self.copies = [read_copy(book, path, chapters) for path in paths]
        self.changes = [change for copy in self.copies for change in copy.changes]
        self._texts: dict[str, str] = {}
        self._sites = [site for copy in self.copies for site in _sites(copy.splices)]
        self._today = {
            file: read_letters(self._text(file))
            for file in {site.source.file for site in self._sites if not site.source.passage}
        }
        self._locate()

    def outcome(self, wanted: Collection[Change]) -> Outcome:
        """Nothing is written."""
        outcome = Outcome({each: (each.status, each.reason) for each in self.changes if each in wanted})
        targets: dict[object, list[Site]] = {}
        for site in self._sites:
            targets.setdefault((site.source.file, repr(site.source.passage)), []).append(site)
        while True:  # a refused change may take its other parts out of files that were settled before
            outcome.texts, done = {}, set[Change]()
            for sites in targets.values():
                self._find_rivals(sites, outcome)
            for sites in targets.values():
                done |= self._reword(sites, outcome) if sites[0].source.passage else self._rewrite(sites, outcome)
            pending = set(outcome.having("applicable"))
            if done <= pending:
                break
        outcome.verdicts |= dict.fromkeys(pending - done, ("applied", ""))
        for change in self.changes:  # a deletion within an insertion fails with it
            verdict = outcome.verdicts.get(change, (change.status, change.reason))
            if verdict[0] not in ("applicable", "applied"):
                outcome.verdicts |= dict.fromkeys((pending - done) & {each.struck_by for each in change.typed}, verdict)
        return outcome

    def contents(self, outcome: Outcome, authors: Collection[str]) -> dict[str, bytes]:
        """All that applying writes: the sources, the points to answer, and the reviewed files themselves."""
        contents = {
            file: encoded(self.root, file, text) if (self.root / file).exists() else text.encode()
            for file, text in outcome.texts.items()
        }
        path = self.root / answers.ANSWERS
        if listed := answers.updated(path.read_bytes() if path.exists() else b"", self._points(outcome, authors)):
            contents[answers.ANSWERS] = listed
        taken: list[Path] = []
        for copy in self.copies:
            taken.append(answers.copy_path(self.root, copy.path, taken=taken))
            contents[(self.root / taken[-1]).relative_to(self.root).as_posix()] = copy.path.read_bytes()
        return contents

    def where(self, place: Place | None, outcome: Outcome | None = None) -> tuple[str | None, int | None]:
        """The file, and its line as it is today or as the outcome leaves it."""
        if not place or not place.file:
            return None, None
        today = (outcome.texts if outcome else {}).get(place.file) or self._text(place.file)
        if not today.strip():
            return place.file, None
        offset = place.offset if today == place.text else _offset_today(place, today)
        return place.file, line_in_file(self.root, place.file, today, today.count("\n", 0, offset) + 1)

    def _text(self, file: str) -> str:
        if file not in self._texts:
            self._texts[file] = myst_of(self.root, file) if (self.root / file).is_file() else ""
        return self._texts[file]

    def _locate(self) -> None:
        """A change beside another reviewer's, which has been applied, is sought again together with that one."""
        by_source: dict[Source, list[Site]] = {}
        for copy in self.copies:
            own = [site for site in self._sites if site.changes[0] in copy.changes and not site.source.passage]
            for source in dict.fromkeys(site.source for site in own):
                sites = [site for site in own if site.source is source]
                locate(sites, self._today[source.file])
                by_source.setdefault(source, []).extend(sites)
        for source, sites in by_source.items():
            if len(self.copies) > 1 and not all(site.now for site in sites):
                apart: list[Site] = []
                for site in sorted(sites, key=lambda site: (not site.now, not site.taken)):
                    apart += [site] * (not any(_overlap((site.start, site.end), (e.start, e.end)) for e in apart))
                locate(sorted(apart, key=lambda site: (site.start, site.end)), self._today[source.file])
            for site in sites:
                for change in site.changes if not site.now else ():
                    change.refuse("conflict", MOVED_ON)
        for site in (each for each in self._sites if each.source.passage):
            site.now = site.start, site.end

    def _edits(self, sites: list[Site], outcome: Outcome) -> list[tuple[Site, tuple[int, int, list[Letter]]]]:
        """Those still to be made, in order."""
        wanted = set(outcome.having("applicable"))
        edits = [
            (site, (*site.now, site.edited(self._letters(site), wanted)))
            for site in sites
            if site.now and wanted.intersection(site.changes) - site.taken
        ]
        return sorted(edits, key=lambda edit: edit[1][:2])

    def _letters(self, site: Site) -> list[Letter]:
        return site.source.letters if site.source.passage else self._today[site.source.file]

    def _find_rivals(self, sites: list[Site], outcome: Outcome) -> None:
        for (one, first), (other, second) in combinations(self._edits(sites, outcome), 2):
            if _overlap(first[:2], second[:2]) and not _agree(self._letters(one), first, second):
                for site, rival in ((one, other.changes[0]), (other, one.changes[0])):
                    outcome.rivals |= dict.fromkeys(site.changes, rival)
                    outcome.refuse(site.changes, "conflict", f"{rival.author} changed the same words in another way.")

    def _rewrite(self, sites: list[Site], outcome: Outcome) -> set[Change]:
        """Returns the changes that it had to make."""
        file, edits = sites[0].source.file, self._edits(sites, outcome)
        today, wanted = self._today[file], set(outcome.having("applicable"))

        def text_with(some: list[tuple[Site, tuple[int, int, list[Letter]]]]) -> str:
            return written(self._text(file), today, keeping_lines(today, _once([edit for _, edit in some])))

        if not edits:
            return set()
        try:
            outcome.texts[file] = text_with(edits)
        except UnwritableError:
            fine: list[tuple[Site, tuple[int, int, list[Letter]]]] = []
            for edit in edits:
                try:
                    outcome.texts[file] = text_with([*fine, edit])
                    fine.append(edit)
                except UnwritableError as error:
                    outcome.refuse(edit[0].changes, "unplaced", str(error))
        return {change for site, _ in edits for change in site.changes if change in wanted - site.taken}

    def _reword(self, sites: list[Site], outcome: Outcome) -> set[Change]:
        """All of a passage's edits together if that can be, as a move needs; or else one by one."""
        source, done, wanted = sites[0].source, set[Change](), set(outcome.having("applicable"))
        assert source.passage
        starts = [*(letter.start for letter in source.letters), len(source.passage.printed)]
        edits = self._edits(sites, outcome)
        for some in [edits, *([edit] for edit in edits if len(edits) > 1)] if edits else []:
            spelled = [
                (starts[start], starts[end], "".join(each.source or each.text for each in new))
                for start, end, new in _once([edit for _, edit in some])
            ]
            content = outcome.texts.get(rewording.FILE, self._text(rewording.FILE))
            revision = revise(content, source.passage, spelled)
            changes = [change for site, _ in some for change in site.changes if change in wanted]
            if revision.status == "applicable":
                outcome.texts[rewording.FILE] = revision.content
                done.update(changes)
            elif revision.status != "applied" and len(some) == 1:
                origin = f" It comes from {source.origin}." * (revision.status == "computed")
                outcome.refuse(changes, revision.status, revision.reason + origin)
            if some is edits and revision.status in ("applicable", "applied"):
                break
        return done

    def _points(self, outcome: Outcome, authors: Collection[str]) -> Iterator[answers.Point]:
        for copy in self.copies:
            places = dict(copy.comments)
            for comment, replies in answers.threaded(list(places)):
                if not authors or {comment.author, *(author for author, _ in replies)} & set(authors):
                    file, line = self.where(places[comment], outcome)
                    said = comment.author, comment.text, comment.on
                    yield answers.Point(*said, file or "", line, comment.date, replies, comment.resolved)
        for change, (status, reason) in outcome.verdicts.items():
            if status not in ("applicable", "applied"):
                file, line = self.where(change.place, outcome)
                why = f"{change.kind.capitalize()}. {reason}" if change.kind else reason
                on = f"{change.before}{change.old}{change.after}" * bool(change.before or change.after)
                yield answers.Point(
                    change.author, why, on, file or "", line, change.date, status=status, old=change.old, new=change.new
                )


def _sites(splices: list[Splice]) -> Iterator[Site]:
    for source in dict.fromkeys(splice.source for splice in splices):
        yield from sites_of([each for each in splices if each.source is source and each.change.status == "applicable"])


def _overlap(one: tuple[int, int], other: tuple[int, int]) -> bool:
    """Two insertions at one point do, since their order is not known."""
    return one == other or (one[0] < other[1] and other[0] < one[1])


def _agree(letters: list[Letter], *edits: tuple[int, int, list[Letter]]) -> bool:
    start, end = min(edit[0] for edit in edits), max(edit[1] for edit in edits)
    results = ([*letters[start:first], *new, *letters[last:end]] for first, last, new in edits)
    return len({tuple(letter.key for letter in result) for result in results}) == 1


def _once(edits: list[tuple[int, int, list[Letter]]]) -> list[tuple[int, int, list[Letter]]]:
    """Edits that overlap agree by now, so one does for all."""
    kept: list[tuple[int, int, list[Letter]]] = []
    for edit in edits:
        kept += [edit] * (not kept or not _overlap(kept[-1][:2], edit[:2]))
    return kept


def _offset_today(place: Place, today: str) -> int:
    """By the words before it, however the lines are wrapped."""
    old, new, stretches = _aligned(place.text, today)
    word = bisect_right(old, place.offset) - 1
    for _, first, last, other, end in stretches:
        if first <= word < last:
            return new[min(other + word - first, end, len(new) - 1)]
    return 0


@lru_cache(maxsize=64)
def _aligned(*texts: str) -> tuple[list[int], list[int], list[tuple[str, int, int, int, int]]]:
    """Where the words of each text begin, and how the two compare."""
    old, new = ({word.start(): word[0] for word in re.finditer(r"\S+", text)} for text in texts)
    return list(old), list(new), Indel.opcodes(list(old.values()), list(new.values())).as_list()
