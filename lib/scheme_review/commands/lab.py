"""Working copies of the notebooks, set to one review, for JupyterLab."""

from __future__ import annotations

import json
import re
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from scheme_review.commands.check import publishable_review
from scheme_review.loading.contents import file_hash
from scheme_review.pack.manifest import write_json
from scheme_review.pack.placing import default_out
from scheme_review.review.problems import InputError, Problem
from scheme_review.running.failure import BuildError
from scheme_review.running.outputs import read_notebook
from scheme_review.running.plan import Job, jobs_of, planned_chapters

AS_WRITTEN = ".as-written.json"


def working_copies(folder: Path) -> tuple[Path, list[str]]:
    """Write a copy for each run, and return their folder and lines to print.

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
    write_json(copies / AS_WRITTEN, written)
    return copies, [*kept, f"The working copies are in {copies}. Builds do not use them."]


def open_lab(copies: Path, options: Sequence[str]) -> None:
    """Returns when JupyterLab stops. Ctrl+C is JupyterLab's to answer."""
    command = [sys.executable, "-P", "-m", "jupyterlab", *options]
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
