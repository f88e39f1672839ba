import pytest

from made import DESCRIPTION, write_review

# Half of the cost is paid in the first year and a quarter in each of the next two. Case estimates
# are half of what is left, so incurred cost is 75%, 87.5% and then all of it.
FILES = {
    "data/insurers/payments_total.csv": (
        "accident_year,0,1,2\n2022,400,200,200\n2023,400,200,\n2024,600,,\n"
    ),
    "data/insurers/case_estimates.csv": (
        "accident_year,0,1,2\n2022,200,100,0\n2023,200,100,\n2024,150,,\n"
    ),
    "data/exposure.csv": "year,wages\n2022,20000\n2023,20000\n2024,30000\n",
}
BASIS = """
claims:
  all: {select: {1+: {average: all}}}
groups:
  total:
    chain_ladder: {select: {1+: {average: 3}}, tail: none}
    incurred_chain_ladder: {select: {1+: {average: all}}, tail: none}
    expected_cost: {exposure: wages, ratio: {value: 3%, reason: The budget.}}
    bornhuetter_ferguson: {of: incurred}
    cape_cod: {of: paid, exposure: wages}
    weights:
      0: {bornhuetter_ferguson: 100%}
      1+: {chain_ladder: 50%, incurred_chain_ladder: 50%}
"""


@pytest.fixture
def fund(tmp_path):
    """Writes a small fund's folder, with each (old, new) change made to its basis."""

    def write(*changes, files=None):
        basis = BASIS
        for old, new in changes:
            assert old in basis
            basis = basis.replace(old, new, 1)
        description = DESCRIPTION.replace("format: 1", "format: 2")
        return write_review(tmp_path / "fund", basis, FILES | (files or {}), description)

    return write
