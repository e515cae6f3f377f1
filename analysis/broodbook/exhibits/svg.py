"""Draws a chart's specification as SVG."""

import re
from typing import Any

import vl_convert

# Vega has no subscripts, so charts write S_MSY and the drawing is mended.
SUBSCRIPTED = re.compile(r"(<text [^>]*>[^<]*?)\b([SU])_(MSY|MAX|EQ)\b([^<]*)")


def render_svg(spec: dict[str, Any]) -> str:
    return SUBSCRIPTED.sub(
        r'\1<tspan font-style="italic">\2</tspan><tspan dy="2" font-size="8.5px">\3</tspan><tspan dy="-2">\4</tspan>',
        vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]),
    )
