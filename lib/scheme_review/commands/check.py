"""Everything that can be found wrong with a review before a notebook runs."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from scheme_review.findings.sign_off import unanswered, unknown_names
from scheme_review.loading.checks.sign_off import unfinished
from scheme_review.loading.folder import salvage_folder
from scheme_review.loading.load import checked
from scheme_review.locations import NOTEBOOKS, find_review
from scheme_review.report.checks import check_report
from scheme_review.report.commentary import check_commentary
from scheme_review.report.cover import read_logo
from scheme_review.review.description import Description
from scheme_review.review.formats import FORMATS, SCALED
from scheme_review.review.problems import Findings, InputError, Problem, suggestion
from scheme_review.review.review import Review
from scheme_review.sections import REPLACEABLE, SECTIONS

Fault = tuple[Sequence[object], str]


def check(review: str | Path) -> tuple[Problem, ...]:
    """Check a review's inputs, given its folder or an example's name, and return the warnings.

    Raises `InputError`, listing every problem, if the review could not be built.
    """
    found = publishable_review(find_review(review))
    return (*found.warnings, *found.origins.notices)


def publishable_review(path: Path) -> Review:
    """The checked review, if its commentary, sections and sign-off are also in order."""
    folder = salvage_folder(path)
    description, findings = folder.description, Findings()
    absent = list(_file_faults(description, path, folder.files))
    faults = [*absent, *_section_faults(description), *_format_faults(description)]
    findings.errors += [folder.settings["review"].problem(*fault) for fault in faults]
    review = None
    with findings.collecting():
        review = checked(folder)
    if review is None or faults:
        with findings.collecting():
            if not absent:
                read_logo(description, path)
        words = Review(description, {}, commentary=folder.commentary)
        raise InputError(*findings.errors, *check_commentary(words, whole=False))
    findings = check_report(review, path)
    findings.errors += [folder.settings["review"].problem(*each) for each in unknown_names(review)]
    if description.status == "final":
        findings.errors += map(_blocks_final, unfinished(review, path))
        if description.format == 1:  # It had no responses, so it is only warned.
            findings.warnings += unanswered(review)
        else:
            findings.errors += map(_blocks_final, unanswered(review))
    findings.stop_on_errors()
    notices = (*review.origins.notices, *findings.warnings)
    return replace(review, origins=replace(review.origins, notices=notices))


def _blocks_final(problem: Problem) -> Problem:
    return Problem(problem.file, problem.place, f"Not ready to be final. {problem.message}")


def _section_faults(description: Description) -> Iterator[Fault]:
    ours = [section.name for section in SECTIONS]
    listed = (
        ("sections", description.sections or (), ours),
        ("without_sections", description.without_sections, [*ours, *description.own_sections]),
    )
    for setting, names, known in listed:
        for place, name in enumerate(names):
            if name in description.own_sections and name not in known:
                yield (setting, place), "An own section is always included. Remove it from here."
            elif name not in known:
                yield (setting, place), f"There is no section '{name}'. {suggestion(name, known)}"
            elif name in names[:place]:
                yield (setting, place), f"'{name}' is listed twice. Remove one."
    for name in description.own_sections:
        if name not in REPLACEABLE and (name in ours or (NOTEBOOKS / f"{name}.ipynb").is_file()):
            yield ("own_sections", name), "A standard section has this name. Choose another."


def _format_faults(description: Description) -> Iterator[Fault]:
    formats = [*FORMATS, *SCALED]
    for name, extra in description.extra_tables.items():
        named = {("format",): extra.format} | {("formats", c): f for c, f in extra.formats.items()}
        for setting, given in named.items():
            if given not in formats:
                message = f"There is no format '{given}'. {suggestion(given, formats)}"
                yield ("extra_tables", name, *setting), message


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
