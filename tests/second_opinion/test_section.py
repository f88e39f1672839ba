"""The second opinion as a review gets it: like with like, the back-test, and awkward data."""

import pytest

from made import ACTIVE, CHAIN_LADDER, DESCRIPTION, FINALISATION, PPCI, small_review, write_review
from plain import exhibits_of, figures_of
from scheme_review.analysis.second_opinion import methods
from scheme_review.analysis.second_opinion.back_test import back_test
from scheme_review.analysis.second_opinion.history import adopted_alike, history_of
from scheme_review.analysis.second_opinion.refusals import Attempts, CannotWork
from scheme_review.loading.load import checked_review
from scheme_review.review.problems import InputError
from scheme_review.valuation.valuation import value
from worlds.review import write_world
from worlds.scheme import YEAR, draw

PAYMENTS, CLAIMS = "data/insurers/payments_total.csv", "data/insurers/claims_reported.csv"
PAID_ONLY = "groups:\n  total:\n    chain_ladder: {select: {1+: {average: all}}}\n"
FIVE_YEARS = "accident_year,0,1,2,3,4\n2020,100,100,50,25,11\n2021,100,80,60,20,\n2022,200,240,90,,\n2023,300,330,,,\n2024,400,,,,\n"


WAGES = {"data/exposure.csv": "year,wages\n" + "".join(f"{y},900\n" for y in range(2020, 2025))}


def paid_only(payments):
    return {PAYMENTS: payments, CLAIMS: None}


def words_of(exhibits):
    return " ".join(" ".join(e.get("items", [e.get("text", "")])) for e in exhibits)


def test_an_open_ended_column_and_part_known_years_are_left_out(tmp_path):
    files = {
        PAYMENTS: "financial_year,0,1,2+\n2022,2000,900,700\n2023,4000,1000,800\n2024,6000,2000,900\n",
        CLAIMS: "accident_year,0,1,2\n2020,20,0,0\n2021,20,0,0\n2022,10,10,0\n2023,20,20,\n2024,30,,\n",
    }
    basis = CHAIN_LADDER + "groups:\n  total:\n    ppci: {select: {0+: {value: 50, reason: Why}}}\n"
    review = small_review(tmp_path, basis, files)
    paid = history_of(review, review.insured).paid
    assert paid.fillna(0).T.to_dict("list") == {
        2022: [2000, 3000],
        2023: [4000, 6000],
        2024: [6000, 0],
    }
    # Only the newest year has a cell left: 30 claims grow by 100 / 70, at 50 each.
    alike = adopted_alike(value(review.insured), paid)
    assert alike.tolist() == pytest.approx([0, 0, 30 * 100 / 70 * 50])


@pytest.mark.parametrize("first", [100, 103, 109])
def test_a_chain_ladder_basis_is_never_outside_a_range_that_it_bounds(tmp_path, first):
    files = paid_only(FIVE_YEARS.replace("2020,100,100", f"2020,{first},300")) | WAGES
    words = words_of(exhibits_of(write_review(tmp_path, PAID_ONLY, files), "second_opinion"))
    assert "is within the range" in words


def test_the_blend_is_the_mean_of_the_figures_shown(tmp_path):
    folder = write_review(tmp_path, PAID_ONLY, paid_only(FIVE_YEARS) | WAGES)
    exhibits = exhibits_of(folder, "second_opinion")
    (table,) = (each for each in exhibits if each.get("name") == "blend")
    shown = [cell["value"] for row in table["rows"] for cell in row["cells"]]
    assert f"mean of 4 estimates, and comes to ${sum(shown) / 4:,.0f}" in words_of(exhibits)


def test_cape_cod_follows_a_trend_that_the_basis_does_not_state(tmp_path):
    # Every year pays 1,000 in each of developments 0 to 5, growing 5% a year, on level wages.
    years = range(2015, 2025)
    rows = "".join(f"{y}{f',{1000 * 1.05 ** (y - 2024.5)}' * 6}\n" for y in years)
    files = paid_only("financial_year,0,1,2,3,4,5\n" + rows) | {
        "data/exposure.csv": "year,wages\n" + "".join(f"{y},90000\n" for y in years)
    }
    figures = figures_of(write_review(tmp_path, PAID_ONLY, files), "second_opinion")
    truth = sum((6 - t) * 1000 * 1.05 ** (t - 0.5) for t in range(1, 6))
    for method in ("paid_chain_ladder", "cape_cod", "bornhuetter_ferguson", "blend"):
        assert figures[f"insurers.cross_check.{method}.reserve.total"] == pytest.approx(truth)


@pytest.mark.parametrize("seed", [4, 15])
def test_with_no_index_the_methods_take_out_the_inflation_that_the_valuation_does(tmp_path, seed):
    world = draw(seed)
    review = checked_review(write_world(world, tmp_path))
    history = history_of(review, review.insured)
    left = history.paid.isna().sum(axis=1)
    truth = sum(world.future(YEAR, [year])[:cells].sum() for year, cells in left.items())
    found = methods.estimates(history, Attempts()).assign(blend=methods.blend(history)).sum()
    assert not world.indexed
    assert found.tolist() == pytest.approx([truth] * 5)


def test_the_suggested_variation_stands_beside_the_adopted_one(tmp_path):
    basis = PAID_ONLY + "provision: {risk_margin: {coefficient_of_variation: 10%}}"
    figures = figures_of(write_review(tmp_path, basis, paid_only(FIVE_YEARS)), "second_opinion")
    key = "insurers.cross_check"
    assert figures[f"{key}.variation.adopted"] == 0.1
    assert figures[f"{key}.variation.suggested"] == figures[f"{key}.range.variation.blend"]
    assert figures[f"{key}.range.mean.blend"] == pytest.approx(
        figures[f"{key}.blend.reserve.total"]
    )


def test_a_chain_ladder_basis_is_level_with_its_cross_check_but_for_the_tail(tmp_path):
    basis = PAID_ONLY.replace("}}}", "}}, tail: {factor: 1.5, reason: Why}}")
    figures = figures_of(write_review(tmp_path, basis, paid_only(FIVE_YEARS)), "second_opinion")
    key = "insurers.cross_check"
    assert figures[f"{key}.mack.reserve.2021"] == pytest.approx(260 * 11 / 275)
    assert figures[f"{key}.adopted.reserve.total"] == pytest.approx(
        figures[f"{key}.mack.reserve.total"]
    )
    assert figures[f"{key}.mack_with_tail.reserve.2020"] == pytest.approx(286 * 0.5)
    errors = [figures[f"{key}.{name}.standard_error.total"] for name in ("mack", "mack_with_tail")]
    assert errors[1] > 1.5 * errors[0]


def test_the_back_test_by_hand(tmp_path):
    # At 2022 the factors were 380 / 200 and 250 / 200, and development 3 had not been reached.
    portfolio = small_review(tmp_path, PAID_ONLY, paid_only(FIVE_YEARS)).insured
    projected = 180 * 0.25 + 200 * 0.9 + 380 * 0.25
    assert back_test(portfolio, 2022).loc["total"].tolist() == pytest.approx(
        [projected, 60 + 240 + 90]
    )


def test_the_back_test_sees_neither_later_data_nor_adopted_values(tmp_path):
    plain = small_review(tmp_path / "a", PAID_ONLY, paid_only(FIVE_YEARS)).insured
    basis = PAID_ONLY.replace("average: all", "value: 3, reason: Hindsight")
    other = small_review(tmp_path / "b", basis, paid_only(FIVE_YEARS.replace("240", "940"))).insured
    assert (back_test(other, 2022) - back_test(plain, 2022)).loc["total"].tolist() == pytest.approx(
        [0, 700]
    )


def test_the_back_test_pools_old_years_into_an_open_ended_column(tmp_path):
    # Ten claims a year each pay 100, 50, and 30 in all later years. That is what then happens.
    files = {
        PAYMENTS: "financial_year,0,1,2+\n"
        + "".join(f"{y},1000,500,300\n" for y in range(2019, 2025)),
        CLAIMS: "financial_year,0,1,2+\n" + "".join(f"{y},10,0,0\n" for y in range(2019, 2025)),
    }
    portfolio = small_review(tmp_path, files=files).insured
    assert back_test(portfolio, 2022).loc["total"].tolist() == pytest.approx([1100, 1100])


def test_a_settlement_pattern_seen_only_in_part_is_not_back_tested(tmp_path):
    files = {
        "data/insurers/claims_settled_all.csv": "accident_year,0,1,2\n2022,5,10,5\n2023,10,20,\n2024,15,,\n"
    }
    rule = "select: {0+: {average: all}}"
    model = f"groups: {{total: {{ppcs: {{claims: all, {rule}, settled: {{{rule}}}, paid: {{{rule}}}}}}}}}"
    with pytest.raises(CannotWork, match="had not yet been seen to its end"):
        back_test(small_review(tmp_path, CHAIN_LADDER + model, files).insured, 2023)


def test_a_back_test_needs_earlier_data(tmp_path):
    with pytest.raises(CannotWork, match="no whole year of data up to 2021"):
        back_test(small_review(tmp_path).insured, 2021)


QUARTERS = "accident_quarter,0,1,2,3,4,5,6,7\n" + "".join(
    f"{quarter},{','.join(str(90 - 10 * age + row) if row + age < 8 else '' for age in range(8))}\n"
    for row, quarter in enumerate(
        ["2022-09", "2022-12", "2023-03", "2023-06", "2023-09", "2023-12", "2024-03", "2024-06"]
    )
)
AWKWARD = {
    "one year": (CHAIN_LADDER + PPCI, {PAYMENTS: "accident_year,0\n2024,5\n", CLAIMS: "accident_year,0\n2024,1\n"}, "two development years"),
    "zeros": (CHAIN_LADDER + PPCI, {PAYMENTS: "accident_year,0,1,2\n2022,0,0,0\n2023,0,0,\n2024,0,,\n"}, "nil or negative"),
    "recoveries": (CHAIN_LADDER + PPCI, {PAYMENTS: "accident_year,0,1,2\n2022,-5,-4,-1\n2023,-3,-2,\n2024,-1,,\n"}, "nil or negative"),
    "no counts": (PAID_ONLY, paid_only(FIVE_YEARS), "no triangle of case estimates"),
    "no variation": (CHAIN_LADDER + PPCI, {}, "fit the chain ladder exactly"),
    "quarters": (CHAIN_LADDER + PPCI, {PAYMENTS: QUARTERS, CLAIMS: QUARTERS}, "too few accident years"),
    "active claims": (CHAIN_LADDER + FINALISATION + PPCI.replace("ppci", "ppac"), {"data/insurers/claims_active.csv": ACTIVE}, "no development to average"),
    "no exposure yet": (CHAIN_LADDER + PPCI, {"data/exposure.csv": "year,wages\n2022,5\n2023,5\n2024,0\n"}, "2024 has no wages"),
}  # fmt: skip


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("shape", AWKWARD)
def test_on_awkward_data_the_section_says_why_and_goes_on(tmp_path, shape):
    basis, files, reason = AWKWARD[shape]
    words = words_of(
        exhibits_of(
            write_review(tmp_path, basis, files, DESCRIPTION), "second_opinion", "judgements"
        )
    )
    assert reason in words
    assert "unknown" not in words


def test_the_settings_reach_the_ranges(tmp_path):
    def figures(name, settings):
        files = paid_only(FIVE_YEARS) | {"basis/second_opinion.yml": settings}
        found = figures_of(write_review(tmp_path / name, PAID_ONLY, files), "second_opinion")
        return {key.removeprefix("insurers.cross_check.range."): v for key, v in found.items()}

    usual, changed = figures("a", None), figures("b", "seed: 2\nsystemic_variation: 30%\n")
    assert changed["mean.bootstrap"] != usual["mean.bootstrap"]
    assert changed["variation.blend"] ** 2 == pytest.approx(usual["variation.mack"] ** 2 + 0.09)
    with pytest.raises(InputError, match=r"second_opinion\.yml"):
        figures("c", "runs: 5\n")


def test_a_back_test_with_no_paid_chain_ladder_knows_how_long_payments_last(tmp_path):
    """Every year pays 400, 300, 200 and 100, and its case estimates are right."""

    def triangle(row):
        lines = (f"{2024 - n},{','.join(row[: n + 1] + [''] * (3 - n))}\n" for n in (3, 2, 1, 0))
        return "accident_year,0,1,2,3\n" + "".join(lines)

    files = {
        "data/insurers/claims_reported.csv": None,
        "data/insurers/payments_total.csv": triangle(["400", "300", "200", "100"]),
        "data/insurers/case_estimates.csv": triangle(["600", "300", "100", "0"]),
    }
    basis = "groups:\n  total:\n    incurred_chain_ladder: {select: {1+: {average: all}}}\n"
    portfolio = small_review(tmp_path, basis, files).insured
    # In 2024, accident years 2023 and 2022 pay 300 and 200.
    assert back_test(portfolio, 2023).loc["total"].tolist() == pytest.approx([500, 500])
