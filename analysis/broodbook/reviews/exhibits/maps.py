"""The map of one stock, and that of the whole review."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from broodbook.errors import InputError, Problem
from broodbook.exhibits.exhibit import Figure
from broodbook.exhibits.formats import count, listed, listed_names, sentences, several
from broodbook.exhibits.markup import ALL_STOCKS, escape
from broodbook.inputs.layers import Layer
from broodbook.inputs.settings.maps import MapSettings, Place, StockMap
from broodbook.inputs.settings.positions import Position
from broodbook.reviews.plan import StockPlan
from broodbook.reviews.stock import StockResults

if TYPE_CHECKING:
    from broodbook.exhibits.maps.chart import Map, Spot

GIVE_ONE = "Give its latitude and longitude in stock.yml, as in 'location: [60.5, -145.75]'."
CREDIT = "Coasts and rivers are from the Global Self-consistent, Hierarchical, High-resolution Geography database."
NOT_PROJECTS = ("stock", "district", "town", "water", "land")
MOST_NAMED = 14


def stock_map(stock: StockResults) -> Figure:
    """The review's own places and layers are on it too, where they are in view."""
    from broodbook.exhibits.maps.chart import Spot, draw_map

    plan, settings, review = stock.plan, stock.plan.settings, stock.plan.review
    if not settings.location:
        raise InputError(Problem(f"{settings.name} has no location, so it has no map.", GIVE_ONE))
    own = settings.map or StockMap()
    districts = [Spot((settings.districts[key],), "district", at) for key, at in own.districts.items()]
    spots = (districts or [Spot((_label(plan),), "stock", settings.location)]) + _spots(own.places)
    others = _spots(each for each in review.map.places if each.name not in {place.name for place in own.places})
    drawn = draw_map(spots, [*_as_background(review.layers), *plan.layers], others, own.width_km)
    _refuse_unseen(plan.layers, drawn, plan.source.file)
    projects = [each.kind for each in drawn.spots if each.kind not in NOT_PROJECTS]
    what = f"Districts of {escape(settings.name)}" if districts else f"Location of {escape(settings.name)}"
    where = "" if districts else f" ({settings.location})"
    with_projects = f", with {'assessment projects' if len(projects) > 1 else 'an assessment project'}" * bool(projects)
    borrowed = len(drawn.spots) > len(spots) or len(drawn.layers) > len(plan.layers)
    return _figure(what + where + with_projects, drawn, [own, *[review.map] * borrowed])


def review_map(stocks: Sequence[StockResults]) -> Figure:
    """Stocks at one position share a symbol. Their own places and layers are left to their own maps."""
    from broodbook.exhibits.maps.chart import Spot, draw_map

    names: dict[Position, list[str]] = {}
    for plan in (stock.plan for stock in stocks):
        if plan.settings.location:
            names.setdefault(plan.settings.location, []).append(_label(plan))
    if not names:
        raise InputError(Problem("No stock has a location, so there is no map.", GIVE_ONE))
    spots = [Spot(_joined(own), "stock", position) for position, own in names.items()]
    review = stocks[0].plan.review
    if review.whole_book:
        drawn = draw_map(spots + _spots(review.map.places), review.layers, width_km=review.map.width_km)
        _refuse_unseen(review.layers, drawn, "_config.yml")
    else:
        drawn = draw_map(spots, _as_background(review.layers), _spots(review.map.places))
    absent = [escape(stock.plan.settings.name) for stock in stocks if not stock.plan.settings.location]
    return _figure(
        f"The study area, with the location of {'each' if len(stocks) > 1 else 'the'} stock reviewed"
        + (f" except {listed_names(absent)}" if absent else ""),
        drawn,
        [review.map, *(stock.plan.settings.map for stock in stocks if stock.plan.settings.map)],
    )


def stock_passage(stock: StockResults) -> str:
    """The map with a sentence that cites it, as MyST."""
    label, own = f"{stock.plan.id}-map", stock.plan.settings.map
    what = "the districts" if own and own.districts else "the location of the stock"
    figure = replace(stock_map(stock), name=label, trace=stock.plan.id)
    return f"{{numref}}`{label}` shows {what}.\n\n{figure.to_myst()}"


def review_passage(stocks: Sequence[StockResults]) -> str:
    figure = replace(review_map(stocks), name="review-map", trace=ALL_STOCKS)
    return f"{{numref}}`review-map` shows the study area.\n\n{figure.to_myst()}"


def _label(plan: StockPlan) -> str:
    return (plan.settings.map and plan.settings.map.label) or plan.settings.name.removesuffix(" salmon")


def _joined(names: list[str]) -> tuple[str, ...]:
    """'Clear Creek chum and coho', if they differ only in their last word; or else one to a line."""
    names = list(dict.fromkeys(names))
    waters = {name.rpartition(" ")[0] for name in names}
    if len(waters) == 1 and (water := waters.pop()):
        return (f"{water} {listed(name.rpartition(' ')[2] for name in names)}",)
    return tuple(names)


def _spots(places: Iterable[Place]) -> list["Spot"]:
    from broodbook.exhibits.maps.chart import Spot

    return [Spot(tuple(place.name.splitlines()), place.kind, place.location) for place in places]


def _as_background(layers: Iterable[Layer]) -> list[Layer]:
    return [replace(layer, whole=False) for layer in layers]


def _refuse_unseen(layers: Iterable[Layer], drawn: "Map", file: str) -> None:
    for layer in layers:
        if not any(layer is each for each in drawn.layers):
            remedy = "Give it 'whole: true', or widen the map with 'width_km'."
            raise InputError(Problem(f"The layer '{layer.name}' lies outside the map.", remedy, file))


def _figure(subject: str, drawn: "Map", settings: Sequence[MapSettings]) -> Figure:
    sources = ",".join(dict.fromkeys(each.source for each in settings if each.source))
    facts = ["approximate"] * any(each.approximate for each in settings)
    facts += [f"from {{cite:t}}`{sources}`"] * bool(sources)
    caption = sentences(
        f"{subject}.",
        f"The box in the inset marks the area shown{' in relation to Alaska' * drawn.of_alaska}.",
        f"Positions are {' and '.join(facts)}." if facts else "",
        f"For lack of room, {several(len(drawn.unlabeled), 'name is', 'names are')} left out."
        if drawn.unlabeled
        else "",
        CREDIT,
    )
    return Figure(caption, _alt_text(drawn), drawn.spec)


def _alt_text(drawn: "Map") -> str:
    frame = drawn.frame
    middle = Position(frame.latitude, (frame.longitude + 180) % 360 - 180)
    across = float(f"{frame.width * frame.km_per_pixel:.2g}")
    marked = [each for each in drawn.spots if each.kind not in ("water", "land")][:MOST_NAMED]
    pixels = {each: frame.pixels_of(each.position) for each in marked}
    names = [", ".join(each.lines) for each in sorted(marked, key=lambda each: pixels[each][0])]
    return sentences(
        f"A map about {count(across)} km across, centered on {middle}.",
        f"{'From west to east it' if len(names) > 1 else 'It'} marks {listed_names(names)}.",
        f"It also shows {listed(layer.name for layer in drawn.layers)}." if drawn.layers else "",
    )
