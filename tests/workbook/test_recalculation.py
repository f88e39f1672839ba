"""LibreOffice, given only the inputs and formulas, reaches the library's provision and rate."""

import json
import math
import shutil

import pytest

from plain import copy_of, edit, example
from scheme_review.loading.load import checked_review
from scheme_review.pricing.forecast import forecast
from scheme_review.valuation.valuation import value
from workbook.drawn import SAMPLE, any_review
from workbook.made_up import SCHEMES, write_review
from workbook.spreadsheets import (
    premium_in,
    provision_in,
    recalculate,
    sheets_of,
    without_results,
    written,
)

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")

EXAMPLES = ["nt/2018", "wa/2018", "act/2021", "self-insurer/2026"]
DRAWN = [f"drawn {seed}" for seed in SAMPLE[:2]]
PPAC, PPCS = "Payments per active claim", "Payments per claim settled"

# Each is one change made twice: to a cell of the workbook, and to a file of the review.
CHANGES = {
    "a discount rate": (
        "nt/2018",
        ("Economy", ["2"], 1, 0.05),
        ("economic.csv", "2,0.0209,", "2,0.05,"),
    ),
    "an adopted value": (
        "nt/2018",
        ("Insurers weekly", [PPAC, "Adopted"], 4, 30000),
        ("insurers.yml", "value: 23616", "value: 30000"),
    ),
    "a value typed over an average": (
        "wa/2018",
        ("Insurers claims", ["Finalisation rates", "Adopted"], 9, 0.1),
        ("insurers.yml", "8: {average: 6}", "8: {value: 0.1, reason: Tried.}"),
    ),
    "a settlement size": (
        "act/2021",
        ("Insurers lump sum", [PPCS, "Adopted"], 3, 99000),
        ("insurers.yml", "90000, 130000", "90000, 99000"),
    ),
    "a much slower tail": (
        "act/2021",
        ("Insurers weekly", ["Decay"], 1, 0.96),
        ("insurers.yml", "total: 48, decay: 0.52", "total: 48, decay: 0.96"),
    ),
}


def _same(saved, found):
    return saved == found or math.isclose(saved, found, rel_tol=1e-9, abs_tol=1e-4)


@pytest.fixture(scope="module")
def reviews(tmp_path_factory):
    made_up = {n: write_review(tmp_path_factory.mktemp("review"), s) for n, s in SCHEMES.items()}
    for name, seed in zip(DRAWN, SAMPLE, strict=False):
        made_up[name] = any_review(tmp_path_factory.mktemp("review"), seed)
    return {name: example(name) for name in EXAMPLES} | made_up


@pytest.fixture(scope="module")
def workbooks(reviews, tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    return {name: written(folder / f"{i}.xlsx", reviews[name]) for i, name in enumerate(reviews)}


@pytest.fixture(scope="module")
def recalculated(workbooks, tmp_path_factory):
    """Every workbook in one call, because LibreOffice is slow to start."""
    cases = {name: (path, []) for name, path in workbooks.items()}
    cases |= {name: (workbooks[review], [cell]) for name, (review, cell, _) in CHANGES.items()}
    folder = tmp_path_factory.mktemp("emptied")
    paths = [
        without_results(path, folder / f"{i}.xlsx", cells)
        for i, (path, cells) in enumerate(cases.values())
    ]
    return dict(zip(cases, recalculate(paths, tmp_path_factory.mktemp("calculated")), strict=True))


@pytest.mark.parametrize("name", [*EXAMPLES, *SCHEMES, *DRAWN])
def test_the_formulas_give_the_provision(name, reviews, recalculated):
    for portfolio in reviews[name].valued:
        expected = value(portfolio).provision.total
        assert provision_in(recalculated[name], portfolio.key) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("name", [*EXAMPLES, *SCHEMES, *DRAWN])
def test_every_saved_value_is_what_its_formula_gives(name, workbooks, recalculated):
    for sheet, rows in sheets_of(workbooks[name]).items():
        for row, (saved, found) in enumerate(zip(rows, recalculated[name][sheet], strict=True), 1):
            assert all(map(_same, saved, found)), f"{sheet}, row {row}: {saved} and {found}"


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_moves_the_results_as_it_does_in_the_product(change, recalculated, tmp_path):
    name, _, (file, old, new) = CHANGES[change]
    folder = copy_of(name, tmp_path)
    edit(folder / "basis" / file, old, new)
    review = checked_review(folder)
    rate = premium_in(recalculated[change], "insurers")
    assert rate == pytest.approx(forecast(review).rate, rel=1e-9)
    for portfolio in review.valued:
        expected = value(portfolio).provision.total
        assert provision_in(recalculated[change], portfolio.key) == pytest.approx(
            expected, abs=0.01
        )
    before, after = (provision_in(recalculated[case], "insurers") for case in (name, change))
    assert abs(after - before) > 10_000


def test_the_built_workbook_agrees_with_the_results_beside_it(built, tmp_path):
    pack = built("nt/2018")
    figures = json.loads((pack / "results.json").read_text(encoding="utf-8"))["figures"]
    emptied = without_results(pack / "workbook.xlsx", tmp_path / "emptied.xlsx")
    (sheets,) = recalculate([emptied], tmp_path / "calculated")
    for portfolio in ("insurers", "self_insurers"):
        expected = figures[f"{portfolio}.provision.total"]
        assert provision_in(sheets, portfolio) == pytest.approx(expected, abs=1)
    assert premium_in(sheets, "insurers") == pytest.approx(figures["premium.forecast.rate"])
