"""A table of numbers by year, which knows where each came from and collects what is wrong with them."""

import math
import re
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from typing import Any, Literal, NoReturn

import pandas as pd

from broodbook.errors import InputError, Problem, choose_from
from broodbook.inputs import headers
from broodbook.inputs.counts import check_counts
from broodbook.inputs.numbers import DecimalMark, parse_number
from broodbook.inputs.sheet import Sheet

Kind = Literal["count", "proportion", "cv", "any"]
LARGEST: dict[Kind, float] = {"count": 1e10, "proportion": 1, "cv": 3}
LARGEST_IMBALANCE = 0.02
OPERATOR = re.compile(r" ([-+*/]) ")


@dataclass(frozen=True)
class Column:
    """Values by year, NaN where missing, under the header or formula that gave them."""

    header: str
    values: pd.Series


class Table:
    """Gives a sheet's columns as numbers.

    A bad cell reads as missing and is added to `problems`, so that one pass finds them all.
    Call `stop_if_faulty` before using what was read.
    """

    def __init__(
        self,
        sheet: Sheet,
        roles: Mapping[str, str] | None = None,
        decimal: DecimalMark | None = None,
        strict: bool = False,
    ) -> None:
        self.sheet = sheet
        self.headers: list[str] = list(sheet.cells.columns)
        self.problems = list(sheet.problems)
        self.warnings = list(sheet.warnings)
        self.notes = list(sheet.notes)
        self.recognized: dict[str, str] = {}
        """The header of each role that was found without being named."""
        self.taken: dict[str, str] = {}
        """What each header or formula that a method asked for was taken to be."""
        self.read: dict[str, pd.Series] = {}
        """Every column that was read as numbers."""
        self._roles, self._strict, self._stated_decimal = roles or {}, strict, decimal is not None
        for doubt in sheet.doubts:
            self.doubt(doubt.cause, doubt.remedy)
        self.decimal = decimal or sheet.decimal_mark
        for role, formula in self._roles.items():
            # A wrong name is a fault even where the method has no use for it.
            if role not in headers.NOT_AMOUNTS:
                self.column(formula, "any")
            elif (role not in ("year", "brood_year", "date") or not sheet.year_header) and not self._match(formula):
                self.fault(f"There is no column '{formula}'.", choose_from(formula, self.headers))

    def column(self, formula: str, kind: Kind = "count", role: str = "") -> Column:
        """A column by its header, or several joined by ` + `, ` - `, ` * ` and ` / `."""
        if role:
            self.taken[self._match(formula) or formula] = role
        if header := self._match(formula):
            return Column(header, self._parse(header, kind))
        parts = OPERATOR.split(formula)
        names = [self._match(part) for part in parts[::2]]
        for part, name in zip(parts[::2], names, strict=True):
            if name is None:
                spaces = "In a formula, put spaces around the sign." if re.search(r"\S[+*/]|[+*/]\S", part) else ""
                self.fault(f"There is no column '{part}'.", spaces or choose_from(part, self.headers))
        if None in names:
            return Column(formula, pd.Series(math.nan, index=self.sheet.cells.index))
        first, *rest = (self._parse(str(name), "any" if kind == "any" else "count") for name in names)
        terms = [first]
        for operator, values in zip(parts[1::2], rest, strict=True):
            if operator == "*":
                terms[-1] = terms[-1] * values
            elif operator == "/":
                terms[-1] = terms[-1] / values.where(values != 0)
            else:
                terms.append(values if operator == "+" else -values)
        return Column(formula, self._within_limits(formula, sum(terms[1:], terms[0]), kind))

    def find(self, role: str) -> Column | None:
        """The column that the user named for a role, or else the one whose header usually means it."""
        kind: Kind = "cv" if role.endswith("_cv") else "count"
        if (header := self._roles.get(role) or self.header(role)) is None:
            return None
        column = self.column(header, kind, role)
        if role in ("escapement", "recruits", "run", "harvest") and column.header in self.headers:
            check_counts(self, column.header, column.values, self._stated_decimal)
        return column

    def cv_beside(self, header: str) -> list[str]:
        return headers.cv_beside(self._match(header) or header, self._free())

    def header(self, role: str, needed: bool = False) -> str | None:
        """The header of a role's column, whatever its cells hold."""
        if role in self._roles:
            if (named := self._match(self._roles[role])) is None:
                self.stop_if_faulty()
            self.taken[str(named)] = role
            return named
        if not (found := self._candidates(role)):
            return self._lack(role) if needed else None
        self.recognized[role], self.taken[found[0]] = found[0], role
        if (
            role == "recruits"
            and not self.by_brood
            and headers.squeeze(self.sheet.year_header) in headers.CALENDAR_YEAR
        ):
            self.doubt(
                f"'{found[0]}' stands beside '{self.sheet.year_header}', so it may not be by brood.",
                "Align it with its spawners, under 'Brood year'.",
            )
        if role == "recruits" and len(found) == 1 and (others := self.possible_recruits(found[0])):
            self.doubt(f"Column '{found[0]}' was taken as the recruits, but {others} could be.", _name_it(role))
        if len(found) > 1:
            adding = "" if role in (*headers.NOT_AMOUNTS, "count") else " Add columns up as 'a + b'."
            self.fault(f"Each of {found} could be the {role}.", _name_it(role) + adding)
        elif headers.squeeze(found[0]) != headers.squeeze(role):
            self.notes.append(f"Took column '{found[0]}' as {role}.")
        return found[0]

    def possible_recruits(self, besides: str = "") -> list[str]:
        """Headers that could be the recruits. Beside one that says so, a stored table may have `Return` for its run."""
        return [
            each
            for each in headers.like_recruits(self._free())
            if each != besides and not (besides and headers.is_return(each) and not self._strict)
        ]

    def rows_where(self, wanted: Any) -> "Table":
        """Some of the rows. What is found wrong with them, or noted, is recorded here too."""
        part = copy(self)
        part.sheet = self.sheet.part(self.sheet.cells[wanted])
        return part

    def has(self, role: str) -> bool:
        return role in self._roles or bool(self._candidates(role))

    @property
    def by_brood(self) -> bool:
        return "brood_year" in self._roles or headers.is_brood_year(self.sheet.year_header)

    @property
    def unclaimed_returns(self) -> list[str]:
        """Headers that could be a brood's return or a year's run, and have not been named as either."""
        return [header for header in self._free() if headers.is_return(header)]

    def require(self, role: str, alternative: str = "") -> Column:
        return self.find(role) or self._lack(role, alternative)

    def _lack(self, role: str, alternative: str = "") -> NoReturn:
        cause = f"No column is recognized as {role} among {self.headers}."
        if role in ("recruits", "run") and self.unclaimed_returns:
            cause = f"Column '{self.unclaimed_returns[0]}' could be a brood's return or a year's run."
        elif role == "recruits" and (alike := self.possible_recruits()):
            cause = f"{'Each of ' * (len(alike) > 1)}{alike} could be the recruits."
        self.fault(cause, f"{_name_it(role)} {alternative}".strip())
        raise InputError(*self.problems)

    def run_and_harvest(self, escapement: Column | None) -> tuple[Column | None, Column | None]:
        """The table's run and harvest columns, where they can be trusted to mean the whole of each.

        One that the user named stands alone. Two that were only recognized must add up, or else the
        harvest may be that of one fishery.
        """
        named = {"run", "harvest"} & set(self._roles)
        run = self.find("run") if named != {"harvest"} else None
        one_harvest = len(headers.candidates("harvest", self.headers)) == 1
        harvest = self.find("harvest") if "harvest" in named or run is None or (one_harvest and not named) else None
        if run and escapement:
            excess = escapement.values > run.values
            self.refuse(escapement, excess, "The escapement, {}, is above the run.", f"Correct it or '{run.header}'.")
        if run and escapement and harvest and not named:
            gaps = ((escapement.values + harvest.values) / run.values - 1).abs().dropna()
            if len(gaps) and gaps.mean() > LARGEST_IMBALANCE:
                total = f"'{escapement.header}' plus '{harvest.header}'"
                cause = f"{total} misses '{run.header}' by {gaps.mean():.0%} on average."
                self.fault(cause, f"Say which to trust, the harvest or the run. {_name_it('run')}")
        return run, harvest

    def run(self, escapement: Column) -> pd.Series | None:
        """Each year's run: the table's own, or else escapement plus harvest; None if it has neither."""
        run, harvest = self.run_and_harvest(escapement)
        total = None if harvest is None else escapement.values + harvest.values
        if run is None:
            return total
        return run.values if total is None else run.values.fillna(total)

    def refuse(self, column: Column, where: pd.Series, cause: str, remedy: str) -> None:
        """Record a problem for each year in which `where` is true. `{}` in the cause is the value."""
        for year in where.index[where] if where.any() else ():
            value = f"{column.values.get(year, math.nan):,.10g}"
            self.fault(cause.replace("{}", value), remedy, year, column.header)

    def refuse_zeros(self, column: Column) -> None:
        remedy = "Leave the cell empty if nothing was counted, or leave this year out."
        self.refuse(column, column.values == 0, "A zero has no logarithm, which this method needs.", remedy)

    def fault(self, cause: str, remedy: str, year: int | None = None, header: str | None = None) -> None:
        """In a table of records, `year` is the row."""
        which = f" ({year})" if self.sheet.year_header else ""
        places = [f"row {self.sheet.rows[year]}{which}"] if year is not None else []
        places += [f"column '{header}'"] if header else []
        problem = Problem(cause, remedy, self.sheet.file, ", ".join(places))
        if year is None or all(earlier.place != problem.place for earlier in self.problems):
            self.problems.append(problem)  # a cell's first fault explains any later one

    def doubt(self, cause: str, remedy: str) -> None:
        """A reading that may be wrong. It is refused, unless a stored `stock.yml` relies on it: that is warned of."""
        if self._strict:
            self.fault(cause, remedy)
        elif (warning := f"{cause} {remedy}") not in self.warnings:
            self.warnings.append(warning)

    def stop_if_faulty(self, *others: "Table") -> None:
        if problems := [problem for table in (self, *others) for problem in table.problems]:
            raise InputError(*problems)

    def _free(self) -> list[str]:
        taken = {self._match(formula) for formula in self._roles.values()}
        return [header for header in self.headers if header not in taken]

    def _candidates(self, role: str) -> list[str]:
        returns = self.unclaimed_returns if role == "recruits" and self.by_brood else []
        found = headers.candidates(role, self._free()) + returns
        if not found and role.endswith("_cv") and (named := self._roles.get(role.removesuffix("_cv"))):
            return self.cv_beside(named)
        return found

    def _match(self, name: str) -> str | None:
        if name in self.headers:
            return name
        if self.sheet.aliases.get(name) in self.headers:
            return self.sheet.aliases[name]
        alike = [header for header in self.headers if header.casefold() == name.casefold()]
        if not alike and not OPERATOR.search(name):
            alike = [header for header in self.headers if headers.squeeze(header) == headers.squeeze(name)]
        return alike[0] if len(alike) == 1 else None

    def _parse(self, header: str, kind: Kind) -> pd.Series:
        if header in self.read and len(self.read[header]) == len(self.sheet.rows) and self.sheet.year_header:
            return self._within_limits(header, self.read[header].copy(), kind)
        values = dict.fromkeys(self.sheet.rows, math.nan)
        for year, cell in zip(self.sheet.rows, self.sheet.cells[header], strict=True):
            try:
                values[year] = parse_number(cell, self.decimal)
            except ValueError as error:
                self.fault(error.args[0], error.args[1], year, header)
        self.read[header] = pd.Series(values)
        return self._within_limits(header, self.read[header], kind)

    def _within_limits(self, header: str, values: pd.Series, kind: Kind) -> pd.Series:
        numbers = values.to_numpy(float)
        if kind == "any" or not ((numbers < 0) | (numbers > LARGEST[kind])).any():
            return values
        column = Column(header, values)
        self.refuse(column, values < 0, "{} is negative.", "Correct it, or leave the cell empty if it is missing.")
        remedy = "Correct it." if kind == "count" else "Write it as a fraction: 0.15 for 15%."
        self.refuse(column, values > LARGEST[kind], f"{{}} is too large for a {kind}.", remedy)
        return values.where(values.between(0, LARGEST[kind]))


def _name_it(role: str) -> str:
    return f"Name the column with 'columns: {{{role}: HEADER}}' (--column {role}=HEADER)."
