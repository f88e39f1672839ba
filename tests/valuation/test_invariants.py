"""What must hold on any data, tried on the examples with seeded changes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from plain import example
from scheme_review.valuation.valuation import value

PORTFOLIOS = [
    ("nt/2018", "insurers"),
    ("nt/2018", "self_insurers"),
    ("wa/2018", "insurers"),
    ("act/2021", "insurers"),
]


@pytest.fixture(params=PORTFOLIOS, ids="/".join)
def portfolio(request):
    """An example's portfolio with every payment moved at random."""
    name, key = request.param
    original, random = example(name).portfolios[key], np.random.default_rng(7)
    triangles = {
        name: t.with_cells(t.cells * random.uniform(0.7, 1.3, t.cells.shape))
        if "payments" in name
        else t
        for name, t in original.triangles.items()
    }
    return replace(original, triangles=triangles)


def scaled(settings, factor):
    """Settings with every adopted amount of money multiplied."""
    if isinstance(settings, list | tuple):
        return [scaled(item, factor) for item in settings]
    if not isinstance(settings, dict):
        return settings
    unscaled = {"change", "claims", "finalisation", "settled", "paid", "pce"}
    money = {"value", "values", "total", "amount"}
    return {
        name: item
        if name in unscaled
        else (np.array(item) * factor).tolist()
        if name in money and not isinstance(item, dict)
        else scaled(item, factor)
        for name, item in settings.items()
    }


@pytest.mark.parametrize("factor", [0.001, 7.3])
def test_scaling_all_money_scales_the_provision(portfolio, factor):
    triangles = {
        name: t if name.startswith("claims") else t.with_cells(t.cells * factor)
        for name, t in portfolio.triangles.items()
    }
    tables = {
        n: t * factor if n in ("large_claims", "held_totals") else t
        for n, t in portfolio.tables.items()
    }
    basis = type(portfolio.basis)(**scaled(portfolio.basis.model_dump(exclude_unset=True), factor))
    changed = replace(portfolio, triangles=triangles, tables=tables, basis=basis)
    assert value(changed).provision.total == pytest.approx(
        factor * value(portfolio).provision.total
    )


def test_equal_inflation_and_discount_rates_give_current_values(portfolio):
    rates = np.random.default_rng(3).uniform(-0.02, 0.1, 12)
    economic = pd.DataFrame({"discount": rates, "inflation": rates}, range(1, 13))
    valuation = value(replace(portfolio, economic=economic))
    np.testing.assert_allclose(
        valuation.outstanding("discounted"), valuation.outstanding("current")
    )


def test_parts_add_to_totals(portfolio):
    valuation = value(portfolio)
    groups = sum(estimate.adopted.to_numpy().sum() for estimate in valuation.groups.values())
    older = portfolio.basis.older_years.amount if portfolio.basis.older_years else 0
    by_row = portfolio.with_earlier(valuation.outstanding("current"))
    assert by_row.sum() == pytest.approx(groups + valuation.large_claims.to_numpy().sum() + older)


@pytest.mark.parametrize(("name", "key"), [PORTFOLIOS[0], PORTFOLIOS[2]])
def test_the_run_off_finalises_every_claim_once(name, key):
    flow = value(example(name).portfolios[key]).counts.future
    claims = flow.opening_active[1] + flow.reported.sum(axis=1)
    np.testing.assert_allclose(flow.finalised.sum(axis=1), claims)
