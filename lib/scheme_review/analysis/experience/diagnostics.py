"""Views of a valuation that show whether it is reasonable. One that the data lacks is empty."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience.exposure import exposure
from scheme_review.analysis.experience.statistics import (
    accident_years,
    over,
    payments_by_group,
    separate_years,
)
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.years import TOTAL
from scheme_review.valuation.selections import Ratio
from scheme_review.valuation.valuation import Valuation, select

NEARLY_WHOLE = 0.01  # Of a year's payments.


def exposure_of(review: Review, portfolio: Portfolio) -> pd.DataFrame:
    """The scheme's wages and premium belong to its first portfolio."""
    if portfolio.key == review.insured.key and "data/exposure" in review.tables:
        return exposure(review)
    return _empty("wages", "premium", "real_wages", "real_premium", "workers")


def claim_counts(valuation: Valuation) -> pd.DataFrame:
    """Each accident year's claims, `reported` and not yet (`ibnr`)."""
    if (numbers := valuation.counts.claims.get("all")) is None:
        return _empty("reported", "ibnr")
    counts = pd.DataFrame({"reported": numbers.reported, "ibnr": numbers.ibnr})
    return counts.reindex(separate_years(valuation.portfolio))


def ultimate_claims(valuation: Valuation) -> pd.DataFrame:
    """A column for each kind of claim, and always one for `all`."""
    kinds = {kind: numbers.ultimate for kind, numbers in valuation.counts.claims.items()}
    return pd.DataFrame({"all": float("nan"), **kinds}, separate_years(valuation.portfolio))


def kind_shares(valuation: Valuation) -> pd.DataFrame:
    """Each other kind of claim as a share of all claims."""
    claims = ultimate_claims(valuation)
    return claims.drop(columns="all").div(claims["all"].where(claims["all"] != 0), axis=0)


def frequencies(review: Review, valuation: Valuation) -> pd.DataFrame:
    """Claims of each kind for each million of wages in current values."""
    wages = exposure_of(review, valuation.portfolio)["real_wages"]
    return ultimate_claims(valuation).div(wages.where(wages != 0) / 1e6, axis=0).dropna(how="all")


def loss_ratios(review: Review, valuation: Valuation) -> pd.DataFrame:
    """Incurred cost over earned premium, `inflated` and with both in `current` values."""
    years, earned = accident_years(valuation), exposure_of(review, valuation.portfolio)
    ratios = {
        "premium": earned["premium"],
        "inflated": over(years["incurred_cost"], earned["premium"]),
        "current": over(years["real_incurred_cost"], earned["real_premium"]),
    }
    return pd.DataFrame(ratios).dropna(subset="inflated")


def comparable_payments(portfolio: Portfolio) -> pd.DataFrame:
    """Payments by group in current values, in the financial years that can be compared.

    Until a closed triangle fills its last column, each year takes in one more accident year.
    That stops mattering once the columns that a year lacks hold almost nothing.
    """
    paid = payments_by_group(portfolio, real=True)
    if portfolio.open_ended:
        return paid
    cells = portfolio.real_payments.cells
    usual = cells.mean().abs()
    lacking = cells.isna().mul(usual).sum(axis=1)
    return paid[(lacking <= NEARLY_WHOLE * usual.sum()).reindex(paid.index)]


def payment_mix(portfolio: Portfolio) -> pd.DataFrame:
    """Each group's share of a financial year's payments, with the years across."""
    paid = payments_by_group(portfolio, real=False)
    return paid.div(paid.sum(axis=1).replace(0, float("nan")), axis=0).T


def outstanding_by_group(valuation: Valuation) -> pd.DataFrame:
    """In current values, by accident year, with a column for each part under its name."""
    portfolio = valuation.portfolio
    parts = {portfolio.groups[g]: each.adopted.sum(axis=1) for g, each in valuation.groups.items()}
    if portfolio.basis.large_claims:
        parts["Large claims"] = valuation.large_claims.sum(axis=1)
    whole = valuation.outstanding("current")
    if portfolio.basis.older_years:
        parts["Given amount"] = whole.iloc[:1]
    return portfolio.with_earlier(pd.DataFrame(parts).reindex(whole.index).fillna(0.0))


def against_case_estimates(valuation: Valuation) -> pd.DataFrame:
    """`ours` over the `cases`, both in current values, with a total."""
    portfolio = valuation.portfolio
    if "case_estimates" not in portfolio.triangles:
        return _empty("ours", "cases", "ratio")
    ours = portfolio.with_earlier(valuation.outstanding("current"))
    cases = portfolio.with_earlier(portfolio.current_values("case_estimates").diagonal())
    table = pd.DataFrame({"ours": ours, "cases": cases}, ours.index.astype(object))
    table.loc[TOTAL] = [ours.sum(), cases.sum()]
    return table.assign(ratio=over(table["ours"], table["cases"]))


def payments_per_claim(valuation: Valuation) -> Ratio:
    """Payments in current values over the claims incurred. Unknown where claims are not counted."""
    paid, numbers = valuation.portfolio.real_payments, valuation.counts.claims.get("all")
    return Ratio(paid.cells, numbers.by_cell(paid) if numbers else paid.cells * float("nan"))


def paid_per_claim(valuation: Valuation) -> pd.DataFrame:
    """Paid to date for each claim, by development year, with the accident years across."""
    portfolio = valuation.portfolio
    paid = portfolio.real_payments
    paid = paid.with_cells(payments_per_claim(valuation).observed.reindex_like(paid.cells))
    return paid.cumulative().by_accident().reindex(separate_years(portfolio)).dropna(how="all").T


def paid_over_wages(review: Review, portfolio: Portfolio) -> pd.DataFrame:
    """By accident year and development year, with both in current values."""
    wages = exposure_of(review, portfolio)["real_wages"]
    return portfolio.real_payments.by_accident().div(wages, axis=0).dropna(how="all")


def finalisation_rates(portfolio: Portfolio) -> pd.DataFrame:
    """The `latest` year's rates beside those `adopted`, by development year."""
    if not portfolio.basis.finalisation:
        return _empty("latest", "adopted")
    rates = select(portfolio)["finalisation"]
    return pd.DataFrame({"latest": rates.ratio.averages(1), "adopted": rates.values}).dropna()


def reconciliations(review: Review) -> dict[str, pd.DataFrame]:
    """Each check of the `database` against a `comparison`, by year and in total."""
    found = {}
    if (checks := review.tables.get("data/checks")) is not None:
        for name, rows in checks.groupby(level=0, sort=False):
            rows = rows.droplevel(0)[["database", "comparison"]].astype(float)
            rows = pd.concat([rows, rows.sum().to_frame(TOTAL).T])
            gap = rows["database"] - rows["comparison"]
            found[str(name)] = rows.assign(difference=gap, relative=over(gap, rows["comparison"]))
    return found


def reinsurance(portfolio: Portfolio) -> pd.DataFrame:
    """Past `recoveries`, the `gross_paid` and their ratio, the `share`, by financial year."""
    past = portfolio.tables.get("reinsurance_history", _empty("gross_paid", "recoveries"))
    return past.assign(share=over(past["recoveries"], past["gross_paid"]))


def _empty(*columns: str) -> pd.DataFrame:
    return pd.DataFrame(columns=list(columns), index=pd.RangeIndex(0), dtype=float)


def market_summary(portfolio: Portfolio) -> pd.DataFrame:
    """The table of financial years that an overview gives in place of triangles."""
    columns = ["case_estimates", "expense_rate", "market_discount", "implicit_margin"]
    return portfolio.tables.get("financial_year_summary", _empty()).reindex(columns=columns)
