"""Small made-up reviews, with numbers simple enough to work by hand."""

from textwrap import dedent

from scheme_review.loading.load import checked_review

DESCRIPTION = """
format: 1
scheme: Test scheme
valuation_date: 2024-06-30
portfolios:
  insurers:
    name: Insurers
    groups: {total: All payments}
"""

# Reports double in their second year and stop, so ultimates are 20, 40 and 60.
CLAIMS = "accident_year,0,1,2\n2022,10,10,0\n2023,20,20,\n2024,30,,\n"
# Payments per claim incurred are 100, 50 and 25.
PAYMENTS = "accident_year,0,1,2\n2022,2000,1000,500\n2023,4000,2000,\n2024,6000,,\n"
# Half of the claims handled are finalised each year.
ACTIVE = "accident_year,0,1,2\n2022,5,7.5,3.75\n2023,10,15,\n2024,15,,\n"

CHAIN_LADDER = "claims:\n  all: {select: {1+: {average: all}}}\n"
FINALISATION = "finalisation: {select: {0+: {average: all}}}\n"
PPCI = "groups:\n  total:\n    ppci: {select: {0+: {average: all}}}\n"


def write_review(folder, basis=CHAIN_LADDER + PPCI, files=None, description=DESCRIPTION):
    """`files` adds to or replaces the usual ones, by path; None removes one."""
    usual = {
        "review.yml": description,
        "basis/insurers.yml": basis,
        "data/insurers/claims_reported.csv": CLAIMS,
        "data/insurers/payments_total.csv": PAYMENTS,
    }
    for name, text in (usual | (files or {})).items():
        if text is not None:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(dedent(text), encoding="utf-8")
    return folder


def small_review(folder, *args, **kwargs):
    return checked_review(write_review(folder, *args, **kwargs))
