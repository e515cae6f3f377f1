import ast
import re
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter

import pytest

import broodbook
from books import ROOT
from broodbook.inputs.settings.stock_file import StockSettings
from broodbook.methods.registry import METHODS
from broodbook.reviews.exhibits import catalog
from broodbook.reviews.fits.analysis import computing_files
from broodbook.reviews.settings import GoalSettings

PACKAGE = ROOT / "analysis/broodbook"
ORDER = ["errors", "files", "inputs", "statistics", "exhibits", "methods", "reviews", "chapter", "scaffold"]
ORDER += ["manuscript", "archive", "cli"]
FOLDERS = [method.folder.resolve() for method in METHODS.values()]
# The list of methods, and the choice among them.
MAY_NAME_METHODS = [PACKAGE / "methods/registry.py", PACKAGE / "methods/choice.py"]


def imported_by(path):
    """The package's own files, even if they are imported only inside a function or for their types."""
    names = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, path
            names += [(f"{node.module}.{each.name}", node.module) for each in node.names]
        elif isinstance(node, ast.Import):
            names += [(each.name,) for each in node.names]
    found = (next((MODULES[name] for name in either if name in MODULES), None) for either in names)
    return set(filter(None, found))


MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}
IMPORTS = {path: imported_by(path) for path in MODULES.values()}


def is_shared(path):
    return path not in MAY_NAME_METHODS and not any(map(path.is_relative_to, FOLDERS))


def test_a_part_imports_only_from_those_before_it():
    def place(path):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        return len(ORDER) if part.startswith("__") else ORDER.index(part)

    assert [(path, used) for path in IMPORTS for used in IMPORTS[path] if place(used) > place(path)] == []


def test_imports_go_in_no_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(MODULES)


def test_shared_code_imports_nothing_from_the_folder_of_a_method():
    for path in filter(is_shared, IMPORTS):
        private = FOLDERS if path.is_relative_to(PACKAGE / "methods") else [*FOLDERS, PACKAGE / "methods/families"]
        assert not [used for used in IMPORTS[path] if any(map(used.is_relative_to, private))], path


def test_shared_code_and_templates_never_quote_the_name_of_a_method():
    """One with an alias is named by a common word, which may be quoted but not compared with."""
    plain, common = ("|".join(name for name in METHODS if bool(METHODS[name].alias) is has) for has in (False, True))
    quoted = re.compile(rf"""(?<!fit\()["']({plain})["']|([=!]= |METHODS\[)["']({common})["']""")
    files = (path for suffix in ("py", "md", "jinja") for path in PACKAGE.rglob(f"*.{suffix}"))
    assert [path for path in filter(is_shared, files) if quoted.search(path.read_text("utf-8"))] == []


def test_shared_code_never_looks_into_the_prepared_data_of_a_method():
    prying = re.compile(r"(isinstance|getattr|hasattr)\((\w+\.)*data\b(?!, pd\.)|analysis\.data\.\w")
    assert [path for path in (PACKAGE / "reviews").rglob("*.py") if prying.search(path.read_text("utf-8"))] == []


def test_every_folder_of_methods_is_declared():
    folders = {path.parent for path in PACKAGE.glob("methods/*/__init__.py")}
    assert folders == {*FOLDERS, PACKAGE / "methods/families"}


def test_all_that_a_fit_imports_is_part_of_its_hash():
    hashed = set(computing_files())
    computing = [path for path in hashed if not path.is_relative_to(PACKAGE / "reviews")]
    assert {used for path in computing for used in IMPORTS[path]} - hashed == {
        PACKAGE / "errors.py",
        PACKAGE / "files.py",
    }


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["fit", "--help"], ["altair", "jax", "numpy", "pandas", "pydantic"]),
        (["fit", "percentile", str(METHODS["percentile"].folder / "sample.csv")], ["altair", "jax", "sphinx"]),
    ],
)
def test_a_command_imports_only_what_it_needs(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "broodbook", *arguments]
    imported = re.findall(r"(?m)\| +(\w+)$", subprocess.run(command, capture_output=True, text=True, check=True).stderr)
    assert "broodbook" in imported
    assert not set(imported) & set(unwanted)


def test_the_wheel_takes_every_file_of_the_package():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    taken = {path for pattern in settings["package-data"]["broodbook"] for path in PACKAGE.glob(pattern)}
    assert [path for path in PACKAGE.rglob("*.*") if path not in taken and path.suffix not in (".py", ".pyc")] == []
    assert all((path.parent / "__init__.py").exists() for path in MODULES.values())


def test_no_stock_is_named_in_the_package():
    for path in PACKAGE.rglob("*.py"):
        assert not re.search(
            "copper|coghill|bering\\b|gulkana|anvik|eshamy|yukon|pilot.?station|kusko",
            re.sub("numbering", "", path.read_text("utf-8"), flags=re.I),
            re.I,
        ), path


def test_public_surface():
    assert broodbook.__all__ == ["BroodbookError", "InputError", "fit", "model", "review", "stock"]
    assert all(callable(getattr(broodbook, name)) for name in broodbook.__all__)


def test_a_chapter_of_a_fitted_book_never_imports_jax(example):
    code = "import sys, broodbook; broodbook.stock('copper-chinook').figure('profiles'); print('jax' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=example / "chapters", capture_output=True, text=True, check=True
    )
    assert done.stdout == "False\n"


def test_methods_declare_all_that_the_example_gives(example_results):
    for result in (each for stock in example_results.values() for each in stock["analyses"].values()):
        assert {name.split(".")[0] for name in (*result["estimates"], *result["series"])} <= METHODS[
            result["method"]
        ].estimator.outputs


def test_the_manual_names_every_exhibit_and_setting():
    chapters, *pages = (
        (ROOT / "docs" / page).read_text(encoding="utf-8")
        for page in ("chapters.md", "stock-file.md", "field-studies.md", "raw-counts.md")
    )
    settings = "".join(pages)
    exhibits = (*catalog.TABLES, *catalog.FIGURES, *catalog.TEXTS, *catalog.REVIEW_TABLES, *catalog.REVIEW_TEXTS)
    exhibits += (*catalog.STOCK_FIGURES, *catalog.REVIEW_FIGURES)
    assert [name for name in exhibits if f"`{name}`" not in chapters] == []
    keys = {key for method in METHODS.values() for key in method.estimator.settings.model_fields}
    keys |= {*GoalSettings.model_fields, *StockSettings.model_fields} - {"format", "species", "analyses", "goals"}
    assert [key for key in keys if not re.search(rf"`{key}`|^{key}:", settings, re.M)] == []
