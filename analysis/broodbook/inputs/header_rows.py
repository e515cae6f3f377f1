"""Finds the header of a table that has a column of years, whether it takes one row or two."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, zip_longest

from broodbook.errors import InputError, Problem
from broodbook.inputs import headers
from broodbook.inputs.numbers import looks_numeric
from broodbook.inputs.sheet import DELIMITERS, YEAR, split_cells

DEEPEST_HEADER = 1000
NAME_THE_YEAR = "Name the year column with 'columns: {year: HEADER}' (--column year=HEADER)."
NEEDS_ITS_SPANNER = {"cv", "se", "sd", "estimate", "est"}


@dataclass(frozen=True)
class Headed:
    lines: dict[int, list[str]]
    """Every row of the file, counted from 1."""
    delimiter: str
    header_rows: list[int]
    names: list[str]
    year_column: int
    aliases: dict[str, str]


@lru_cache(maxsize=4)  # a long table is asked for once for each of its stocks
def find_header(text: str, file: str, year_header: str | None) -> Headed | None:
    """None if no row has a year's header beside another."""
    found = []
    for delimiter in (each for each in DELIMITERS if each in text):
        options: list[tuple[int, str, int, list[str], list[str]]] = []
        for top, names in enumerate(islice(split_cells(text, delimiter, file), DEEPEST_HEADER), 1):
            if len([name for name in names if name]) == 2 and YEAR.fullmatch(names[1]) and headers.is_known(names[0]):
                continue  # "Year, 2020" describes the file
            if any(YEAR.fullmatch("".join(names[(at := own.index(years[0])) : at + 1])) for *_, own, years in options):
                break
            if sum(map(bool, names)) < 2 or names[0].startswith("# "):
                continue
            if year_header:
                matches = [name for name in names if headers.squeeze(name) == headers.squeeze(year_header)]
            else:
                matches = headers.candidates("year", names)
            options += [(len(names), delimiter, top, names, matches)] * bool(matches)
        # A title may have the word "year" between commas. The header is the first that the data could follow.
        last = options[-1][2] if options else 0
        found += [
            each for each in options if each[2] == last or (each[2] == last - 1 and headers.is_brood_year(each[4][0]))
        ][:1]
    if not found:
        return None
    _, delimiter, top, own, matches = max(found, key=lambda option: option[0])
    if len(matches) > 1:
        raise InputError(Problem(f"Each of {matches} could be the year.", NAME_THE_YEAR, file, f"row {top}"))
    lines, year_column = dict(enumerate(split_cells(text, delimiter, file), 1)), own.index(matches[0])
    names, rows = own, [top]
    above, below = lines.get(top - 1, []), lines.get(top + 1, [])
    if headers.is_brood_year(matches[0]) and headers.candidates("year", below[year_column : year_column + 1]):
        names, rows = _join(own, below, year_column, True), [top, top + 1]  # "Brood" above "Year"
        own = [upper or lower for upper, lower in zip_longest(own, below, fillvalue="")]
    elif _continues_the_header(below, year_column) and (joined := _join(own, below, year_column, False)) != own:
        names, rows = joined, [top, top + 1]
    elif any(above) and not above[0].startswith("#") and (joined := _join(above, own, year_column, True)) != own:
        names, rows = joined, [top - 1, top]
    aliases = {old: new for old, new in zip(own, names, strict=False) if old != new and own.count(old) == 1}
    if len(rows) > 1:
        lower = lines[rows[1]]
        aliases |= {old: new for old, new in zip(lower, names, strict=False) if old != new and lower.count(old) == 1}
    return Headed(lines, delimiter, rows, names, year_column, aliases)


def _continues_the_header(cells: list[str], year_column: int) -> bool:
    numbers = [cell for cell in cells if looks_numeric(cell)]
    has_year = year_column < len(cells) and bool(cells[year_column])
    return any(cells) and not has_year and len(headers.age_columns(numbers)) == len(numbers)


def _join(upper: list[str], lower: list[str], year_column: int, year_is_lower: bool) -> list[str]:
    """Each column keeps the name in the year's row, unless it takes both rows to tell what the column is."""
    width = max(column for row in (upper, lower) for column, cell in enumerate(row, 1) if cell)
    width = len(lower) if year_is_lower else max(width, len(upper))
    upper, lower = ((row + [""] * width)[:width] for row in (upper, lower))
    ages, names, spanner = headers.age_columns(lower), [], ""
    for column, (over, under) in enumerate(zip(upper, lower, strict=True)):
        spanner = "" if column == year_column else over or spanner
        other = (spanner if under in ages else over) if year_is_lower else under
        if (
            over + spanner
            and under
            and column != year_column
            and headers.qualifies(other)
            and other.count(" ") < 3
            and not (under in ages and "ocean" not in other.casefold())
        ):
            names.append(f"{over or spanner} {under}")
        elif not under or (over and under.startswith("(")):
            names.append(over)
        elif over and headers.is_known(f"{over} {under}"):
            names.append(f"{over} {under}")
        elif under in ages and lower.count(under) == 1:
            names.append(under)
        elif year_is_lower:
            unclear = lower.count(under) > 1 or headers.squeeze(under) in NEEDS_ITS_SPANNER
            names.append(f"{spanner} {under}".strip() if unclear else under)
        else:
            spans = not over or (column + 1 < width and not upper[column + 1] and bool(lower[column + 1]))
            names.append(f"{spanner} {under}".strip() if spans else over)
    return names
