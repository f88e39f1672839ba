"""Trace one figure of a pack to its cell, its formula, and the inputs and settings behind it."""

from __future__ import annotations

import posixpath
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from scheme_review.exhibits.exhibit import Exhibit
from scheme_review.loading.folder import LAST_YEAR
from scheme_review.pack.manifest import RESULTS
from scheme_review.pack.opened import OpenedPack, open_pack
from scheme_review.pack.plain_text import number, setting, under
from scheme_review.review.origins import Keys
from scheme_review.review.problems import InputError, Problem
from scheme_review.running.outputs import exhibits, read_notebook
from scheme_review.running.plan import jobs_of, planned_chapters
from scheme_review.running.reads import Reads, reads_behind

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
    figure, value = source.exhibit["figures"][key], pack.figures[key]
    reads = _reads(pack, source.file, key)
    return [
        f"{key} = {number(value)} (unrounded, {value!r})",
        f"Meaning: {figure['meaning']}",
        f"Formula: {figure['formula'] or 'as in the code below'}",
        f"Made in: {source}",
        *(f"Also in: {other}" for other in others),
        *under("Beside it", list(_neighbours(source.exhibit, key)), every=False),
        *under("Code", source.code.splitlines()),
        *under("Input files", _files(pack, reads)),
        *under("Settings", list(_settings(pack, reads))),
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


def _reads(pack: OpenedPack, file: str, key: str) -> Reads:
    """Only this installation's notebooks are run. Any other could have read everything."""
    review, origins = pack.review, pack.review.origins
    for job in jobs_of(review, pack.path / "inputs", planned_chapters(review)):
        ours = job.file == file and not job.own
        if ours and (reads := reads_behind(key, pack.figures[key], job, review)):
            return reads
    bases = {name: file.values for name, file in origins.settings.items() if name != "review"}
    settings: set[tuple[str, ...]] = {(name, key) for name in bases for key in bases[name]}
    return Reads(set(origins.tables), settings, review.last_year is not None)


def _files(pack: OpenedPack, reads: Reads) -> list[str]:
    """A file whose figures were moved into another table is listed with its folder's others."""
    tables, folders = pack.review.origins.tables, {posixpath.dirname(t) for t in reads.tables}
    moved = (t for t in tables.keys() - pack.tables().keys() if posixpath.dirname(t) in folders)
    files = {tables[name] for name in (*reads.tables, *moved) if name in tables}
    last_year = [LAST_YEAR] if reads.last_year else []
    return [f"inputs/{file}" for file in ("review.yml", *sorted(files), *last_year)]


def _settings(pack: OpenedPack, reads: Reads) -> Iterator[str]:
    for name, file in pack.review.origins.settings.items():
        wanted = [path[1:] for path in reads.settings if path[0] == name]
        for path, node in _parts((), file.values, wanted):
            value = textwrap.shorten(setting(node), WIDEST_SETTING, placeholder=" ...")
            yield f"inputs/{file.problem(path, value)}"


def _parts(path: Keys, node: Any, wanted: list[Keys]) -> Iterator[tuple[Keys, Any]]:
    """Each wanted setting, in the file's order. One too long for a line is given by its parts."""
    if path in wanted and not (isinstance(node, dict) and len(setting(node)) > WIDEST_SETTING):
        yield path, node
    elif isinstance(node, dict):
        for name, part in node.items():
            if path in wanted:
                yield (*path, name), part
            else:
                yield from _parts((*path, name), part, wanted)
