"""Times the example book: cold, and after an edit of prose or of one stock's data, both built and previewed."""

import os
import re
import tempfile
from functools import partial
from pathlib import Path

from measuring import BROODBOOK, measure
from previews import previewing

CHAPTER, TABLE = "chapters/copper-chinook.md", "data/eshamy-sockeye/brood_table.csv"


def edit(file: str, old: str, new: str) -> None:
    text = (book / file).read_text("utf-8")
    assert old in text
    (book / file).write_text(text.replace(old, new, 1), "utf-8")


def build(name: str) -> None:
    built = measure((*BROODBOOK, "build"), folder=book)
    refitted = sorted(set(re.findall(r"\] ([\w-]+)/\S+: fitted", built.log)))
    print(f"{name}: {built}; sampled {', '.join(refitted) or 'nothing'}", flush=True)


def check(name: str) -> None:
    print(f"check, {name}: {measure((*BROODBOOK, 'check'), folder=book)}", flush=True)


with tempfile.TemporaryDirectory() as temporary:
    book, os.environ["BROODBOOK_CACHE"] = Path(temporary, "book"), str(Path(temporary, "cache"))
    measure((*BROODBOOK, "new", book, "--example"))
    build("Cold")
    check("the first time")
    edit(CHAPTER, "bound for", "on their way to")
    check("after editing prose")
    build("After editing one chapter's prose")
    with previewing(book, CHAPTER.removesuffix(".md")) as save_to_seen:
        for old, new in (("on their way to", "that swim to"), ("that swim to", "making for"), ("making for", "off to")):
            print(f"serve, from saving a sentence to seeing it: {save_to_seen(partial(edit, CHAPTER, old, new), new)}")
    edit(TABLE, "1970,11460", "1970,11461")
    check("after editing one stock's data")
    build("After editing one stock's data")
    print(f"--help: {measure((*BROODBOOK, '--help'))}")
