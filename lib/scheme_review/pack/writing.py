"""A pack's files: the copy of the inputs, and all that follows from the executed notebooks."""

from __future__ import annotations

import shutil
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from scheme_review.loading.contents import digest, file_hashes
from scheme_review.pack.cache import Cache, calculation
from scheme_review.pack.manifest import (
    FORMAT,
    MANIFEST,
    PRODUCT,
    RESULTS,
    WORKBOOK,
    Manifest,
    Sources,
    files_in,
    fingerprint,
    sources_of,
    write_json,
)
from scheme_review.pack.table_files import write_table_files
from scheme_review.report.document import Report
from scheme_review.report.stitch import stitch
from scheme_review.review.problems import InputError, Problem, suggestion
from scheme_review.review.review import Review
from scheme_review.running.outputs import Notebook, gather_figures, read_notebook
from scheme_review.running.plan import Job, jobs_of, planned_chapters
from scheme_review.sections import Chapter

FORMATS = ("html", "pdf", "xlsx", "json")


@dataclass(frozen=True)
class Draft:
    """A pack in the making, in the folder `pack`."""

    pack: Path
    review: Review
    only: str | None
    chapters: list[Chapter]
    jobs: list[Job]
    sources: Sources

    @property
    def notebooks(self) -> Path:
        return self.pack / "notebooks"

    def executed(self, jobs: Sequence[Job]) -> dict[str, Notebook]:
        """Always read from the files, so that fresh and reused notebooks cannot differ."""
        return {job.run.name: read_notebook(self.notebooks / job.file) for job in jobs}


def begin(review: Review, folder: Path, pack: Path, only: str | None = None) -> Draft:
    """Copy a review's files from its folder into an empty pack, and plan the runs."""
    if only and review.description.status == "final":
        message = "A final review is built whole. Leave out --only, or set status: draft."
        raise InputError(Problem("review.yml", "status", message))
    chapters = planned_chapters(review, only)
    inputs = pack / "inputs"
    for name in review.origins.packed:
        (inputs / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(folder / name, inputs / name)
    (pack / "notebooks").mkdir()
    return Draft(
        pack, review, only, chapters, jobs_of(review, inputs, chapters), sources_of(inputs)
    )


def chosen_formats(names: Collection[str]) -> list[str]:
    if unknown := [name for name in names if name not in FORMATS]:
        hints = (f"There is no format '{name}'. {suggestion(name, FORMATS)}" for name in unknown)
        raise InputError(*(Problem("--format", "", hint) for hint in hints))
    return [name for name in FORMATS if name in names or name == "json"]


def finish(draft: Draft, formats: list[str], cache: Cache) -> tuple[dict[str, float], list[str]]:
    """Write the results, documents and manifest. Returns the figures and the report's notices."""
    pack, review, sources = draft.pack, draft.review, draft.sources
    notebooks = draft.executed(draft.jobs)
    figures = gather_figures(notebooks)
    write_json(pack / RESULTS, {"format": FORMAT, "figures": figures})
    write_table_files(pack, notebooks.values())
    executed = [(c, [(run, notebooks[run.name]) for run in c.runs]) for c in draft.chapters]
    report = stitch(review, pack / "inputs", executed, fingerprint(sources), only=draft.only)
    keys = {"notebooks": calculation(review, sources)}
    keys["workbook"] = digest(keys["notebooks"], report.tables)
    have_workbook = "xlsx" in formats and cache.take_workbook(keys["workbook"], pack)
    to_write = set(formats) - ({"xlsx"} if have_workbook else set())
    notices = _write_documents(report, review, pack, to_write)
    outputs = [name for name in files_in(pack) if not name.startswith("inputs/")]
    manifest = Manifest(
        format=FORMAT,
        product=PRODUCT,
        fingerprint=fingerprint(sources),
        cache=keys,
        formats=formats,
        only=draft.only,
        outputs=file_hashes(pack, outputs),
        **sources,
    )
    write_json(pack / MANIFEST, manifest)
    return figures, [*report.notices, *notices]


def _write_documents(report: Report, review: Review, pack: Path, formats: set[str]) -> list[str]:
    """Each writer is imported only if it is wanted. Typst works while the others are written."""
    with ThreadPoolExecutor(1) as pool:
        pdf = None
        if "pdf" in formats:
            from scheme_review.report.pdf import write_pdf

            pdf = pool.submit(write_pdf, report, pack / "report.pdf")
        if "html" in formats:
            from scheme_review.report.html import write_report_html, write_workings

            write_report_html(report, pack / "report.html")
            write_workings(report, pack / "workings.html")
        if "xlsx" in formats:
            from scheme_review.workbook.write import write_workbook

            write_workbook(pack / WORKBOOK, review, report.tables)
        return pdf.result() if pdf else []
