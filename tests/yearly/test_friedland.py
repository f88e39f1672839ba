"""A real self-insurer, from `init` through two final reviews.

The data is Friedland's workers' compensation self-insurer ("Estimating Unpaid Claims Using Basic
Techniques"), as the chainladder package ships it. Each provision is worked out here without the library.
"""

import math
from datetime import date
from importlib.metadata import distribution

import pandas as pd
import pytest

from plain import edit, figures_of
from scheme_review import check
from scheme_review.analysis.movement.changes import changed_settings
from scheme_review.findings.failures import failed_tests
from scheme_review.loading.load import checked_review
from scheme_review.yearly.init import init_review

ROWS = pd.read_csv(
    distribution("chainladder").locate_file("chainladder/utils/data/friedland_wc_self_insurer.csv")
)


def save_losses(folder, year):
    (folder / "data").mkdir(parents=True, exist_ok=True)
    ROWS[ROWS["Calendar Year"] <= year].to_csv(folder / "data/losses.csv", index=False)


def provision_by_hand(year):
    """The paid chain ladder to development 6, and then a fifth more, falling by 0.7 a year.

    The payments are not indexed, so the factors hold inflation and the 4% is not added to them.
    """
    rows = ROWS[ROWS["Calendar Year"] <= year]
    paid = {
        (a, c - a): amount
        for a, c, amount in rows[["Accident Year", "Calendar Year", "Paid Claims"]].to_numpy()
    }
    reached = [1.0]
    for age in range(1, 7):
        years = [a for a, each in paid if each == age]
        reached.append(
            reached[-1] * sum(paid[a, age] for a in years) / sum(paid[a, age - 1] for a in years)
        )
    reached += [reached[6] * (1 + 0.2 * (1 - 0.7**later)) for later in range(1, 120)]
    discounted = sum(
        paid[a, year - a]
        / reached[year - a]
        * (reached[year - a + t] - reached[year - a + t - 1])
        / 1.03 ** (t - 0.5)
        for a in range(2001, year + 1)
        for t in range(1, 100)
    )
    variance = math.log(1 + 0.2**2)
    return discounted * 1.06 * math.exp(0.6744897501960817 * math.sqrt(variance) - variance / 2)


def signed(folder):
    """Its figures as a final review, with a response to each test that it fails."""
    responses = "".join(
        f"  {test.subject}: Considered.\n" for test in failed_tests(checked_review(folder))
    )
    edit(folder / "review.yml", "status: draft", f"responses:\n{responses}status: final")
    assert check(folder) == ()
    return figures_of(folder, "liabilities", "movement", "valuation")


def test_two_years(tmp_path, roll):
    first, second = tmp_path / "2007", tmp_path / "2008"
    save_losses(first, 2007)
    init_review(first, date(2007, 12, 31))
    description = (
        (first / "review.yml")
        .read_text(encoding="utf-8")
        .replace("confirmed: false", "confirmed: true")
    )
    (first / "review.yml").write_text(description, encoding="utf-8")
    edit(first / "review.yml", "Unnamed scheme", "Self-insurer")
    edit(first / "review.yml", "authors: []", "authors: [The actuary]")
    for old, new in (
        ("{ppci: 100%}", "{chain_ladder: 100%}"),
        ("tail:  # none,", "tail: {factor: 1.2, decay: 0.7, reason: Industry experience.}  #"),
        ("  ibnr_up: {ibnr: 10%}\n", ""),
        ("indexing:", "indexing: none"),
        ("claims_handling:", "claims_handling: 6%"),
        ("risk_margin:", "risk_margin: {coefficient_of_variation: 20%}"),
    ):
        edit(first / "basis/insurers.yml", old, new)
    edit(first / "basis/economic.csv", "inflation\n", "inflation\n1,0.03,0.04\n")
    assert signed(first)["insurers.provision.total"] == pytest.approx(provision_by_hand(2007))

    roll(first, second)
    save_losses(second, 2008)
    figures = signed(second)
    assert figures["insurers.provision.total"] == pytest.approx(provision_by_hand(2008))
    assert figures["insurers.reconciliation.real_rates.total"] == pytest.approx(0, abs=0.01)
    # The new column is the tail's: 0.2 x (1 - 0.7). That is shown, and is no change of basis.
    assert figures["insurers.selected.total.chain_ladder.7"] == pytest.approx(1.06)
    review = checked_review(second)
    assert changed_settings(review, review.last_year) == []
