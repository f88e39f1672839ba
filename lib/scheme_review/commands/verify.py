"""Prove a pack: check its files against the manifest, then rebuild it and compare."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from scheme_review.loading.contents import file_hash
from scheme_review.pack.assemble import Assembly, begin, chosen_formats, finish
from scheme_review.pack.cache import Cache
from scheme_review.pack.manifest import (
    MANIFEST,
    Manifest,
    differing_software,
    files_in,
    listed_files,
    read_figures,
    read_manifest,
)
from scheme_review.pack.plain_text import under
from scheme_review.review.problems import InputError
from scheme_review.running.executed import agree, gather_figures

ROUNDING = 1e-6


@dataclass
class Verdict:
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @property
    def lines(self) -> list[str]:
        return [*self.notes, *(list(under("Not verified:", self.faults)) or ["Verified."])]


def verify(out: Path, progress: bool = False) -> Verdict:
    """Only this installation's notebooks are run, never code from the pack."""
    manifest = read_manifest(out)
    verdict = Verdict(faults=list(_altered(out, manifest)))
    if not verdict.faults:
        verdict.notes.append(f"All {len(listed_files(manifest))} files match the manifest.")
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            assembly = begin(out / "inputs", Path(scratch), manifest["only"])
            _rebuild(assembly, out, manifest, verdict, progress)
        except InputError as error:
            verdict.faults += [f"It cannot be rebuilt: {problem}" for problem in error.problems]
    return verdict


def _altered(out: Path, manifest: Manifest) -> Iterator[str]:
    """Only files that are found in the pack are opened, whatever paths the manifest gives."""
    listed, present = listed_files(manifest), set(files_in(out)) - {MANIFEST}
    for name in sorted({*listed, *present}):
        path = out / name
        if name not in present:
            yield f"{name} is missing."
        elif name not in listed:
            yield f"{name} has been added."
        elif path.is_symlink() or not path.is_file() or file_hash(path) != listed[name]:
            yield f"{name} has been altered."


def _rebuild(
    assembly: Assembly, out: Path, manifest: Manifest, verdict: Verdict, progress: bool
) -> None:
    own = [job for job in assembly.jobs if job.own]
    for job in own:
        verdict.notes.append(
            f"The review's own section {job.run.name} was not run. It is checked by hash alone."
        )
    lost = [
        job for job in own if not Cache(out, manifest).take(f"notebooks/{job.file}", assembly.pack)
    ]
    assembly.run([job for job in assembly.jobs if not job.own], progress)
    figures = gather_figures(assembly.executed([job for job in assembly.jobs if job not in lost]))
    software = differing_software(manifest, assembly.sources)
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
        finish(assembly, chosen_formats(manifest["formats"]), Cache())
        verdict.faults += _differing_files(out, assembly.pack)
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
