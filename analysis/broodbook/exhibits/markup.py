"""The inline MyST that exhibits are written in, and the escaping that keeps users' text out of it."""

import re

SPECIAL = re.compile(r"([\\`*_{}\[\]<>$#|~&@!]|^[-+:=%]|(?<=^\d)[.)](?= ))")
ESCAPED = re.compile(r"\\([^\w\s]|_)")
TRACE = "trace"
"""The scheme of a link from a number to its analysis."""
ROLE = re.compile(r"(?<!\\)\{([a-z:]+)\}`([^`]*)`")


def escape(text: str) -> str:
    """Text that MyST will print as it stands, on one line."""
    return SPECIAL.sub(r"\\\1", " ".join(text.split()))


def symbol(letter: str, subscript: str) -> str:
    return f"*{letter}*{{sub}}`{subscript}`"


def to_plain(markup: str) -> str:
    text = ROLE.sub(lambda role: {"sub": "_", "sup": "^"}.get(role[1], "") + role[2], markup)
    return ESCAPED.sub(r"\1", re.sub(r"(?<!\\)\*", "", text))


def to_commonmark(markup: str) -> str:
    """For viewers that know no MyST roles, such as JupyterLab."""
    return ROLE.sub(lambda role: f"<{role[1]}>{role[2]}</{role[1]}>" if role[1] in ("sub", "sup") else role[2], markup)


S_MSY, U_MSY, S_EQ, S_MAX = symbol("S", "MSY"), symbol("U", "MSY"), symbol("S", "EQ"), symbol("S", "MAX")
