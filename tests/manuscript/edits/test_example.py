"""Random edits of all the example's prose."""

import json
import re
import shutil
from collections import Counter

from commands import run
from random_edits import Prose, edit_at_random


def status_of(edit, changes):
    own = [
        each["status"]
        for each in changes
        if each["author"] == edit.author or (not edit.author and edit.new.split()[-1] in each["new"])
    ]
    assert len(set(own)) == 1, (edit, own)
    return own[0]


def test_each_random_edit_is_applied_or_reported_and_none_lands_elsewhere(example, tmp_path):
    book = shutil.copytree(example, tmp_path / "book", ignore=shutil.ignore_patterns("html", "manuscript.*"))
    draft = Prose(example / "_build/manuscript.docx")
    edits = edit_at_random(draft, seed=1)
    done = run(book, "edits", draft.save(tmp_path / "reviewed.docx"), "--apply", "--json")
    assert done.returncode == 0, done.stderr
    changes = json.loads(done.stdout)["changes"]
    statuses = [status_of(edit, changes) for edit in edits]
    assert all(each["file"] and each["line"] for each in changes)

    done = run(book, "build", "--to", "docx")
    assert done.returncode == 0, done.stderr
    results = {edit.paragraph: edit.result for edit, each in zip(edits, statuses, strict=True) if each == "applied"}
    expected = [each.split() for index, text in enumerate(draft.texts) for each in results.get(index, [text])]
    assert [text.split() for text in Prose(book / "_build/manuscript.docx").texts] == expected

    of_words = [each for edit, each in zip(edits, statuses, strict=True) if not re.search(r"\d", edit.old)]
    print(f"All edits: {Counter(statuses)}. Those that strike no digit: {Counter(of_words)}.")
    assert len(of_words) > 100
    assert of_words.count("applied") >= 0.95 * len(of_words)
