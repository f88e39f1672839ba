"""What every notebook starts with."""

from __future__ import annotations

from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from scheme_review.exhibits.charts import LAST_YEAR
from scheme_review.exhibits.show import Show
from scheme_review.exhibits.tables import Column, Line
from scheme_review.loading import load as checking
from scheme_review.loading.contents import digest, file_hashes, review_files
from scheme_review.locations import SAMPLE, default_example, examples, find_review
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.sharing import lend
from scheme_review.sections import Run, chapters
from scheme_review.valuation.valuation import Valuation, value

__all__ = ["LAST_YEAR", "Column", "Line", "start"]


@dataclass(frozen=True)
class Start:
    review: Review
    portfolio: Portfolio
    item: str
    model: str
    show: Show

    @property
    def valuation(self) -> Valuation:
        """The portfolio valued on its basis, by the steps that the valuation appendix shows."""
        return value(self.portfolio)

    @property
    def sections(self) -> set[str]:
        """The names of the sections in this review's report."""
        return {chapter.section.name for chapter in chapters(self.review)}


# Set by a caller that runs a notebook's cells itself, on a review that it holds.
GIVEN: ContextVar[Start | None] = ContextVar("given", default=None)


def start(
    notebook: str, folder: str, portfolio_name: str = "", item: str = "", model_name: str = ""
) -> Start:
    """Open a review for a notebook. Whatever is left blank takes the first choice that fits."""
    if given := GIVEN.get():
        return given
    wanted = Run(notebook, portfolio_name, item, model_name)
    for review in _candidates(folder):
        runs = [run for chapter in chapters(review) for run in chapter.runs]
        run = next((run for run in runs if _fits(run, wanted)), None)
        if run or folder:
            run = run or wanted
            own = lend(review)  # So that nothing a notebook does can reach the next.
            portfolio = own.portfolios[run.portfolio] if run.portfolio else own.insured
            return Start(own, portfolio, run.item, run.model, Show(own.description))
    raise LookupError(f"No example has the data for {notebook}. Set `folder` to a review.")


def checked_review(path: Path) -> Review:
    """A kernel reads a review again only if a file has changed."""
    return _read(path.resolve(), digest(file_hashes(path, review_files(path))))


@lru_cache(maxsize=4)
def _read(path: Path, contents: str) -> Review:
    return checking.checked_review(path)


def _candidates(folder: str) -> Iterator[Review]:
    names = [folder] if folder else [default_example(), *examples(), str(SAMPLE)]
    for name in dict.fromkeys(names):
        yield checked_review(find_review(name))


def _fits(run: Run, wanted: Run) -> bool:
    pairs = zip(vars(run).values(), vars(wanted).values(), strict=True)
    return all(not want or have == want for have, want in pairs)
