"""Trace one figure of a pack to its cell, its formula, and the inputs and settings behind it."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from scheme_review.exhibits.exhibit import Exhibit
from scheme_review.pack.dependence import Behind, behind
from scheme_review.pack.manifest import RESULTS
from scheme_review.pack.opened import OpenedPack, open_pack
from scheme_review.pack.plain_text import number, setting, under
from scheme_review.review.problems import InputError, Problem
from scheme_review.running.outputs import exhibits, read_notebook

WIDEST_SETTING = 110


@dataclass(frozen=True)
class _Source:
    file: str
    cell: int
    code: str
    exhibit: Exhibit

    def __str__(self) -> str:
        return f"notebooks/{self.file}, cell {self.cell}"


def explain(out: Path, key: str) -> list[str]:
    """Lines to print."""
    pack = open_pack(out)
    if key not in pack.figures:
        raise InputError(Problem(str(out / RESULTS), "", _unknown(key, list(pack.figures))))
    sources = sorted(_sources(out, key), key=lambda source: _how_telling(source, key), reverse=True)
    if not sources:
        raise InputError(Problem(str(out), key, "No notebook gives this figure. Run verify."))
    source, *others = sources
    figure, needs = source.exhibit["figures"][key], behind(key, pack.review)
    value = pack.figures[key]
    return [
        f"{key} = {number(value)} (unrounded, {value!r})",
        f"Meaning: {figure['meaning']}",
        f"Formula: {figure['formula'] or 'as in the code below'}",
        f"Made in: {source}",
        *(f"Also in: {other}" for other in others),
        *under("Beside it", list(_neighbours(source.exhibit, key)), every=False),
        *under("Code", source.code.splitlines()),
        *under("Input files", _files(pack, needs)),
        *under("Settings", list(_settings(pack, needs))),
    ]


def _unknown(key: str, keys: list[str]) -> str:
    begun = [known for known in keys if known.startswith(f"{key}.")]
    near = begun[-8:] or get_close_matches(key, keys, n=5)
    hint = f"Did you mean {', '.join(near)}?" if near else "This file lists every key."
    return f"There is no figure '{key}'. {hint}"


def _sources(out: Path, key: str) -> Iterator[_Source]:
    for path in sorted((out / "notebooks").glob("*.ipynb")):
        try:
            for cell_number, cell, exhibit in exhibits(read_notebook(path)):
                if key in exhibit["figures"]:
                    yield _Source(path.name, cell_number, "".join(cell["source"]), exhibit)
        except (ValueError, LookupError):
            raise InputError(
                Problem(str(path), "", "This is not a notebook. Run verify.")
            ) from None


def _how_telling(source: _Source, key: str) -> tuple[bool, int]:
    """Prefer the cell that works a figure out to one that only quotes it."""
    figures = source.exhibit["figures"]
    return bool(figures[key]["formula"]), len(figures)


def _neighbours(exhibit: Exhibit, key: str) -> Iterator[str]:
    """The other steps of a calculation, or the rest of a table's row, which a formula names."""
    stem, _, row = key.rpartition(".")
    figures = exhibit["figures"]
    across = [other for other in figures if other.endswith(f".{row}") and other != key]
    for other in across or [k for k in figures if k.startswith(f"{stem}.") and k != key]:
        yield f"{other} = {number(figures[other]['value'])}"


def _files(pack: OpenedPack, needs: Behind) -> list[str]:
    def needed(file: str) -> bool:
        name = file.rpartition(".")[0]
        return not file.endswith(".yml") and any(fnmatchcase(name, p) for p in needs.tables)

    files = filter(needed, pack.manifest["inputs"])
    last_year = "prior/review/"
    shown = (last_year if file.startswith(last_year) else file for file in files)
    return [f"inputs/{file}" for file in dict.fromkeys(["review.yml", *shown])]


def _settings(pack: OpenedPack, needs: Behind) -> Iterator[str]:
    for name, file in pack.inputs.settings.items():
        patterns = [pattern.split(".") for pattern in needs.settings]
        wanted = [rest for first, *rest in patterns if name != "review" and first in (name, "*")]
        found = {path: node for rest in wanted for path, node in _matches((), file.document, rest)}
        for path in sorted(found, key=lambda path: file.find(path)[1]):
            value = textwrap.shorten(setting(found[path]), WIDEST_SETTING, placeholder=" ...")
            yield f"inputs/{file.problem(path, value)}"


def _matches(
    path: tuple[str, ...], node: Any, pattern: list[str]
) -> Iterator[tuple[tuple[str, ...], Any]]:
    if not pattern:
        yield path, node
    elif isinstance(node, dict):
        for name, part in node.items():
            if pattern[0] in (str(name), "*"):
                yield from _matches((*path, str(name)), part, pattern[1:])
