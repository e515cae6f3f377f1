"""Adds a stock to a book: its data, its settings, its chapter and its place in the contents."""

import io
import re
import shutil
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock
from ruamel.yaml import YAML

from broodbook.errors import InputError, Problem
from broodbook.files import is_reserved, patiently, remove_folder
from broodbook.inputs.book import Book, find_book
from broodbook.inputs.columns.headers import squeeze
from broodbook.inputs.folder import Folder
from broodbook.inputs.settings.analysis import FEED
from broodbook.inputs.settings.stock_file import StockSettings
from broodbook.inputs.settings.yaml_file import YamlFile
from broodbook.inputs.text import encoding_of, read_bytes, read_text
from broodbook.methods.choice import choose_method
from broodbook.methods.registry import METHODS, method_named
from broodbook.reviews.fits.analysis import Analysis, exported
from broodbook.reviews.plan import plan_stock
from broodbook.reviews.settings import SETTINGS
from broodbook.scaffold.drafts import Sequel, draft_appendix, draft_chapter, draft_settings
from broodbook.scaffold.layouts import Offer, address_of, describe_layout, field_study_of, offers_for

LONGEST_NAME, LONGEST_ID = 200, 60
UNACCENTED = str.maketrans(
    {"ł": "l", "ŋ": "ng", "ø": "o", "æ": "ae", "đ": "d", "ı": "i", "'": "", "’": "", "ʼ": "", "ʻ": ""}
)
ESTIMATES = "the estimated escapements"
OWN_FILES = ("stock.yml", "published.csv")
CLOSING_CHAPTERS = ("discussion", "recommendations", "acknowledgments", "references")


@dataclass(frozen=True)
class Added:
    id: str
    layout: str
    analysis: Analysis
    reason: str
    """Why the method was chosen; empty if the user named it."""
    written: list[str]
    """From the book's folder, the data first."""
    sequel: Sequel | None = None
    offers: tuple[Offer, ...] = ()


def add_stock(book: Book, file: str, name: str, species: str, method: str | None, options: Mapping[str, Any]) -> Added:
    """Nothing is written unless the data are sound, and nothing is overwritten."""
    name = " ".join("".join(" " if unicodedata.category(each) in ("Cc", "Cs") else each for each in name).split())
    if len(name) > LONGEST_NAME:
        raise InputError(Problem(f"The name is over {LONGEST_NAME} characters long.", "Shorten it."))
    header = {"name": name, "species": species.casefold().removesuffix(" salmon"), "analyses": {"any": {}}}
    stock, id_ = YamlFile().validate(StockSettings, header), id_of(name)
    _refuse_taken(book, id_)
    folder = Folder(Path(), "", strict=True)
    written: dict[str, Any] = deepcopy(dict(options)) | {"data": file}
    if "stock" not in written and (own := _own_rows(folder, written, name, stock.species)):
        written["stock"] = own
    reason = ""
    if method is None:
        method = field_study_of(folder, file, written)
    for_the_goal = _set_aside_for_the_goal(method, written)
    if method is None:
        method, choice = choose_method(folder, YamlFile(), written, ())
        reason = choice.partition(": ")[2]
        trial = Analysis.prepare(id_, method, YamlFile().validate(SETTINGS[method], written), folder)
        advised, why = METHODS[method].estimator.advise(trial.data, trial.settings)
        written, reason = written | advised, f"{reason} {why}".strip()
    written |= {key: value for key, value in method_named(method).starts_with.items() if key not in written}
    analysis = Analysis.prepare(
        id_, method, YamlFile().validate(method_named(method).estimator.settings, written), folder
    )
    named = folder.stocks(file, analysis.settings.address(file))
    if len(named) == 1 and squeeze(named[0]) not in squeeze(name):
        analysis.tables[file].warnings.append(
            f"The table says that its rows are of '{named[0]}'. Check that it is the right one."
        )
    if chosen := folder.source(file, written.get("sheet")).sheet:
        written["sheet"] = chosen  # so that a sheet added later changes nothing
    sequel = _sequel(analysis, for_the_goal) if METHODS[method].precedes_a_goal else None
    offers = tuple(offers_for(analysis, written))
    copies = _rename_files(folder, written, analysis.settings.code_file)
    texts = {
        f"data/{id_}/stock.yml": draft_settings(stock, analysis, written, reason, sequel, offers),
        f"chapters/{id_}.md": draft_chapter(id_, name, analysis, sequel, _appendix_of_curves(book)),
    }
    if appendix := draft_appendix(id_, name, analysis):
        texts[f"chapters/appendix-{id_}.md"] = appendix
    (book.root / "_build").mkdir(exist_ok=True)
    with FileLock(book.root / "_build" / ".adding"):
        _write(find_book(book.root), id_, copies, texts)
    layout = describe_layout(method, analysis.tables[file])
    return Added(id_, layout, analysis, reason, [*(f"data/{id_}/{copy}" for copy in copies), *texts], sequel, offers)


def _set_aside_for_the_goal(method: str | None, written: dict[str, Any]) -> dict[str, Any]:
    """Takes out the options that are for the analysis which will read this one."""
    if method is None or not method_named(method).precedes_a_goal:
        return {}
    own = set(SETTINGS[method].model_fields) - {"measurement_error"}
    return {key: written.pop(key) for key in list(written) if key not in own}


def _sequel(source: Analysis, options: dict[str, Any]) -> Sequel | None:
    """The analysis that proposes a goal from the source's escapements; none if they are too few."""
    folder = source.folder.with_tables({ESTIMATES: exported(source.run())})
    if line := source.settings.brood_line:
        options = {"brood_line": line} | options
    try:
        method, choice = choose_method(folder, YamlFile(), options | {"data": ESTIMATES}, ())
        settings = YamlFile().validate(SETTINGS[method], options | {"data": ESTIMATES})
        analysis = Analysis.prepare(source.title, method, settings, folder)
    except InputError:
        if options.keys() - {"brood_line"}:
            raise
        return None
    return Sequel(analysis, {"data": FEED + source.method, **options}, choice.partition(": ")[2])


def _appendix_of_curves(book: Book) -> str:
    appendices = (each for each in book.chapters if each.appendix)
    found = (each for each in appendices if ":all-curves:" in read_text(book.root / each.file, each.file))
    return next((Path(each.name).name.lower() for each in found), "")


def id_of(name: str) -> str:
    """'Speel Lake sockeye' is speel-lake-sockeye."""
    letters = unicodedata.normalize("NFKD", name.casefold().translate(UNACCENTED))
    words = re.findall("[a-z0-9]+", "".join(each for each in letters if not unicodedata.combining(each)))
    if not words:
        remedy = "Give it one with some Latin letters or digits, and change 'name' in its stock.yml afterward."
        raise InputError(Problem(f"No id can be made from the name '{name}'.", remedy))
    return "-".join(words)[:LONGEST_ID].rstrip("-")


def _refuse_taken(book: Book, id_: str, appendices: Sequence[str] = ()) -> None:
    chapters = (path for stem in (f"chapters/{id_}", *appendices) for path in book.root.glob(f"{stem}.*"))
    for path in (book.root / "data" / id_, *chapters):
        if path.exists() or path.is_symlink():
            remedy = "Choose another --name. To update a stock, edit its table in data/ and build again."
            raise InputError(
                Problem("This exists, and nothing is overwritten.", remedy, path.relative_to(book.root).as_posix())
            )
    if is_reserved(id_):
        raise InputError(Problem(f"Windows allows no folder named '{id_}'.", "Choose another --name."))
    if id_ == "review":
        raise InputError(Problem("'review' labels the tables of all stocks.", "Choose another --name."))


def _own_rows(folder: Folder, written: Mapping[str, Any], name: str, species: str) -> str | None:
    """The stock of a long table that the name stands for, with or without its species."""
    try:
        stocks = folder.stocks(written["data"], address_of(written))
    except InputError:
        return None  # the method may yet tell which table is meant, and will report any other fault
    found = [
        each for each in stocks if squeeze(name) in {squeeze(each + end) for end in ("", species, f"{species} salmon")}
    ]
    return found[0] if len(found) == 1 and len(stocks) > 1 else None


def _rename_files(folder: Folder, written: dict[str, Any], code_file: str | None) -> dict[str, Path]:
    """Point the settings at copies beside stock.yml. Returns each copy's original, by the copy's name."""
    copies: dict[str, Path] = {}
    inner = (each for key, each in written.items() if key != "where" and isinstance(each, dict) and "data" in each)
    places = [(settings, "data") for settings in (written, *inner)]
    for settings, key in places + [(written, "model")] * bool(code_file):
        file, sheet = folder.split(settings[key])
        original = Path(file).resolve()
        name = re.sub(r'[<>:"/\\|?*#{}\x00-\x1f\ud800-\udfff]', "_", Path(file).name).lstrip(".~$ ") or "data"
        taken = {*OWN_FILES, *(each.casefold() for each, source in copies.items() if source != original)}
        while name.casefold() in taken or is_reserved(name):
            name = f"data-{name}"
        copies[name] = original
        settings[key] = f"{name}#{sheet}" if sheet else name
    return copies


def _write(book: Book, id_: str, copies: Mapping[str, Path], texts: Mapping[str, str]) -> None:
    chapter, *appendices = (name.removesuffix(".md") for name in texts if name.startswith("chapters/"))
    _refuse_taken(book, id_, appendices)
    contents, staged = _contents_with(book, chapter, appendices), book.root / "._toc.yml"
    home = book.root / "data" / id_
    home.mkdir(parents=True)
    try:
        for name, original in copies.items():
            shutil.copyfile(original, home / name)
        for name, text in texts.items():
            (book.root / name).parent.mkdir(exist_ok=True)
            (book.root / name).write_text(text, encoding="utf-8")
        plan_stock(*book.stock_file(id_))
        before = read_bytes(book.root / "_toc.yml", "_toc.yml")
        encoding = encoding_of(before, "_toc.yml")  # its own, since to change a wrong guess would garble it for good
        staged.write_text(contents, encoding, newline="\r\n" if "\r\n" in before.decode(encoding) else "\n")
        patiently(staged.replace, book.root / "_toc.yml")
    except BaseException:
        remove_folder(home)
        for path in (staged, *(book.root / name for name in texts)):
            with suppress(OSError):
                path.unlink()
        raise


def _contents_with(book: Book, entry: str, appendices: Sequence[str]) -> str:
    """_toc.yml, comments and all, with the entry after the last stock's, or else before the closing chapters.

    Its appendices go before the first that is of no stock.
    """
    editor = YAML()
    editor.indent(mapping=2, sequence=4, offset=2)
    editor.preserve_quotes, editor.width = True, 4096
    toc = editor.load(read_text(book.root / "_toc.yml", "_toc.yml"))
    if "parts" in toc:
        lists = [part.setdefault("chapters", []) for part in toc["parts"]]
    else:
        lists = [toc.setdefault("sections" if toc.get("format") == "jb-article" else "chapters", [])]
    chapters = {name: each for each in book.chapters for name in (each.name, each.file)}
    places = [
        (entries, index, chapters[each["file"]])
        for entries in lists
        for index, each in enumerate(entries)
        if each.get("file") in chapters
    ]
    after_stocks = [(entries, index + 1) for entries, index, each in places if each.stock and not each.appendix]
    closing = [
        (entries, index) for entries, index, each in places if each.appendix or Path(each.name).name in CLOSING_CHAPTERS
    ]
    entries, index = [*after_stocks[-1:], *closing, (lists[-1], len(lists[-1]))][0]
    general = [(own, place) for own, place, each in places if each.appendix and not each.stock]
    later, place = [*general, (lists[-1], len(lists[-1]))][0]
    for appendix in reversed(appendices):
        later.insert(place, {"file": appendix})
    entries.insert(index, {"file": entry})
    editor.dump(toc, text := io.StringIO())
    return text.getvalue()
