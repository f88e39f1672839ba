"""Executed notebooks as plain data: their text, their exhibits and their figures."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from scheme_review.exhibits.exhibit import MEDIA_TYPE, Exhibit
from scheme_review.running.failure import BuildError

Notebook = dict[str, Any]


def notebook_text(notebook: Notebook) -> str:
    """The order of keys is kept, because it is the order of an exhibit's figures."""
    return json.dumps(notebook, ensure_ascii=False, separators=(",", ":")) + "\n"


def read_notebook(path: Path) -> Notebook:
    return json.loads(path.read_bytes())


def exhibits(notebook: Notebook) -> Iterator[tuple[int, Mapping[str, Any], Exhibit]]:
    """Each exhibit, after its cell's number, as the workings give it, and the cell."""
    for number, cell in enumerate(notebook["cells"], 1):
        for output in cell.get("outputs", ()):
            if exhibit := output.get("data", {}).get(MEDIA_TYPE):
                yield number, cell, exhibit


def gather_figures(notebooks: Mapping[str, Notebook]) -> dict[str, float]:
    """Every figure by key. Cells that give the same key must agree."""
    first: dict[str, tuple[float, str]] = {}
    clashes = []
    for name, notebook in notebooks.items():
        for number, _, exhibit in exhibits(notebook):
            for key, figure in exhibit["figures"].items():
                value, place = figure["value"], f"{name}, cell {number}"
                known, source = first.setdefault(key, (value, place))
                if not agree(known, value):
                    clashes.append(f"{key} is {known!r} in {source}, but {value!r} in {place}.")
    if clashes:
        raise BuildError("\n".join(["Two cells give one key different values.", *clashes]))
    return {key: value for key, (value, _) in sorted(first.items())}


def agree(one: float, other: float) -> bool:
    """Equal but for the noise of floating-point arithmetic."""
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-6)
