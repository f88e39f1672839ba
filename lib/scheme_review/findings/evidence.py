"""What the report says of the evidence behind the assumptions: rates, trends, expenses and the law."""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd

from scheme_review.findings.assumptions import expense_items, expense_labels
from scheme_review.findings.finding import Sentence, paragraph
from scheme_review.findings.trends import feature, latest
from scheme_review.findings.words import amounts, assumed, either, listed, lower, percent, percent2, plural, whose
from scheme_review.review.basis import BenefitChange
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import Valuation


def yields(review: Review) -> pd.Series:
    """The yields that the discount rates come from, by term in years. It is empty if none are given."""
    given = review.tables.get("data/yields", pd.DataFrame(columns=["yield"], dtype=float))["yield"]
    return given.rename(lambda term: f"{term:g}")


def yields_title(given: pd.Series) -> str:
    if given.empty:
        return ""
    return (
        f"Yields run from {percent2(given.iloc[0])} at the shortest term to {percent2(given.iloc[-1])} at the longest"
    )


def yield_curve(review: Review) -> Sentence:
    curve = review.description.yield_curve
    return curve and [
        "The discount rates are the forward rates that these "
        f"{'zero-coupon' if curve.kind == 'zero' else 'par'} yields imply.",
        curve.long_term_rate is not None
        and f"Beyond the longest term, they go to a long-term rate of {assumed(curve.long_term_rate)}.",
    ]


def last_by_group(review: Review, portfolio: Portfolio) -> pd.Series:
    """Last year's superimposed inflation. The overall rate alone is in the main table."""
    last = pd.Series(review.prior.by_name(f"{portfolio.key}.superimposed"), dtype=float)
    return last if len(last) > 1 else last.iloc[:0]


def expenses_title(past: pd.DataFrame) -> str:
    return feature("The expense rate", past["total"], percent)


def rates_title(real: pd.Series) -> str:
    """The curve by its ends, and by any dip or hump beyond them."""
    first, last = real.iloc[0], real.iloc[-1]
    beyond = pd.concat([min(first, last) - real, real - max(first, last)])
    end = f"{percent2(last)} by year {real.index[-1]}"
    if beyond.max() >= 0.0025:
        turn = real[year := beyond.idxmax()]
        way = either(turn - first, "rises", "falls")
        return (
            f"The real rate {way} to {percent2(turn)} in year {year}, then "
            f"{either(last - turn, 'rises', 'falls')} to {end}"
        )
    if percent2(first) == percent2(last):
        return f"The real rate stays near {percent2(first)}"
    return f"The real rate {either(last - first, 'rises', 'falls')} from {percent2(first)} to {end}"


def rates(real: pd.Series, last: pd.Series) -> Sentence:
    """`last` is last year's real rates, by the same years ahead."""
    gaps = (real - last).dropna()
    counts = {"above": (gaps > 0.00005).sum(), "below": (gaps < -0.00005).sum()}
    side = max(counts, key=counts.__getitem__)
    years = "each" if counts[side] in (0, len(gaps)) else counts[side]
    return [
        "What matters to the estimate is the real rate, the gap between discounting "
        "and wage inflation: a higher one lowers it.",
        len(gaps) > 1
        and f"It is {side if counts[side] else 'level with'} last year's in {years} of the {len(gaps)} years ahead "
        "that can be compared.",
    ]


def superimposed(review: Review, valuation: Valuation, adopted: pd.Series) -> Sentence:
    portfolio, groups = valuation.portfolio, adopted.drop("total", errors="ignore")
    if groups.empty:
        return None
    return (
        f"Claim costs{whose(review, portfolio)} are assumed to outgrow wages fastest "
        f"for {lower(portfolio.groups[str(groups.idxmax())])}."
    )


def expenses(review: Review, past: pd.DataFrame) -> Sentence:
    items = expense_items(review)
    left_out = [lower(expense_labels(review)[kind]) for kind in past.columns.drop("total") if kind not in items]
    return [
        latest("The share of premium spent on expenses", past["total"], percent, relative=False),
        bool(items and left_out) and f"That includes {listed(left_out)}, which is not among the expenses adopted.",
    ]


def benefit_changes(review: Review, valuations: Iterable[Valuation]) -> Sentence:
    """For each portfolio: what changes in the law do to the estimate, and to whom they apply."""
    return [paragraph(_benefit_changes(review, valuation)) for valuation in valuations]


def _benefit_changes(review: Review, valuation: Valuation) -> Sentence:
    portfolio, changes = valuation.portfolio, valuation.portfolio.basis.benefit_changes
    effect = sum((group.changed - group.blended).to_numpy().sum() for group in valuation.groups.values())
    money = amounts(review, valuation.provision.gross)
    return bool(changes) and [
        f"Allowing for {listed(f'the {change.name}' for change in changes)} {either(effect, 'raises', 'lowers')} the "
        f"estimate{whose(review, portfolio)} by {money(abs(effect))} in current values.",
        [_benefit_change(valuation, change) for change in changes],
    ]


def _benefit_change(valuation: Valuation, change: BenefitChange) -> str:
    groups, age = (valuation.portfolio.groups, change.from_development - valuation.portfolio.first_development)
    later = f", in payments from {plural(age, 'year')} after the accident" if age > 0 else ""
    base = " of their whole cost" if change.share_of == "incurred_cost" else ""
    effects = listed(
        f"{assumed(abs(rate))} {either(rate, 'more', 'less')} for {lower(groups[group])}"
        for group, rate in change.change.items()
    )
    return (
        f"For accidents from {change.from_accident_year} on{later}, we allow "
        f"{effects}{base and ', each as a share' + base}."
    )


def reinsurance_title(past: pd.DataFrame) -> str:
    if not past["gross_paid"].sum():
        return "Reinsurance recoveries"
    return (
        f"Reinsurers have met {percent(past['recoveries'].sum() / past['gross_paid'].sum())} "
        f"of gross payments since {past.index[0]}"
    )


def reinsurance(review: Review, valuation: Valuation) -> Sentence:
    ours = valuation.provision
    return (
        bool(ours.gross)
        and f"The recoveries expected{whose(review, valuation.portfolio)} are "
        f"{percent(ours.reinsurance / ours.gross)} of the gross estimate."
    )
