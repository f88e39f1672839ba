"""Imports run one way, so the arithmetic knows nothing of files or display."""

import ast

import pytest

from scheme_review.locations import LIBRARY

MAY_IMPORT = {
    "review": set(),
    "valuation": {"review"},
    "analysis": {"review", "valuation"},
    "pricing": {"review", "valuation", "analysis"},
}
ARITHMETIC = {"valuation", "analysis", "pricing"}
INPUT_AND_DISPLAY = {"pathlib", "os", "csv", "json", "matplotlib", "IPython", "jinja2"}


def imports_of(part):
    """The dotted names that a module or package imports, anywhere in it."""
    names = set()
    for path in [*LIBRARY.glob(f"{part}.py"), *(LIBRARY / part).rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path.name} has a relative import"
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
    assert names
    return names


def parts_used(part):
    return {
        name.split(".")[1] for name in imports_of(part) if name.startswith("scheme_review.")
    } - {part}


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_each_layer_imports_only_those_below_it(part):
    assert parts_used(part) <= MAY_IMPORT[part]


@pytest.mark.parametrize("part", sorted(ARITHMETIC | {"review"}))
def test_the_arithmetic_does_no_input_or_output(part):
    assert not {name.split(".")[0] for name in imports_of(part)} & INPUT_AND_DISPLAY


@pytest.mark.parametrize("part", ["running", "report", "pack"])
def test_nothing_that_writes_a_pack_knows_an_actuarial_method(part):
    assert not parts_used(part) & ARITHMETIC
