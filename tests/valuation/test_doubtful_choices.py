"""Settings that would do less than they seem to, or count something twice."""

import pytest

from made import ACTIVE, CHAIN_LADDER, CLAIMS, DESCRIPTION, FINALISATION, PPCI, small_review
from scheme_review.review.problems import InputError

BASIS = CHAIN_LADDER + PPCI
VALUES = CHAIN_LADDER + "groups: {total: {ppci: {select: {0+: {value: 50, reason: x}}}}}\n"
EXPOSURE = {"data/exposure.csv": "year,wages\n2022,1000000\n2023,1000000\n2024,1000000\n"}


def change(year, more=""):
    return f"benefit_changes: [{{name: Act, from_accident_year: {year}, {more}change: {{total: 20%}}}}]\n"


def warned(folder, basis, files=None):
    return " ".join(map(str, small_review(folder, basis, files).warnings))


@pytest.mark.parametrize(
    ("basis", "twice"),
    [
        (BASIS + change(2023), True),
        (BASIS + change(2024), False),
        (BASIS + change(2023, "from_development: 2, "), False),
        (VALUES + change(2023), False),
        (
            CHAIN_LADDER
            + PPCI.replace("all", "all, without_accident_years: [2023, 2024]")
            + change(2023),
            False,
        ),
    ],
)
def test_a_benefit_change_that_is_in_the_averages(tmp_path, basis, twice):
    assert ("Benefit changes are added even to averages" in warned(tmp_path, basis)) == twice


@pytest.mark.parametrize(
    ("benefits", "premium", "missed"),
    [
        (change(2025), "average_size: {method: by_group}", True),
        (change(2025), "reform: {name: Act, risk_cost_change: 20%}", False),
        (change(2025), "loadings: {storm: {label: Storms, rate: 1%}}", True),
        (change(2024), "margin: 0", False),
        (change(2024), "average_size: {years: 2}", True),
        (change(2024, "first_year_share: 25%, "), "margin: 0", True),
        (change(2024, "first_year_share: 25%, "), "average_size: {method: by_group}", False),
    ],
)
def test_a_benefit_change_that_the_premium_misses(tmp_path, benefits, premium, missed):
    said = warned(tmp_path, BASIS + benefits, {"basis/premium.yml": premium})
    assert ("does not bear all of the benefit change 'Act'" in said) == missed


def test_growth_that_is_in_both_the_half_year_and_the_frequency(tmp_path):
    half = "{reported: 0.5, finalised: 0.5, paid: 0.5}"
    basis = f"{BASIS}{FINALISATION}half_year: {{new_year: {half}, shares: {{0+: {half}}}}}\n"
    files = EXPOSURE | {
        "data/insurers/claims_active.csv": ACTIVE,
        "data/insurers/half_year.csv": "accident_year,reported,finalised,paid\nearlier,0,1,5\n2024,9,2,5\n2025,16,4,5\n",
        "basis/premium.yml": "claims: {half_year: true, frequency_years: 1}\nwages: {growth: [10%]}",
    }
    assert "which the frequency adds again" in warned(tmp_path, basis, files)


@pytest.mark.parametrize(("amount", "blank"), [("", True), ("0", False)])
def test_reinsurance_that_is_left_blank(tmp_path, amount, blank):
    totals = f"year,provision,reinsurance\n2023,9000,200\n2024,9000,{amount}\n"
    said = warned(tmp_path, BASIS, {"data/insurers/held_totals.csv": totals})
    assert ("year 2024: Reinsurance is blank" in said) == blank


def test_a_value_that_the_tail_replaces(tmp_path):
    select = "{0-1: {average: all}, 2: {value: 90, reason: x}}"
    basis = f"groups: {{total: {{ppci: {{tail: {{after: 1, decay: 0.5}}, select: {select}}}}}}}\n"
    assert "takes over after 1" in warned(tmp_path, CHAIN_LADDER + basis)


def test_a_case_that_a_given_size_cannot_feel_is_refused(tmp_path):
    premium = "average_size: {value: {value: 200, reason: x}}\nsensitivities: {up: {discount: 1%}}"
    with pytest.raises(InputError, match=r"sensitivities\.up\.discount.*given average size"):
        small_review(tmp_path, BASIS, {"basis/premium.yml": premium})


def test_a_utilisation_rate_below_the_claims_reported(tmp_path):
    kind = "  large: {select: {1+: {average: all}}, utilisation: {rates: {0: 10%}, reason: x}}\n"
    review = small_review(
        tmp_path,
        CHAIN_LADDER + kind + PPCI,
        {"data/insurers/claims_large.csv": CLAIMS},
        DESCRIPTION + "    claims: {large: Large claims}\n",
    )
    assert "fewer claims than are already reported for 2024" in str(review.warnings[0])


@pytest.mark.parametrize(("year", "doubted"), [(2020, True), (2023, False)])
def test_a_change_among_years_that_were_always_pooled(tmp_path, year, doubted):
    files = {
        "data/insurers/claims_reported.csv": None,
        "data/insurers/payments_total.csv": "financial_year,0,1,2+\n2022,600,300,300\n2023,600,300,300\n2024,600,300,300\n",
    }
    basis = "groups: {total: {chain_ladder: {select: {1+: {average: all}}}}}\n" + change(year)
    review = small_review(tmp_path, basis, files, DESCRIPTION.replace("format: 1", "format: 2"))
    assert ("within the open-ended column" in str(review.warnings)) == doubted


def test_a_fitted_tail_that_holds_most_of_the_cost(tmp_path):
    # 100, 95 and 90.25 are followed by 90.25 x 19, which is 86% of 2,000.
    select = "{0-2: {values: [100, 95, 90.25], reason: x}}"
    basis = f"groups: {{total: {{ppci: {{tail: {{curve: exponential}}, select: {select}}}}}}}\n"
    assert "puts 86% of the cost in the tail" in warned(tmp_path, CHAIN_LADDER + basis)


def test_a_discount_rate_that_a_given_size_cannot_feel(tmp_path):
    premium = "average_size: {value: {value: 200, reason: x}}\ndiscount: 3%"
    assert "(discount): With the settings" in warned(
        tmp_path, BASIS, {"basis/premium.yml": premium}
    )
