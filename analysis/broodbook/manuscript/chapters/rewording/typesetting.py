"""Sets a rewording in the type of the generated text. Its own words only ever become text."""

from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from itertools import groupby
from typing import NamedTuple

from docutils import nodes

from broodbook.exhibits.markup import TRACE
from broodbook.manuscript.chapters.rewording.words import straight, tokens

PHRASE_STYLES = (nodes.strong, nodes.emphasis)
CURLY = {'"': "“”", "'": "‘’"}


class Piece(NamedTuple):
    text: str
    styles: tuple[nodes.Element, ...] = ()
    """The nodes that it stands within, the outermost first."""
    atom: nodes.Element | None = None
    """A citation, cross-reference or math, which is copied whole."""


Token = list[Piece]


def pieces(parent: nodes.Element, styles: tuple[nodes.Element, ...] = ()) -> Iterator[Piece]:
    for node in parent.children:
        if not isinstance(node, nodes.Element):
            yield Piece(node.astext().replace("\n", " "), styles)
        elif _is_style(node):
            yield from pieces(node, (*styles, node))
        elif text := node.astext().replace("\n", " "):
            yield Piece(f"${text}$" if isinstance(node, nodes.math) else text, styles, node)


def text_of(some: Iterable[Piece]) -> str:
    return "".join(piece.text for piece in some)


def symbols(some: list[Piece]) -> dict[str, Token]:
    """The words that are set in more than one type, as is S with its subscript."""
    return {text_of(token): token for token in _tokens(some) if len(token) > 1 and text_of(token)[0].isalpha()}


def typeset(text: str, generated: list[Piece], known: dict[str, Token]) -> list[list[nodes.Node]]:
    """The nodes of each paragraph. `known` are the symbols of the whole page."""
    old = _tokens(generated)
    new = tokens(text, {piece.text for piece in generated if piece.atom is not None})
    known = known | {_key(text_of(token)): token for token in old if _keeps_its_type(token)}
    keys = [_key(text_of(token)) for token in old], [_key(token) for token in new]
    result: list[Piece] = []
    for kind, start, end, first, last in SequenceMatcher(None, *keys, autojunk=False).get_opcodes():
        if kind == "equal":
            result += [piece for token in old[start:end] for piece in token]
            continue
        styles = _shared_styles(old[start:end] or old[max(start - 1, 0) : end + 1])
        for token in new[first:last]:
            opens = not result or result[-1].text[-1] in " \n([“‘"
            result += known.get(_key(token)) or [Piece(CURLY[token][not opens] if token in CURLY else token, styles)]
    return [_nodes(list(run)) for is_break, run in groupby(result, lambda each: each.text == "\n") if not is_break]


def _key(token: str) -> str:
    """The same for a citation or math however it is spaced."""
    return " ".join(straight(token).split()) or token


def _is_style(node: nodes.Element) -> bool:
    if isinstance(node, nodes.reference):
        return str(node.get("refuri", "")).startswith(f"{TRACE}:") or "://" in node.get("refuri", "")
    is_citation = bool(node["ids"])
    return isinstance(node, (*PHRASE_STYLES, nodes.subscript, nodes.superscript, nodes.inline)) and not is_citation


def _tokens(some: list[Piece]) -> list[Token]:
    owners = [piece for piece in some for _ in piece.text]
    found, start = [], 0
    for token in tokens(text_of(some), {piece.text for piece in some if piece.atom is not None}):
        letters = zip(token, owners[start : start + len(token)], strict=True)
        runs = [list(run) for _, run in groupby(letters, lambda pair: id(pair[1]))]
        found.append([_part(run[0][1], "".join(letter for letter, _ in run)) for run in runs])
        start += len(token)
    return found


def _part(piece: Piece, text: str) -> Piece:
    return piece if text == piece.text else Piece(text, piece.styles)


def _keeps_its_type(token: Token) -> bool:
    """Wherever it is moved: as does a citation, a linked number or a species' name, but not a word in bold."""
    is_word = text_of(token)[-1].isalnum() and text_of(token).lower() != "a"
    own_type = any(not isinstance(style, nodes.strong) for piece in token for style in piece.styles)
    return token[0].atom is not None or (own_type and (is_word or len(token) > 1))


def _shared_styles(some: list[Token]) -> tuple[nodes.Element, ...]:
    chains = zip(*(piece.styles for token in some for piece in token), strict=False)
    return tuple(level[0] for level in chains if isinstance(level[0], PHRASE_STYLES) and len(set(map(id, level))) == 1)


def _nodes(some: list[Piece], depth: int = 0) -> list[nodes.Node]:
    found: list[nodes.Node] = []
    for style, group in groupby(some, lambda piece: piece.styles[depth] if len(piece.styles) > depth else None):
        if style is not None:
            found.append(styled := style.copy())
            styled.extend(_nodes(list(group), depth + 1))
            continue
        for is_text, run in groupby(group, lambda piece: piece.atom is None):
            if is_text:
                found.append(nodes.Text(text_of(run)))
            else:
                found += [piece.atom.deepcopy() for piece in run if piece.atom is not None]
    return found
