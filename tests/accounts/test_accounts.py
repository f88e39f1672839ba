"""The accounts and funding figures: by hand, and in worlds whose whole future is known."""

from dataclasses import replace

import numpy as np
import pytest

from made import CHAIN_LADDER, DESCRIPTION, PPCI, small_review, write_review
from plain import exhibits_of, figures_of
from scheme_review.loading.load import checked_review
from scheme_review.review.problems import InputError
from scheme_review.sections import chapters
from scheme_review.valuation.valuation import value
from scheme_review.yearly.frozen import results_table
from worlds.judge import TOLERANCE, second_year
from worlds.review import write_world
from worlds.scheme import YEAR, draw

# The small review has 4,000 to pay next year (1,000 on 2023 and 3,000 on 2024), then 1,500.
PROVISION = "provision:\n  claims_handling: 10%\n"
MARGIN = "  risk_margin: {coefficient_of_variation: 20%}\n"
LOADING = 1.120715  # The 75th percentile of a lognormal that varies by 20%, over its mean.
HELD = "data/insurers/held_totals.csv"
RATES = {"basis/economic.csv": "years_ahead,discount,inflation\n1,0.21,0\n"}
LAST_RATES = [("discount", 1, 0.44), ("discount", 2, 0), ("inflation", 1, 0), ("inflation", 2, 0)]
PREMIUM = {
    "basis/premium.yml": "expenses: {}\nmargin: 0%\n",
    "data/exposure.csv": "year,wages,premium\n2022,1e5,4000\n2023,2e5,8000\n2024,3e5,12000\n",
}


def accounts(folder, key="insurers"):
    found = figures_of(folder, "accounts")
    return {name.removeprefix(f"{key}.accounts."): figure for name, figure in found.items()}


def small(folder, settings="", files=None):
    return write_review(folder, CHAIN_LADDER + PPCI + PROVISION + settings, files)


def words(folder):
    exhibits = exhibits_of(folder, "accounts")
    return " ".join(" ".join(e.get("items", [e.get("text", "")])) for e in exhibits)


def true_provision(world, year):
    discounted = world.discounted(world.future(year), year)[1].sum()
    return discounted * (1 + world.handling) * LOADING


def knowable(seed):
    world = replace(draw(seed), reinsurance=0)
    assert not world.unknowable
    return world


@pytest.mark.parametrize("seed", [2, 11, 24, 27])
def test_a_known_world_gives_each_figure_and_next_years_valuation(seed, tmp_path):
    world, close = knowable(seed), {"rel": TOLERANCE}
    first = write_world(world, tmp_path / "first")
    found, loaded = accounts(first, "fund"), (1 + world.handling) * LOADING
    inflated, discounted = world.discounted(world.future(YEAR), YEAR)
    known = sum(
        world.estimate(group, year, YEAR - year)
        for group in world.groups
        for year in range(world.began, YEAR + 1)
        if world.open_ended or YEAR - year <= world.last_age
    )
    new_year = world.future(YEAR, [YEAR + 1])
    truth = {
        "within_year": discounted[0] * loaded,
        "after_year": discounted[1:].sum() * loaded,
        "maturity.payments.years_3_5": inflated[2:5].sum(),
        "case_estimates": known,
        "ibnr": inflated.sum() - known,
        "next_year_cost": world.discounted(new_year, YEAR)[1].sum(),
        "confidence.provision.p75": true_provision(world, YEAR),
        f"projected.{YEAR + 1}": true_provision(world, YEAR + 1),
        f"projected.{YEAR + 2}": true_provision(world, YEAR + 2),
    }
    assert {key: found[key] for key in truth} == pytest.approx(truth, **close)

    second = second_year(world, first, tmp_path / "second")
    later = accounts(second, "fund")
    assert later["movement.closing"] == pytest.approx(found[f"projected.{YEAR + 1}"], **close)
    paid = world.discounted(world.future(YEAR) + new_year, YEAR)[0][0]
    assert later["movement.payments"] == pytest.approx(-paid, **close)
    assert found[f"outgo.{YEAR + 1}"] == pytest.approx(paid * (1 + world.handling), **close)
    nil = pytest.approx(0, abs=TOLERANCE * later["movement.opening"])
    assert [later["movement.rates"], later["movement.other"]] == [nil, nil]
    ultimate = sum(world.paid(group, YEAR, age) for group in world.groups for age in range(100))
    estimates = [later[f"ultimate.{valued}.{YEAR}"] for valued in (YEAR, YEAR + 1)]
    assert estimates == pytest.approx([ultimate, ultimate], **close)


def test_the_pieces_add_up_to_the_provision_with_reinsurance_and_older_years(tmp_path):
    files = RATES | {HELD: "year,reinsurance\n2024,500\n"}
    folder = small(tmp_path, MARGIN + "older_years: {amount: 700, reason: Why}\n", files)
    found, gross = accounts(folder), 4000 / 1.1 + 1500 / 1.331
    total = (gross + 700 - 500) * 1.1 * LOADING  # Format 1 charges handling on net claims.
    assert found["within_year"] == pytest.approx(total * 4000 / 1.1 / gross)
    assert found["within_year"] + found["after_year"] == pytest.approx(total)
    assert found["maturity.payments.total"] == pytest.approx(6200)
    assert found["projected.2025"] == pytest.approx(found["after_year"] * 1.21)
    assert found["projected.2026"] == 0


def test_roll_forward_carries_the_development_table_on(tmp_path):
    history = {"data/insurers/past_ultimates.csv": "accident_year,year,ultimate\n2022,2022,3000\n"}
    table = results_table(checked_review(small(tmp_path / "a", files=history)), {}).decode()
    head = "accident_year,0,1,2\n"
    later = {
        "review.yml": DESCRIPTION.replace("2024", "2025"),
        "prior/results.csv": table,
        "data/insurers/claims_reported.csv": head
        + "2022,10,10,0\n2023,20,20,0\n2024,30,30,\n2025,30,,\n",
        "data/insurers/payments_total.csv": head
        + "2022,2000,1000,500\n2023,4000,2000,1600\n2024,6000,3000,\n2025,6000,,\n",
    }
    found = accounts(small(tmp_path / "b", files=later))
    assert [found[f"ultimate.{year}.2022"] for year in (2022, 2024, 2025)] == [3000, 3500, 3500]
    assert [found[f"ultimate.{year}.2023"] for year in (2024, 2025)] == [7000, 7600]


def test_ibnr_is_what_case_estimates_leave(tmp_path):
    estimates = "accident_year,0,1,2\n2022,900,400,50\n2023,2000,1200,\n2024,3000,,\n"
    found = accounts(small(tmp_path, files={"data/insurers/case_estimates.csv": estimates}))
    assert [found[f"ibnr.{year}"] for year in (2022, 2023, 2024)] == pytest.approx(
        [-50, -200, 1500]
    )
    assert (found["case_estimates"], found["ibnr"]) == pytest.approx((4250, 1250))


def test_case_estimates_can_come_from_what_the_portfolio_reports(tmp_path):
    held = "accident_year,estimate,case_estimates\nearlier,900,800\n2024,4000,3000\n"
    found = accounts(small(tmp_path, files={"data/insurers/held.csv": held}))
    assert (found["ibnr.earlier"], found["ibnr.2024"]) == pytest.approx((200, 1500))


def test_the_movement_by_hand(tmp_path):
    # Last year's gross 5,000, less 300 of reinsurance, was loaded by 10% and a margin of 800.
    prior = {"gross": 5000, "reinsurance": 300, "central": 5170, "total": 5970}
    rows = "".join(f"insurers.provision.{name},{amount}\n" for name, amount in prior.items())
    rows += "".join(f"economic.{of}.{n},{rate}\n" for of, n, rate in LAST_RATES)
    files = RATES | {
        "prior/results.csv": "key,value\n" + rows,
        HELD: "year,reinsurance\n2024,500\n",
    }
    found = accounts(small(tmp_path, MARGIN, files))
    steps = {key[9:]: amount for key, amount in found.items() if key.startswith("movement.")}
    central, interest = (4000 / 1.1 + 1500 / 1.331 - 500) * 1.1, 5500 * 0.44 - 2750 * 0.2
    assert steps == pytest.approx(
        {
            "opening": 5970,
            "new_year": (6000 + 3000 / 1.1 + 1500 / 1.331) * 1.1,
            "payments": -8500,
            "expenses": -850,
            "unwinding": interest,
            "rates": 1000 - 1100,
            "other": 1100 - (5500 + interest - 2750),
            "reinsurance": -220,
            "risk_margin": central * (LOADING - 1) - 800,
            "closing": central * LOADING,
        },
        abs=0.01,
    )
    assert sum(steps.values()) == pytest.approx(2 * steps["closing"])


def test_typed_history_joins_last_years_and_this_years_ultimates(tmp_path):
    files = {
        "data/insurers/past_ultimates.csv": "accident_year,year,ultimate\n2022,2022,3000\n",
        "prior/results.csv": "key,value\ninsurers.incurred_cost.inflated.2022,3200\n",
    }
    found = accounts(folder := small(tmp_path, files=files))
    assert [found[f"ultimate.{year}.2022"] for year in (2022, 2023, 2024)] == [3000, 3200, 3500]
    assert "now stand at $3,500, 16.7% above their first" in words(folder)


@pytest.mark.parametrize(
    ("settings", "files", "claims", "verdict"),
    [
        # Next year's 60 claims cost 175 each, on wages that were charged 12,000.
        ("", PREMIUM, 6000 * 10_500 / 12_000, "is not adequate"),
        ("", {"data/exposure.csv": "year,premium\n2024,21000\n"}, 3000, "is adequate"),
        ("  new_year: {loss_ratio: 60%, reason: Why}\n", {}, 3600, "is adequate"),
    ],
)
def test_unearned_premium_is_tested(tmp_path, settings, files, claims, verdict):
    folder = small(
        tmp_path, MARGIN + settings, files | {HELD: "year,unearned_premium\n2024,6000\n"}
    )
    assert accounts(folder)["unexpired.surplus"] == pytest.approx(
        6000 - claims * 1.1 * LOADING, abs=0.01
    )
    assert verdict in words(folder)


def test_the_rate_found_reaches_the_target(tmp_path):
    # Each year pays 6,000, 3,000 and 1,500, so from 2026 the provision is 6,000 with expenses.
    funding = "  funding: {investment_return: 21%, contribution_rate: RATE, expenses: 20%, "
    funding += "target_ratio: 120%, target_years: 7}\n"
    files = PREMIUM | {HELD: "year,assets\n2024,5000\n"}
    found = accounts(small(tmp_path / "a", funding.replace("RATE", "5%"), files))
    assert found["assets.2025"] == pytest.approx(5000 * 1.21 + (12_000 - 10_000 * 1.1) * 1.1)
    assert found["funding_ratio.2025"] == pytest.approx(found["assets.2025"] / 6600)
    met = accounts(
        small(tmp_path / "b", funding.replace("RATE", f"{found['required_rate']}"), files)
    )
    assert met["funding_ratio.2031"] == pytest.approx(1.2)


def test_a_fund_in_run_off_finds_an_amount(tmp_path):
    funding = "  funding: {investment_return: 0%, contributions: 100, target_ratio: 100%, "
    folder = small(tmp_path, funding + "target_years: 1}\n", {HELD: "year,assets\n2024,5000\n"})
    assert accounts(folder)["required_contributions"] == pytest.approx(5500 * 1.1 - 5000)
    assert "They run out in 2026" in words(folder)


def test_next_years_cost_can_vary_more_than_the_provision(tmp_path):
    settings = MARGIN + "  new_year: {coefficient_of_variation: 30%, reason: Why}\n"
    found, variance = accounts(small(tmp_path, settings, PREMIUM)), np.log(1.09)
    assert found["confidence.next_year.p90"] == pytest.approx(
        10_500 * np.exp(1.2815516 * variance**0.5 - variance / 2)
    )


@pytest.mark.parametrize(
    ("settings", "fix"),
    [
        ("{investment_return: 4%}", "exactly one of"),
        ("{investment_return: 4%, contributions: 5, target_years: 3}", "together"),
        ("{investment_return: 4%, contributions: 5, target_years: 3, target_ratio: 110}", "10"),
    ],
)
def test_incomplete_funding_settings_are_refused(tmp_path, settings, fix):
    with pytest.raises(InputError, match=fix):
        checked_review(small(tmp_path, f"  funding: {settings}\n"))


AWKWARD = {
    "one year": ("accident_year,0\n2024,5\n", "accident_year,0\n2024,1\n"),
    "zeros": ("accident_year,0,1,2\n2022,0,0,0\n2023,0,0,\n2024,0,,\n", None),
    "recoveries": ("accident_year,0,1,2\n2022,-5,-4,-1\n2023,-3,-2,\n2024,-1,,\n", None),
    "a short history": ("financial_year,0,1,2+\n2024,60,20,9\n", None),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("shape", AWKWARD)
def test_awkward_data_still_adds_up(tmp_path, shape):
    payments, claims = AWKWARD[shape]
    files = {
        "data/insurers/payments_total.csv": payments,
        HELD: "year,assets,unearned_premium\n2024,9,9\n",
    }
    files |= {"data/insurers/claims_reported.csv": claims} if claims else {}
    folder = small(tmp_path, "  funding: {investment_return: 3%, contributions: 1}\n", files)
    found, total = accounts(folder), value(checked_review(folder).insured).provision.total
    assert found["within_year"] + found["after_year"] == pytest.approx(total)
    assert "unknown" not in words(folder)


def test_the_section_needs_a_provision_and_gives_way_to_an_analysts_own(tmp_path):
    own = DESCRIPTION + "own_sections: {accounts: {title: Ours, notebook: ours.ipynb}}\n"
    basis = CHAIN_LADDER + PPCI + PROVISION
    reviews = [
        small_review(tmp_path / "a", basis),
        small_review(tmp_path / "b"),
        small_review(tmp_path / "c", basis, description=own),
    ]
    has = [any(c.section.name == "accounts" for c in chapters(review)) for review in reviews]
    assert has == [True, False, False]
