import json

import pytest
import yaml
from jsonschema import Draft202012Validator

from books import DATA, ROOT
from broodbook.scaffold.schema import stock_schema

VALIDATOR = Draft202012Validator(stock_schema())


def test_the_published_schema_is_current():
    Draft202012Validator.check_schema(stock_schema())
    assert json.loads((DATA / "stock.schema.json").read_text("utf-8")) == stock_schema(), "run: make schema"


@pytest.mark.parametrize("path", sorted(ROOT.glob("data/*/stock.yml")), ids=lambda path: path.parent.name)
def test_the_example_stocks_meet_it(path):
    content = json.loads(json.dumps(yaml.safe_load(path.read_text("utf-8")), default=str))
    assert [error.message for error in VALIDATOR.iter_errors(content)] == []


@pytest.mark.parametrize(
    "analysis",
    [{"method": "ricker", "ar": True}, {"method": "percentile", "ar1": True}, {"method": "rickr"}, {"seed": -1}],
)
def test_mistakes_do_not(analysis):
    stock = {"name": "A", "species": "coho", "analyses": {"a": {"data": "a.csv"}}}
    assert VALIDATOR.is_valid(stock)
    assert not VALIDATOR.is_valid(stock | {"analyses": {"a": {"data": "a.csv", **analysis}}})
