"""The errors that Broodbook raises on purpose. Any other exception is a bug."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

MOST_PROBLEMS_SHOWN = 40
MOST_NAMED = 8


@dataclass(frozen=True)
class Problem:
    """One fault in the user's input: where it is, what is wrong and what to do about it."""

    cause: str
    remedy: str
    file: str = ""
    place: str = ""

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}{': ' if where else ''}{self.cause} {self.remedy}".strip()


class BroodbookError(Exception):
    """A check, claim or build failed."""


class InputError(BroodbookError):
    """Data, settings or usage are at fault. The message lists every problem found."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(*self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines)} more problems.")
        return "\n".join(lines)


@contextmanager
def gathering() -> Iterator[Callable[[], AbstractContextManager[None]]]:
    """Report many faults at once: each `with attempt():` block may fail, and one error names them all."""
    problems: list[Problem] = []

    @contextmanager
    def attempt() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            problems.extend(error.problems)

    yield attempt
    if problems:
        raise InputError(*problems)


def first_few(names: list[str]) -> str:
    """For a message: the first of the names, and how many more there are."""
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more


def choose_from(given: str, choices: Iterable[str]) -> str:
    """A remedy for a name that is not known: the nearest right one, or else all of them."""
    names = list(choices)
    if nearest := get_close_matches(given, names, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(names)}." if names else "There are none to choose from."
