"""The last pack is the cache: its executed notebooks are reused if nothing behind them changed."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from scheme_review.locations import TEMPLATES
from scheme_review.problems import InputError
from scheme_review.publishing.manifest import Manifest, Sources, read_manifest
from scheme_review.publishing.plan import Job
from scheme_review.reading.contents import digest
from scheme_review.review.review import Review
from scheme_review.yearly.sign_off import carried_over

NOTEBOOK_TEMPLATE = "notebook_exhibit.html.j2"


def calculation(review: Review, sources: Sources) -> str:
    """A hash of all that any standard notebook depends on, apart from its own cells.

    Of the commentary, a notebook may know only which files are last year's, unedited.
    """
    inputs = {k: h for k, h in sources["inputs"].items() if not k.startswith("commentary/")}
    used = _drawn_on(NOTEBOOK_TEMPLATE, sources["templates"])
    templates = {k: h for k, h in sources["templates"].items() if k in used or "fonts/" in k}
    stale = sorted(carried_over(review))
    return digest(inputs, stale, templates, sources["library"], sources["versions"])


def reuse(jobs: Iterable[Job], last: Path, folder: Path, sources: Sources, key: str) -> list[Job]:
    """Copy into `folder` what still stands in the pack `last`, and return the jobs left to run.

    An analyst's own notebook could read anything, so it always runs.
    """
    try:
        manifest = read_manifest(last)
    except InputError:
        return list(jobs)

    def stands(job: Job) -> bool:
        name = job.source.name
        same = manifest["notebooks"].get(name) == sources["notebooks"].get(name)
        return not job.own and same and manifest["calculation"] == key

    return [
        job for job in jobs if not (stands(job) and copy_unaltered(job, last, manifest, folder))
    ]


def copy_unaltered(job: Job, pack: Path, manifest: Manifest, folder: Path) -> bool:
    """Copy an executed notebook out of a pack, unless it has changed since it was built."""
    name, content = f"notebooks/{job.file}", b""
    with suppress(OSError):
        content = (pack / name).read_bytes()
    if hashlib.sha256(content).hexdigest() != manifest["outputs"].get(name):
        return False
    (folder / job.file).write_bytes(content)
    return True


def _drawn_on(template: str, names: Iterable[str]) -> set[str]:
    """A template, and every other that it names, however indirectly."""
    found = [template]
    for name in found:
        text = (TEMPLATES / name).read_bytes()
        found += [other for other in names if other not in found and other.encode() in text]
    return set(found)
