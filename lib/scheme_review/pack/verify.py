"""Prove a pack: check its files against the manifest, then rebuild it and compare."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from scheme_review.loading.contents import file_hash
from scheme_review.pack.cache import Cache
from scheme_review.pack.manifest import (
    MANIFEST,
    Manifest,
    as_built,
    differing_software,
    files_in,
    listed_files,
    read_figures,
    read_manifest,
)
from scheme_review.pack.plain_text import under
from scheme_review.pack.writing import Draft, begin, chosen_formats, finish
from scheme_review.review.problems import InputError
from scheme_review.review.review import Review
from scheme_review.running.outputs import agree, gather_figures
from scheme_review.running.pool import Pool

ROUNDING = 1e-6
GITS_OWN = (".git", ".gitattributes", ".gitignore")


@dataclass
class Verdict:
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @property
    def lines(self) -> list[str]:
        return [*self.notes, *(list(under("Not verified:", self.faults)) or ["Verified."])]


def verdict_on(out: Path, load: Callable[[Path], Review], progress: bool = False) -> Verdict:
    """Only this installation's notebooks are run, never code from the pack."""
    manifest, verdict = read_manifest(out), Verdict()
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        given, rebuilt = Path(scratch, "given"), Path(scratch, "rebuilt")
        _check_and_copy(out, given, manifest, verdict)
        try:
            draft = begin(load(given / "inputs"), given / "inputs", rebuilt, manifest["only"])
            _rebuild(draft, given, manifest, verdict, progress)
        except InputError as error:
            faults = (f"It cannot be rebuilt: {problem}" for problem in error.problems)
            verdict.faults += [fault.replace(str(given), str(out)) for fault in faults]
    return verdict


def _check_and_copy(out: Path, copy: Path, manifest: Manifest, verdict: Verdict) -> None:
    """Copy the pack with the line endings that it was built with, and note each file that differs.

    Only files that are found in the pack are opened, whatever paths the manifest gives.
    """
    listed, converted = listed_files(manifest), 0
    present = {name for name in files_in(out) if name.partition("/")[0] not in GITS_OWN}
    for name in sorted({*listed, *present} - {MANIFEST}):
        path = out / name
        plain = name in present and not path.is_symlink() and path.is_file()
        content = as_built(path, listed.get(name)) if plain else None
        if name not in present:
            verdict.faults.append(f"{name} is missing.")
        elif content is None:
            verdict.faults.append(f"{name} has been {'altered' if name in listed else 'added'}.")
        elif len(content) != path.stat().st_size:
            converted += 1
        if plain:
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            (copy / name).write_bytes(path.read_bytes() if content is None else content)
    copy.mkdir(exist_ok=True)
    (copy / MANIFEST).write_bytes((out / MANIFEST).read_bytes().replace(b"\r\n", b"\n"))
    if converted:
        verdict.notes.append(
            f"In {converted:,} of the files only the line endings differ, as git leaves them, so "
            "they are read as they were built. To stop git doing this, put '* -text' in the "
            "repository's .gitattributes."
        )
    if not verdict.faults:
        verdict.notes.append(f"All {len(listed)} files match the manifest.")


def _rebuild(draft: Draft, out: Path, manifest: Manifest, verdict: Verdict, progress: bool) -> None:
    own = [job for job in draft.jobs if job.own]
    for job in own:
        verdict.notes.append(
            f"The review's own section {job.run.name} was not run. It is checked by hash alone."
        )
    lost = [
        job for job in own if not Cache(out, manifest).take(f"notebooks/{job.file}", draft.pack)
    ]
    Pool().run([job for job in draft.jobs if not job.own], draft.notebooks, progress)
    figures = gather_figures(draft.executed([job for job in draft.jobs if job not in lost]))
    software = differing_software(manifest, draft.sources)
    verdict.notes += under(
        "The pack was built with other software (its own first), so figures are compared to "
        "rounding, and the documents by the manifest alone:",
        software,
    )
    given = read_figures(out)
    verdict.faults += _differing_figures(given, figures, exactly=not software)
    if software and (new := len(figures.keys() - given.keys())):
        verdict.notes.append(f"This version gives {new:,} figures that the pack does not have.")
    if verdict.faults:
        return
    verdict.notes.append(f"Rebuilt from its own inputs: all {len(given):,} figures agree.")
    if not software:
        # A manifest can be rewritten to match a forged file. A rebuild cannot.
        finish(draft, chosen_formats(manifest["formats"]), Cache())
        verdict.faults += _differing_files(out, draft.pack)
        if not verdict.faults:
            verdict.notes.append(f"Every file is identical. Fingerprint {manifest['fingerprint']}.")


def _differing_figures(
    given: dict[str, float], rebuilt: dict[str, float], exactly: bool
) -> Iterator[str]:
    for key, value in given.items():
        if key not in rebuilt:
            yield f"{key} is in the pack, but not in the rebuild."
        elif not agree(value, rebuilt[key]) and (
            exactly or not math.isclose(value, rebuilt[key], rel_tol=ROUNDING)
        ):
            yield f"{key} is {value!r} in the pack, but {rebuilt[key]!r} when rebuilt."
    if exactly:
        yield from (f"{key} is missing from the pack." for key in rebuilt if key not in given)


def _differing_files(out: Path, rebuilt: Path) -> Iterator[str]:
    for name in sorted({*files_in(out), *files_in(rebuilt)}):
        paths = out / name, rebuilt / name
        if not all(map(Path.is_file, paths)) or len(set(map(file_hash, paths))) > 1:
            yield f"{name} is not what these inputs give."
