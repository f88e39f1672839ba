"""A build from first to last: read the review, run what the last pack lacks, and replace it."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from scheme_review.loading.contents import file_hashes, review_files
from scheme_review.loading.load import checked_review
from scheme_review.pack import placing
from scheme_review.pack.cache import cache_in, calculation
from scheme_review.pack.manifest import fingerprint
from scheme_review.pack.writing import FORMATS, Draft, begin, chosen_formats, finish
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review
from scheme_review.running.failure import BuildError, NotebookError
from scheme_review.running.outputs import gather_figures
from scheme_review.running.pool import Pool


@dataclass(frozen=True)
class Request:
    folder: Path
    out: str | Path | None
    formats: Collection[str] | None
    only: str | None
    allow_own_sections: bool
    progress: bool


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


def build_pack(request: Request, load: Callable[[Path], Review], pool: Pool) -> Built:
    folder = request.folder
    formats, notes = _formats(request.formats)
    if request.out:  # A place inside the review would otherwise be read as part of it.
        placing.require_replaceable(Path(request.out), folder)
    as_read = file_hashes(folder, review_files(folder))
    review = load(folder)
    shown = Path(request.out or placing.default_out(folder, review.year))
    out = shown.resolve()
    placing.clear_killed_builds(out)
    placing.require_replaceable(shown, folder)
    with placing.staging(out) as pack:
        draft = begin(review, folder, pack, request.only)
        _refuse_files_saved_meanwhile(draft, as_read)
        if not request.allow_own_sections:
            _refuse_own_sections(draft)
        cache, sources = cache_in(out), draft.sources
        key = calculation(review, sources)
        jobs = [job for job in draft.jobs if not cache.take_notebook(job, sources, key, pack)]
        try:
            pool.run(jobs, draft.notebooks, request.progress)
        except NotebookError as error:
            kept = placing.keep_failed(pack, out, error.name, error.text)
            raise BuildError(f"{error}\nOpen it at {kept}") from None
        figures, notices = finish(draft, formats, cache)
        placing.require_replaceable(shown, folder)
        placing.put_in_place(pack, out)
    return Built(
        shown,
        figures,
        fingerprint(sources),
        (*review.warnings, *review.origins.notices),
        (*notices, *notes),
        ran=len(jobs),
        reused=len(draft.jobs) - len(jobs),
    )


def figures_of(folder: Path) -> dict[str, float]:
    """The figures of a review's standard sections. Nothing is kept."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as pack:
        draft = begin(checked_review(folder), folder, Path(pack))
        ours = [job for job in draft.jobs if not job.own]
        Pool().run(ours, draft.notebooks)
        return gather_figures(draft.executed(ours))


def _formats(asked: Collection[str] | None) -> tuple[list[str], list[str]]:
    """Typst is not made for every kind of machine, and the rest of a pack does not need it."""
    formats = chosen_formats(FORMATS if asked is None else asked)
    if "pdf" not in formats or find_spec("typst"):
        return formats, []
    lacking = "The PDF cannot be written, because the typst package is not installed."
    if asked is not None:
        raise BuildError(lacking)
    return [name for name in formats if name != "pdf"], [lacking]


def _refuse_files_saved_meanwhile(draft: Draft, as_read: dict[str, str]) -> None:
    """The notebooks read the pack's copy, which must be the review that was checked."""
    if saved := [name for name, h in draft.sources["inputs"].items() if as_read.get(name) != h]:
        raise BuildError(f"{saved[0]} was saved while the review was being read. Build again.")


def _refuse_own_sections(draft: Draft) -> None:
    message = (
        "This notebook is code from the review folder. If you trust it, build with "
        "--allow-own-sections. Otherwise list it in without_sections."
    )
    if own := [job.run.name for job in draft.jobs if job.own]:
        raise InputError(*(Problem("review.yml", f"own_sections.{name}", message) for name in own))
