"""Reads a user's GeoJSON file or shapefile as shapes in degrees of longitude and latitude."""

import codecs
import io
import json
import re
import struct
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any, Literal

import numpy as np

from broodbook.errors import InputError, Problem, choose_from, first_few
from broodbook.files import locate
from broodbook.inputs.columns.headers import same_label
from broodbook.inputs.folder import Folder
from broodbook.inputs.settings.maps import LayerSettings
from broodbook.inputs.settings.positions import Position
from broodbook.inputs.text import LARGEST_FILE, decode

ShapeKind = Literal["point", "line", "area"]
KINDS: dict[str, ShapeKind] = {"Point": "point", "LineString": "line", "Polygon": "area"}
FEWEST_POINTS = {"point": 1, "line": 2, "area": 4}
BESIDE_SHP = (".dbf", ".prj", ".cpg")
FARTHEST_KM = 2500
"""Between two things on one stock's map. The longest salmon river in Alaska fits."""
STATE_CRS = "State it, as in 'crs: EPSG:3338' for Alaska Albers."
EXPORT_AGAIN = "Export it again as GeoJSON or as a shapefile."
Feature = tuple[Any, dict[str, Any]]
"""A geometry as GeoJSON has it, and its attributes."""


@dataclass(frozen=True)
class Shape:
    kind: ShapeKind
    rings: list[np.ndarray]
    """Rows of longitude and latitude. An area's holes follow its outline; the other kinds have one array."""
    label: str


@dataclass(frozen=True)
class Layer:
    name: str
    shapes: list[Shape]
    whole: bool

    @property
    def points(self) -> np.ndarray:
        return np.concatenate([shape.rings[0] for shape in self.shapes])


def read_layer(folder: Folder, settings: LayerSettings, near: Sequence[Position]) -> Layer:
    """`near` is where the map is. A layer far from all of it has been misread."""
    file, path = folder.shown(settings.data), PurePosixPath(settings.data.replace("\\", "/"))
    try:
        match path.suffix.lower():
            case ".geojson" | ".json":
                features, crs = _from_geojson(decode(folder.read(str(path)), file)[0])
            case ".shp":
                features, crs = _from_shapefile(_files_beside(folder, path))
            case ".zip":
                features, crs = _from_shapefile(_files_within(folder.read(str(path))))
            case _:
                raise _RefusedError(
                    "A layer is a .geojson, .json, .shp or .zip file.", f"Name the .shp. Or: {EXPORT_AGAIN}"
                )
        shapes = _in_degrees(_chosen_shapes(features, settings), crs, settings.crs)
        layer = Layer(settings.name or path.stem.replace("_", " "), shapes, settings.whole)
        _check_whereabouts(layer.points, near)
    except _RefusedError as error:
        raise InputError(Problem(error.args[0], error.args[1], file)) from error
    return layer


class _RefusedError(Exception):
    """Its arguments are a cause and a remedy."""


def _from_geojson(text: str) -> tuple[list[Feature], str | None]:
    try:
        content = json.loads(text)
        if content["type"] == "FeatureCollection":
            found = content["features"]
        else:
            found = [content if content["type"] == "Feature" else {"geometry": content}]
        crs = (content.get("crs") or {}).get("properties", {}).get("name")
        return [(each["geometry"], dict(each.get("properties") or {})) for each in found], crs
    except json.JSONDecodeError as error:
        raise _RefusedError(f"This is not valid JSON at line {error.lineno}: {error.msg}.", EXPORT_AGAIN) from error
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise _RefusedError("This is JSON, but not GeoJSON.", EXPORT_AGAIN) from error


def _files_beside(folder: Folder, shp: PurePosixPath) -> dict[str, bytes]:
    """By suffix. Windows does not mind their case, so neither does this."""
    files = {".shp": folder.read(str(shp))}
    main = locate(folder.path, str(shp))
    for path in sorted(main.parent.iterdir()):
        if path.stem.lower() == main.stem.lower() and path.suffix.lower() in BESIDE_SHP:
            files[path.suffix.lower()] = folder.read(str(shp.with_name(path.name)))
    return files


def _files_within(content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as zipped:
            members = {each.filename.lower(): each for each in zipped.infolist() if "__MACOSX" not in each.filename}
            stems = [name.removesuffix(".shp") for name in members if name.endswith(".shp")]
            if len(stems) != 1:
                raise _RefusedError(f"This holds {len(stems)} shapefiles.", "Unpack it, and name the .shp to draw.")
            own = {suffix: members[name] for suffix in (".shp", *BESIDE_SHP) if (name := stems[0] + suffix) in members}
            if any(each.file_size > LARGEST_FILE for each in own.values()):
                raise _RefusedError(f"Unpacked, it is over {LARGEST_FILE // 10**6} MB.", "Clip it to the study area.")
            return {suffix: zipped.read(each) for suffix, each in own.items()}
    except (zipfile.BadZipFile, RuntimeError) as error:
        raise _RefusedError("This cannot be unpacked.", "Name the .shp itself.") from error


def _from_shapefile(files: dict[str, bytes]) -> tuple[list[Feature], str | None]:
    import shapefile

    shapefile.VERBOSE = False
    parts: dict[str, Any] = {suffix[1:]: io.BytesIO(files[suffix]) for suffix in (".shp", ".dbf") if suffix in files}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", shapefile.PossiblyCorruptFileHeader)
            reader = shapefile.Reader(**parts, encoding=_encoding(files), encodingErrors="replace")
        shapes = [each.__geo_interface__ if each and each.points else None for each in reader.iterShapes()]
        records = reader.iterRecords(deleted_as_None=True) if "dbf" in parts else None
        attributes = [each and each.as_dict() for each in records] if records else [{}] * len(shapes)
        features = [(shape, own) for shape, own in zip(shapes, attributes, strict=True) if isinstance(own, dict)]
    except (shapefile.ShapefileException, struct.error, LookupError, ValueError, Warning) as error:
        raise _RefusedError("The shapefile is damaged, or its .dbf is another's.", EXPORT_AGAIN) from error
    return features, files.get(".prj", b"").decode("utf-8-sig", "replace").strip() or None


def _encoding(files: dict[str, bytes]) -> str:
    """Of the attributes: what the .cpg states; or else UTF-8, if that reads them."""
    stated = re.sub(r"^(ANSI )?(?=\d+$)", "cp", files.get(".cpg", b"").decode("ascii", "ignore").strip())
    try:
        return codecs.lookup(stated).name
    except LookupError:
        table = files.get(".dbf", b"")
        records = table[int.from_bytes(table[8:10], "little") :]
        return "cp1252" if "\ufffd" in records.decode("utf-8", "replace") else "utf-8"


def _chosen_shapes(features: list[Feature], settings: LayerSettings) -> list[Shape]:
    attributes = {same_label(name): name for _, own in features for name in own}

    def values_of(name: str) -> list[str]:
        if (attribute := attributes.get(same_label(name))) is None:
            remedy = choose_from(name, attributes.values()) if attributes else "A shapefile keeps them in its .dbf."
            raise _RefusedError(f"There is no attribute '{name}'.", remedy)
        return [_as_text(own.get(attribute)) for _, own in features]

    for name, wanted in (settings.where or {}).items():
        values, wanted = values_of(name), [wanted] if isinstance(wanted, str) else wanted
        for absent in (each for each in wanted if same_label(each) not in set(map(same_label, values))):
            raise _RefusedError(
                f"No feature has '{absent}' as its {name}.", f"There are {first_few(sorted({*values}))}."
            )
        kept = set(map(same_label, wanted))
        features = [each for each, value in zip(features, values, strict=True) if same_label(value) in kept]
    labels = values_of(settings.label) if settings.label else [""] * len(features)
    try:
        shapes = [shape for each, label in zip(features, labels, strict=True) for shape in _shapes(each[0], label)]
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise _RefusedError("A feature's geometry cannot be read.", EXPORT_AGAIN) from error
    if not shapes:
        raise _RefusedError("It holds no point, line or polygon.", EXPORT_AGAIN)
    return shapes


def _as_text(value: Any) -> str:
    text = "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
    return re.sub(r"[\s\0-\x1f]+", " ", text).strip()  # no picture can hold a control character


def _shapes(geometry: Any, label: str) -> Iterator[Shape]:
    if not geometry:
        return
    if geometry["type"] == "GeometryCollection":
        for each in geometry["geometries"]:
            yield from _shapes(each, label)
        return
    kind, coordinates = KINDS[geometry["type"].removeprefix("Multi")], geometry["coordinates"]
    for part in filter(None, coordinates if geometry["type"].startswith("Multi") else [coordinates]):
        rings = {"point": [[part]], "line": [part], "area": part}[kind]
        if len(rings[0]) >= FEWEST_POINTS[kind]:
            kept = (ring for ring in rings if len(ring) >= FEWEST_POINTS[kind])
            yield Shape(kind, [np.array([(x, y) for x, y, *_ in ring], float) for ring in kept], label)


def _in_degrees(shapes: list[Shape], own: str | None, stated: str | None) -> list[Shape]:
    """`own` is the coordinate system that the file names, and `stated` the one that the settings do."""
    rings = [ring for shape in shapes for ring in shape.rings]
    points = np.concatenate(rings)
    if not np.isfinite(points).all():
        raise _RefusedError("A coordinate is missing.", EXPORT_AGAIN)
    if own or stated:
        points = _transformed(points, own, stated)
    x, y = np.abs(points).max(axis=0)
    if x <= 90 < y <= 180:
        raise _RefusedError("Its latitudes and longitudes are swapped.", "In a layer, the longitude (x) comes first.")
    if not (x <= 360 and y <= 90):
        if own or stated:
            raise _RefusedError("Its coordinates do not fit its coordinate system.", "Correct its .prj, or 'crs'.")
        cause = "Its coordinates are not degrees, and it does not say what they are."
        raise _RefusedError(cause, f"Put a shapefile's .prj beside it. Or find its coordinate system. {STATE_CRS}")
    moved = iter(np.split(points, np.cumsum([len(ring) for ring in rings])[:-1]))
    return [replace(shape, rings=[next(moved) for _ in shape.rings]) for shape in shapes]


def _transformed(points: np.ndarray, own: str | None, stated: str | None) -> np.ndarray:
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        systems = [CRS.from_user_input(each) for each in (own, stated) if each]
        found = [
            Transformer.from_crs(each, "EPSG:4326", always_xy=True).transform(*points.T.tolist()) for each in systems
        ]
    except ProjError as error:
        cause = f"The coordinate system '{stated or own!s:.60}' is not known."
        raise _RefusedError(cause, f"{'' if stated else 'Remove it from the file. '}{STATE_CRS}") from error
    if not np.allclose(found[0], found[-1], atol=1e-3):
        raise _RefusedError(f"The file says that it is in {systems[0].name}, not {stated}.", "Leave 'crs' out.")
    return np.column_stack(found[0])


def _check_whereabouts(points: np.ndarray, near: Sequence[Position]) -> None:
    sample = [Position(y, x) for x, y in points[:: len(points) // 500 + 1]]
    if not near or min(each.km_to(place) for each in sample for place in near) <= FARTHEST_KM / 5:
        return
    mirrored = min(Position(y, -x).km_to(place) for y, x in sample for place in near) <= FARTHEST_KM / 5
    remedy = "Its longitudes lack their minus sign." if mirrored else "Check its coordinate system, and 'location'."
    raise _RefusedError(f"It lies around {sample[0]}, far from the stock at {near[0]}.", remedy)
