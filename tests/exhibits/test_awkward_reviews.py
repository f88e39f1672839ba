"""Every notebook runs, and says nothing absurd, on reviews of awkward shapes."""

import re

import pytest

from made import (
    ACTIVE,
    CHAIN_LADDER,
    CLAIMS,
    DESCRIPTION,
    FINALISATION,
    PAYMENTS,
    PPCI,
    write_review,
)
from plain import exhibits_of

PAID = "groups:\n  total:\n    chain_ladder: {select: {0+: {average: all}}}\n"
ALL = "claims:\n  all: {select: {0+: {average: all}}}\n" + PPCI
PROVISION = (
    "provision: {risk_margin: {coefficient_of_variation: 10%}}\nsensitivities: {up: {discount: "
    "1%}}\n"
)
PRICED = {
    "basis/premium.yml": "sensitivities: {more: {claims: 5%}}\n",
    "data/exposure.csv": "year,wages\n2024,1000000\n",
    "data/interest_rates.csv": "year,rate\n2024,0.02\n",
}
PAYMENTS_FILE, CLAIMS_FILE = "data/insurers/payments_total.csv", "data/insurers/claims_reported.csv"
QUARTERS = "accident_quarter,0,1,2,3,4,5,6,7\n" + "".join(
    f"{label},{','.join(str(80 - 10 * age) if age < 8 - row else '' for age in range(8))}\n"
    for row, label in enumerate(
        ["2022-09", "2022-12", "2023-03", "2023-06", "2023-09", "2023-12", "2024-03", "2024-06"]
    )
)

SHAPES = {
    "payments_alone": (PAID, {CLAIMS_FILE: None}),
    "one_cell": (ALL + PROVISION, {PAYMENTS_FILE: "accident_year,0\n2024,500\n", CLAIMS_FILE: "accident_year,0\n2024,5\n", **PRICED}),
    "nothing_paid": (ALL + PROVISION, {PAYMENTS_FILE: "accident_year,0,1,2\n2022,0,0,0\n2023,0,0,\n2024,0,,\n", **PRICED}),
    "no_claims_in_the_latest_year": (ALL + PROVISION, {CLAIMS_FILE: CLAIMS.replace("2024,30", "2024,0")}),
    "recoveries_alone": (PAID + PROVISION, {PAYMENTS_FILE: re.sub(r",(\d{3,})", r",-\1", PAYMENTS), CLAIMS_FILE: None}),
    "more_years_than_columns": (ALL, {PAYMENTS_FILE: "accident_year,0,1\n2021,5,2\n2022,6,3\n2023,7,3\n2024,9,\n"}),
    "two_financial_years": (ALL + PROVISION, {PAYMENTS_FILE: "financial_year,0,1,2,3+\n2023,9,5,3,2\n2024,9,6,3,1\n"}),
    "by_quarter": (ALL, {PAYMENTS_FILE: QUARTERS, CLAIMS_FILE: QUARTERS}),
    "summary_and_premium_without_wages": (
        CHAIN_LADDER + FINALISATION + PPCI,
        {
            "review.yml": DESCRIPTION.replace("06-30", "12-31") + "currency: €\nsections: [summary, key_findings, premium, statistics]\n",
            "data/insurers/claims_active.csv": ACTIVE,
            "basis/premium.yml": "margin: 5%\n",
        },
    ),
}  # fmt: skip


def words_of(exhibit):
    cells = [cell["text"] for row in exhibit.get("rows", ()) for cell in row["cells"]]
    parts = [exhibit.get(name, "") for name in ("text", "title", "subtitle", "items", "notes")]
    return " ".join(map(str, [*parts, *cells]))


@pytest.mark.parametrize("shape", SHAPES)
def test_every_section_runs_and_reads_sensibly(tmp_path, shape):
    exhibits = exhibits_of(write_review(tmp_path, *SHAPES[shape]))
    assert any(exhibit["kind"] == "table" for exhibit in exhibits)
    absurd = re.compile(r"\b(nan|inf|None|True|False|(?<!is )unknown)\b|\bnil [−+×÷]|[−+×÷] nil\b")
    assert [words for exhibit in exhibits if absurd.search(words := words_of(exhibit))] == []
