"""Numbers and lists as the manuscript prints them: comma thousands, en-dash ranges, halves rounded up."""

import math
from collections.abc import Callable, Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import partial
from itertools import groupby

import pandas as pd

from broodbook.inputs.cells.dates import MONTHS, date_of
from broodbook.inputs.settings.goals import Range
from broodbook.statistics.result import Estimate

Format = Callable[[float], str]
DIGITS = 3
SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def fixed(value: float, decimals: int = 2) -> str:
    if abs(value) >= 1e13:
        return scientific(value)
    rounded = _decimal(value).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)
    return f"{rounded if rounded else abs(rounded):,f}".replace("-", "−")


def count(value: float) -> str:
    return fixed(value, 0)


def significant(value: float, digits: int = DIGITS) -> str:
    if value and abs(value) < 1e-3:
        return scientific(value, digits)
    rounded = Context(digits, ROUND_HALF_UP).plus(_decimal(value))
    return fixed(float(rounded), max(digits - 1 - rounded.adjusted(), 0) if rounded else 0)


def scientific(value: float, digits: int = DIGITS) -> str:
    mantissa, exponent = f"{Context(digits, ROUND_HALF_UP).plus(_decimal(value)):.{digits - 1}e}".split("e")
    return f"{mantissa}\u00a0×\u00a010{{sup}}`{int(exponent)}`".replace("-", "−")


def rounded_fish(value: float, digits: int = DIGITS) -> str:
    """To significant digits, but never to part of a fish."""
    return significant(value, digits) if abs(value) >= 10 ** (digits - 1) else count(value)


def sampled(style: Format, value: float, error: float | None = None) -> Format:
    """For an estimate from draws, and its bounds: `style`, with no digit beyond the first of its Monte Carlo error.

    A number of fish has at most three significant digits.
    """
    digits, decimals = DIGITS, 2
    if value and error and math.isfinite(error):
        place = _decimal(error).adjusted()
        digits = min(max(_decimal(value).adjusted() - place + 1, 1), digits)
        decimals = min(max(-place, 0), decimals)
    shorter: dict[Format, Format] = {
        count: partial(rounded_fish, digits=digits),
        significant: partial(significant, digits=digits),
        scientific: partial(scientific, digits=digits),
        fixed: partial(fixed, decimals=decimals),
    }
    return shorter.get(style, style)


def percent(share: float) -> str:
    return f"{count(share * 100)}%"


def rise_or_fall(change: float) -> str:
    return f"a {'rise' if change > 0 else 'fall'} of {percent(abs(change)) if abs(change) >= 0.005 else 'under 1%'}"


def so_many_of(number: int, total: int, nouns: str) -> str:
    """'12 of the 14 runs', 'all 14 runs', 'none of the 14 runs'."""
    share = "all" if number == total else f"{count(number) if number else 'none'} of the"
    return f"{share} {count(total)} {nouns}"


def chance(probability: float) -> str:
    """A probability from draws, which is never printed as certain."""
    return "over 99%" if probability >= 0.995 else "under 1%" if probability < 0.005 else percent(probability)


def p_value(value: float, signed: bool = False) -> str:
    """With `signed`, it follows a symbol: '= 0.008' or '< 0.001'."""
    if value < 0.001:
        return "\\<\u00a00.001"
    return ("=\u00a0" if signed else "") + fixed(value, 3)


def year(value: float) -> str:
    return str(int(value))


def day_of(number: float, season: float) -> str:
    """A day of the year, as 'June 9'."""
    day = date_of(number, season)
    return f"{MONTHS[day.month - 1].capitalize()}\u00a0{day.day}"


def ordinal(value: float) -> str:
    teen = value % 100 in (11, 12, 13)
    return f"{value:g}" + ("th" if teen else {1.0: "st", 2.0: "nd", 3.0: "rd"}.get(value % 10, "th"))


def span(lower: float, upper: float, style: Format = count) -> str:
    first, last = style(lower), style(upper)
    return f"{first} to {last}" if lower < 0 or "×" in first + last else f"{first}–{last}"


def year_span(years: Iterable[float]) -> str:
    ordered = sorted(set(years))
    return span(ordered[0], ordered[-1], year) if len(ordered) > 1 else "".join(map(year, ordered))


def year_runs(years: Iterable[int]) -> list[str]:
    """Each year, but three or more in a row as a span."""
    in_a_row = groupby(enumerate(sorted(years)), key=lambda each: each[1] - each[0])
    runs = ([year for _, year in run] for _, run in in_a_row)
    return [each for run in runs for each in ([year_span(run)] if len(run) > 2 else map(str, run))]


def interval(estimate: Estimate, style: Format) -> str:
    if estimate.lower is None:
        return ""
    return f"{style(estimate.lower)} or more" if estimate.upper is None else span(estimate.lower, estimate.upper, style)


def with_interval(estimate: Estimate, style: Format, lead: str = "") -> str:
    bounds = interval(estimate, style)
    return style(estimate.value) + (f" ({lead}{bounds})" if bounds else "")


def goal_range(bounds: Range) -> str:
    return f"{count(bounds[0])} or more" if bounds[1] is None else span(bounds[0], bounds[1])


def several(number: float, noun: str, plural: str = "") -> str:
    """'one brood', 'no broods', '12 broods'."""
    words = SMALL_NUMBERS[int(number)] if number < len(SMALL_NUMBERS) else count(number)
    return f"{words} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[str]) -> str:
    *rest, last = list(items) or [""]
    return f"{', '.join(rest)} and {last}" if rest else last


def listed_names(names: Iterable[str]) -> str:
    """With semicolons, if the names have commas."""
    *rest, last = list(names) or [""]
    return f"{'; '.join(rest)}; and {last}" if rest and "," in "".join([*rest, last]) else listed([*rest, last])


def as_sentence(text: str) -> str:
    """A user's words, with a full stop if they lack one."""
    text = text.strip()
    return text if text.rstrip("\"'”’)")[-1:] in ("", ".", "!", "?") else f"{text}."


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def _decimal(value: float) -> Decimal:
    # Twelve digits drop the binary noise that would make a half look like a little less.
    return Decimal(f"{value:.12g}")


MOST_DECIMALS = 4


def as_typed(values: pd.Series) -> Format:
    """As many decimals as were typed; two for a computed ratio, and none for large numbers."""
    known = values.dropna()
    exact = (places for places in range(MOST_DECIMALS + 1) if ((known.round(places) - known).abs() < 1e-9).all())
    return partial(fixed, decimals=0 if known.abs().median() >= 1000 else next(exact, 2))


def sentences(*parts: str) -> str:
    return " ".join(part for part in parts if part)
