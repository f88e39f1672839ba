"""The titles of the appendices' charts that are not a plain trend."""

from __future__ import annotations

import pandas as pd

from scheme_review.findings.trends import feature
from scheme_review.findings.words import assumed, lower, percent, percent0, plural
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review


def first_column(subject: str, table: pd.DataFrame) -> str:
    """The main feature of a table's first column, whose name may stand in `subject` as {}."""
    return feature(subject.format(lower(str(table.columns[0]))), table.iloc[:, 0]) if table.size else ""


def largest_group(costs: pd.DataFrame) -> str:
    if costs.empty or not costs.sum().sum() > 0:
        return "The average size, by payment group"
    shares = costs.sum() / costs.sum().sum()
    return (
        f"Over these years, the largest part of a claim is {lower(str(shares.idxmax()))}, at {percent0(shares.max())}"
    )


def closing_speed(review: Review, rates: pd.DataFrame) -> str:
    faster = (rates["latest"] > rates["adopted"] + 1e-9).sum()
    return (
        f"Claims closed faster in {review.year} than is adopted, at {faster} "
        f"of {plural(len(rates), 'development year')}"
    )


def extra_title(review: Review, numbers: pd.DataFrame) -> str:
    """The main feature of an extra table's last column. A year that has not ended is left out."""
    series, years = numbers.iloc[:, -1], pd.to_numeric(numbers.index, errors="coerce")
    if pd.isna(years).any() or not pd.Index(years).is_monotonic_increasing:
        return f"{series.name}: the highest is {series.idxmax()}" if series.notna().any() else str(series.name)
    return feature(f"{series.name}: the figure", series[years <= review.year])


def widest_trend(portfolio: Portfolio, fits: pd.DataFrame) -> str:
    if fits.empty:
        return ""
    row = fits.loc[(fits["fitted"] - fits["adopted"]).abs().idxmax()]
    return (
        f"The widest gap is for {lower(portfolio.groups[row['group']])}, fitted at {percent(row['fitted'])} "
        f"a year and adopted at {assumed(row['adopted'])}."
    )
