"""Marks up a Word file as a reviewer would, finding each place by its text.

An `author` of None edits with tracking off. `nth` counts occurrences from 0, in the text as it stands with every change
accepted: the body without its contents lists, and then the footnotes.
"""

import io
import shutil
import subprocess
import zipfile
from copy import deepcopy
from itertools import count

import docx
import pytest
from lxml import etree

SCHEMAS = "http://schemas.openxmlformats.org"
NAMESPACES = {
    "w": f"{SCHEMAS}/wordprocessingml/2006/main",
    "m": f"{SCHEMAS}/officeDocument/2006/math",
    "r": f"{SCHEMAS}/officeDocument/2006/relationships",
    "mc": f"{SCHEMAS}/markup-compatibility/2006",
    "wp": f"{SCHEMAS}/drawingml/2006/wordprocessingDrawing",
    "w14": "http://schemas.microsoft.com/office/word/2010/wordml",
    "w15": "http://schemas.microsoft.com/office/word/2012/wordml",
}
W, M, W14, W15 = (f"{{{NAMESPACES[prefix]}}}" for prefix in ("w", "m", "w14", "w15"))
DECLARED = " ".join(f'xmlns:{prefix}="{name}"' for prefix, name in NAMESPACES.items())
DATE = "2026-01-15T09:00:00Z"
BODY, RELATIONS, TYPES = "word/document.xml", "word/_rels/document.xml.rels", "[Content_Types].xml"
RUNS, TEXTS = (f"{W}r", f"{M}r"), (f"{W}t", f"{M}t")
ADDED, REMOVED = (f"{W}ins", f"{W}moveTo"), (f"{W}del", f"{W}moveFrom")
WHEN_DELETED = {f"{W}t": f"{W}delText", f"{W}instrText": f"{W}delInstrText"}
RELATION_TYPES = {"commentsExtended": "http://schemas.microsoft.com/office/2011/relationships/commentsExtended"}


def xml(source):
    """The elements of some markup, in which the usual prefixes need no declaration."""
    return list(etree.fromstring(f"<all {DECLARED}>{source}</all>"))


def draft_of(*blocks):
    """A plain draft. Each block is a paragraph's text, a table as a list of rows, or markup."""
    document = docx.Document()
    for block in blocks:
        if not isinstance(block, str):
            table = document.add_table(len(block), len(block[0]))
            for row, texts in zip(table.rows, block, strict=True):
                for cell, text in zip(row.cells, texts, strict=True):
                    cell.text = text
        elif block.startswith("<"):
            for element in xml(block):
                document.element.body.sectPr.addprevious(element)
        else:
            document.add_paragraph(block)
    document.save(content := io.BytesIO())
    return Draft(content)


def through_libreoffice(path, folder, to="docx"):
    """The file as LibreOffice saves it, in a folder within `folder`."""
    if not (soffice := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    profile, out = f"-env:UserInstallation={(folder / 'profile').resolve().as_uri()}", folder / "libreoffice"
    command = [soffice, profile, "--headless", "--convert-to", to, "--outdir", str(out), str(path)]
    subprocess.run(command, check=True, capture_output=True, timeout=900)
    return out / f"{path.stem}.{to}"


class Draft:
    def __init__(self, path):
        with zipfile.ZipFile(path) as zipped:
            self.files = {name: zipped.read(name) for name in zipped.namelist()}
        self._roots = {}
        self._ids = count(
            100_000 + 100 * sum(1 for _ in self.part(BODY).iter(*ADDED, *REMOVED, f"{W}commentReference"))
        )

    def part(self, name):
        if name not in self._roots:
            self._roots[name] = etree.fromstring(self.files[name])
        return self._roots[name]

    def added_part(self, kind, root=None):
        """The part word/KIND.xml, which is made if the file lacks it."""
        if (name := f"word/{kind}.xml") not in self.files:
            prefix = "w15:commentsEx" if kind == "commentsExtended" else f"w:{root or kind}"
            self.files[name] = f"<{prefix} {DECLARED}/>".encode()
            relations, types = self.part(RELATIONS), self.part(TYPES)
            relation = RELATION_TYPES.get(kind, f"{NAMESPACES['r']}/{kind}")
            etree.SubElement(relations, relations[0].tag, Id=f"rId{kind}", Type=relation, Target=f"{kind}.xml")
            content = f"application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml"
            etree.SubElement(types, types[-1].tag, PartName=f"/{name}", ContentType=content)
        return self.part(name)

    def save(self, path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped:
            for name, content in self.files.items():
                if name in self._roots:
                    content = etree.tostring(self._roots[name], xml_declaration=True, encoding="UTF-8", standalone=True)
                zipped.writestr(name, content)
        return path

    # Text

    def replace(self, old, new, author="Editor", nth=0, within=None):
        """With `within`, it is `old` in that longer text that is replaced."""
        runs = self._isolate(old, nth, within)
        self._put_after(runs[-1], self._new_runs(new, runs[0], author))
        self._remove(runs, author)

    def insert(self, after, new, author="Editor", nth=0):
        runs = self._isolate(after, nth)
        self._put_after(_past_fields(runs[-1]), self._new_runs(new, runs[-1], author))

    def insert_before(self, before, new, author="Editor", nth=0):
        first = self._isolate(before, nth)[0]
        for each in self._new_runs(new, first, author):
            _alone(first).addprevious(each)

    def delete(self, old, author="Editor", nth=0, within=None):
        self._remove(self._isolate(old, nth, within), author)

    def move(self, text, after, author="Editor", nth=0):
        runs = self._isolate(text, nth)
        place = _past_fields(self._isolate(after, 0)[-1])
        moved = [deepcopy(run) for run in runs]
        if author is None:
            self._put_after(place, moved)
            self._remove(runs, None)
            return
        name, arrival = f"move{next(self._ids)}", self._mark("moveTo", author, moved)
        self._put_after(place, [arrival])
        departures = [self._wrap(run, "moveFrom", author) for run in runs]
        for kind, first, last in (("moveTo", arrival, arrival), ("moveFrom", departures[0], departures[-1])):
            first.addprevious(start := self._mark(f"{kind}RangeStart", author))
            start.set(f"{W}name", name)
            last.addnext(_element(f"{kind}RangeEnd", id=start.get(f"{W}id")))

    def reformat(self, text, author="Editor", switch="i", nth=0):
        for run in self._isolate(text, nth):
            properties = _first_child(run, "rPr")
            old = deepcopy(properties)
            properties.append(_element(switch))
            if author:
                properties.append(self._mark("rPrChange", author, [old]))

    def split_runs(self, length=3):
        """Cuts every run into short ones, as Word's spelling check and its marks of editing sessions do."""
        for paragraph in self._paragraphs():
            for run in _standing_runs(paragraph):
                while len(_text_of(run)) > length:
                    run = _split(run, length)

    # Paragraphs and tables

    def split_paragraph(self, after, author="Editor", nth=0):
        last = _alone(_past_fields(self._isolate(after, nth)[-1]))
        paragraph, first = last.getparent(), _element("p")
        first.extend(deepcopy(each) for each in paragraph.findall(f"{W}pPr"))
        first.extend(each for each in paragraph[: paragraph.index(last) + 1] if each.tag != f"{W}pPr")
        paragraph.addprevious(first)
        self._mark_end(first, "ins", author)

    def join_paragraphs(self, ending, author="Editor", nth=0):
        """Deletes the mark of the paragraph that has this text."""
        paragraph = self._find(ending, nth)[0]
        self._mark_end(paragraph, "del", author)
        if author is None:
            _run_on(paragraph)

    def insert_paragraph(self, after, text, author="Editor", nth=0):
        """As Enter at the end of the paragraph with `after` does: the new mark ends the old text."""
        paragraph, new = self._find(after, nth)[0], _element("p")
        new.extend(deepcopy(each) for each in paragraph.findall(f"{W}pPr"))
        new.extend(self._new_runs(text, _element("r"), author))
        paragraph.addnext(new)
        self._mark_end(paragraph, "ins", author)

    def delete_paragraph(self, containing, author="Editor", nth=0):
        paragraph = self._find(containing, nth)[0]
        self._mark_end(paragraph, "del", author)
        self._remove(_standing_runs(paragraph), author)
        if author is None:
            paragraph.getparent().remove(paragraph)

    def insert_row(self, after, texts, author="Editor", nth=0):
        row, new = next(self._find(after, nth)[0].iterancestors(f"{W}tr")), _element("tr")
        for text in texts:
            paragraph = etree.SubElement(etree.SubElement(new, f"{W}tc"), f"{W}p")
            paragraph.extend(self._new_runs(text, _element("r"), author))
            self._mark_end(paragraph, "ins", author)
        if author:
            _first_child(new, "trPr").append(self._mark("ins", author))
        row.addnext(new)

    def delete_row(self, containing, author="Editor", nth=0):
        row = next(self._find(containing, nth)[0].iterancestors(f"{W}tr"))
        if author is None:
            row.getparent().remove(row)
            return
        _first_child(row, "trPr").append(self._mark("del", author))
        for paragraph in list(row.iter(f"{W}p")):
            self._mark_end(paragraph, "del", author)
            self._remove(_standing_runs(paragraph), author)

    # Comments

    def comment(self, on, text, author="Editor", nth=0, through=None, point=False):
        """Returns its id. It reaches to the end of the text `through`; with `point` it stands just after `on`."""
        first = self._isolate(on, nth)
        last = _alone((self._isolate(through, 0) if through else first)[-1])
        comment_id = self._new_comment(text, author)
        last.addnext(_reference(comment_id))
        if not point:
            last.addnext(_element("commentRangeEnd", id=comment_id))
            _alone(first[0]).addprevious(_element("commentRangeStart", id=comment_id))
        return comment_id

    def reply(self, to, text, author="Editor"):
        comment_id = self._new_comment(text, author)
        self._extra(comment_id).set(f"{W15}paraIdParent", _paragraph_id(to))
        for mark in list(self.part(BODY).iter(f"{W}commentRangeStart", f"{W}commentRangeEnd", f"{W}commentReference")):
            if mark.get(f"{W}id") == to and mark.tag == f"{W}commentReference":
                mark.getparent().addnext(_reference(comment_id))
            elif mark.get(f"{W}id") == to:
                mark.addnext(_element(mark.tag.removeprefix(W), id=comment_id))
        return comment_id

    def resolve(self, comment_id):
        self._extra(comment_id).set(f"{W15}done", "1")

    def _new_comment(self, text, author):
        comment = self._mark("comment", author)
        for line in text.split("\n"):
            etree.SubElement(comment, f"{W}p").extend(self._new_runs(line, _element("r"), None))
        comment[-1].set(f"{W14}paraId", _paragraph_id(comment.get(f"{W}id")))
        self.added_part("comments").append(comment)
        return comment.get(f"{W}id")

    def _extra(self, comment_id):
        extras, own = self.added_part("commentsExtended"), _paragraph_id(comment_id)
        found = [each for each in extras if each.get(f"{W15}paraId") == own]
        return found[0] if found else etree.SubElement(extras, f"{W15}commentEx", {f"{W15}paraId": own})

    # Accepting and rejecting

    def accept_all(self):
        self._settle(REMOVED, ADDED)

    def reject_all(self):
        for change in [each for root in self._stories() for each in root.iter(f"{W}rPrChange", f"{W}pPrChange")]:
            kept = (f"{W}rPr", f"{W}sectPr", *ADDED, *REMOVED)
            now = change.getparent()
            now[:] = [
                *(each for each in change[0] if each.tag not in kept),
                *(each for each in now if each.tag in kept),
            ]
        self._settle(ADDED, REMOVED)

    def _settle(self, going, staying):
        for root in self._stories():
            ended = []
            for mark in list(root.iter(*going)):
                holder = mark.getparent()
                if holder.tag == f"{W}rPr" and holder.getparent().tag == f"{W}pPr":
                    ended.append(holder.getparent().getparent())
                gone = holder.getparent() if holder.tag == f"{W}trPr" else mark
                gone.getparent().remove(gone)
            for paragraph in ended:
                _run_on(paragraph)
            for table in root.xpath("//w:tbl[not(w:tr)]", namespaces=NAMESPACES):
                table.getparent().remove(table)
            ranges = (f"{W}move{way}Range{end}" for way in ("From", "To") for end in ("Start", "End"))
            etree.strip_elements(root, f"{W}rPrChange", f"{W}pPrChange", *ranges)
            etree.strip_tags(root, *staying)
            for usual, deleted in WHEN_DELETED.items():
                for each in root.iter(deleted):
                    each.tag = usual

    # Finding and marking

    def _stories(self):
        return [self.part(name) for name in (BODY, "word/footnotes.xml") if name in self.files]

    def _paragraphs(self):
        for paragraph in (each for root in self._stories() for each in list(root.iter(f"{W}p"))):
            style = next(paragraph.iter(f"{W}pStyle"), None)
            name = "" if style is None else style.get(f"{W}val").lower().replace(" ", "")
            if name == "tocheading" or not name.startswith(("toc", "tableoffigures")):
                yield paragraph

    def _find(self, text, nth):
        for paragraph in self._paragraphs():
            if text[0] not in "".join(each.text or "" for each in paragraph.iter(*TEXTS)):
                continue
            whole, start = "".join(map(_text_of, _standing_runs(paragraph))), -1
            while (start := whole.replace("\xa0", " ").find(text.replace("\xa0", " "), start + 1)) >= 0:
                if (nth := nth - 1) < 0:
                    return paragraph, start
        raise LookupError(f"The draft lacks {text!r}.")

    def _isolate(self, text, nth, within=None):
        """The runs that hold just this text, with the marks of any fields among them."""
        paragraph, start = self._find(within or text, nth)
        start += within.index(text) if within else 0
        found, at, end = [], 0, start + len(text)
        for run in _standing_runs(paragraph):
            if at < start < at + len(_text_of(run)):
                at, run = start, _split(run, start - at)
            if at < end < at + len(_text_of(run)):
                found.append(run)
                _split(run, end - at)
                break
            is_inside = start <= at < end if _text_of(run) else start < at < end
            if is_inside and run.find(f"{W}commentReference") is None:
                found.append(run)
            at += len(_text_of(run))
        return _with_whole_fields(found)

    def _mark(self, kind, author, children=()):
        mark = _element(kind, id=str(next(self._ids)), author=author, date=DATE)
        mark.extend(children)
        return mark

    def _wrap(self, run, kind, author):
        run.addprevious(mark := self._mark(kind, author))
        mark.append(run)
        return mark

    def _mark_end(self, paragraph, kind, author):
        if author:
            properties = _first_child(paragraph, "pPr")
            if (marks := properties.find(f"{W}rPr")) is None:
                later = properties.xpath("w:sectPr | w:pPrChange", namespaces=NAMESPACES)
                properties.insert(properties.index(later[0]) if later else len(properties), marks := _element("rPr"))
            marks.insert(len(marks.findall(f"{W}ins")), self._mark(kind, author))

    def _new_runs(self, text, like, author):
        if not text:
            return []
        like = like if _text_of(like) else _element("r")
        run = etree.Element(like.tag)
        run.extend(deepcopy(each) for each in like if each.tag.endswith("}rPr"))
        etree.strip_elements(run, f"{W}rPrChange")
        for number, line in enumerate(text.split("\n")):
            run.extend([_element("br")] if number else [])
            _set_text(etree.SubElement(run, like.tag.removesuffix("r") + "t"), line)
        return [self._mark("ins", author, [run]) if author else run]

    def _put_after(self, run, elements):
        place = _alone(run) if elements else run
        for each in reversed(elements):
            place.addnext(each)

    def _remove(self, runs, author):
        for run in runs:
            if author is None:
                run.getparent().remove(run)
                continue
            self._wrap(run, "del", author)
            for each in run:
                each.tag = WHEN_DELETED.get(each.tag, each.tag)


def _element(kind, **attributes):
    return etree.Element(W + kind, {W + name: value for name, value in attributes.items()})


def _first_child(element, kind):
    if (found := element.find(W + kind)) is None:
        element.insert(len(element.findall(f"{M}rPr") + element.findall(f"{W}tblPrEx")), found := _element(kind))
    return found


def _reference(comment_id):
    return xml(f'<w:r><w:commentReference w:id="{comment_id}"/></w:r>')[0]


def _paragraph_id(comment_id):
    return f"{int(comment_id):08X}"


def _standing_runs(paragraph):
    return [run for run in paragraph.iter(*RUNS) if run.getparent().tag not in REMOVED]


def _text_of(run):
    return "".join(each.text or "" for each in run if each.tag in TEXTS)


def _set_text(element, text):
    element.text = text
    element.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")


def _split(run, at):
    """Returns the second half."""
    run.addnext(second := deepcopy(run))
    for mine, theirs in zip(list(run), list(second), strict=True):
        if mine.tag in TEXTS and 0 < at < len(text := mine.text or ""):
            _set_text(mine, text[:at])
            _set_text(theirs, text[at:])
            at = 0
        elif not mine.tag.endswith("}rPr"):
            unwanted = theirs if at > 0 else mine
            unwanted.getparent().remove(unwanted)
            at -= len(mine.text or "") if mine.tag in TEXTS else 0
    return second


def _alone(run):
    """What to put something beside, to have it beside the run but outside any insertion that holds the run."""
    holder = run.getparent()
    if holder.tag not in ADDED:
        return run
    at = holder.index(run)
    for others, add in ((holder[:at], holder.addprevious), (holder[at + 1 :], holder.addnext)):
        if others:
            add(part := etree.Element(holder.tag, holder.attrib))
            part.extend(others)
    return holder


def _field_mark(run):
    mark = None if run is None else run.find(f"{W}fldChar")
    return None if mark is None else mark.get(f"{W}fldCharType")


def _past_fields(run):
    while _field_mark(run.getnext()) == "end":
        run = run.getnext()
    return run


def _with_whole_fields(runs):
    """Word takes a field whole, once a selection has all of its result or reaches over one of its ends."""
    if _field_mark(runs[0].getprevious()) == "separate" and _field_mark(runs[-1].getnext()) == "end":
        runs.append(runs[-1].getnext())
    while (marks := [_field_mark(run) for run in runs]).count("begin") != marks.count("end"):
        if marks.count("begin") > marks.count("end"):
            runs.append(runs[-1].getnext())
        else:
            runs.insert(0, runs[0].getprevious())
    return [run for run in runs if run.tag in RUNS]


def _run_on(paragraph):
    """Moves a paragraph's content to the start of the next, if there is one before a table or the end."""
    following = next(paragraph.itersiblings(f"{W}p", f"{W}tbl"), None)
    content = [each for each in paragraph if each.tag != f"{W}pPr"]
    if following is not None and following.tag == f"{W}p":
        at = len(following.findall(f"{W}pPr"))
        following[at:at] = content
    if (following is not None or paragraph.getprevious() is not None) and not list(paragraph.iter(*RUNS)):
        paragraph.getparent().remove(paragraph)
