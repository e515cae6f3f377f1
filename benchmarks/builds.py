"""Times the example book: cold, after an edit of prose, and after an edit of one stock's data."""

import re
import tempfile
from pathlib import Path

from measuring import BROODBOOK, measure

EDITS = {
    "Cold": None,
    "After editing one chapter's prose": ("chapters/copper-chinook.md", "bound for", "on their way to"),
    "After editing one stock's data": ("data/eshamy-sockeye/brood_table.csv", "1970,11460", "1970,11461"),
}

with tempfile.TemporaryDirectory() as temporary:
    book = Path(temporary)
    measure((*BROODBOOK, "new", book, "--example"))
    for name, edit in EDITS.items():
        if edit:
            path, old, new = book / edit[0], *edit[1:]
            assert old in path.read_text("utf-8")
            path.write_text(path.read_text("utf-8").replace(old, new, 1), "utf-8")
        built = measure((*BROODBOOK, "build"), folder=book)
        refitted = sorted(set(re.findall(r"\] ([\w-]+)/\S+: fitted", built.log)))
        print(f"{name}: {built}; sampled {', '.join(refitted) or 'nothing'}", flush=True)
    print(f"check: {measure((*BROODBOOK, 'check'), folder=book)}\n--help: {measure((*BROODBOOK, '--help'))}")
