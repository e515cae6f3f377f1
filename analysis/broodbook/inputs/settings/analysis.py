"""The settings that all analyses share."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self, TypeVar

import pandas as pd
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from broodbook.errors import choose_from
from broodbook.inputs.cells.numbers import DecimalMark
from broodbook.inputs.columns.headers import ROLES
from broodbook.inputs.sheets.address import Address
from broodbook.inputs.sheets.area import LETTER, Area, column_of

ByYear = TypeVar("ByYear", pd.Series, pd.DataFrame)
FEED = "analysis:"
"""In place of a file's name, this and an analysis's name stand for the table that it estimates."""


def _span(value: Any) -> Any:
    value = str(value) if isinstance(value, int) else value  # YAML takes -2005 for a number
    if isinstance(value, str) and (match := re.fullmatch(r"\s*(\d{4})?\s*[-–]\s*(\d{4})?\s*", value)):
        value = [int(year) if year else None for year in match.groups()]
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("Give the years as FIRST-LAST, such as 1980-2018, or as 1999- for all from 1999.")
    if all(isinstance(year, int) for year in value) and value[0] > value[1]:
        raise ValueError("The first year is after the last. Swap them.")
    return value


def _not_a_switch(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("Give a number, not true or false.")
    return value


def _known_roles(columns: dict[str, str]) -> dict[str, str]:
    for role in columns:
        if role not in ROLES:
            raise ValueError(f"'{role}' is not a role. {choose_from(role, ROLES)}")
    return columns


Roles = Annotated[dict[str, str], AfterValidator(_known_roles)]
Layout = Literal["years", "records", "matrix", "counts"]
"""Counts by year and by day or stream may lie in either of the first two."""
Years = Annotated[tuple[int | None, int | None], BeforeValidator(_span)]
Number = Annotated[float, BeforeValidator(_not_a_switch)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_not_a_switch)]
Share = Annotated[float, Field(gt=0, le=1), BeforeValidator(_not_a_switch)]
Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9]*([-_][a-z0-9]+)*$")]
Text = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]
Seed = Annotated[int, Field(ge=0, lt=2**32)]
BroodLine = Literal["even", "odd"]
Cells = Annotated[str, AfterValidator(lambda cells: str(Area.parse(cells)))]
Where = Annotated[dict[Text, Text | Annotated[list[Text], Field(min_length=1)]], Field(min_length=1)]
CountCv = Annotated[Positive, Field(le=1)]
Feed = Annotated[Text, AfterValidator(lambda name: FEED + name.removeprefix(FEED).strip())]
Unit = Literal["fish", "hundreds", "thousands", "millions"]
# Wording for the manuscript. It is left out of results and their hash, so editing it never refits.
Label = Annotated[str | None, Field(exclude=True, coerce_numbers_to_str=True)]


class Settings(BaseModel):
    """Settings are frozen, and a key that is not known is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True, defer_build=True)


class Source(Settings):
    """A further table that an analysis reads."""

    data: str
    columns: Roles = {}


class AnalysisSettings(Settings):
    """What every method needs to know: which file, which columns and which years."""

    data: str
    sheet: Text | None = None
    """Of a workbook that holds several tables."""
    cells: Cells | None = None
    """The block to read, header included, such as A5:E41."""
    stock: Text | None = None
    """Whose rows to read, from a long table of many stocks."""
    where: Where | None = None
    """Read only the rows that have this value, or one of these, under each header."""
    sum: bool | None = None
    """Add up the rows of one year."""
    unit: Unit | None = None
    """Of the table's counts."""
    escapement_from: Feed | None = None
    """An analysis whose escapements and their CVs are set beside the table's other columns."""
    label: Label = None
    supplementary: Annotated[bool, Field(exclude=True)] = False
    """Keeps it out of the abstract, and of exhibits that compare analyses unless they name it."""
    columns: Roles = {}
    decimal: DecimalMark | None = None
    years: Years = (None, None)
    brood_line: BroodLine | None = None
    measurement_error: Literal["high", "low"] | None = None
    """Of the escapements: high for aerial and foot surveys, low for weirs and towers."""

    @model_validator(mode="after")
    def _borrowed_once(self) -> Self:
        for role in self.borrowed():
            if self.layout(self.data) != "years":
                raise ValueError(f"'{role}_from' is for a method that reads a table of years. Leave it out.")
            if named := {role, f"{role}_cv"} & set(self.columns):
                raise ValueError(f"'{role}_from' and 'columns' both give the {min(named)}. Remove one of them.")
        return self

    def borrowed(self) -> dict[str, str]:
        """The analysis that supplies each of the main table's roles, if any does."""
        return {"escapement": self.escapement_from} if self.escapement_from else {}

    def feeds(self) -> list[str]:
        """The analyses that it reads, each as `analysis:NAME`."""
        return list(
            dict.fromkeys([*(each for each in self.files() if each.startswith(FEED)), *self.borrowed().values()])
        )

    def files(self) -> list[str]:
        """Every data file that the analysis reads, the main one first."""
        return [self.data]

    @property
    def code_file(self) -> str | None:
        """The file of the user's own code that a fit runs, if there is one."""
        return None

    def roles(self, file: str) -> dict[str, str]:
        """The columns that the user named in a file."""
        return self.columns if file == self.data else {}

    def layout(self, file: str) -> Layout:
        return "years"

    def seeks(self, file: str) -> tuple[str, ...]:
        """The roles, or the "ages", that tell the table wanted from others in its sheet."""
        return ("escapement",) if file == self.data else ("ages",)

    def address(self, file: str) -> Address:
        """Where the data are in one of its files. Only the main one has a sheet, cells, sums and a unit."""
        stated = LETTER.findall(self.model_dump_json(exclude={"data", "columns"}))
        where = {header: [each] if isinstance(each, str) else each for header, each in (self.where or {}).items()}
        main = file == self.data
        return Address(
            sheet=self.sheet if main else None,
            cells=Area.parse(self.cells) if main and self.cells else None,
            stock=self.stock,
            where=tuple((header, (*values,)) for header, values in where.items() if main or not LETTER.match(header)),
            sum=bool(main and self.sum),
            unit=self.unit if main else None,
            roles=(*self.roles(file).items(),),
            letters=frozenset(map(column_of, stated)),
            seeks=self.seeks(file),
            last_year_stated=self.years[1] is not None,
            lenient=not main,
        )

    @property
    def rows_read(self) -> tuple[object, ...]:
        """The same for two analyses that read the same rows of the same table."""
        address = self.address(self.data)
        return self.data, address.sheet, address.cells, address.stock, address.where, self.escapement_from

    def keeps(self, year: int) -> bool:
        first, last = self.years
        in_line = not self.brood_line or year % 2 == (self.brood_line == "odd")
        return in_line and (first or year) <= year <= (last or year)

    def follows(self, oldest_age: int) -> Callable[[int], bool]:
        """Tells the years in which its broods return."""
        first, last = self.years
        return lambda year: (first or year) <= year <= (last or year) + oldest_age

    @property
    def counts_females(self) -> bool:
        return False

    def in_line(self, values: ByYear) -> ByYear:
        return values.loc[values.index % 2 == (self.brood_line == "odd")] if self.brood_line else values

    def in_years(self, values: ByYear) -> ByYear:
        return self.in_line(values.loc[self.years[0] : self.years[1]])


class Conventions(AnalysisSettings):
    """How a spawner-recruit curve gives its reference points."""

    lognormal_correction: bool = True
    s_msy: Literal["lambert", "hilborn"] = "lambert"


class CurveSettings(Conventions):
    """A Bayesian spawner-recruit analysis."""

    ar1: bool = False
    seed: Seed = 1
    draws: Annotated[int, Field(ge=10, le=100_000)] | None = None
    """Draws to keep from each chain. By default, sampling goes on until the diagnostics are good."""


class AgeTable(Settings):
    data: str | None = None
    """Left out, the analysis's main table."""
    columns: dict[Annotated[int, Field(ge=1, le=15)], str] | None = None
    freshwater: Annotated[int, Field(ge=0, le=4)] | None = None
    """The winters that these fish spend in fresh water, for columns of ocean ages such as `1-ocean`."""
    all: Annotated[int, Field(ge=1, le=15)] | None = None
    """The one total age at which every fish returns, as 2 for pink salmon."""

    @model_validator(mode="after")
    def _ages_are_stated_once(self) -> Self:
        if self.all and (self.data or self.columns or self.freshwater is not None):
            raise ValueError("'all' (--return-age) gives every fish one age, so no ages are read. Remove one of them.")
        if self.columns and self.freshwater is not None:
            raise ValueError("'columns' gives total ages, so 'freshwater' has nothing to add. Remove one of them.")
        return self

    @property
    def explains_headers(self) -> bool:
        """Whether it says what the main table's age columns are, which may then be a run's or a brood's."""
        return not self.data and (bool(self.columns) or self.freshwater is not None)
