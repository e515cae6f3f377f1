"""What the usual column headers mean."""

import re
import unicodedata
from collections.abc import Sequence

BROOD_YEAR = {"broodyear", "broodyr", "brood", "by"}
SPELLINGS = {
    "year": {"year", "yr", "calendaryear", "returnyear", "runyear"} | BROOD_YEAR,
    "escapement": {"escapement", "escapements", "escapment", "escape", "esc", "s"}
    | {"spawners", "spawner", "spawn", "totalescapement"},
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
    "date": {"date", "day", "tagdate", "datetagged", "taggingdate", "surveydate", "capturedate", "releasedate"},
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
NOT_AMOUNTS = ("year", "date", "start", "end", "fate", "area", "subarea", "age", "stream", "district", "net")
# A brood's return in one file, a year's run in another.
RETURN = {"return", "returns", "totalreturn", "totalreturns"}
FISHERY = {"harvest", "catch", "commercial", "sport", "subsistence", "personal", "recreational"}
NOT_A_COUNT = {"rate", "cv", "se", "sd", "pct", "percent", "prop", "proportion", "share"}
OLDEST_USUAL_AGE = 9
AGE = re.compile(r"(?:age|a|x)[ _.-]?(\d{1,2})|(?:age|a|x)?[ _.-]?(\d)[._](\d)")
AGE_UNIT = re.compile(r"[ _]*\(?(%|pct|percent|prop|proportion)\)?$", re.I)


def squeeze(header: str) -> str:
    """A header without its case, spacing and punctuation."""
    return "".join(_words(header))


def candidates(role: str, headers: Sequence[str]) -> list[str]:
    """The headers that usually stand for a role."""
    names = set(SPELLINGS[role])
    if role.endswith("_cv"):
        stems = SPELLINGS[role.removesuffix("_cv")]
        names |= {f"{stem}cv" for stem in stems} | {f"cv{stem}" for stem in stems}
    found = [header for header in headers if squeeze(header) in names]
    if role == "harvest" and not any(squeeze(header).startswith("total") for header in found):
        # One fishery among several must not pass for the whole harvest.
        return [header for header in headers if header in found or _names_a_fishery(header)]
    return found


def total_age(header: str) -> int | None:
    """The age that a header names: `Age 4` and `x4` are 4, and so is European `1.2`."""
    match = AGE.fullmatch(header.casefold())
    if not match:
        return None
    whole, freshwater, ocean = match.groups()
    return int(whole) if whole else int(freshwater) + int(ocean) + 1


def age_columns(headers: Sequence[str]) -> dict[str, int]:
    """The total age of each header that names one. `age_4_pct` counts only if no header is a bare age."""
    bare = {header: age for header in headers if (age := total_age(header))}
    return bare or {header: age for header in headers if (age := total_age(AGE_UNIT.sub("", header)))}


def doubtful_ages(age_headers: Sequence[str]) -> bool:
    """Whether these may be in a notation that would be misread: `age12` for 1.2, or Gilbert-Rich `4_2`."""
    age_headers = [AGE_UNIT.sub("", header) for header in age_headers]
    pairs = [match for header in age_headers if (match := AGE.fullmatch(header.casefold())) and match[2]]
    too_old = any((total_age(header) or 0) > OLDEST_USUAL_AGE for header in age_headers)
    return too_old or (bool(pairs) and all(int(match[2]) >= 3 for match in pairs))


def _names_a_fishery(header: str) -> bool:
    words = set(_words(header))
    return bool(words & FISHERY) and not words & NOT_A_COUNT and "%" not in header


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", header).casefold())
