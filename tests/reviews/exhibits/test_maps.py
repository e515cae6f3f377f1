import json
import zipfile

import pytest

from books import DATA, NOTEBOOK, edit, small_book, stock_of, texts
from broodbook.chapter import Stock
from broodbook.errors import InputError
from broodbook.inputs.book import find_book
from broodbook.manuscript.omissions import omissions
from broodbook.reviews.book import check_book
from broodbook.reviews.exhibits import maps
from commands import run

CREEK = (
    "name: Clear Creek sockeye salmon\nspecies: sockeye\nanalyses: {usual: {method: percentile, data: annual.csv}}\n"
)
LOCATED = CREEK + "location: [60.5, -145.75]\n"
STREAM = json.dumps({"type": "LineString", "coordinates": [[-145.75, 60.5], [-145.7, 60.6]]})
BLOCK = "```{standard-map}\n```\n"


def add_stock(folder, name, stock_yml):
    (folder / "data" / name).mkdir()
    (folder / "data" / name / "annual.csv").write_bytes((DATA / "bering-sockeye/annual.csv").read_bytes())
    (folder / "data" / name / "stock.yml").write_text(stock_yml)


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ("location: [-145.75, 60.5]", "line 4, setting 'location': The latitude and longitude are swapped"),
        ("map: {width_km: 50}", "needs the stock's own location"),
        ("location: [60, -145]\nmap: {places: [{name: Weir, location: [60, 145]}]}", "places.0.location.*write -145"),
        ("location: [60, -145]\nmap: {places: [{name: Weir, location: [6, -145]}]}", "6,005 km from the stock"),
        ("location: [60, -145]\nmap: {districts: {north: [60, -145]}}", "no district 'north'"),
        ("location: [60, -145]\nmap: {source: atlas}", "'atlas' is not in the bibliography"),
        ("location: [60, -145]\nmap: {layers: [{data: gone.shp}]}", "data/creek/gone.shp: Cannot read"),
    ],
)
def test_check_finds_a_faulty_map(tmp_path, settings, told):
    with pytest.raises(InputError, match=told):
        stock_of(tmp_path, CREEK + settings)


def test_a_map_needs_a_location(tmp_path):
    with pytest.raises(InputError, match="has no location"):
        Stock(stock_of(tmp_path, CREEK)).figure("map")


def test_a_location_that_no_chapter_shows_is_warned_of(tmp_path):
    stock = stock_of(tmp_path, LOCATED)
    assert "{standard-map}" in dict(omissions(find_book(tmp_path), [stock]))["creek"]
    edit(tmp_path / "chapters/creek.md", "# Creek\n", f"# Creek\n{BLOCK}")
    assert not list(omissions(find_book(tmp_path), [stock]))


def test_a_layer_out_of_view_is_refused_unless_it_is_wanted_whole(tmp_path):
    small_book(tmp_path, "", LOCATED + "map: {layers: [{data: far.json}]}")
    (tmp_path / "data/creek/far.json").write_text(STREAM.replace("-145", "-149"))
    with pytest.raises(InputError, match="'far' lies outside the map"):
        maps.stock_map(*check_book(find_book(tmp_path)))
    edit(tmp_path / "data/creek/stock.yml", "far.json", "far.json, whole: true")
    assert "It also shows far." in maps.stock_map(*check_book(find_book(tmp_path))).alt


def test_districts_stand_for_their_stock(tmp_path):
    stock_yml = CREEK.replace("annual.csv", "escapements.csv, columns: {escapement: '{district}'}")
    keys = {"eastern": "East Arm", "northern": "North Arm"}
    positions = {key: [60.5, -146 - index / 2] for index, key in enumerate(keys)}
    small_book(tmp_path, "", f"{stock_yml}districts: {keys}\nlocation: [60.6, -147]\nmap: {{districts: {positions}}}")
    (tmp_path / "data/creek/escapements.csv").write_bytes((DATA / "pws-chum/escapements.csv").read_bytes())
    figure = maps.stock_map(*check_book(find_book(tmp_path)))
    assert figure.caption.startswith("Districts of Clear Creek sockeye salmon.")
    assert "From west to east it marks North Arm and East Arm." in figure.alt


def test_the_study_area_joins_stocks_of_one_place_and_names_those_it_lacks(tmp_path):
    small_book(tmp_path, "", LOCATED + "map: {approximate: true}")
    add_stock(tmp_path, "second", LOCATED.replace("sockeye", "coho"))
    add_stock(tmp_path, "third", CREEK.replace("Clear", "Lost"))
    figure = maps.review_map(check_book(find_book(tmp_path)))
    assert "It marks Clear Creek sockeye and coho." in figure.alt
    assert "except Lost Creek sockeye salmon" in figure.caption
    assert "Positions are approximate." in figure.caption


def test_a_book_prints_one_stock_s_map_once_and_archives_its_layers(tmp_path):
    small_book(tmp_path, BLOCK + "```{standard-multiples}\n```\n", LOCATED + "map: {layers: [{data: stream.json}]}")
    (tmp_path / "chapters/area.md").write_text(f"{NOTEBOOK}\n# Area\n\n{BLOCK}```{{standard-provenance}}\n```\n")
    edit(tmp_path / "_toc.yml", "creek\n", "creek\nchapters: [{file: chapters/area}]\n")
    edit(tmp_path / "_config.yml", "sphinx", "manuscript: {map: {layers: [{data: roads.json}]}}\nsphinx")
    for name in ("data/creek/stream.json", "roads.json"):
        (tmp_path / name).write_text(STREAM)
    for command in (["build"], ["archive", "cycle"]):
        done = run(tmp_path, *command)
        assert done.returncode == 0, done.stderr
    for text in texts(tmp_path).values():
        assert "Location of Clear Creek sockeye salmon (60.50°N, 145.75°W)" in text
        assert "creek/stream.json" in text
        assert "roads.json" in text
        assert "study area" not in text
    with zipfile.ZipFile(tmp_path / "archive/cycle.zip") as archive:
        assert {"cycle/data/data/creek/stream.json", "cycle/data/roads.json"} <= set(archive.namelist())


@pytest.mark.parametrize("draft", [True, False])
def test_only_a_draft_hints_at_the_map_that_it_lacks(tmp_path, draft):
    small_book(tmp_path, "", CREEK)
    (tmp_path / "chapters/area.md").write_text(f"# Area\n\nThe creek is short.\n\n{BLOCK}")
    edit(tmp_path / "_toc.yml", "creek\n", "creek\nchapters: [{file: chapters/area}]\n")
    edit(tmp_path / "_config.yml", "sphinx", f"manuscript: {{draft: {draft}}}\nsphinx")
    done = run(tmp_path, "build")
    assert done.returncode == 0, done.stderr
    for text in texts(tmp_path).values():
        assert ("For a map here" in text) == draft
