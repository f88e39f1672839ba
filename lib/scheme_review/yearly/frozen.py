"""Last year's results and expected cash flows, as the tables that go in `prior/`."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from scheme_review.analysis.accounts import development
from scheme_review.analysis.movement.expected import after_triangle
from scheme_review.analysis.movement.reconciliation import reconciled_measure
from scheme_review.loading.contents import review_files
from scheme_review.pack.building import figures_of
from scheme_review.pack.manifest import RESULTS, as_built, listed_files, read_figures, read_manifest
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import value

MEASURES = ("current", "inflated", "discounted")


def last_results(review_folder: Path, pack: Path | None) -> Mapping[str, float]:
    """A whole pack's results as they were reported. Otherwise the notebooks are run for them."""
    if pack is None or (manifest := read_manifest(pack))["only"]:
        return figures_of(review_folder)
    figures, built = read_figures(pack), listed_files(manifest)
    used = [RESULTS, *(f"inputs/{name}" for name in review_files(review_folder))]
    message = "This is not as the build wrote it. Build again, or roll the review folder forward."
    if altered := [name for name in used if as_built(pack / name, built.get(name)) is None]:
        raise InputError(*(Problem(str(pack / name), "", message) for name in altered))
    return figures


def results_table(review: Review, figures: Mapping[str, float]) -> bytes:
    """Every figure at full precision, so that next year starts from exactly this year's end."""
    known = dict(_for_reconciliation(review)) | dict(_for_accounts(review)) | dict(figures)
    return _csv(("key", "value"), sorted((key, float(figure)) for key, figure in known.items()))


def cash_flow_table(review: Review) -> bytes:
    """The payments projected for each accident year in each year ahead, to the cent."""
    rows = []
    for portfolio in review.valued:
        tables = [portfolio.with_earlier(getattr(value(portfolio), name)) for name in MEASURES]
        for cell, *amounts in zip(
            tables[0].stack().index, *(t.stack() for t in tables), strict=True
        ):
            if round(amounts[0], 2):
                rows.append((portfolio.key, *cell, *(f"{amount:.2f}" for amount in amounts)))
    return _csv(("portfolio", "accident_year", "years_ahead", *MEASURES), rows)


def _for_reconciliation(review: Review) -> Iterator[tuple[str, float]]:
    """What next year must have, even if this year's report left out the sections that give it."""
    for portfolio in review.valued:
        yield "economic.discount.1", portfolio.economic["discount"].iloc[0]
        for year, amount in after_triangle(value(portfolio)).items():
            yield f"{portfolio.key}.expected.after_triangle.{year}", amount
        measure = reconciled_measure(portfolio)
        if measure != "discounted":
            yield f"{portfolio.key}.assumed.claims_handling", portfolio.basis.claims_handling
        for row, amount in portfolio.with_earlier(value(portfolio).outstanding(measure)).items():
            yield f"{portfolio.key}.outstanding.{measure}.{row}", amount


def _for_accounts(review: Review) -> Iterator[tuple[str, float]]:
    """The opening of next year's movement, and the claims development table so far."""
    for portfolio in (each for each in review.valued if each.basis.provision):
        valuation, key = value(portfolio), portfolio.key
        for name in ("gross", "reinsurance", "central", "total"):
            yield f"{key}.provision.{name}", getattr(valuation.provision, name)
        yield f"{key}.assumed.claims_handling", portfolio.basis.claims_handling
        table = development.ultimates(valuation, review.prior)
        yield from development.figures(portfolio, table).items()


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue().encode()
