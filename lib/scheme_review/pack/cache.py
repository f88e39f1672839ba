"""The last pack is the cache: its executed notebooks are reused if nothing behind them changed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from scheme_review.loading.checks.sign_off import carried_over
from scheme_review.loading.contents import digest
from scheme_review.locations import TEMPLATES
from scheme_review.pack.manifest import WORKBOOK, Manifest, Sources, as_built, read_manifest
from scheme_review.review.problems import InputError
from scheme_review.review.review import Review
from scheme_review.running.plan import Job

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


@dataclass(frozen=True)
class Cache:
    """What can be taken from an earlier pack. With no manifest, nothing can."""

    pack: Path = Path()
    manifest: Manifest | None = None

    def take_notebook(self, job: Job, sources: Sources, key: str, into: Path) -> bool:
        """An analyst's own notebook could read anything, so it is never reused."""
        name, last = job.source.name, self.manifest
        if job.own or not last or last["notebooks"].get(name) != sources["notebooks"][name]:
            return False
        return last["cache"].get("notebooks") == key and self.take(f"notebooks/{job.file}", into)

    def take_workbook(self, key: str, into: Path) -> bool:
        stands = self.manifest is not None and self.manifest["cache"].get("workbook") == key
        return stands and self.take(WORKBOOK, into)

    def take(self, name: str, into: Path) -> bool:
        """Copy a file into another pack, unless it has changed since it was built."""
        listed = self.manifest["outputs"].get(name) if self.manifest else None
        if (content := as_built(self.pack / name, listed)) is not None:
            (into / name).write_bytes(content)
        return content is not None


def cache_in(pack: Path) -> Cache:
    try:
        return Cache(pack, read_manifest(pack))
    except InputError:
        return Cache()


def _drawn_on(template: str, names: Iterable[str]) -> set[str]:
    """A template, and every other that it names, however indirectly."""
    found = [template]
    for name in found:
        text = (TEMPLATES / name).read_bytes()
        found += [other for other in names if other not in found and other.encode() in text]
    return set(found)
