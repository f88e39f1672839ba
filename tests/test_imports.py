"""Imports run one way, so the arithmetic knows nothing of files or display."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from scheme_review.locations import HOME, LIBRARY
from scheme_review.valuation.models import MODELS

ARITHMETIC = ["valuation", "analysis", "pricing"]
LAYERS = [
    *("review", *ARITHMETIC, "locations", "loading", "records", "findings", "exhibits", "sections"),
    *("notebook", "running", "report", "workbook", "pack", "yearly", "selecting", "commands"),
]
INPUT_AND_DISPLAY = {"pathlib", "os", "csv", "json", "matplotlib", "IPython", "jinja2"}


def files_of(part):
    return [*LIBRARY.glob(f"{part}.py"), *(LIBRARY / part).rglob("*.py")]


def nodes_of(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports_in(path):
    """The dotted names that a module imports, anywhere in it."""
    names = set()
    for node in nodes_of(path):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path.name} has a relative import"
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return names


def imports_of(part):
    return set().union(*map(imports_in, files_of(part)))


def parts_used(part):
    names = {name.split(".")[1] for name in imports_of(part) if name.startswith("scheme_review.")}
    return names - {part, "__version__"}


def test_every_part_of_the_library_is_a_layer_on_the_design_page():
    parts = {
        path.relative_to(LIBRARY).parts[0].removesuffix(".py") for path in LIBRARY.rglob("*.py")
    }
    assert parts - {"__init__", "__main__"} == set(LAYERS)
    page = (HOME / "docs/design.md").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^\| `(\w+)(?:/|\.py)` \|", page) == LAYERS


@pytest.mark.parametrize("part", LAYERS)
def test_each_layer_imports_only_those_before_it(part):
    assert parts_used(part) <= set(LAYERS[: LAYERS.index(part)])


def test_no_modules_import_each_other_in_a_circle():
    modules = {
        ".".join(path.relative_to(LIBRARY.parent).with_suffix("").parts): path
        for part in LAYERS
        for path in files_of(part)
    }
    graph = {
        name: {each for used in imports_in(path) for each in (used, used.rpartition(".")[0])}
        & set(modules)
        for name, path in modules.items()
    }
    assert len(list(TopologicalSorter(graph).static_order())) == len(modules)


@pytest.mark.parametrize("part", ["review", *ARITHMETIC, "findings"])
def test_the_arithmetic_does_no_input_or_output(part):
    assert not {name.split(".")[0] for name in imports_of(part)} & INPUT_AND_DISPLAY


@pytest.mark.parametrize("part", ["running", "report", "pack"])
def test_nothing_that_writes_a_pack_knows_an_actuarial_method(part):
    assert not parts_used(part) & set(ARITHMETIC)


def test_only_a_models_home_and_its_workbook_formulas_know_its_name():
    # A few result keys and columns of records happen to have the same names.
    apart = (
        "valuation/models/",
        "workbook/live/",
        "analysis/second_opinion/",
        "findings/second_opinion",
        "analysis/experience/claimants",
        "records/",
        "review/records",
        "analysis/movement/expected",
    )
    for path in LIBRARY.rglob("*.py"):
        if not path.relative_to(LIBRARY).as_posix().startswith(apart):
            named = {getattr(node, "attr", None) for node in nodes_of(path)}
            named |= {node.value for node in nodes_of(path) if isinstance(node, ast.Constant)}
            assert not named & set(MODELS), path


def test_each_folder_says_what_belongs_in_it():
    for path in LIBRARY.rglob("__init__.py"):
        assert ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))), path
