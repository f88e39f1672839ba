"""The cross-checks against published results, hand calculations and the chainladder package."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheme_review.analysis.second_opinion import bootstrap, fit, mack, methods, ranges
from scheme_review.analysis.second_opinion.history import History, increments
from scheme_review.analysis.second_opinion.refusals import Attempts, CannotWork

# Paid factors are 2 and 1.25, so the shares paid are 100%, 80% and 40%.
PAID = [[100, 200, 250], [200, 400], [300]]


def table(rows):
    return pd.DataFrame({2020 + n: pd.Series(row, dtype=float) for n, row in enumerate(rows)}).T


def history(case_estimates=None, exposure=None):
    paid = table(PAID)
    exposure = exposure and pd.Series(exposure, paid.index, float, "wages")
    return History(paid, case_estimates and table(case_estimates), exposure)


def frame(triangle):
    return table(triangle.values[0, 0])


@pytest.fixture(scope="module")
def cl():
    return pytest.importorskip("chainladder")


def test_mack_1993_tables_2_and_3(cl):
    paid = frame(cl.load_sample("genins"))
    reserve, errors = methods.paid_chain_ladder(History(paid)), mack.standard_errors(paid)
    assert (reserve[1:] / 1000).round().tolist() == [
        95,
        470,
        710,
        985,
        1419,
        2178,
        3920,
        4279,
        4626,
    ]
    assert (100 * errors.by_year / reserve)[1:].round().tolist() == [
        80,
        26,
        19,
        27,
        29,
        26,
        22,
        23,
        29,
    ]
    assert (round(reserve.sum()), round(errors.total)) == (18_680_856, 2_447_095)


def test_mack_1994_reserve_errors_and_payment_year_test(cl):
    paid = frame(cl.load_sample("raa"))
    errors, test = mack.standard_errors(paid), fit.payment_year_test(paid)
    assert round(methods.paid_chain_ladder(History(paid)).sum()) == 52_135
    assert errors.by_year.round().tolist() == [
        0,
        206,
        623,
        747,
        1469,
        2002,
        2209,
        5358,
        6333,
        24566,
    ]
    assert round(errors.total) == 26_909
    assert (test.statistic, test.expected) == (14, 12.875)  # His appendix H.
    assert test.variance == pytest.approx(3.9785, abs=5e-5)
    assert not test.significant


@pytest.mark.parametrize(("name", "columns"), [("abc", 11), ("ukmotor", 7), ("genins", 6)])
def test_mack_agrees_with_chainladder(cl, name, columns):
    triangle = cl.load_sample(name).iloc[..., :columns]
    theirs = cl.MackChainladder().fit(
        cl.Development(sigma_interpolation="mack").fit_transform(triangle)
    )
    errors = mack.standard_errors(frame(triangle))
    assert errors.total == pytest.approx(theirs.total_mack_std_err_.iloc[0, 0])
    assert errors.by_year.to_numpy() == pytest.approx(
        np.nan_to_num(theirs.mack_std_err_.values[0, 0, :, -1])
    )


def test_cape_cod_on_recent_factors_agrees_with_chainladder(cl):
    triangle = cl.load_sample("genins")
    paid, wages = frame(triangle), np.linspace(8e6, 11e6, 10)
    weight = triangle.latest_diagonal * 0 + wages[:, None]
    theirs = cl.CapeCod().fit(
        cl.Development(n_periods=3).fit_transform(triangle), sample_weight=weight
    )
    ours = methods.cape_cod(History(paid, exposure=pd.Series(wages, paid.index)), 3)
    assert ours.to_numpy() == pytest.approx(np.nan_to_num(theirs.ibnr_.values.ravel()))


def test_the_bootstrap_is_near_england_and_verralls_analytic_error(cl):
    paid = frame(cl.load_sample("genins"))
    assert np.mean(bootstrap.residuals(paid) ** 2) == pytest.approx(52_601, abs=1)
    outcomes = bootstrap.simulate(paid, 10_000, 1)
    assert outcomes.mean() == pytest.approx(18_680_856, rel=0.02)
    assert outcomes.std() == pytest.approx(2_945_661, rel=0.04)
    assert np.array_equal(outcomes, bootstrap.simulate(paid, 10_000, 1))
    assert not np.array_equal(outcomes, bootstrap.simulate(paid, 10_000, 2))


def test_each_method_and_the_blend_by_hand():
    # Incurred is 200, 250, 300; 400, 500; and 800. Five sixths of it is paid by the last column.
    known = history([[100, 50, 50], [200, 100], [500]], [1000, 1000, 2000])
    found = methods.estimates(known, Attempts())
    cape_cod = 950 / (1000 + 800 + 800)
    assert found["paid_chain_ladder"].tolist() == pytest.approx([0, 100, 450])
    assert found["incurred_chain_ladder"].tolist() == pytest.approx([0, 100, 700])
    assert found["bornhuetter_ferguson"].tolist() == pytest.approx([0, 0.25 * 200, 0.375 * 1200])
    assert found["cape_cod"].tolist() == pytest.approx([0, cape_cod * 200, cape_cod * 1200])
    assert methods.blend(known).sum() == pytest.approx((550 + 800 + cape_cod * 1400) / 3)


def test_the_blend_averages_all_years_and_the_latest_two():
    # The first factor is 700 / 300 on all years, and 600 / 200 on the latest two.
    known = History(table([[100, 100], [100, 300], [100, 300], [60]]))
    assert methods.blend(known).sum() == pytest.approx((60 * 4 / 3 + 60 * 2) / 2)


def test_the_blend_takes_no_year_below_nil_while_any_method_is_above_it():
    # 2021's incurred cost is 410 x 250 / 300, which is less than the 400 that it has paid.
    known = history([[100, 100, 0], [200, 10], [500]])
    assert methods.incurred_chain_ladder(known)[2021] == pytest.approx(410 * 250 / 300 - 400)
    assert methods.blend(known)[2021] == pytest.approx((100 + 0) / 2)


def test_the_blends_range_by_hand(cl):
    # With payments alone the parts are two chain ladders, whose deviation is half their gap.
    triangle = cl.load_sample("genins")
    recent = cl.Chainladder().fit(cl.Development(n_periods=2).fit_transform(triangle)).ibnr_.sum()
    middle, gap = (18_680_856 + recent) / 2, abs(18_680_856 - recent) / 2
    spread = np.sqrt(np.log(1 + 0.15**2 + ((1.5 * 2_447_095) ** 2 + (0.8 * gap) ** 2) / middle**2))
    found = ranges.blend_range(History(frame(triangle)))
    assert [found.estimate, found.quantile(0.5), found.quantile(0.95)] == pytest.approx(
        [middle, middle, middle * np.exp(1.6448536 * spread)]
    )


@pytest.mark.parametrize(("name", "tail"), [("genins", 1.05), ("raa", 1.02), ("abc", 1.1)])
def test_mack_with_a_tail_agrees_with_chainladder(cl, name, tail):
    triangle = cl.load_sample(name)
    developed = cl.Development(sigma_interpolation="mack").fit_transform(triangle)
    theirs = cl.MackChainladder().fit(cl.TailConstant(tail).fit_transform(developed))
    paid = frame(triangle)
    errors = mack.standard_errors(paid, tail)
    assert mack.reserve_with_tail(paid, tail).sum() == pytest.approx(theirs.ibnr_.sum())
    assert errors.total == pytest.approx(theirs.total_mack_std_err_.iloc[0, 0])
    assert errors.by_year.to_numpy() == pytest.approx(theirs.mack_std_err_.values[0, 0, :, -1])


@pytest.mark.parametrize("seed", range(6))
def test_with_no_noise_every_method_and_the_blend_give_the_truth(seed):
    random, years = np.random.default_rng(seed), np.arange(7)
    wages, trend = random.uniform(500, 1500, 7), random.uniform(-0.1, 0.1)
    pattern = random.uniform(1, 2, 7) * np.where(years > 4, (-0.2, 1)[seed % 2], 1)  # Recoveries.
    whole = table(np.outer(wages * (1 + trend) ** years, pattern.cumsum()))
    paid, unpaid = whole.where(np.add.outer(years, years) < 7), whole.rsub(whole[6], axis=0)
    estimates = (unpaid * random.uniform(0.5, 1.2, 7)).where(paid.notna())
    known = History(paid, estimates, pd.Series(wages, paid.index), trend=None)
    found = methods.estimates(known, Attempts()).assign(blend=methods.blend(known))
    assert found.shape[1] == 5
    for _, reserve in found.items():
        assert reserve.to_numpy() == pytest.approx(unpaid.to_numpy()[years, 6 - years], abs=1e-6)


def test_a_noisy_trend_is_given_less_weight():
    # The slope is 0.1, with a variance of (0.01 + 0.04 + 0.01) / 2.
    ratios = np.exp(pd.Series({2020: 0.0, 2021: 0.4, 2022: 0.2}))
    assert methods.credible_growth(ratios) == pytest.approx(np.expm1(0.1 / (1 + 0.03 / 0.05**2)))


def test_a_year_without_exposure_keeps_its_chain_ladder():
    reserve = methods.cape_cod(history(exposure=[1000, np.nan, 2000]))
    assert reserve.tolist() == pytest.approx([0, 100, 550 / 1800 * 1200])


def test_the_blend_uses_the_methods_that_work():
    assert methods.blend(history()).tolist() == pytest.approx([0, 100, 450])


def test_zeros_are_data():
    assert methods.link_factors(table([[0, 50], [100, 150], [10]])).tolist() == [2]


@pytest.mark.parametrize(
    ("method", "rows", "reason"),
    [
        (methods.link_factors, [[5]], "two development years"),
        (methods.link_factors, [[0, 5], [3]], "before development 1 is nil"),
        (mack.standard_errors, PAID, "too few accident years have reached development 2"),
        (mack.standard_errors, [[5, 9], [-1, 4], [3]], "negative"),
        (bootstrap.residuals, [[1, 2], [3]], "no more payments than parameters"),
        (fit.payment_year_test, PAID, "too few development ratios"),
    ],
)
def test_a_method_that_cannot_work_says_why(method, rows, reason):
    with pytest.raises(CannotWork, match=reason):
        method(table(rows))


def test_a_jump_in_payments_is_found():
    random = np.random.default_rng(1)
    years = np.add.outer(range(12), range(12))
    payments = (
        0.7 ** np.arange(12) * random.uniform(95, 105, (12, 12)) * np.where(years == 9, 1.6, 1)
    )
    paid = table(np.where(years < 12, payments, np.nan)).cumsum(axis=1)
    assert fit.payment_year_test(paid).significant
    assert fit.by_payment_year(paid).idxmax() == 2029


def test_sufficiency_by_hand():
    # A lognormal that varies by 20% has its 75th percentile 12.07% above its mean.
    found = {
        "a": ranges.Lognormal(100, 0.12).widened(0.16),
        "b": ranges.Simulated(np.arange(1.0, 101)),
        "c": None,
    }
    compared = ranges.compare(found, 50, 0.1207)
    assert compared["margin_sufficiency"].to_dict() == pytest.approx(
        {"a": 0.75, "b": 0.56}, abs=1e-4
    )
    assert compared.loc["b", ["sufficiency", "low", "high"]].tolist() == pytest.approx(
        [0.56, 5.95, 95.05]
    )


@st.composite
def triangles(draw, amounts):
    years = draw(st.integers(1, 7))
    columns = draw(st.integers(1, years))
    rows = [[draw(amounts) for _ in range(min(columns, years - year))] for year in range(years)]
    return table(rows).cumsum(axis=1)


@settings(max_examples=80, derandomize=True, deadline=None)
@given(triangles(st.sampled_from([0, 0, -40, 1, 40, 100, 3000])))
def test_on_any_data_a_method_gives_numbers_or_a_reason(paid):
    known, attempts = History(paid, paid.abs(), pd.Series(10.0, paid.index)), Attempts()
    with np.errstate(all="raise", under="ignore"):
        found = methods.estimates(known, attempts)
        assert len(found.columns) + len(attempts.reasons) == len(methods.METHODS)
        outcomes = {
            "mack": attempts.run("mack", ranges.mack_range, known),
            "bootstrap": attempts.run("bootstrap", ranges.bootstrap_range, known, 200, 1),
            "blend": attempts.run("blend", ranges.blend_range, known, 0.1),
            "evidence": attempts.run("evidence", ranges.blend_range, known),
        }
    assert np.isfinite(found.to_numpy(dtype=float)).all()
    assert np.isfinite(ranges.compare(outcomes, 100, 0.1).to_numpy()).all()


@settings(max_examples=30, derandomize=True, deadline=None)
@given(triangles(st.integers(1, 1000)).filter(lambda paid: paid.shape[1] > 1))
def test_fitted_payments_keep_every_row_and_column_total(paid):
    fitted, actual = fit.fitted_payments(paid), increments(paid)
    for axis in (0, 1):
        assert fitted.sum(axis=axis).to_numpy() == pytest.approx(actual.sum(axis=axis).to_numpy())
