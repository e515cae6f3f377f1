"""Times `broodbook edits` on the whole example, with an edit in nearly every paragraph of its prose.

Give the folder of a built copy of the example to spare the build. That copy is not changed.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from measuring import BROODBOOK, measure
from random_edits import Prose, edit_at_random

LONGEST = 10

with tempfile.TemporaryDirectory() as temporary:
    built, book = Path(sys.argv[1] if sys.argv[1:] else f"{temporary}/built"), Path(temporary, "book")
    if not sys.argv[1:]:
        measure((*BROODBOOK, "new", built, "--example"))
        measure((*BROODBOOK, "build", "--to", "docx"), folder=built)
    shutil.copytree(built, book, ignore=shutil.ignore_patterns("_build"))
    draft = Prose(built / "_build/manuscript.docx")
    print(f"{len(edit_at_random(draft, seed=1))} edits")
    reviewed, slowest = draft.save(Path(temporary, "reviewed.docx")), 0.0
    for name, options in {"Listing": (), "Applying": ("--apply",), "Applying again": ("--apply",)}.items():
        measured = measure((*BROODBOOK, "edits", reviewed, *options), folder=book)
        print(f"{name}: {measured}", flush=True)
        slowest = max(slowest, measured.seconds)
    sys.exit(f"That is over {LONGEST} s." if slowest > LONGEST else 0)
