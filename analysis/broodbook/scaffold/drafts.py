"""Drafts a new stock's `stock.yml` and chapter."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import yaml

from broodbook.exhibits.markup import TRACE, escape
from broodbook.exhibits.templates import PACKAGE, filled, render
from broodbook.inputs.settings.analysis import FEED
from broodbook.inputs.settings.stock_file import FORMAT, StockSettings
from broodbook.methods.method import Method
from broodbook.methods.registry import METHODS
from broodbook.reviews.exhibits.models import anchor_of
from broodbook.reviews.fits.analysis import Analysis
from broodbook.scaffold.layouts import Offer
from broodbook.scaffold.new import TEMPLATES
from broodbook.scaffold.schema import SCHEMA_FILE


class Sequel(NamedTuple):
    """The analysis that proposes a goal from the escapements that the first one estimates."""

    analysis: Analysis
    written: Mapping[str, Any]
    reason: str


def draft_settings(
    stock: StockSettings,
    analysis: Analysis,
    written: Mapping[str, Any],
    reason: str,
    sequel: Sequel | None = None,
    offers: Sequence[Offer] = (),
) -> str:
    last = sequel.analysis if sequel else analysis
    declared = [_declaration(stock, analysis, written, reason)]
    declared += [_declaration(stock, *sequel) | {"columns": []}] if sequel else []
    return render(
        TEMPLATES / "stock.yml.jinja",
        schema=SCHEMA_FILE,
        format=FORMAT,
        name=_yaml({"name": stock.name}),
        species=stock.species,
        analyses=declared,
        offers=[
            textwrap.indent(render(each.folder / "offer.yml", curve=last.method), "  ")
            for each in _tests(METHODS[last.method])
        ],
        fillings=[_offered(each, written["data"]) for each in offers],
        goal_of=last.method if sequel or offers else "",
        rule=next(iter(METHODS[last.method].estimator.rules), None),
    )


def _declaration(stock: StockSettings, analysis: Analysis, written: Mapping[str, Any], reason: str) -> dict[str, Any]:
    settings = {"data": written["data"], **written}
    method, table = METHODS[analysis.method], analysis.tables[analysis.settings.data]
    return {
        "method": analysis.method,
        "reason": textwrap.wrap(f"Chosen because {reason}", 110) if reason else [],
        "settings": textwrap.indent(_yaml(settings), "    "),
        "hints": {key: line for key, line in _hints(method, stock).items() if key not in settings},
        "companions": {name: each for name, each in method.companions.items() if each[1].split(":")[0] not in settings},
        "columns": [f"{header!r} as {role.replace('_cv', ' CV')}" for header, role in table.taken.items()],
    }


def _offered(offer: Offer, file: str) -> str:
    """As comments."""
    advice = (
        f"{offer.reason} To fill them in, use the analysis that follows, and in the next one replace the settings that "
        f"say where the data are with 'data: {FEED}{offer.method}'."
    )
    settings = _yaml({offer.method: {"method": offer.method, **offer.settings, "data": file}})
    return textwrap.indent("\n".join([*textwrap.wrap(advice, 110, break_on_hyphens=False), settings]), "  # ")


def _tests(method: Method) -> list[Method]:
    """The tests of a goal that can rest on it."""
    return [each for each in METHODS.values() if each.estimator.test and method.estimator.form]


def _hints(method: Method, stock: StockSettings) -> dict[str, str]:
    usual = {"years": "1990-  # only from this year on"}
    if method.estimator.rules:
        usual["measurement_error"] = "low  # for a weir, tower or sonar; high for surveys. It bears on the goal's type"
        if stock.species == "pink":
            usual["brood_line"] = "even  # or odd: the two lines never interbreed, and often have separate goals"
    return {key: line for key, line in {**usual, **method.hints}.items() if line}


def draft_chapter(id_: str, name: str, analysis: Analysis, sequel: Sequel | None, appendix: str) -> str:
    """Its own sentences state nothing that new data could make false: the facts are generated at each build.

    `appendix` is the label of the book's appendix that has every curve's residuals, if it has one.
    """
    values = _values(id_, last := sequel.analysis if sequel else analysis)
    values |= {"appendix": appendix and f"{{numref}}`{appendix}`", "data_are_broods": _data_are_broods(last)}
    own, with_goal = filled(METHODS[last.method].folder / "chapter.md", **values), METHODS[last.method].estimator.rules
    values["offers"] = [
        _as_comment(render(each.folder / "chapter.md", **values)) for each in _tests(METHODS[last.method])
    ]
    first = filled(METHODS[analysis.method].folder / "chapter.md", **_values(id_, analysis)) if sequel else ""
    return render(
        TEMPLATES / "chapter.md", id=id_, title=escape(name), first=first, own=own, with_goal=bool(with_goal), **values
    )


def draft_appendix(id_: str, name: str, analysis: Analysis) -> str:
    """What the method keeps out of the chapter; empty if it has nothing of the kind."""
    if not (own := METHODS[analysis.method].folder / "appendix.md").is_file():
        return ""
    included = own.relative_to(PACKAGE).as_posix()
    return render(TEMPLATES / "appendix.md", id=id_, title=escape(name), own=included, **_values(id_, analysis))


def _data_are_broods(analysis: Analysis) -> bool:
    """Whether the chapter's brood table will show the data, which then need no table of their own."""
    table = analysis.tables.get(analysis.settings.data)
    has_broods = table and (table.by_brood or "recruits" in table.taken.values())
    return bool(has_broods) and "broods" in METHODS[analysis.method].exhibits.tables


def _values(id_: str, analysis: Analysis) -> dict[str, Any]:
    """What a method's part of the chapter may use."""
    method, result = METHODS[analysis.method], None if analysis.slow else analysis.run()

    def has(kind: str, exhibit: str) -> bool:
        shown = method.exhibits.tables if kind == "table" else method.exhibits.figures
        given = (*result.series, *result.tables) if result else method.estimator.foreseen(analysis.data)
        return any(each.startswith(shown[exhibit].needs) for each in given)

    def show(kind: str, *exhibits: str) -> str:
        return "\n".join(f'```{{code-cell}}\nstock.{kind}("{each}")\n```\n' for each in exhibits)

    return {
        "settings": analysis.settings,
        "has": has,
        "ref": lambda exhibit: f"{{numref}}`{id_}-{exhibit}`",
        "own_appendix": f"{{numref}}`appendix-{id_}`",
        "say": lambda text: f'{{eval}}`stock.text("{text}")`',
        "show": show,
        "model_code": f"{TRACE}:{anchor_of(method)}",
    }


def _as_comment(text: str) -> str:
    return "\n".join(f"% {line}".rstrip() for line in text.strip().splitlines())


def _yaml(settings: Mapping[str, Any]) -> str:
    return yaml.safe_dump(dict(settings), allow_unicode=True, sort_keys=False, width=4096).rstrip("\n")
