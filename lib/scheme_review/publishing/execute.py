"""Run one notebook with papermill, and confirm that every cell ran."""

from __future__ import annotations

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
from papermill.engines import Engine, papermill_engines
from papermill.exceptions import PapermillExecutionError
from papermill.execute import ERROR_MARKER_TAG

from scheme_review.problems import InputError, Problem
from scheme_review.publishing.executed import Notebook, notebook_text
from scheme_review.publishing.failure import BuildError, NotebookError
from scheme_review.publishing.kernel import Kernel

CELL_SECONDS = 900
CELL_SECONDS_SETTING = "SCHEME_REVIEW_CELL_SECONDS"
_ENGINE = "scheme-review"
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


class _KeptKernel(Engine):
    """Papermill's own engine would connect to the kernel afresh for every notebook."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        kernel = options["kernel"]
        client = PapermillNotebookClient(
            nb_man,
            km=kernel.manager,
            timeout=_cell_seconds(),
            iopub_timeout=60,
            record_timing=False,
            coalesce_streams=True,
            force_raise_errors=True,
        )
        client.kc = kernel.client
        options["started"].append(nb_man.nb)
        client.execute()


papermill_engines.register(_ENGINE, _KeptKernel)


def execute(source: Path, name: str, parameters: Mapping[str, str], kernel: Kernel) -> Notebook:
    """The executed notebook, with nothing in it that differs from one run to the next."""
    notebook = nbformat.reads(source.read_text(encoding="utf-8"), as_version=4)
    notebook.metadata = nbformat.from_dict(_METADATA)
    _require_parameters(notebook, source, parameters)
    kernel.ready()
    started: list[NotebookNode] = []
    cause = "The notebook stopped here before its end."
    try:
        papermill.execute_notebook(
            notebook,
            None,
            dict(parameters),
            engine_name=_ENGINE,
            request_save_on_cell_execute=False,
            autosave_cell_every=0,
            progress_bar=False,
            kernel=kernel,
            started=started,
        )
    except PapermillExecutionError as error:
        if error.ename == InputError.__name__:
            raise InputError(*map(_problem, error.evalue.splitlines())) from None
        cause = f"{error.ename}: {error.evalue}"
    except CellTimeoutError:
        cause = (
            f"It was still running after {_cell_seconds()} seconds. "
            f"Set {CELL_SECONDS_SETTING} to allow longer."
        )
    except DeadKernelError:
        cause = "Python died while running it, perhaps for lack of memory."
    if stopped := _first_unfinished(started[0]):
        message = f"Notebook {name} failed at cell {stopped}. {cause}"
        raise NotebookError(message, name, notebook_text(started[0]))
    return _steady(started[0])


def _cell_seconds() -> int:
    given = os.environ.get(CELL_SECONDS_SETTING, "")
    return int(given) if given.isdecimal() else CELL_SECONDS


def _require_parameters(notebook: NotebookNode, source: Path, names: Mapping[str, str]) -> None:
    """Papermill only warns of a parameter that the notebook does not have."""
    cells = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ())]
    declared = re.findall(r"^(\w+)\s*[:=]", cells[0].source if cells else "", re.MULTILINE)
    if unknown := ", ".join(name for name in names if name not in declared):
        raise BuildError(f"{source.name} does not set {unknown} in a cell tagged 'parameters'.")


def _problem(line: str) -> Problem:
    """A kernel hands back only the text of an error."""
    where, _, message = line.partition(": ")
    file, _, place = where.partition(", ")
    return Problem(file, place, message)


def _first_unfinished(notebook: NotebookNode) -> str:
    """Papermill takes `sys.exit(0)` for success, and passes over a cell tagged to be skipped."""
    cells = [cell for cell in notebook.cells if ERROR_MARKER_TAG not in cell.metadata["tags"]]
    for number, cell in enumerate(cells, 1):
        code = cell.source.strip() if cell.cell_type == "code" else ""
        if code and (cell.execution_count is None or cell.metadata.papermill["exception"]):
            return f"{number} ({code.splitlines()[0]})"
    return ""


def _steady(notebook: NotebookNode) -> Notebook:
    """Drop times, random ids, and warnings, which name this machine's folders."""
    parameters = notebook.metadata.papermill["parameters"]
    notebook.metadata = nbformat.from_dict(_METADATA | {"papermill": {"parameters": parameters}})
    for number, cell in enumerate(notebook.cells, 1):
        tags = cell.metadata["tags"]
        cell.id = f"cell-{number}"
        cell.metadata = nbformat.from_dict({"tags": tags} if tags else {})
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = cell.execution_count
    return notebook
