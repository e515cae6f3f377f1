"""Prepares a chart's specification for a browser: with tooltips, and without the data that it does not draw."""

import re
from typing import Any

Spec = dict[str, Any]
NESTED = ("layer", "concat", "vconcat", "hconcat")
READ_BY_POINT = ("point", "bar", "line", "circle")
CHANNELS = ("x", "y", "fill", "color", "shape", "strokeDash")
UNSHOWN = ("standing", "step", "order")


def for_the_web(spec: Spec) -> Spec:
    """A chart with transforms or parameters, as only a user's own has, keeps all its data."""
    datasets, used = spec.get("datasets", {}), dict[str, set[str]]()
    if any(
        re.search(rf"'{key}':", repr({**spec, "datasets": None, "config": None}))
        for key in ("transform", "params", "facet", "repeat", "tooltip")
    ):
        return spec | {"config": spec["config"] | {"mark": {"tooltip": True} | spec["config"].get("mark", {})}}

    def visit(view: Spec, data: str | None, inherited: Spec) -> Spec:
        data, encoding = view.get("data", {}).get("name", data), inherited | view.get("encoding", {})
        view = view | {key: [visit(each, data, encoding) for each in view[key]] for key in NESTED if key in view}
        if "mark" not in view or data not in datasets or not isinstance(datasets[data], list):
            return view
        rows = datasets[data]
        used.setdefault(str(data), {"year"}).update(
            name for row in rows[:1] for name in row if repr(name)[1:-1] in repr(encoding).replace("\\\\", "")
        )
        return _with_tooltip(view, encoding, rows)

    shown = visit(spec, None, {})
    kept = {
        name: [{key: _short(row[key]) for key in row if key in fields} for row in datasets[name]]
        for name, fields in used.items()
    }
    return shown | {"datasets": datasets | kept}


def _with_tooltip(view: Spec, encoding: Spec, rows: list[Spec]) -> Spec:
    mark = view["mark"] if isinstance(view["mark"], dict) else {"type": view["mark"]}
    if mark["type"] not in READ_BY_POINT or "detail" in encoding or len(rows) <= 2 * (mark["type"] == "line"):
        return view
    channels = [encoding[name] for name in CHANNELS if "field" in encoding.get(name, {})]
    if any({"aggregate", "bin", "timeUnit"} & set(each) for each in encoding.values() if isinstance(each, dict)):
        return view | {"mark": mark | {"tooltip": True}}
    channels = [{"field": "year", "type": "quantitative"}] * ("year" in rows[0]) + channels
    tips = {each["field"]: _tip(each, rows) for each in channels if each["field"] not in UNSHOWN}
    points = {"point": {"opacity": 0, "size": 60}} if mark["type"] == "line" and "point" not in mark else {}
    return view | {"mark": mark | points, "encoding": view.get("encoding", {}) | {"tooltip": list(tips.values())}}


def _tip(channel: Spec, rows: list[Spec]) -> Spec:
    field = channel["field"]
    tip = {
        "field": field,
        "type": channel.get("type", "nominal"),
        "title": channel.get("title") or field.replace("_", " ").capitalize(),
    }
    if tip["type"] != "quantitative":
        return tip
    sizes = [abs(value) for row in rows if isinstance(value := row.get(field), int | float)]
    return tip | {"format": "d" if "year" in field.lower() else ",.0f" if max(sizes, default=0) >= 100 else ".3~r"}


def _short(value: Any) -> Any:
    return float(f"{value:.10g}" if abs(value) > 1e4 else f"{value:.5g}") if isinstance(value, float) else value
