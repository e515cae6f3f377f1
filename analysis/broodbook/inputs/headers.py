"""What the usual column headers mean."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

CALENDAR_YEAR = {"calendaryear", "returnyear", "runyear"}
BROOD_YEAR = {"broodyear", "broodyr", "brood", "by"}
STOCK_NAMES_FIRST = ("stock", "stockname", "population", "system", "river", "stream", "site", "stockid", "species")
SPELLINGS = {
    "year": {"year", "yr"} | CALENDAR_YEAR | BROOD_YEAR,
    "brood_year": BROOD_YEAR,
    "stock": set(STOCK_NAMES_FIRST),
    "escapement": {"escapement", "escapements", "escapment", "escape", "esc", "s"}
    | {"spawners", "spawner", "spawn", "totalescapement", "spawningescapement", "totalspawners"},
    "recruits": {"recruits", "recruit", "recruitment", "rec", "r", "totalrecruits", "broodreturn"},
    "run": {"run", "totalrun", "runsize", "n"},
    "harvest": {"harvest", "catch", "totalharvest", "totalcatch", "h"},
    "stock_count": {"stockcount"},
    "mixed_count": {"mixedcount"},
    "harvest_between": {"harvestbetween"},
    "escapement_cv": {"cve", "cvs"},
    "run_cv": {"cvn"},
    "harvest_cv": {"cvh"},
    "escapement_se": {"escapementse", "se", "seescapement"},
    # Of tables of records.
    "date": {"date", "day", "tagdate", "datetagged", "taggingdate", "surveydate", "capturedate", "releasedate"}
    | {"julianday", "dayofyear", "doy"},
    "start": {"start", "startdate", "from", "begin", "firstdate"},
    "end": {"end", "enddate", "to", "lastdate"},
    "fate": {"fate", "finalfate", "status", "outcome"},
    "area": {"area", "spawningarea", "tributary", "drainage"},
    "subarea": {"subarea", "stream", "reach"},
    "age": {"age"},
    "length": {"length", "lengthmm", "mef", "metf", "meflength"},
    "passage": {"passage", "abundance", "count", "dailycount", "fish"},
    "passage_se": {"passagese", "se", "abundancese"},
    "tags": {"tags", "spawnertags"},
    "stream": {"stream", "streamname", "creek", "river", "site"},
    "district": {"district"},
    "count": {"count", "live", "livecount", "fish", "n", "airlive", "groundlive", "aerialcount", "groundcount"},
    "proportion": {"proportion"},
    "week": {"week"},
    "effort": {"effort"},
    "net": {"net", "gear", "mesh"},
}
ROLES = tuple(SPELLINGS)
NOT_AMOUNTS = (
    "year",
    "brood_year",
    "stock",
    "date",
    "start",
    "end",
    "fate",
    "area",
    "subarea",
    "age",
    "stream",
    "district",
    "net",
)
# A brood's return in one file, a year's run in another.
RETURN = {"return", "returns", "totalreturn", "totalreturns"}
OF_RECRUITS = re.compile(r"(recruit|return)(s|ment)?\d*")
FISHERY = {"harvest", "catch", "commercial", "sport", "subsistence", "personal", "recreational"}
FISHERY |= {"comm", "sub", "gillnet", "setnet", "seine", "troll"}
NOT_A_COUNT = {"rate", "cv", "se", "sd", "pct", "percent", "prop", "proportion", "share"}
NOT_A_COUNT |= {
    "per",
    "cpue",
    "effort",
    "permits",
    "days",
    "lbs",
    "lb",
    "pounds",
    "kg",
    "weight",
    "thousands",
    "millions",
}
# In the other row of a header, these change what a column means.
QUALIFIERS = NOT_A_COUNT | {
    "goal",
    "jack",
    "jacks",
    "female",
    "females",
    "male",
    "males",
    "hatchery",
    "ocean",
    "saltwater",
}
QUALIFIERS |= {"lower", "upper", "ln", "log", "forecast", "cumulative"}
FOOTNOTED = ("year", "escapement", "recruits", "run", "harvest")
OLDEST_USUAL_AGE = 9
NOT_RECRUITS = {"per", "spawner", "spawners", "s", "ln", "log", "age", "year", "yr", "ratio", "lower", "upper"}
AGE = re.compile(
    r"(?:(?:total |b[._])?age|[axrp])[ _.–-]?(\d{1,2})(?: ?\+)?"
    r"|(?:(?:b[._])?age|[axrp])?[ _.–-]?(\d)[._,](\d)"
    r"|(\d{1,2})[ -]?(?:yrs?|years?)(?:[ -]olds?)?"
)
# What may follow a header without changing its meaning: a unit, or the mark of a footnote.
TRIMMING = re.compile(
    r"\s*[(\[](fish|n|no\.?|numbers?|(no\.?|numbers?) of fish|[a-hrs\d])[)\]]$"
    r"|[ _.](estimate|est\.?|count|fish|numbers?)$|([ ^_]|(?<=[a-z]{3}))[a-h](,[a-h])*$|[ᵃ-ᶻ¹²³*†‡]+$",
    re.I,
)
AGE_UNIT = re.compile(r"[ _]*\(?(%|pct|percent|prop|proportion)\)?$|^(%|pct|percent|prop|proportion)[ _.]*", re.I)
LIKE_AN_AGE = re.compile(r"jacks?$|.*age\W*\d|\d[^\d]*$|\d[-/]\d$", re.I)


@cache
def squeeze(header: str) -> str:
    """A header without its case, spacing and punctuation."""
    return "".join(_words(header))


def same_label(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split()).rstrip(".")


def is_known(header: str) -> bool:
    return squeeze(header) in RETURN or any(squeeze(header) in _names(role) for role in SPELLINGS)


def stock_columns(headers: Sequence[str]) -> list[str]:
    return [header for name in STOCK_NAMES_FIRST for header in headers if squeeze(header) == name]


def is_brood_year(header: str) -> bool:
    return bool({squeeze(header), squeeze(TRIMMING.sub("", header))} & BROOD_YEAR)


def is_return(header: str) -> bool:
    return bool({squeeze(header), squeeze(TRIMMING.sub("", header))} & RETURN)


def like_recruits(headers: Sequence[str]) -> list[str]:
    """The headers that may be a count of recruits, such as `recruit_wild` or `Adult return`."""
    return [
        header
        for header in headers
        if any(map(OF_RECRUITS.fullmatch, words := _words(header)))
        and not set(words) & (NOT_A_COUNT | NOT_RECRUITS)
        and not re.search(r"[/%]|\d[._]\d", header)
    ]


def cv_beside(header: str, headers: Sequence[str]) -> list[str]:
    """The headers that are this one with 'cv' before or after it."""
    return [each for each in headers if squeeze(each) in (f"{squeeze(header)}cv", f"cv{squeeze(header)}")]


def candidates(role: str, headers: Sequence[str]) -> list[str]:
    """The headers that usually stand for a role."""
    if role in FOOTNOTED:
        headers = [header for header in headers if "%" not in header]
    found = [header for header in headers if squeeze(header) in _names(role)]
    if not found and role in FOOTNOTED:
        found = [
            header for header in headers if squeeze(TRIMMING.sub("", header)) in _names(role) - {"n", "s", "r", "h"}
        ]
    if role == "harvest" and not any(squeeze(header).startswith("total") for header in found):
        # One fishery among several must not pass for the whole harvest.
        return [header for header in headers if header in found or _names_a_fishery(header)]
    return found


def total_age(header: str) -> int | None:
    """The age that a header names: `Age 4` and `x4` are 4, and so is European `1.2`."""
    match = AGE.fullmatch(header.casefold())
    if not match:
        return None
    whole, freshwater, ocean, years = match.groups()
    return int(whole or years) if whole or years else int(freshwater) + int(ocean) + 1


def age_columns(headers: Sequence[str]) -> dict[str, int]:
    """The total age of each header that names one. `age_4_pct` counts only if no header is a bare age."""
    bare = {header: age for header in headers if (age := total_age(header))}
    marked = {header: age for header in headers if (age := total_age(TRIMMING.sub("", header)))}
    with_units = {header: age for header in headers if (age := total_age(AGE_UNIT.sub("", header)))}
    digits = {header: int(header[0]) for header in headers if re.fullmatch(r"[2-9]\+?", header)}
    in_a_row = len(digits) > 1 and max(digits.values()) - min(digits.values()) < len(digits) and "1" not in headers
    plainest = {header: age for header, age in (bare | marked).items() if header[0] not in "rRpP"}
    return plainest or marked or with_units or (digits if in_a_row else {})


def unread_ages(headers: Sequence[str]) -> list[str]:
    """Headers that look like ages but name none, such as `Jacks` or `Age 6/7`; if others do, only their neighbors."""
    ages = age_columns(headers)
    return [
        header
        for place, header in enumerate(headers)
        if header not in ages and LIKE_AN_AGE.match(header) and not (ages and qualifies(header))
        if not ages or set(ages) & set(headers[max(place - 1, 0) : place + 2])
    ] + [header for header in headers if ages and squeeze(header) in ("jack", "jacks")]


def qualifies(words: str) -> bool:
    return "%" in words or not QUALIFIERS.isdisjoint(_words(words))


def doubtful_ages(age_headers: Sequence[str]) -> bool:
    """Whether these may be in a notation that would be misread: `age12` for 1.2, or Gilbert-Rich `4_2`."""
    age_headers = [AGE_UNIT.sub("", header) for header in age_headers]
    pairs = [match for header in age_headers if (match := AGE.fullmatch(header.casefold())) and match[2]]
    too_old = any((total_age(header) or 0) > OLDEST_USUAL_AGE for header in age_headers)
    return too_old or (bool(pairs) and all(int(match[2]) >= 3 for match in pairs))


@cache
def _names(role: str) -> frozenset[str]:
    stems = SPELLINGS[role.removesuffix("_cv")] if role.endswith("_cv") else ()
    return frozenset({*SPELLINGS[role], *(f"{stem}cv" for stem in stems), *(f"cv{stem}" for stem in stems)})


def _names_a_fishery(header: str) -> bool:
    words = set(_words(header))
    return bool(words & FISHERY) and not words & NOT_A_COUNT and "%" not in header


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", header).casefold())
