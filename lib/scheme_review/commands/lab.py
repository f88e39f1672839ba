"""Working copies of the notebooks, set to one review, for JupyterLab."""

from __future__ import annotations

import json
import re
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Any

from scheme_review.commands.check import publishable_review
from scheme_review.findings.words import long_date
from scheme_review.loading.contents import file_hash
from scheme_review.pack.manifest import write_json
from scheme_review.pack.placing import default_out
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review
from scheme_review.running.failure import BuildError
from scheme_review.running.outputs import read_notebook
from scheme_review.running.plan import Job, jobs_of, planned_chapters
from scheme_review.sections import Run

AS_WRITTEN = ".as-written.json"
CONTENTS = "00-contents.ipynb"  # No section's name starts with a digit.
LONGEST_LINE = 170


def working_copies(folder: Path) -> tuple[Path, list[str]]:
    """Write a copy for each run and a contents page. Return their folder and lines to print.

    A copy is brought up to date only while it is just as it was written, so no edit is lost.
    """
    review = publishable_review(folder)
    pack = default_out(folder, review.year)
    copies = pack.with_name(f"{pack.name}.lab")
    if copies.resolve().is_relative_to(folder.resolve()):
        raise InputError(Problem(str(copies), "", "This is inside the review. Run lab elsewhere."))
    copies.mkdir(parents=True, exist_ok=True)
    written, kept = {}, []
    with suppress(OSError, ValueError):
        written = json.loads((copies / AS_WRITTEN).read_bytes())
    for job in jobs_of(review, folder, planned_chapters(review)):
        path = copies / job.file
        if path.exists() and file_hash(path) != written.get(job.file):
            kept.append(f"Kept your {job.file} as it is. Delete it to get a fresh copy.")
        else:
            _write_copy(job, folder.resolve(), path)
            written[job.file] = file_hash(path)
    write_json(copies / CONTENTS, _contents(review, folder))
    write_json(copies / AS_WRITTEN, written)
    return copies, [*kept, f"The working copies are in {copies}. Builds do not use them."]


def open_lab(copies: Path, options: Sequence[str]) -> None:
    """Returns when JupyterLab stops. Ctrl+C is JupyterLab's to answer."""
    first_page = f"--LabApp.default_url=/lab/tree/{CONTENTS}"
    command = [sys.executable, "-P", "-m", "jupyterlab", first_page, *options]
    with subprocess.Popen(command, cwd=copies) as lab:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda *_: lab.terminate())
    if lab.returncode:
        raise BuildError("JupyterLab stopped with an error, which is shown above.")


def _write_copy(job: Job, folder: Path, path: Path) -> None:
    notebook = read_notebook(job.source)
    cell = next(c for c in notebook["cells"] if "parameters" in c["metadata"].get("tags", ()))
    parameters = job.parameters | {"folder": str(folder)}
    others = [
        line
        for line in "".join(cell["source"]).splitlines()
        if re.split(r"\W", line)[0] not in parameters
    ]
    cell["source"] = "\n".join([*(f"{name} = {v!r}" for name, v in parameters.items()), *others])
    path.write_bytes(json.dumps(notebook, indent=1).encode())


def _contents(review: Review, folder: Path) -> dict[str, Any]:
    """A notebook, because JupyterLab would open a Markdown file as text."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    text = "\n".join(_contents_lines(review, folder))
    cell = {"cell_type": "markdown", "id": "contents", "metadata": {}, "source": text}
    return {"cells": [cell], "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}


def _contents_lines(review: Review, folder: Path) -> Iterator[str]:
    yield f"# {_as_text(review.description.scheme)}"
    yield (
        f"\nThe notebooks for {long_date(review.description.valuation_date)}, in the order of the "
        "report. Each runs on its own. This page is written afresh each time."
    )
    for appendix, chapters in groupby(planned_chapters(review), lambda c: c.section.appendix):
        yield f"\n## {'Appendices' if appendix else 'The report'}\n"
        for chapter in chapters:
            jobs, title = jobs_of(review, folder, [chapter]), _as_text(chapter.title)
            if len(jobs) == 1:
                yield f"- **[{title}]({jobs[0].file})**: {_opening(jobs[0])[1]}"
                continue
            yield f"- **{title}**"
            for job in jobs:
                heading, line = _opening(job)
                name = _as_text(_run_title(review, job.run, heading))
                yield f"    - [{name}]({job.file}): {line}"


def _run_title(review: Review, run: Run, heading: str) -> str:
    portfolio = review.portfolios[run.portfolio]
    if run.model:
        model = portfolio.basis.groups[run.item].models[run.model]
        return f"{portfolio.groups[run.item]}, {model.title}"
    if run.notebook == "claim_numbers":
        return f"{portfolio.kinds[run.item]} reported"
    return f"{portfolio.groups[run.item]}, blend" if run.item else heading


def _opening(job: Job) -> tuple[str, str]:
    """A notebook's heading, and as many of its first sentences as fit on a line or two."""
    cells = [c for c in read_notebook(job.source)["cells"] if c["cell_type"] == "markdown"]
    blocks = "".join(cells[0]["source"]).split("\n\n") if cells else []
    heading = next((block.strip("# \n") for block in blocks if block.startswith("#")), "")
    words = next((block for block in blocks if block.strip() and block[0] != "#"), "")
    line, *others = re.split(r"(?<=[.?]) ", " ".join(words.split()))
    while others and len(line + others[0]) < LONGEST_LINE:
        line += f" {others.pop(0)}"
    return heading, (_as_text(line) or "The review's own section.") if job.own else line


def _as_text(words: str) -> str:
    """As entities, which neither Markdown nor its mathematics will act on."""
    return re.sub(r"[^\w ,.:()-]|_", lambda mark: f"&#{ord(mark[0])};", words)
