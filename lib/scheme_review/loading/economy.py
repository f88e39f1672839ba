"""The scheme's tables, with discount rates that may come from bond yields."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from scheme_review.loading.derived.yield_curve import discount_factors, forward_rates, zero_rates
from scheme_review.loading.reader import Folder
from scheme_review.review.file_notes import YieldCurve
from scheme_review.review.layouts import SCHEME_TABLES
from scheme_review.review.problems import InputError, Problem

NO_ECONOMY = pd.DataFrame({"discount": [0.0], "inflation": [0.0]}, index=[1])
ECONOMIC, YIELDS = "basis/economic", "data/yields"
INFLATION_ONLY = replace(SCHEME_TABLES[ECONOMIC], required=("inflation",), optional=("discount",))


def scheme_tables(folder: Folder) -> dict[str, pd.DataFrame]:
    curve = folder.description.yield_curve
    tables = folder.tables(SCHEME_TABLES | ({ECONOMIC: INFLATION_ONLY} if curve else {}))
    yields = tables.pop(YIELDS, None)
    if curve and yields is not None:
        with folder.reading(ECONOMIC):
            tables |= _from_yields(folder, curve, yields, tables.get(ECONOMIC))
    elif curve:
        folder.faulty.add(ECONOMIC)
        if YIELDS not in folder.faulty:
            message = f"{folder.shown(YIELDS)} is missing or empty. Add it."
            folder.findings.errors.append(
                folder.settings["review"].problem(["yield_curve"], message)
            )
    elif yields is not None:
        message = "To use these, put in review.yml yield_curve: {kind: zero}, or {kind: par}."
        folder.refuse([Problem(folder.shown(YIELDS), "", message)])
    return tables


def _from_yields(
    folder: Folder, curve: YieldCurve, yields: pd.DataFrame, given: pd.DataFrame | None
) -> dict[str, pd.DataFrame]:
    if given is None:
        given, message = (
            NO_ECONOMY[["inflation"]],
            "No inflation is allowed for. Add it, even if nil.",
        )
        folder.unconfirmed.append(Problem(folder.shown(ECONOMIC), "", message))
    elif "discount" in given and given["discount"].notna().any():
        message = "The discount rates come from the yields. Remove this column, or yield_curve."
        raise InputError(Problem(folder.shown(ECONOMIC), "discount", message))
    if curve.long_term_rate is None:
        message = "The last forward rate repeats for ever. Set the rate beyond the longest term."
        folder.unconfirmed.append(Problem("review.yml", "yield_curve.long_term_rate", message))
    prices = discount_factors(yields["yield"], curve)
    if not (prices > 0).all():
        raise InputError(Problem(folder.shown(YIELDS), "", "No bonds could have these yields."))
    discount, inflation = forward_rates(prices, curve.long_term_rate), given["inflation"]
    # Each one's last rate repeats. A gap among the rows given is left for the checks to find.
    ahead = inflation.index.union(pd.RangeIndex(inflation.index[-1] + 1, len(discount) + 1))
    rates = {"discount": discount, "inflation": inflation}
    return {
        YIELDS: yields.assign(zero=zero_rates(prices, yields.index)),
        ECONOMIC: pd.DataFrame(
            {n: each.reindex(ahead, method="ffill") for n, each in rates.items()}
        ),
    }
