"""What holds of any method that reads a table. One book has a stock for each, added from the method's own sample."""

import json
import re
import shutil
import warnings

import pytest
import yaml
from bs4 import BeautifulSoup

import broodbook
from books import squeezed
from broodbook.archive.consistency import inconsistencies
from broodbook.archive.cycle import archived
from broodbook.cli import main
from broodbook.inputs.bag import open_bag
from broodbook.inputs.book import BIBTEX_KEY
from broodbook.reviews.exhibits import catalog
from broodbook.reviews.exhibits.selection import suits
from broodbook.reviews.exhibits.standard_methods import standard_methods, standard_references
from broodbook.reviews.exhibits.terminal import describe_result
from broodbook.reviews.plan import plan_stock
from broodbook.statistics.bayes.for_arviz import arviz
from commands import run
from samples import OF_TABLES, sample_of

pytestmark = pytest.mark.xdist_group("every method")
every_method = pytest.mark.parametrize("method", OF_TABLES.values(), ids=OF_TABLES)
FEW = {"draws": "100", "resamples": "200"}
# These need more than one analysis's own result.
NOT_ALONE = ("sensitivities", "retrospective", "update", "published", "yield-comparison", "leave-one-out")


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    """Built and archived. A method that has a layout of its own is not named to `add`, which must recognize it."""
    folder = tmp_path_factory.mktemp("methods") / "review"
    assert main(["new", str(folder)]) == 0
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for name, method in OF_TABLES.items():
            table, options = sample_of(name)
            options += [
                f"--{key}={value}" for key, value in FEW.items() if key in method.estimator.settings.model_fields
            ]
            options += [] if method.estimator.recognizes else ["--method", name]
            assert main(["add", str(table), "--name", f"{name} creek", "--species", "sockeye", *options]) == 0, name
    for command in (["build"], ["archive", "first"]):
        done = run(folder, *command)
        assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="module")
def printed(review):
    pages = (path.read_text("utf-8") for path in review.glob("_build/html/chapters/*.html"))
    return squeezed(re.sub("<.*?>", "", "".join(pages))).casefold()


@pytest.fixture(scope="module")
def changes(review, tmp_path_factory):
    """What `diff` finds when each quick method's table has lost a row."""
    copy = shutil.copytree(review, tmp_path_factory.mktemp("changed") / "review")
    for name in (name for name, method in OF_TABLES.items() if not method.estimator.slow):
        table = copy / f"data/{name}-creek" / sample_of(name)[0].name
        rows = table.read_text().splitlines(keepends=True)
        table.write_text("".join(rows[:2] + rows[3:]))
    done = run(copy, "diff", "archive/first.zip", "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture
def stock(review, method, monkeypatch):
    monkeypatch.chdir(review)
    return broodbook.stock(f"{method.name}-creek")


@every_method
def test_it_fits_its_sample_and_declares_all_that_it_gives(stock, method, review):
    result = stock.result(method.name)
    data = plan_stock(review / f"data/{method.name}-creek/stock.yml", "").analyses[method.name].data
    declared = method.estimator.outputs.union(method.estimator.own_outputs(data))
    assert result.method == method.name
    assert set() < {name.split(".")[0] for name in (*result.estimates, *result.series)} <= declared
    assert describe_result(result).startswith(method.summary.replace("–", "-"))


@pytest.mark.parametrize("method", [each for each in OF_TABLES.values() if each.statement], ids=lambda each: each.name)
def test_a_bayesian_one_goes_to_arviz_and_shows_its_code(stock, method, review):
    result = stock.result(method.name)
    found = result.inference_data()
    assert {"posterior", "observed_data", "log_likelihood", "sample_stats"} <= set(found.groups())
    assert set(found.log_likelihood) == set(found.observed_data)
    for name in {*result.estimates} & {*found.posterior}:
        assert float(found.posterior[name].median()) == pytest.approx(result.estimates[name].value, rel=1e-6)
    for name in {"residual", *({*result.series} & {*found.posterior})}:
        medians = found.posterior[name].median(["chain", "draw"]).to_series().to_dict()
        assert medians == pytest.approx(result.frame(name)["value"].to_dict(), rel=1e-6, abs=1e-6)
    if "elpd_loo" in result.estimates:
        with warnings.catch_warnings(action="ignore"):  # of a high Pareto k, from so few draws
            assert arviz.loo(found).elpd_loo == pytest.approx(result.estimates["elpd_loo"].value, rel=0.01)
    source = squeezed(method.statement.read_text("utf-8"))
    code = plan_stock(review / f"data/{method.name}-creek/stock.yml", "").analyses[method.name].code
    assert (squeezed(code.text) if code else source) in squeezed(repr(stock.text("model-code")))
    page = BeautifulSoup((review / "_build/html/provenance.html").read_text("utf-8"), "html.parser")
    assert squeezed(page.find(id=f"model.code.{method.name}").find_next("pre").text) == source
    chapter = (review / f"_build/html/chapters/{method.name}-creek.html").read_text("utf-8")
    assert f'provenance.html#model.code.{method.name}"' in chapter


@every_method
def test_each_exhibit_shows_in_a_notebook(stock, method):
    result = stock.result(method.name)
    for kind, exhibits in (("table", catalog.TABLES), ("figure", catalog.FIGURES), ("text", catalog.TEXTS)):
        for name in (name for name, offered in exhibits.items() if suits(offered, result) and name not in NOT_ALONE):
            (shown,) = getattr(stock, kind)(name)._repr_mimebundle_().values()
            assert {"table": "<table>", "figure": "<svg", "text": "."}[kind] in shown
            assert not re.search(r"\b(nan|NaN|None|undefined)\b|\{sub\}", shown.split("```")[0]), (kind, name)


@every_method
def test_the_manuscript_has_its_passage_its_references_and_its_words(printed, method):
    passage = standard_methods({method.topic})
    headings = re.findall("(?m)^## (.*)", passage)
    assert headings
    cited = re.findall(r"\{cite:[tp]\}`(\w+)`", passage)
    assert set(cited) <= set(BIBTEX_KEY.findall(standard_references(())))
    key_word = [method.summary] if method.estimator.rules or method.title else []
    assert [each for each in (*headings, method.objective, *key_word) if squeezed(each).casefold() not in printed] == []


@every_method
def test_each_hint_works_when_its_comment_mark_is_removed(review, method, tmp_path):
    path = shutil.copytree(review / f"data/{method.name}-creek", tmp_path / "creek") / "stock.yml"
    path.write_text(
        re.sub(r"(?m)^    # (?=[a-z_0-9]+:|  - |  range|  reason)", "    ", path.read_text("utf-8")), "utf-8"
    )
    written = yaml.safe_load(path.read_text("utf-8"))["analyses"][method.name]
    assert {key for key, line in method.hints.items() if line} <= set(written)
    assert plan_stock(path, "stock.yml").analyses[method.name].idle_warnings == []


@every_method
def test_diff_finds_a_lost_row_and_nothing_else(changes, method):
    found = changes["stocks"].get(f"{method.name}-creek")
    if method.estimator.slow:
        assert found is None
    else:
        assert [each["status"] for each in found["data"]] == ["changed"]
        assert found["estimates"] or found["series"] or found["tables"]


def test_the_archived_results_follow_from_the_archived_fits(review):
    with open_bag(review / "archive/first.zip", "first.zip") as bag, archived(bag) as cycle:
        assert len(cycle.plans) == len(OF_TABLES)
        for name, plan in cycle.plans.items():
            assert list(inconsistencies(plan, cycle.stocks[name], cycle.fits)) == []
