"""Everything that can be found wrong with a review before a notebook runs."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from scheme_review.loading.checks.sign_off import unfinished
from scheme_review.loading.contents import review_files
from scheme_review.loading.folder import Folder, read_review, salvage_folder
from scheme_review.loading.load import checked_review
from scheme_review.locations import find_review
from scheme_review.report.commentary import check_commentary
from scheme_review.report.cover import read_logo
from scheme_review.review.description import Description
from scheme_review.review.problems import Findings, InputError, Problem
from scheme_review.review.review import Review

Fault = tuple[list[str | int], str]


def check(review: str | Path) -> tuple[Problem, ...]:
    """Check a review's inputs, given its folder or an example's name, and return the warnings.

    Raises `InputError`, listing every problem, if the review could not be built.
    """
    return publishable_review(find_review(review)).warnings


def publishable_review(folder: Path) -> Review:
    """The checked review, if its commentary, sections and sign-off are also in order."""
    files = review_files(folder)
    opened = salvage_folder(folder, files)
    description, findings = opened.description, Findings()
    faults = list(_file_faults(description, folder, files))
    findings.errors += [opened.settings["review"].problem(*fault) for fault in faults]
    if not faults:
        with findings.collecting():
            read_logo(description, folder)
    try:
        review = checked_review(folder)
    except InputError as error:
        raise InputError(*findings.errors, *error.problems, *_early_commentary(opened)) from None
    findings.errors += _early_commentary(opened) if faults else check_commentary(review)
    if description.status == "final":
        findings.errors += map(_blocks_final, unfinished(review, folder))
    findings.stop_on_errors()
    return review


def _early_commentary(opened: Folder) -> list[Problem]:
    """The commentary's problems, if a faulty review is whole enough to say what its keys are."""
    try:
        return check_commentary(read_review(opened))
    except (InputError, LookupError, ValueError, TypeError, AttributeError, ArithmeticError):
        return []


def _blocks_final(problem: Problem) -> Problem:
    return Problem(problem.file, problem.place, f"Not ready to be final. {problem.message}")


def _file_faults(description: Description, folder: Path, files: list[str]) -> Iterator[Fault]:
    """A setting may name only a file that goes into the pack."""

    def absent(name: str) -> str:
        if PurePosixPath(name).as_posix() in files:
            return ""
        return f"'{name}' is not a file of this review. Give its path within the folder, using /."

    if description.brand.logo and (fault := absent(description.brand.logo)):
        yield ["brand", "logo"], fault
    for name, own in description.own_sections.items():
        if fault := absent(own.notebook) or _notebook_fault(folder / own.notebook):
            yield ["own_sections", name, "notebook"], fault


def _notebook_fault(path: Path) -> str:
    try:
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        tagged = [
            "".join(c["source"]) for c in cells if "parameters" in c["metadata"].get("tags", ())
        ]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return "This file is not a Jupyter notebook. Save it again from JupyterLab."
    if not tagged or not re.search(r"^folder\s*[:=]", tagged[0], re.MULTILINE):
        return "The notebook needs a cell tagged 'parameters' with the line: folder = \"\""
    return ""
