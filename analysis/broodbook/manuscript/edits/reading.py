"""Reads a chapter's MyST as letters, without running it."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate

from markdown_it import MarkdownIt
from markdown_it.renderer import RendererHTML
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.mdit import create_md_parser

from broodbook.manuscript.chapters.marks import HOLD_PROSE, OPTIONS
from broodbook.manuscript.chapters.syntax import EXTENSIONS, HTML_TAG, dollars
from broodbook.manuscript.edits.letters import OBJECT, OPENING, SPACE, Block, Letter, Wrap, tidied

Rule = Callable[[StateInline, bool], bool]
TAG_STYLES = {"sub": "subscript", "sup": "superscript", "i": "italic", "em": "italic", "b": "bold", "strong": "bold"}
ROLE_STYLES = {"sub": "subscript", "subscript": "subscript", "sup": "superscript", "superscript": "superscript"}
TYPESET = {"---": "—", "--": "–", "...": "…"}
SIGN = re.compile(r"(?s)---|--|\.\.\.|.")
BETWEEN_LINES = re.compile(r"\\?[ \t]*\n[ \t]*")
TITLED = {"table", "list-table", "admonition", "topic", "sidebar"}
FIXED = {"front_matter", "fence", "colon_fence", "code_block", "html_block", "hr", "math_block", "math_block_label"}
FIXED |= {"amsmath", "myst_block_break", "myst_line_comment", "substitution_block"}


def read_letters(text: str) -> list[Letter]:
    return tidied(list(_Reader(text).blocks(0, text, {})))


@cache
def _parser() -> MarkdownIt:
    """It knows more syntax than a book may have turned on, so that what it takes for plain text is plain in any."""
    extensions = {"colon_fence", "substitution", "strikethrough", "fieldlist", *EXTENSIONS}
    parser = create_md_parser(MdParserConfig(enable_extensions=extensions), RendererHTML)
    parser.use(dollars, double_inline=True).disable(["text_join", "fragments_join"])
    rules = parser.inline.ruler
    for name, rule in zip(rules.get_active_rules(), rules.getRules(""), strict=True):
        rules.at(name, _noting_its_place(rule))
    return parser


def _noting_its_place(rule: Rule) -> Rule:
    """The parser gives no place within a paragraph."""

    def noting(state: StateInline, silent: bool) -> bool:
        start, before = state.pos, len(state.tokens)
        matched = rule(state, silent)
        for token in state.tokens[before:]:
            token.meta.setdefault("span", (start, state.pos))
        return matched

    return noting


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.lines = text, text.split("\n")
        self.starts = [0, *accumulate(len(line) + 1 for line in self.lines)]

    def blocks(self, first_line: int, part: str, env: dict[str, object], within: str = "") -> Iterator[Letter]:
        """`part` is the whole text, or the body of a directive."""
        above: list[Token] = []
        cursor, previous = 0, ""
        for token in _parser().parse(part, env):
            if token.nesting == 1:
                above.append(token)
            elif token.nesting == -1:
                above.pop()
            elif token.type == "inline":
                line = first_line + next(each.map[0] for each in (token, *reversed(above)) if each.map)
                shape = _shape(above, previous, within)
                in_row = above[-1].tag in ("th", "td")
                places = self._places(token.content, line, max(cursor, self.starts[line]) if in_row else None)
                yield from self._prose(token, places, shape, line)
                cursor = places[-1] if places else cursor
            elif token.type in FIXED and token.map:
                yield from self._fixed_or_directive(token, first_line + token.map[0], first_line + token.map[1], env)
            previous = previous if token.type == "paragraph_open" else token.type

    def _fixed_or_directive(self, token: Token, first: int, last: int, env: dict[str, object]) -> Iterator[Letter]:
        named = re.match(r"\{([^\s}]+)\}(.*)", token.info.strip()) if token.type.endswith("fence") else None
        if not named or named[1] not in HOLD_PROSE or not self.lines[last - 1].strip().endswith(token.markup):
            yield from self._fixed(self.starts[first], self.starts[last] - 1)
            return
        options = found[0] if (found := OPTIONS.match(token.content)) else ""
        body, title = first + 1 + options.count("\n"), named[2].strip()
        start = self.starts[first]
        if named[1] in TITLED and title and (places := self._places(title, first)):
            yield from self._fixed(start, places[0])
            yield from self._prose(_parser().parseInline(title, env)[0], places, "caption", first)
            start = places[-1]
        yield from self._fixed(start, self.starts[body] - 1)
        yield from self.blocks(body, token.content.removeprefix(options), env, named[1])
        yield from self._fixed(self.starts[last - 1], self.starts[last] - 1)

    def _fixed(self, start: int, end: int) -> Iterator[Letter]:
        yield Letter(OPENING, start=start, block=Block("fixed", start, end))
        yield Letter(OBJECT, self.text[start:end], start)

    def _places(self, content: str, line: int, cursor: int | None = None) -> list[int]:
        """Where each character of a block's content stands in the text, and where the last ends; none if in doubt.

        A cell of a table is sought from the `cursor` on. Any other block's lines end as the text's do.
        """
        if cursor is not None:
            written = content.replace("|", "\\|")
            start = self.text.find(written or "|", cursor, self.starts[line + 1])
            if start < 0:
                return []
            if not content:
                return [start + 1]
            steps = (2 if each == "|" else 1 for each in content)
            return list(accumulate(steps, initial=start))
        places: list[int] = []
        for number, each in enumerate(content.split("\n"), line):
            words = each.lstrip(" \t")
            if (column := self.lines[number].rfind(words)) < 0:
                return []
            start = self.starts[number] + column
            places += [start] * (len(each) - len(words)) + list(range(start, start + len(words) + 1))
        return places

    def _prose(self, inline: Token, places: list[int], shape: str, line: int) -> Iterator[Letter]:
        if not places or not (inline.content or shape == "cell"):
            yield from self._fixed(self.starts[line], self.starts[line + 1] - 1)
            return
        start, end = places[0], places[-1]
        yield Letter(OPENING, start=start, block=Block(shape, start, end, self.text[self.starts[line] : start]))
        for shown, first, last, wraps in _signs(inline):
            source = self.text[places[first] : places[last]]
            yield Letter(" " if SPACE.fullmatch(shown) else shown, source, places[first], wraps)


def _shape(above: list[Token], previous: str, within: str) -> str:
    if above[-1].type == "heading_open":
        return above[-1].tag
    if above[-1].tag in ("th", "td") or within == "list-table":
        return "cell"
    if above[-1].type != "paragraph_open" or (within == "figure" and not previous):
        return "caption"
    return {"list_item_open": "item", "footnote_reference_open": "note", "dd_open": "note"}.get(previous, "paragraph")


def _signs(inline: Token) -> Iterator[tuple[str, int, int, tuple[Wrap, ...]]]:
    """What each sign prints, where it begins and ends in the block's content, and the markup around it."""
    content, tokens = inline.content, inline.children or []
    wraps: tuple[Wrap, ...] = ()
    cursor = 0
    for index, token in enumerate(tokens):
        start, end = token.meta.get("span", (cursor, cursor))
        tag = HTML_TAG.fullmatch(token.content) if token.type == "html_inline" else None
        if token.type == "text":
            start = max(cursor, content.find(token.content, cursor))
            end = start + len(token.content)
            for sign in SIGN.finditer(content, start, end):
                yield TYPESET.get(sign[0], sign[0]), *sign.span(), wraps
        elif token.type in ("softbreak", "hardbreak"):
            gap = BETWEEN_LINES.search(content, cursor)
            start, end = gap.span() if gap else (start, end)
            yield " ", start, end, wraps
        elif token.type in ("em_open", "strong_open"):
            wraps += (Wrap("italic" if token.tag == "em" else "bold", token.markup, token.markup),)
            end = cursor + len(token.markup)
        elif token.type in ("em_close", "strong_close"):
            wraps, end = wraps[:-1], cursor + len(token.markup)
        elif token.type == "link_open" and tokens[index + 1].type == "link_close":  # it prints its target's title
            yield OBJECT, start, end, wraps
            wraps += (Wrap("link", "", ""),)
        elif token.type == "link_open":
            closer = ">" if token.markup == "autolink" else content[_end_of_label(content, start, end) : end]
            wraps, end = (*wraps, Wrap("link", content[start], closer)), start + 1
        elif token.type == "link_close" or (tag and tag[1] and wraps and wraps[-1].closer == tag[0]):
            wraps = wraps[:-1]
        elif tag and not tag[1] and any(each.content == f"</{tag[2]}>" for each in tokens[index:]):
            wraps += (Wrap(TAG_STYLES[tag[2]], tag[0], f"</{tag[2]}>"),)
        elif token.type == "code_inline" or (token.type == "myst_role" and token.meta["name"] in ROLE_STYLES):
            yield from _verbatim(token, content, start, end, wraps)
        else:
            escaped = token.type == "text_special" and len(token.content) == 1
            yield token.content if escaped else OBJECT, start, end, wraps
        cursor = end


def _end_of_label(content: str, start: int, end: int) -> int:
    state = StateInline(content[:end], _parser(), {}, [])
    return int(_parser().helpers.parseLinkLabel(state, start))


def _verbatim(
    token: Token, content: str, start: int, end: int, wraps: tuple[Wrap, ...]
) -> Iterator[tuple[str, int, int, tuple[Wrap, ...]]]:
    """The letters of code, or of a subscript or superscript, between backticks."""
    first = content.find(f"`{token.content}`", start, end) + 1
    if not first:
        yield OBJECT, start, end, wraps
        return
    last = first + len(token.content)
    wrap = Wrap(ROLE_STYLES.get(token.meta.get("name", ""), "code"), content[start:first], content[last:end])
    for place in range(first, last):
        yield content[place], place, place + 1, (*wraps, wrap)
