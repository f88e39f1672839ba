"""What the report says of claimants and insurers, from the records of single claims."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience.claimants import commonest, shares
from scheme_review.findings.finding import Sentence
from scheme_review.findings.words import against, amounts, listed, lower, percent0
from scheme_review.review.records import COMBINED, SMALLEST_CELL
from scheme_review.review.review import Review

# Each table's plain title, what its categories are, and the words for a share of it.
TABLES = {
    "weeks_off_work": ("Time off work", "time off work", "for {} of claimants"),
    "exits": ("Exits from weekly benefits", "exit from weekly benefits", "at {}"),
    "injuries": ("Injuries", "injury group", "with {} of claims"),
    "ages": ("Ages", "age group", "with {} of claims"),
    "report_delays": ("Delay in reporting", "delay in reporting", "for {} of claims"),
    "lump_sums": ("Lump sums", "kind of lump sum", "at {} of those shown"),
}

SOURCE = (
    "This section comes from the records of single claims. The shares in its chart titles are for "
    "all the years shown, unless they say otherwise. So that no one can be recognised, a year's cells with fewer "
    f"than {SMALLEST_CELL} claims are combined with others or left out."
)
POOLED = (
    f"Cells with fewer than {SMALLEST_CELL} claims are pooled with neighbouring accident quarters and spread evenly "
    f"over them. A development quarter with fewer than {SMALLEST_CELL} claims in all is left out, and no smaller "
    "count is shown."
)


def enough(counts: pd.Series) -> pd.Series:
    """Without the counts that are too small to show."""
    return counts.where(counts >= SMALLEST_CELL)


def title(table: str, counts: pd.DataFrame) -> str:
    (plain, noun, share), top = TABLES[table], commonest(counts)
    if top is None:
        return plain
    return f"The most common {noun} is {lower(top.name)}, {share.format(percent0(top.share))}{top.when}"


def shift(counts: pd.DataFrame) -> Sentence:
    """The category whose share moved most, among years that hide none in a combined cell."""
    whole = counts[~(counts.reindex(columns=[COMBINED])[COMBINED] > 0)]
    mix = shares(whole.drop(columns=COMBINED, errors="ignore").fillna(0.0)).dropna()
    if len(mix) < 2 or mix.empty:
        return "Too few years show every group to say how the mix has changed."
    first, last = mix.iloc[0], mix.iloc[-1]
    name = (last - first).abs().idxmax()
    if percent0(first[name]) == percent0(last[name]):
        return f"The mix in {mix.index[-1]} is as it was in {mix.index[0]}."
    return (
        f"The largest shift is in the share for {lower(str(name))}, from {percent0(first[name])} in {mix.index[0]} "
        f"to {percent0(last[name])} in {mix.index[-1]}."
    )


def largest_lump_sums(review: Review, kinds: pd.DataFrame) -> Sentence:
    averages = kinds["average"].drop([COMBINED, "total"], errors="ignore").dropna()
    if averages.empty:
        return "No one kind has enough claims to show its average."
    return f"The highest average is {amounts(review)(averages.max())}, for {lower(str(averages.idxmax()))}."


def relative_costs(insurers: pd.DataFrame) -> pd.Series:
    """Each named insurer's cost over the average. There are none unless some can be compared."""
    if len(insurers) < 2:
        return pd.Series(dtype=float)
    return insurers["cost_ratio"].drop(COMBINED, errors="ignore").dropna()


def market_share(insurers: pd.DataFrame) -> Sentence:
    named = insurers["share"].drop(COMBINED, errors="ignore")
    return (
        f"The largest insurer shown has {percent0(named.max())} of the claims."
        if len(named)
        else "No insurer can be shown alone."
    )


def points(tables: dict[str, pd.DataFrame], delays: pd.DataFrame, relative: pd.Series) -> Sentence:
    """`tables` are the counts by table. The delays are used only if none of those says anything."""
    usual = _most_often(tables) or _most_often({"report_delays": delays})
    return [
        bool(usual) and f"Most often, {listed(usual)}.",
        len(relative) > 1
        and f"Insurers' claim costs range from {against(relative.min(), 1)} the "
        f"average to {against(relative.max(), 1)} it.",
    ]


def _most_often(tables: dict[str, pd.DataFrame]) -> list[str]:
    tops = {name: commonest(counts) for name, counts in tables.items()}
    return [f"the {TABLES[name][1]} is {lower(top.name)}" for name, top in tops.items() if top]


def continuance(review: Review, total: pd.Series) -> Sentence:
    """`total` has the model's estimate as `ours`, and the valuation's as `theirs`."""
    money = amounts(review)
    return [
        f"The continuance model puts outstanding weekly benefits at {money(total['ours'])}, inflated and discounted.",
        bool(pd.notna(total["theirs"]))
        and f"That is {against(total['ours'], total['theirs'])} the valuation's "
        f"{money(total['theirs'])} for the same accident years.",
    ]
