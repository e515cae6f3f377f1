import pytest

from broodbook.manuscript.word.figures import plain_svg


def svg(content):
    return f'<svg xmlns="http://www.w3.org/2000/svg">{content}</svg>'.encode()


def test_a_drawing_names_one_font_and_loses_what_is_not_seen():
    drawn = svg(
        '<title>Counts</title><g clip-path="url(#a)" role="x" aria-label="y"><path d=""/><path display="none"/>'
        '<line opacity="0"/><text font-family="Times New Roman, Liberation Serif">S<tspan>MSY</tspan> =</text></g>'
    )
    assert plain_svg(drawn) == svg(
        '<g clip-path="url(#a)"><text font-family="Times New Roman">S<tspan>MSY</tspan> =</text></g>'
    )


@pytest.mark.parametrize(
    "content",
    [
        "<filter/>",
        "<foreignObject/>",
        "<script/>",
        '<use href="other.svg#a"/>',
        "<style>@import 'a.css'</style>",
        "<g>",
    ],
)
def test_a_drawing_of_more_than_shapes_and_text_stays_a_picture(content):
    assert plain_svg(svg(content)) is None
