"""The notebooks as they are committed."""

import json

import pytest

from plain import run_cells
from scheme_review.locations import NOTEBOOKS
from scheme_review.sections import Run

PATHS = sorted(NOTEBOOKS.glob("*.ipynb"))


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_a_notebook_is_clean_and_easy_to_step_through(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert [cell["metadata"].get("tags") for cell in code].count(["parameters"]) == 1
    for cell in code:
        assert cell["outputs"] == []
        assert len(cell["source"]) <= 20
        assert not any(line.lstrip().startswith("def ") for line in cell["source"])


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_a_notebook_runs_on_its_defaults(path):
    assert run_cells(Run(path.stem), "")
