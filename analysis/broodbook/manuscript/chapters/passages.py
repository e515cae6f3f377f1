"""Directives for text that depends on what the manuscript covers."""

from functools import partial
from typing import Any

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from broodbook.errors import InputError, Problem
from broodbook.manuscript.chapters.rewording.nodes import mark_wording, wording_in
from broodbook.manuscript.checks.prompts import PROMPT, unanswered
from broodbook.manuscript.edition import REVIEW, Edition
from broodbook.manuscript.omissions import shows_map
from broodbook.reviews.exhibits import appendices, maps, multiples, overview
from broodbook.reviews.exhibits.standard_methods import standard_methods

MAP_HINT = (
    "For a map here, give each stock its latitude and longitude in its stock.yml, such as location: [60.5, -145.75]. "
    "Only a draft prints this hint."
)


def register(app: Sphinx) -> None:
    app.add_directive("only-with", OnlyWith)
    app.add_directive("standard-methods", StandardMethods)
    app.add_directive("standard-diagnostics", StandardDiagnostics)
    app.add_directive("standard-sensitivities", StandardSensitivities)
    app.add_directive("standard-map", StandardMap)
    app.add_directive("standard-multiples", StandardMultiples)
    app.add_directive("standard-discussion", StandardDiscussion)
    app.add_directive(PROMPT, AuthorPrompt)
    app.add_directive("standard-provenance", StandardProvenance)


class Passage(SphinxDirective):
    @property
    def edition(self) -> Edition:
        found: Edition = self.config.broodbook_edition
        return found

    def covers(self, listed: str) -> bool:
        file = str(self.env.doc2path(self.env.docname, base=False))
        return self.edition.covers(_names(listed), file, f"line {self.lineno}")

    def insert(self, text: str) -> list[nodes.Node]:
        """Parse MyST as if it stood here, so that its headings are the chapter's own."""
        state: Any = self.state
        state._renderer.nested_render_text(text, self.lineno)
        return []

    def generate(self, text: str) -> list[nodes.Node]:
        """Insert it, marked as generated."""
        state: Any = self.state
        root = state._renderer.current_node
        while root.parent is not None:
            root = root.parent
        earlier = set(wording_in(root))
        self.insert(text)
        mark_wording((block for block in wording_in(root) if block not in earlier), self.name, self.lineno)
        return []


class OnlyWith(Passage):
    """Its content is printed only if one of the topics or stocks that it names is in the manuscript."""

    required_arguments, final_argument_whitespace, has_content = 1, True, True

    def run(self) -> list[nodes.Node]:
        return self.insert("\n".join(self.content)) if self.covers(self.arguments[0]) else []


class StandardMethods(Passage):
    option_spec = {"without": directives.unchanged_required}

    def run(self) -> list[nodes.Node]:
        without = self.options.get("without", "")
        self.covers(without)
        return self.generate(standard_methods(self.edition.topics - set(_names(without)), self.edition.stocks))


class StandardDiagnostics(Passage):
    """Of the Bayesian fits. With `all-curves`, it has every curve's residuals, so that no chapter needs them."""

    option_spec = {"all-curves": directives.flag}

    def run(self) -> list[nodes.Node]:
        edition, all_curves = self.edition, "all-curves" in self.options
        parts = [appendices.diagnostics_opening(edition.stocks, all_curves)]
        for stock in edition.stocks:
            write = partial(appendices.diagnostics, stock, all_curves)
            parts.append(edition.cache.text(write, f"diagnostics {all_curves}", edition.states[stock.plan.id]))
        return self.generate("\n\n".join(parts))


class StandardSensitivities(Passage):
    """Whichever of sensitivities, a retrospective and an original analysis the chapter's stock has."""

    def run(self) -> list[nodes.Node]:
        edition = self.edition
        chapter = next(each for each in edition.book.chapters if each.name == self.env.docname)
        if (stock := next((each for each in edition.stocks if each.plan.id == chapter.stock), None)) is None:
            raise InputError(
                Problem(
                    "This chapter is of no stock.",
                    "Name one as 'stock' in its front matter.",
                    chapter.file,
                    f"line {self.lineno}",
                )
            )
        return self.generate(
            edition.cache.text(partial(appendices.sensitivities, stock), "sensitivities", edition.states[stock.plan.id])
        )


class StandardMap(Passage):
    """In a stock's chapter its own map, and in any other the study area's. With no location, a draft has a hint."""

    def run(self) -> list[nodes.Node]:
        edition = self.edition
        chapter = next(each for each in edition.book.chapters if each.name == self.env.docname)
        located = {stock.plan.id: stock for stock in edition.stocks if stock.plan.settings.location}
        repeats = len(located) == 1 and shows_map(edition.book, *located)
        if chapter.stock in located:
            make, owner = partial(maps.stock_passage, located[chapter.stock]), chapter.stock
        elif located and not chapter.stock and not repeats:
            make, owner = partial(maps.review_passage, edition.stocks), REVIEW
        elif not located and not chapter.stock and edition.book.manuscript.draft:
            hint = nodes.paragraph("", MAP_HINT)
            return [nodes.admonition("", nodes.title("", "No map yet"), hint, classes=["attention"])]
        else:
            return []
        return self.generate(edition.cache.text(make, "map", edition.states[owner]))


class StandardMultiples(Passage):
    """Nothing, unless there are goals to compare."""

    def run(self) -> list[nodes.Node]:
        edition = self.edition
        make = partial(multiples.multiples_passage, edition.stocks)
        return self.generate(edition.cache.text(make, "multiples", edition.states[REVIEW]))


class StandardDiscussion(Passage):
    """That of the chapter's stock, or else of the whole review. It has a heading, unless it stands under one."""

    def run(self) -> list[nodes.Node]:
        chapter = next(each for each in self.edition.book.chapters if each.name == self.env.docname)
        stock = next((each for each in self.edition.stocks if each.plan.id == chapter.stock), None)
        text = overview.stock_discussion(stock) if stock else overview.review_discussion(self.edition.stocks)
        state: Any = self.state
        title = state._renderer.current_node.next_node(nodes.title)
        has_heading = title is not None and "discussion" in title.astext().casefold()
        if stock and self.edition.book.manuscript.draft and (questions := overview.stock_questions(stock)):
            text += f"\n\n```{{author-prompt}}\n{' '.join(questions)}\n```"
        return self.generate(text if has_heading or not text else f"## Discussion\n\n{text}")


class AuthorPrompt(Passage):
    """Asks for what only an author knows. A draft prints it in a box, and no other manuscript may have one."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        if not self.edition.book.manuscript.draft:
            raise InputError(unanswered(str(self.env.doc2path(self.env.docname, base=False)), self.lineno))
        box = nodes.admonition("", nodes.title("", "To be written by the author"), classes=["attention"])
        self.state.nested_parse(self.content, self.content_offset, box)
        return [box]


class StandardProvenance(Passage):
    def run(self) -> list[nodes.Node]:
        return self.generate(appendices.provenance_of(self.edition.stocks))


def _names(listed: str) -> tuple[str, ...]:
    return tuple(listed.replace(",", " ").split())
