"""Who claims, how claims end, and how insurers compare: from the tables that records give."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from scheme_review.analysis.experience.statistics import over
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.records import COMBINED

MOST_CATEGORIES = 6  # As many as a chart can tell apart.
REST = "All others"
RECENT_YEARS = 5


class Commonest(NamedTuple):
    """`share` is of the years that show the category, which are all of them if `every_year`."""

    name: str
    share: float
    every_year: bool

    @property
    def when(self) -> str:
        """The words that must follow the share."""
        return "" if self.every_year else " in the years that show it"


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
    """The first categories, with the rest added together. `COMBINED` may hold any, so it stays."""
    if counts.shape[1] <= MOST_CATEGORIES:
        return counts
    named, combined = counts.drop(columns=COMBINED, errors="ignore"), counts.filter([COMBINED])
    kept = MOST_CATEGORIES - 1 - combined.shape[1]
    rest = named.iloc[:, kept:].sum(axis=1, min_count=1)
    return named.iloc[:, :kept].assign(**{REST: rest}).join(combined)


def hidden(counts: pd.DataFrame) -> pd.DataFrame:
    """The most claims of each named category that a year's combined cell may hold.

    The smallest cells are the ones combined, so none is larger than a cell that is shown.
    """
    named = counts.drop(columns=COMBINED, errors="ignore")
    combined = counts.filter([COMBINED]).sum(axis=1)
    return named.isna().mul(combined.clip(upper=named.min(axis=1)), axis=0)


def combined_note(counts: pd.DataFrame) -> str:
    """What a reader must know of a table or chart that has a combined cell."""
    note = f"{COMBINED} holds a year's smallest groups, so a group may have more than is shown."
    return note if COMBINED in counts else ""


def shares(counts: pd.DataFrame) -> pd.DataFrame:
    """Each category's share of its year."""
    return counts.div(counts.sum(axis=1), axis=0)


def commonest(counts: pd.DataFrame) -> Commonest | None:
    """The largest category, over the years in which it is not hidden in the combined cell.

    There is none if most are hidden, or if what is hidden could make another category the largest.
    """
    most_hidden = hidden(counts)
    if most_hidden.empty or counts.get(COMBINED, pd.Series()).sum() > counts.sum().sum() / 2:
        return None
    category = str(counts[most_hidden.columns].sum().idxmax())
    known = most_hidden[category] == 0
    totals = counts[known].sum()
    if (totals + most_hidden[known].sum()).max() > totals[category]:
        return None
    return Commonest(category, float(totals[category] / totals.sum()), bool(known.all()))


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
    An insurer that may be in a year's combined cell has no `share`, as it would be too low.
    Costs, and open claims, are of the years in which no insurer's is blank for being too few.
    """
    names = ["claims", "paid", "case_estimates", "active", "days_to_report"]
    table = portfolio.tables.get("claimants/insurers")
    if table is None:
        return pd.DataFrame()
    years = table.index.get_level_values(0)
    table = table[(years > portfolio.year - RECENT_YEARS) & (years <= portfolio.year)]
    estimates = table.get("case_estimates", 0.0)
    table = table.reindex(columns=names)
    table["cost"] = table["paid"] + estimates
    for name in ("cost", "active"):
        table[name] = table[name].where(table[name].notna().groupby(level=0).transform("all"))
        everyone = table[[name, "claims"]].groupby(level=0).transform("sum")
        table[f"with_{name}"] = table["claims"].where(table[name].notna())
        table[f"expected_{name}"] = table[f"with_{name}"] * everyone[name] / everyone["claims"]
    sums = table.groupby(level=1).sum(min_count=1).rename_axis(None)
    sums = sums.sort_values("claims", ascending=False, kind="stable")
    in_part = hidden(table["claims"].unstack()).any().reindex(sums.index, fill_value=False)
    return pd.DataFrame(
        {
            "claims": sums["claims"],
            "share": (sums["claims"] / sums["claims"].sum()).mask(in_part),
            "days_to_report": sums["days_to_report"] / sums["claims"],
            "average_cost": sums["cost"] / sums["with_cost"],
            "cost_ratio": over(sums["cost"], sums["expected_cost"]),
            "active_ratio": over(sums["active"], sums["expected_active"]),
        }
    )
