"""One scheme gives the same triangles, to the cent, in every structure and in any form."""

import os
from random import Random

import pandas as pd
import pytest

from records.exports import END, STRUCTURES, YEAR_ENDS, read_scheme, standing, write
from records.small_scheme import started, triangle
from scheme_review.records.aggregate import aggregate
from scheme_review.records.simulate import simulate

# For a longer search, set this. test_spark.py then also tries every structure.
SEEDS = range(int(os.environ.get("RECORDS_SEEDS", "1")))


@pytest.fixture(scope="module")
def scheme(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scheme")
    simulate(folder, claims=200, seed=2, valuation_date=END)
    return read_scheme(folder)


@pytest.fixture(scope="module")
def expected(scheme):
    """The triangles in plain pandas, from how each claim stood at each year end."""
    totals = {}
    for day in YEAR_ENDS:
        claims, paid, held = standing(scheme, day)
        columns = [paid.add_prefix("payments_") / 100, held.add_prefix("case_estimates_") / 100]
        table = pd.concat(columns, axis=1).assign(
            case_estimates=held.sum(axis=1) / 100,
            claims_reported=1,
            claims_active=claims["status"] == "Open",
        )
        totals[day.year] = table.groupby(
            (claims["accident_date"] + pd.DateOffset(months=6)).dt.year
        ).sum()
    table = pd.concat(totals).swaplevel().sort_index().astype(float)
    running = [name for name in table if name.startswith(("payments", "claims_reported"))]
    table[running] -= table[running].groupby(level=0).shift(fill_value=0)
    return {name: table[name].round(2).groupby(level=0).agg(list).to_dict() for name in table}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("structure", STRUCTURES, ids=lambda structure: structure.__name__)
def test_the_same_triangles(tmp_path, scheme, expected, structure, seed):
    write(tmp_path / "records", structure(scheme), Random(f"{structure.__name__} {seed}"))
    lines = aggregate(started(tmp_path, END))
    assert {name: triangle(tmp_path, name) for name in expected} == expected
    assert [line for line in lines if "not read" in line or " are left out" in line] == []


def test_simulated_loss_runs_are_the_same_scheme(tmp_path, expected):
    simulate(tmp_path, claims=200, seed=2, valuation_date=END, loss_runs=True)
    lines = aggregate(started(tmp_path, END))
    names = [name for name in expected if not name.startswith("case_estimates_")]
    assert {name: triangle(tmp_path, name) for name in names} == {
        name: expected[name] for name in names
    }
    assert [line for line in lines if "Warning: records" in line] == []
