"""A latitude and longitude as people type them, and the slips that put an Alaskan creek in Siberia."""

import math
import re
from typing import Annotated, Any, NamedTuple

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

HOW = "Give the latitude, then the longitude, as in [60.5, -145.75] or '60 30 N, 145 45 W'."
NUMBER = r"\d+(?:\.\d*)?"
ANGLE = re.compile(
    rf"(?P<before>[NSEW])? *(?P<sign>[-+])?(?P<degrees>{NUMBER})"
    rf"(?: +(?P<minutes>{NUMBER}))?(?: +(?P<seconds>{NUMBER}))? *(?P<after>[NSEW])?"
)
BEYOND_180 = ((52.3, 53.1, 172.3, 174.9), (52.3, 52.5, 175.8, 176.1), (51.3, 52.2, 177.1, 180))
"""South, north, west and east of the Near Islands, Buldir and the Rat Islands: all of Alaska that lies beyond 180°."""
EARTH_RADIUS_KM = 6371


class Position(NamedTuple):
    latitude: float
    longitude: float

    def __str__(self) -> str:
        north, east = "N" if self.latitude >= 0 else "S", "E" if self.longitude >= 0 else "W"
        return f"{abs(self.latitude):.2f}°{north}, {abs(self.longitude):.2f}°{east}"

    def km_to(self, other: "Position") -> float:
        here, there, apart = map(math.radians, (self.latitude, other.latitude, self.longitude - other.longitude))
        cosine = math.sin(here) * math.sin(there) + math.cos(here) * math.cos(there) * math.cos(apart)
        return EARTH_RADIUS_KM * math.acos(max(-1, min(1, cosine)))


class _Angle(NamedTuple):
    degrees: float
    hemisphere: str
    """The letter, if one was typed."""


def read_position(typed: Any) -> Position:
    first, second = map(_angle, _halves(typed))
    if first.hemisphere in ("E", "W") and second.hemisphere in ("N", "S"):
        first, second = second, first
    if (
        first.hemisphere in ("E", "W")
        or second.hemisphere in ("N", "S")
        or abs(first.degrees) > 90 >= abs(second.degrees)
    ):
        longitude = first.degrees if first.hemisphere or _is_beyond_180(second, first) else -abs(first.degrees)
        raise ValueError(
            f"The latitude and longitude are swapped. Put the latitude first: [{second.degrees:g}, {longitude:g}]."
        )
    if abs(first.degrees) > 90 or abs(second.degrees) > 180:
        raise ValueError(f"These are not degrees: a latitude is at most 90, and a longitude at most 180. {HOW}")
    if first.degrees < 0 and not first.hemisphere:
        raise ValueError(
            f"A latitude of {first.degrees:g} is south of the equator. The minus sign belongs to the longitude, which "
            f"comes second. If south is meant, write '{-first.degrees:g} S'."
        )
    if second.degrees >= 0 and not second.hemisphere and not _is_beyond_180(first, second):
        raise ValueError(
            f"A longitude of {second.degrees:g} is east of Greenwich, and not in Alaska. West is negative: write "
            f"-{second.degrees:g}. If east is meant, write '{second.degrees:g} E'."
        )
    return Position(first.degrees, second.degrees)


def _halves(typed: Any) -> list[Any]:
    if isinstance(typed, dict) and set(typed) == {"latitude", "longitude"}:
        return [typed["latitude"], typed["longitude"]]
    if isinstance(typed, str):
        splits = (re.split(mark, typed.strip()) for mark in (r"[,;/]", r"(?<=[NSEW]) +", r" +(?=[NSEW])", r" +"))
        typed = next((parts for parts in splits if len(parts) == 2), None)
    if not isinstance(typed, list | tuple) or len(typed) != 2:
        raise ValueError(f"This is no position. {HOW}")
    return list(typed)


def _angle(typed: Any) -> _Angle:
    spaced = re.sub(r"""[°º'’′"”″]""", " ", re.sub("[−–]", "-", str(typed))).upper().strip()
    if not (found := ANGLE.fullmatch(spaced)) or (found["before"] and found["after"]):
        raise ValueError(f"'{typed}' is no latitude or longitude. {HOW}")
    minutes, seconds = float(found["minutes"] or 0), float(found["seconds"] or 0)
    hemisphere = found["before"] or found["after"] or ""
    if max(minutes, seconds) >= 60:
        raise ValueError(f"'{typed}' has 60 or more minutes or seconds. {HOW}")
    if found["sign"] == "-" and hemisphere in ("N", "E"):
        raise ValueError(f"'{typed}' has both a minus sign and {hemisphere}. Keep the one that is meant.")
    size = float(found["degrees"]) + minutes / 60 + seconds / 3600
    return _Angle(-size if found["sign"] == "-" or hemisphere in ("S", "W") else size, hemisphere)


def _is_beyond_180(latitude: _Angle, longitude: _Angle) -> bool:
    return any(
        south <= latitude.degrees <= north and west <= longitude.degrees <= east
        for south, north, west, east in BEYOND_180
    )


Location = Annotated[
    Position,
    PlainValidator(read_position),
    PlainSerializer(list),
    WithJsonSchema({"type": ["array", "string", "object"]}),
]
