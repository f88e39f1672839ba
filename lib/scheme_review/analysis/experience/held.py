"""Our estimate beside what the portfolio holds."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience.statistics import over
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.years import EARLIER, TOTAL, onto_rows, pool_before
from scheme_review.valuation.provision import held_total
from scheme_review.valuation.valuation import Valuation


def held_history(portfolio: Portfolio) -> pd.DataFrame | None:
    """Case estimates plus the amounts held on top, by financial and development year."""
    if not {"case_estimates", "held_ibnr"} <= set(portfolio.triangles):
        return None
    return (
        portfolio.triangle("case_estimates").cells + portfolio.triangle("held_ibnr").cells
    ).dropna(how="all")


def held_at(portfolio: Portfolio, year: int) -> pd.Series | None:
    """The portfolio's own estimate at a year end, by accident year."""
    history = held_history(portfolio)
    if history is None or year not in history.index:
        return None
    return portfolio.triangle("case_estimates").with_cells(history).diagonal(year).dropna()


def first_held_year(portfolio: Portfolio) -> int:
    years = portfolio.description.held.separate_years
    return portfolio.year + 1 - years if years else portfolio.first_separate_year


def held_estimates(portfolio: Portfolio) -> pd.Series | None:
    """Their estimate by accident year with its `total`, or the total alone."""
    if "held" in portfolio.tables:
        held = portfolio.tables["held"]["estimate"]
    elif (latest := held_at(portfolio, portfolio.year)) is not None:
        held = pool_before(latest, first_held_year(portfolio))
    else:
        total = held_total(portfolio, "estimate")
        return None if total is None else pd.Series({TOTAL: total})
    return pd.concat([held, pd.Series({TOTAL: held_total(portfolio, "estimate") or held.sum()})])


def compare_held(valuation: Valuation) -> pd.DataFrame | None:
    """Both estimates on the measure that they report, on the rows that they give."""
    held = held_estimates(valuation.portfolio)
    if held is None:
        return None
    ours = valuation.outstanding(valuation.portfolio.description.held.measure)
    ours = pd.concat([onto_rows(ours, held.index[:-1]), pd.Series({TOTAL: ours.sum()})])
    return pd.DataFrame(
        {"ours": ours, "held": held, "difference": ours - held, "relative": over(ours, held) - 1}
    )


def held_provision(portfolio: Portfolio) -> float | None:
    """What they hold: their stated provision, or a multiple of their own estimate."""
    multiple, held = portfolio.description.held.provision_multiple, held_estimates(portfolio)
    if (provision := held_total(portfolio, "provision")) is not None:
        return provision
    return multiple * float(held[TOTAL]) if multiple and held is not None else None


def funding(valuations: list[Valuation]) -> pd.DataFrame:
    """Provisions held over our central estimate, by portfolio, for those that state one."""
    rows = {
        valuation.portfolio.key: (held, valuation.provision.central)
        for valuation in valuations
        if (held := held_provision(valuation.portfolio)) is not None
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["held", "central"], dtype=float)
    if rows and len(rows) == len(valuations):
        table.loc["scheme"] = table.sum()
    return table.assign(ratio=over(table["held"], table["central"]))


def without_earlier(comparison: pd.DataFrame) -> pd.Series:
    """`ours` and `held` for the accident years that have rows of their own."""
    return comparison.drop([EARLIER, TOTAL], errors="ignore")[["ours", "held"]].sum()


def held_at_past_valuations(valuation: Valuation) -> pd.DataFrame:
    """Both estimates for the latest accident years, at each valuation that has the actuary's."""
    portfolio, comparison = valuation.portfolio, compare_held(valuation)
    history, totals = held_history(portfolio), portfolio.tables.get("held_totals", pd.DataFrame())
    if history is None or comparison is None or "actuarial_estimate" not in totals:
        return pd.DataFrame(columns=["ours", "held", "relative"], dtype=float)
    ours = totals["actuarial_estimate"].copy()
    ours[portfolio.year] = without_earlier(comparison)["ours"]
    separate = portfolio.year - first_held_year(portfolio) + 1
    held = history.iloc[:, :separate].sum(axis=1).reindex(ours.index)
    return pd.DataFrame({"ours": ours, "held": held, "relative": over(ours, held) - 1})
