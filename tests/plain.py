"""Run the notebooks' cells in this process, which is much quicker than a build."""

import json
import shutil
from functools import cache
from unittest import mock

from scheme_review.exhibits.exhibit import MEDIA_TYPE
from scheme_review.loading.load import checked_review
from scheme_review.locations import NOTEBOOKS, find_review
from scheme_review.sections import chapters


@cache
def example(name):
    return checked_review(find_review(name))


def copy_of(name, folder):
    """A copy of an example, to alter."""
    return shutil.copytree(find_review(name), folder / "review")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def run_cells(run, folder, review=None):
    """The exhibits that one run of a notebook shows. Passing the `review` saves reading it."""
    shown, names = [], {}
    parameters = {"portfolio_name": run.portfolio, "item": run.item, "model_name": run.model}
    notebook = json.loads((NOTEBOOKS / f"{run.notebook}.ipynb").read_text(encoding="utf-8"))

    def display(bundle, raw):
        shown.append(bundle[MEDIA_TYPE])

    with (
        mock.patch("scheme_review.exhibits.show.display", display),
        mock.patch("scheme_review.notebook.checked_review", lambda path: review or example(path)),
    ):
        for number, cell in enumerate(notebook["cells"], 1):
            if cell["cell_type"] == "code":
                exec(compile("".join(cell["source"]), f"{run.name}, cell {number}", "exec"), names)
            if "parameters" in cell["metadata"].get("tags", ()):
                names |= parameters | {"folder": str(folder)}
    return shown


def exhibits_of(folder, *sections):
    """Every exhibit of a review's sections (by default all of them), in order."""
    review = checked_review(find_review(folder))
    chosen = [c for c in chapters(review) if not sections or c.section.name in sections]
    return [e for chapter in chosen for run in chapter.runs for e in run_cells(run, folder, review)]


def figures_of(folder, *sections):
    exhibits = exhibits_of(folder, *sections)
    return {key: figure["value"] for e in exhibits for key, figure in e["figures"].items()}
