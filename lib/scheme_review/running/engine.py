"""Run one notebook with papermill, and confirm that every cell ran."""

from __future__ import annotations

import json
import logging
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine
from papermill.exceptions import PapermillExecutionError
from papermill.execute import ERROR_MARKER_TAG, raise_for_execution_errors

from scheme_review.exhibits.exhibit import MEDIA_TYPE
from scheme_review.review.problems import InputError, Problem
from scheme_review.running.failure import BuildError, NotebookError
from scheme_review.running.kernel import Kernel
from scheme_review.running.outputs import Notebook, notebook_text
from scheme_review.running.plan import Job

CELL_SECONDS = 900
CELL_SECONDS_SETTING = "SCHEME_REVIEW_CELL_SECONDS"
_SILENT = logging.Logger(__name__, logging.CRITICAL)  # We report each failure ourselves.
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


class _Client(PapermillNotebookClient):
    def output(self, outs: list[Any], msg: Any, display_id: str | None, cell_index: int) -> Any:
        """Take our own exhibits as they come. Checking each against Jupyter's schema is slow."""
        content, hooks = msg["content"], self.output_hook_stack[msg["parent_header"].get("msg_id")]
        ours = msg["msg_type"] == "display_data" and MEDIA_TYPE in content["data"]
        if not ours or hooks or display_id or self.clear_before_next_output:
            return super().output(outs, msg, display_id, cell_index)
        shown = {"metadata": content["metadata"], "data": content["data"]}
        outs.append(NotebookNode(output_type="display_data", **shown))
        return outs[-1]


class _KeptKernel(Engine):
    """Papermill's own engine would connect to the kernel afresh for every notebook."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        kernel = options["kernel"]
        client = _Client(
            nb_man,
            km=kernel.manager,
            timeout=_cell_seconds(),
            iopub_timeout=60,
            record_timing=False,
            coalesce_streams=True,
            force_raise_errors=True,
            skip_cells_with_tag="",
            log=_SILENT,
        )
        client.kc = kernel.client
        client.reset_execution_trackers()
        client.papermill_execute_cells()


def run_job(job: Job, folder: Path, kernel: Kernel) -> None:
    """Write the executed notebook into `folder`, which is also where it runs."""
    notebook = execute(job.source, job.run.name, job.parameters, kernel, folder)
    (folder / job.file).write_bytes(notebook_text(notebook).encode())


def execute(
    source: Path, name: str, parameters: Mapping[str, str], kernel: Kernel, folder: Path
) -> Notebook:
    """The executed notebook, with nothing in it that differs from one run to the next."""
    notebook = nbformat.from_dict(json.loads(source.read_bytes()))
    notebook.metadata = nbformat.from_dict(_METADATA)
    _require_parameters(notebook, source, parameters)
    # In two steps, because in one papermill would format and validate a copy only to discard it.
    notebook = papermill.execute_notebook(notebook, None, dict(parameters), prepare_only=True)
    kernel.ready(folder)
    cause = _run(notebook, kernel)
    cells = [cell for cell in notebook.cells if ERROR_MARKER_TAG not in cell.metadata["tags"]]
    if not cause and all(map(_finished, cells)):
        return _steady(notebook)
    number = max(n for n, cell in enumerate(cells, 1) if cell.metadata.papermill["start_time"])
    line = cells[number - 1].source.strip().partition("\n")[0]
    cause = cause or "The notebook stopped here before its end."
    message = f"Notebook {name} failed at cell {number} ({line}). {cause}"
    raise NotebookError(message, name, notebook_text(notebook))


def _run(notebook: NotebookNode, kernel: Kernel) -> str:
    """Fill in a notebook's outputs. Returns why it failed, if it did."""
    try:
        _KeptKernel.execute_notebook(
            notebook, "python3", progress_bar=False, autosave_cell_every=0, kernel=kernel
        )
        raise_for_execution_errors(notebook, None)
    except PapermillExecutionError as error:
        if error.ename == InputError.__name__:
            raise InputError(*map(_problem, error.evalue.splitlines())) from None
        return f"{error.ename}: {error.evalue}"
    except CellTimeoutError:
        return (
            f"It was still running after {_cell_seconds()} seconds. "
            f"Set {CELL_SECONDS_SETTING} to allow longer."
        )
    except DeadKernelError:
        return "Python died while running it, perhaps for lack of memory."
    return ""


def _cell_seconds() -> int:
    given = os.environ.get(CELL_SECONDS_SETTING, "")
    return int(given) if given.isdecimal() else CELL_SECONDS


def _require_parameters(notebook: NotebookNode, source: Path, names: Mapping[str, str]) -> None:
    """Papermill only warns of a parameter that the notebook does not have."""
    cells = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ())]
    declared = re.findall(r"^(\w+)\s*[:=]", "".join(cells[0].source) if cells else "", re.MULTILINE)
    if unknown := ", ".join(name for name in names if name not in declared):
        raise BuildError(f"{source.name} does not set {unknown} in a cell tagged 'parameters'.")


def _problem(line: str) -> Problem:
    """A kernel hands back only the text of an error."""
    where, _, message = line.partition(": ")
    file, _, place = where.partition(", ")
    return Problem(file, place, message)


def _finished(cell: NotebookNode) -> bool:
    """Papermill takes `sys.exit(0)` for success."""
    blank = cell.cell_type != "code" or not cell.source.strip()
    return blank or (cell.execution_count is not None and not cell.metadata.papermill["exception"])


def _steady(notebook: NotebookNode) -> Notebook:
    """Drop times, random ids, the kernel's running count, and warnings, which name folders."""
    parameters = notebook.metadata.papermill["parameters"]
    notebook.metadata = nbformat.from_dict(_METADATA | {"papermill": {"parameters": parameters}})
    for number, cell in enumerate(notebook.cells, 1):
        tags = cell.metadata["tags"]
        cell.id = f"cell-{number}"
        cell.metadata = nbformat.from_dict({"tags": tags} if tags else {})
    for count, cell in enumerate((c for c in notebook.cells if c.get("execution_count")), 1):
        cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
        for counted in (cell, *(output for output in cell.outputs if "execution_count" in output)):
            counted.execution_count = count
    return notebook
