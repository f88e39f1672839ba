"""What a build will run: the report's chapters, the analyst's own among them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from scheme_review.locations import NOTEBOOKS
from scheme_review.review.problems import InputError, Problem, suggestion
from scheme_review.review.review import Review
from scheme_review.sections import SECTIONS, Chapter, Run, Section, chapters


@dataclass(frozen=True)
class Job:
    """A run, and the notebook that it runs. `own` marks an analyst's notebook."""

    run: Run
    source: Path
    own: bool = False

    @property
    def file(self) -> str:
        return f"{self.run.name}.ipynb"

    @property
    def parameters(self) -> dict[str, str]:
        """The folder is relative, so that a pack's notebooks run wherever the pack is."""
        run = self.run
        given = {"portfolio_name": run.portfolio, "item": run.item, "model_name": run.model}
        return {"folder": "../inputs"} | {name: value for name, value in given.items() if value}


def planned_chapters(review: Review, only: str | None = None) -> list[Chapter]:
    """An analyst's own sections end the main body, or the appendices."""
    own = [
        Chapter(Section(name, given.title, appendix=given.appendix), given.title, "", (Run(name),))
        for name, given in review.description.own_sections.items()
        if name not in review.description.without_sections
    ]
    every = sorted([*chapters(review), *own], key=lambda chapter: chapter.section.appendix)
    if only is None:
        return every
    names = dict.fromkeys(chapter.section.name for chapter in every)
    if only not in names:
        known = any(section.name == only for section in SECTIONS)
        hint = f"It has: {', '.join(names)}." if known else suggestion(only, names)
        raise InputError(Problem("--only", "", f"This review has no section '{only}'. {hint}"))
    return [chapter for chapter in every if chapter.section.name == only]


def jobs_of(review: Review, folder: Path, planned: Iterable[Chapter]) -> list[Job]:
    own = review.description.own_sections
    return [
        Job(run, folder / own[run.notebook].notebook, own=True)
        if chapter.section.name in own
        else Job(run, NOTEBOOKS / f"{run.notebook}.ipynb")
        for chapter in planned
        for run in chapter.runs
    ]
