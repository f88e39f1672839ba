"""Build a review's pack."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from scheme_review.loading.folder import salvage_folder
from scheme_review.loading.load import require_aggregated
from scheme_review.locations import find_review
from scheme_review.pack.assemble import FORMATS, Assembly, begin, chosen_formats, finish
from scheme_review.pack.cache import cache_in, calculation
from scheme_review.pack.manifest import fingerprint
from scheme_review.pack.pack import (
    clear_killed_builds,
    default_out,
    keep_failed,
    put_in_place,
    require_replaceable,
    staging,
)
from scheme_review.review.problems import InputError, Problem
from scheme_review.running.executed import gather_figures
from scheme_review.running.failure import BuildError, NotebookError


@dataclass(frozen=True)
class Built:
    """A finished pack. `warnings` are about the inputs, and `notices` about what it leaves out."""

    folder: Path
    figures: dict[str, float]
    fingerprint: str
    warnings: tuple[Problem, ...]
    notices: tuple[str, ...]
    ran: int
    reused: int


def build(
    review: str | Path,
    out: str | Path | None = None,
    *,
    formats: Collection[str] | None = None,
    only: str | None = None,
    allow_own_sections: bool = False,
    progress: bool = False,
) -> Built:
    """Build the pack of a review, given its folder or an example's name.

    The arguments are those of the `build` command. Bad input raises `InputError`. Whatever goes
    wrong, the last pack at `out` is left as it was.
    """
    folder = find_review(review)
    wanted, notes = _formats(formats)
    shown = Path(out or default_out(folder, salvage_folder(folder).description.year))
    out = shown.resolve()
    require_aggregated(folder)  # The copy that is checked below has no records.
    clear_killed_builds(out)
    require_replaceable(shown, folder)
    with staging(out) as pack:
        assembly = begin(folder, pack, only)
        if not allow_own_sections:
            _refuse_own_sections(assembly)
        cache, sources = cache_in(out), assembly.sources
        key = calculation(assembly.review, sources)
        jobs = [job for job in assembly.jobs if not cache.take_notebook(job, sources, key, pack)]
        try:
            assembly.run(jobs, progress)
        except NotebookError as error:
            kept = keep_failed(pack, out, error.name, error.text)
            raise BuildError(f"{error}\nOpen it at {kept}") from None
        figures, notices = finish(assembly, wanted, cache)
        require_replaceable(shown, folder)
        put_in_place(pack, out)
    return Built(
        shown,
        figures,
        fingerprint(sources),
        assembly.review.warnings,
        (*notices, *notes),
        ran=len(jobs),
        reused=len(assembly.jobs) - len(jobs),
    )


def figures_of(folder: Path) -> dict[str, float]:
    """The figures of a review's standard sections. Nothing is kept."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as pack:
        assembly = begin(folder, Path(pack))
        ours = [job for job in assembly.jobs if not job.own]
        assembly.run(ours)
        return gather_figures(assembly.executed(ours))


def _formats(asked: Collection[str] | None) -> tuple[list[str], list[str]]:
    """Typst is not made for every kind of machine, and the rest of a pack does not need it."""
    formats = chosen_formats(FORMATS if asked is None else asked)
    if "pdf" not in formats or find_spec("typst"):
        return formats, []
    lacking = "The PDF cannot be written, because the typst package is not installed."
    if asked is not None:
        raise BuildError(lacking)
    return [name for name in formats if name != "pdf"], [lacking]


def _refuse_own_sections(assembly: Assembly) -> None:
    message = (
        "This notebook is code from the review folder. If you trust it, build with "
        "--allow-own-sections. Otherwise list it in without_sections."
    )
    if own := [job.run.name for job in assembly.jobs if job.own]:
        raise InputError(*(Problem("review.yml", f"own_sections.{name}", message) for name in own))
