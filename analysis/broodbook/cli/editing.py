"""The command `edits`."""

import json
import shutil
import sys
import textwrap
from argparse import Namespace
from collections import Counter
from pathlib import Path
from typing import Any

from broodbook.errors import BroodbookError, InputError, Problem, choose_from
from broodbook.inputs.book import find_book
from broodbook.manuscript.answers import ANSWERS
from broodbook.manuscript.edits.changes import Change
from broodbook.manuscript.edits.files import undo, write_all
from broodbook.manuscript.edits.letters import OBJECT
from broodbook.manuscript.edits.review import Outcome, Review
from broodbook.manuscript.garbage import rare_collections
from broodbook.manuscript.word.markup import Comment

NOWHERE = "With no place in the book"
Where = tuple[str | None, int | None]
INDENT = " " * 6
LONGEST = 400
"""Letters shown at each end of a long deletion."""


@rare_collections()
def edits(arguments: Namespace) -> None:
    _check_options(arguments)
    book = find_book(Path.cwd())
    if arguments.undo:
        print(f"Put back {', '.join(undo(book.root))}.")
        return
    review = Review(book, list(dict.fromkeys(map(Path, arguments.files))))
    authors = _authors(review, arguments.author or [])
    outcome = review.outcome({change for change in review.changes if not authors or change.author in authors})
    for notice in filter(None, (copy.notice for copy in review.copies)):
        print(notice, file=sys.stderr)
    if arguments.one_by_one:
        outcome = _asked(review, outcome)
    after = outcome if arguments.apply else None
    comments = [
        (comment, review.where(place, after))
        for copy in review.copies
        for comment, place in copy.comments
        if not authors or comment.author in authors
    ]
    places = {change: review.where(change.place, after) for change in outcome.verdicts}
    written = write_all(book.root, review.contents(outcome, authors)) if arguments.apply else []
    if arguments.apply:
        outcome.verdicts |= dict.fromkeys(outcome.having("applicable"), ("applied", ""))
    if arguments.json:
        _print_json(outcome, places, comments)
    elif not arguments.one_by_one:
        _print_listing(outcome, places, comments, [chapter.file for chapter in book.chapters])
    print(_summary(outcome, len(comments), arguments.apply, written), file=sys.stderr if arguments.json else sys.stdout)


def _check_options(arguments: Namespace) -> None:
    others = arguments.files or arguments.apply or arguments.author or arguments.json or arguments.one_by_one
    if arguments.undo and others:
        raise InputError(Problem("--undo takes back the whole of the last --apply.", "Give it alone."))
    if not arguments.undo and not arguments.files:
        raise InputError(Problem("No Word file is named.", "Name it, as in 'broodbook edits reviewed.docx'."))
    if arguments.one_by_one and (arguments.json or not arguments.apply):
        raise InputError(Problem("--one-by-one asks which changes to apply.", "Give it with --apply, and no --json."))


def _authors(review: Review, asked: list[str]) -> set[str]:
    known = {change.author for change in review.changes}
    known |= {comment.author for copy in review.copies for comment, _ in copy.comments}
    for name in (name for name in asked if name.casefold() not in map(str.casefold, known)):
        raise InputError(Problem(f"No change or comment is by '{name}'.", choose_from(name, sorted(known))))
    return {name for name in known if name.casefold() in map(str.casefold, asked)}


def _asked(review: Review, outcome: Outcome) -> Outcome:
    """Of two reviewers' changes to the same words, the first that is taken settles it."""
    open_ = [each for each, verdict in outcome.verdicts.items() if verdict[0] == "applicable" or each in outcome.rivals]
    chosen, passed = set[Change](), set[Change]()
    for number, change in enumerate(open_, 1):
        if change in chosen | passed or outcome.rivals.get(change) in chosen:
            continue
        file, line = review.where(change.place)
        print(f"\n{number} of {len(open_)}: {file}\n{_change_entry(change, line, *outcome.verdicts[change])}")
        if (answer := _answer()) == "q":
            break
        (chosen if answer == "y" else passed).update(filter(None, (change, change.partner)))
    left = len(open_) - len(chosen.intersection(open_))
    print(f"\nLeft as they are: {_counted(left, 'change')}, which a later --apply offers again." if left else "")
    return review.outcome(chosen | (set(outcome.verdicts) - set(open_)))


def _answer() -> str:
    while True:
        try:
            answer = input("Apply it? y for yes, n for no, q to leave the rest: ").strip().lower()
        except (EOFError, KeyboardInterrupt) as error:
            raise BroodbookError("\nThe questions were broken off, so nothing was changed.") from error
        if answer in ("y", "yes", "n", "no", "q", "quit"):
            return answer[0]


def _print_json(outcome: Outcome, places: dict[Change, Where], comments: list[tuple[Comment, Where]]) -> None:
    """The reasons go to the other stream."""
    found: dict[str, list[dict[str, Any]]] = {"changes": [], "comments": []}
    for change, (status, reason) in outcome.verdicts.items():
        file, line = places[change]
        words = {"author": change.author, "old": change.old, "new": change.new}
        found["changes"].append(words | {"file": file, "line": line, "status": status})
        if reason:
            print(_printable(f"{f'{file}, line {line}: ' * bool(file)}{status}. {reason}"), file=sys.stderr)
    for comment, (file, line) in comments:
        words = {"author": comment.author, "text": comment.text, "on": comment.on}
        found["comments"].append(words | {"file": file, "line": line})
    print(json.dumps(found, indent=2))


def _print_listing(
    outcome: Outcome, places: dict[Change, Where], comments: list[tuple[Comment, Where]], chapters: list[str]
) -> None:
    entries = [(*places[each], _change_entry(each, places[each][1], *outcome.verdicts[each])) for each in places]
    entries += [(*where, _comment_entry(comment, where[1])) for comment, where in comments]
    files = dict.fromkeys(["_config.yml", *chapters, *(file for file, _, _ in entries if file), None])
    for file in files:
        if own := sorted((each for each in entries if each[0] == file), key=lambda entry: entry[1] or 0):
            print(file or NOWHERE, *(entry for _, _, entry in own), sep="\n", end="\n\n")


def _change_entry(change: Change, line: int | None, status: str, reason: str) -> str:
    old = change.old if len(change.old) < 2 * LONGEST else f"{change.old[:LONGEST]} … {change.old[-LONGEST:]}"
    marked = f"[-{old}-]" * bool(old) + f"{{+{change.new}+}}" * bool(change.new)
    words = f"{change.before}{f'[{change.old}]' if change.old == change.new else marked}{change.after}"
    facts = f"{change.author}, {change.kind}" if change.kind else change.author
    return _entry(line, f"{facts}: {status}", words * bool(change.old or change.new), reason)


def _comment_entry(comment: Comment, line: int | None) -> str:
    if comment.parent:
        return _entry(line, f"{comment.author}: reply", comment.text)
    on = textwrap.shorten(comment.on, 60, placeholder=" …")
    return _entry(line, f"{comment.author}: comment" + f' on "{on}"' * bool(on), comment.text)


def _entry(line: int | None, heading: str, *texts: str) -> str:
    width = min(shutil.get_terminal_size().columns, 120) - 1
    lines = [each for text in texts for each in textwrap.wrap(_printable(text), max(20, width - len(INDENT)))]
    return f"\n{INDENT}".join([f"  {f'line {line}, ' * bool(line)}{_printable(heading)}", *lines])


def _printable(text: str) -> str:
    """Nothing from the file may steer the terminal."""
    text = text.replace("\n", "¶").replace(OBJECT, "□")
    return "".join(each if each.isprintable() else " " for each in text)


def _summary(outcome: Outcome, comments: int, applying: bool, written: list[str]) -> str:
    counts = Counter(status for status, _ in outcome.verdicts.values())
    kinds = ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
    lines = [f"{_counted(counts.total(), 'change')}{f' ({kinds})' * bool(kinds)} and {_counted(comments, 'comment')}."]
    if not applying and (counts or comments):
        lines.append("Nothing was written. --apply writes the applicable changes, and lists the rest to be answered.")
    elif applying and not written:
        lines.append("There was nothing new to write.")
    elif applying:
        lines += [*(f"Wrote {file}" for file in written), "'broodbook edits --undo' takes this back."]
    if ANSWERS in written:
        lines.append(f"Answer the points in {ANSWERS}; 'broodbook build' then writes the response to reviewers.")
    return "\n".join(lines)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
