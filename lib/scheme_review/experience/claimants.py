"""Who claims, how claims end, and how insurers compare: from the tables that records give."""

from __future__ import annotations

import re
from collections.abc import Iterable

import pandas as pd

from scheme_review.experience.statistics import over
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.records import COMBINED

MOST_CATEGORIES = 6  # As many as a chart can tell apart.
REST = "All others"
RECENT_YEARS = 5


def by_category(
    portfolio: Portfolio, name: str, order: Iterable[str] = (), of: str = "claims"
) -> pd.DataFrame:
    """A column of a claimants' table, by year and category. It is empty if there is no table.

    Categories follow `order`, and then their size. A blank is a cell that has no row.
    """
    table = portfolio.tables.get(f"claimants/{name}")
    if table is None or of not in table:
        return pd.DataFrame()
    sizes = table["claims"].groupby(level=1).sum().sort_values(ascending=False, kind="stable")
    named = [name for name in dict.fromkeys([*order, *sizes.index]) if name in sizes.index]
    cells = table[of].unstack().sort_index().loc[: portfolio.year]
    return cells[sorted(named, key=lambda name: name == COMBINED)].rename_axis(None)


def key_of(category: str) -> str:
    """
    >>> key_of("Up to 13 weeks")
    'up_to_13_weeks'
    """
    return "_".join(re.findall("[a-z0-9]+", category.lower()))


def largest_only(counts: pd.DataFrame) -> pd.DataFrame:
    """The first categories, with the rest added together."""
    if counts.shape[1] <= MOST_CATEGORIES:
        return counts
    rest = counts.iloc[:, MOST_CATEGORIES - 1 :].sum(axis=1)
    return counts.iloc[:, : MOST_CATEGORIES - 1].assign(**{REST: rest})


def shares(counts: pd.DataFrame) -> pd.DataFrame:
    """Each category's share of its year."""
    return counts.div(counts.sum(axis=1), axis=0)


def commonest(counts: pd.DataFrame) -> tuple[str, float]:
    """The largest category over all the years, and its share of them."""
    totals = counts.sum()
    named = totals.drop([COMBINED, REST], errors="ignore")
    if named.empty or not totals.sum():
        return "", float("nan")
    return str(named.idxmax()), float(named.max() / totals.sum())


def in_current_values(portfolio: Portfolio, amounts: pd.DataFrame) -> pd.DataFrame:
    """Amounts by year of settlement, indexed from that year."""
    return amounts.mul(portfolio.index("payment").reindex(amounts.index), axis=0)


def recent_averages(counts: pd.DataFrame, amounts: pd.DataFrame, year: int) -> pd.DataFrame:
    """By category, over the latest years: `claims`, `amount` and `average`, with a total."""
    recent = counts.index > year - RECENT_YEARS
    amounts = amounts.reindex_like(counts)[recent]
    table = pd.DataFrame({"claims": counts[recent].sum(), "amount": amounts.sum(skipna=True)})
    table = table[table["claims"] > 0]
    if len(table):
        table.loc["total"] = table.sum()
    return table.assign(average=over(table["amount"], table["claims"]))


def compare_insurers(portfolio: Portfolio) -> pd.DataFrame:
    """Each insurer over the latest accident years, largest first.

    An insurer with newer claims has paid less and has more open. So `cost_ratio` and
    `active_ratio` set it against all insurers' averages for the same accident years.
    """
    names = ["claims", "paid", "case_estimates", "active", "days_to_report"]
    table = portfolio.tables.get("claimants/insurers")
    if table is None:
        return pd.DataFrame()
    years = table.index.get_level_values(0)
    table = table[(years > portfolio.year - RECENT_YEARS) & (years <= portfolio.year)]
    table = table.reindex(columns=names)
    table["cost"] = table["paid"] + table["case_estimates"].fillna(0.0)
    everyone = table.groupby(level=0).transform("sum")
    for name in ("cost", "active"):
        table[f"expected_{name}"] = table["claims"] * everyone[name] / everyone["claims"]
    sums = table.groupby(level=1).sum(min_count=1).rename_axis(None)
    sums = sums.sort_values("claims", ascending=False, kind="stable")
    return pd.DataFrame(
        {
            "claims": sums["claims"],
            "share": sums["claims"] / sums["claims"].sum(),
            "days_to_report": sums["days_to_report"] / sums["claims"],
            "average_cost": sums["cost"] / sums["claims"],
            "cost_ratio": over(sums["cost"], sums["expected_cost"]),
            "active_ratio": over(sums["active"], sums["expected_active"]),
        }
    )
