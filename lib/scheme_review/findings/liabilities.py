"""What the report says of outstanding claims, the provision and the amounts held."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience.held import compare_held, held_provision, without_earlier
from scheme_review.findings.experience import largest_part
from scheme_review.findings.finding import Finding, Sentence, paragraph
from scheme_review.findings.words import (
    against,
    amounts,
    assumed,
    direction,
    either,
    from_to,
    is_round,
    listed,
    long_date,
    moved,
    party,
    percent,
    percent0,
    since_last_year,
    upper,
    whose,
    year_name,
)
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.years import EARLIER, TOTAL, numbered
from scheme_review.valuation.valuation import Valuation

MEASURES = {
    "current": "in current values",
    "inflated": "inflated and not discounted",
    "discounted": "inflated and discounted",
    "inflated_with_expenses": "inflated and not discounted, with handling expenses",
    "discounted_with_expenses": "inflated and discounted, with handling expenses",
}


def level_name(sufficiency: float) -> str:
    """
    >>> level_name(0.995)
    'p99_5'
    """
    return f"p{sufficiency * 100:g}".replace(".", "_")


def last_margin(review: Review, portfolio: Portfolio) -> float | None:
    """Last year's risk margin, as a share of its central estimate."""
    last, basis = review.prior.by_name(f"{portfolio.key}.provision"), portfolio.basis.risk_margin
    if last.get("central") and "risk_margin" in last:
        return last["risk_margin"] / last["central"]
    return review.prior.get(f"{portfolio.key}.risk_margin.{level_name(basis.sufficiency)}") if basis else None


def provision(review: Review, valuation: Valuation) -> Finding:
    """The result and last year's. A change in the margin is kept apart from that in the estimate."""
    portfolio, now = valuation.portfolio, valuation.provision
    money, last = amounts(review, now.gross), review.prior.get(f"{portfolio.key}.provision.total")
    said = [f"The provision{whose(review, portfolio)} is {money(now.total)}{since_last_year(now.total, last, money)}."]
    margin, cause = last_margin(review, portfolio), ""
    if last and margin is not None and percent(margin) != percent(now.margin_rate):
        central = review.prior.get(f"{portfolio.key}.provision.central") or last / (1 + margin)
        effect = now.central * (now.margin_rate - margin)
        cause = "risk_margin" if abs(effect) > abs(now.total - last - effect) else "central_estimate"
        said.append(
            f"The central estimate, {money(now.central)}, {moved(now.central, central, 0 if is_round(last) else 1)}. "
            f"The risk margin {from_to(margin, now.margin_rate, percent)}, "
            f"which {either(effect, 'adds', 'takes off')} {money(abs(effect))}."
        )
    elif now.risk_margin:
        said.append(
            f"It is the central estimate of {money(now.central)} with a risk margin of {percent(now.margin_rate)}."
        )
    way = direction(now.total, last) if last else 0
    exhibit = f"liabilities.{portfolio.key}.provision"
    return Finding(f"{portfolio.key}.provision", paragraph(said), abs(now.total), way, exhibit, cause)


def last_estimate(review: Review, portfolio: Portfolio) -> float | None:
    name = f"{portfolio.key}.outstanding.discounted"
    return review.prior.get(f"{name}.total") or review.prior.by_year(name).sum() or None


def outstanding(review: Review, valuation: Valuation) -> Finding:
    portfolio, gross = valuation.portfolio, valuation.provision.gross
    money, last = amounts(review, gross), last_estimate(review, portfolio)
    return Finding(
        f"{portfolio.key}.outstanding",
        f"Outstanding claims{whose(review, portfolio)}, inflated and discounted, are {money(gross)}"
        f"{since_last_year(gross, last, money)}.",
        abs(gross),
        direction(gross, last) if last else 0,
        f"liabilities.{portfolio.key}.outstanding",
    )


def funding(review: Review, valuation: Valuation) -> Finding | None:
    """The provision held, against both our central estimate and our provision."""
    portfolio, ours = valuation.portfolio, valuation.provision
    if (held := held_provision(portfolio)) is None or ours.central <= 0:
        return None
    money, last = amounts(review, ours.gross), review.prior.get(f"{portfolio.key}.funding_ratio")
    gap, beyond = held - ours.total, ""
    if ours.risk_margin and direction(held, ours.total):
        beyond = (
            f"That is {money(abs(gap))} {either(gap, 'more than', 'short of')} our provision, which has a risk margin."
        )
    sentence = (
        f"The provision held by {party(portfolio)} is {money(held)}, or {percent0(held / ours.central)} "
        f"of our central estimate{f' ({percent0(last)} last year)' if last else ''}."
    )
    return Finding(
        f"{portfolio.key}.funding",
        paragraph(sentence, beyond),
        max(abs(gap), abs(held - ours.central)),
        direction(held, ours.central),
        f"liabilities.{portfolio.key}.held",
    )


def against_held(review: Review, valuation: Valuation) -> Finding | None:
    """The oldest years are the least comparable, so where they matter the rest come first."""
    portfolio, comparison = valuation.portfolio, compare_held(valuation)
    if comparison is None:
        return None
    whole = comparison.loc[TOTAL]
    ours, held, years, rest = whole["ours"], whole["held"], "", ""
    if EARLIER in comparison.index and (shown := numbered(comparison.index)):
        recent = without_earlier(comparison)
        if recent["held"] and abs(recent["ours"] / recent["held"] - 1 - whole["relative"]) >= 0.01:
            ours, held, years = (recent["ours"], recent["held"], f" for accident years from {shown[0]} on")
            rest = f"With the older years, it is {against(whole['ours'], whole['held'])}."
    money, measure = amounts(review, ours), MEASURES[portfolio.description.held.measure]
    sentence = (
        f"Our estimate{years} is {money(ours)}, {against(ours, held)} the {money(held)} "
        f"estimated by {party(portfolio)} (both {measure})."
    )
    return Finding(
        f"{portfolio.key}.held",
        paragraph(sentence, rest),
        abs(ours - held),
        direction(ours, held),
        f"liabilities.{portfolio.key}.estimates",
    )


def points(review: Review, valuation: Valuation) -> Sentence:
    portfolio, ours = valuation.portfolio, valuation.provision
    money, day = amounts(review, ours.gross), long_date(review.description.valuation_date)
    held = held_provision(portfolio)
    return [
        f"At {day}, the claims still to be paid are worth {money(ours.gross)}.",
        ours.central != ours.gross
        and f"After {'reinsurance and ' * bool(ours.reinsurance)}handling expenses, "
        f"the central estimate is {money(ours.central)}.",
        bool(ours.risk_margin) and f"A risk margin brings that to a provision of {money(ours.total)}.",
        held is not None
        and f"The provision held {either(held - ours.central, 'covers', 'falls short of')} the central estimate"
        + (", but not the risk margin as well." if ours.central <= held < ours.total else "."),
    ]


def estimate(review: Review, valuation: Valuation) -> Sentence:
    current, inflated, discounted = (valuation.outstanding(m).sum() for m in ("current", "inflated", "discounted"))
    money, steps = (
        amounts(review, current),
        {"wage inflation": inflated - current, "discounting": discounted - inflated},
    )
    effects = [
        f"{name} {either(size, 'adds', 'takes off')} {money(abs(size))}"
        for name, size in steps.items()
        if abs(size) >= 0.5
    ]
    return [
        f"The payments to come are {money(current)} in current values.",
        bool(effects) and f"{upper(listed(effects))}.",
    ]


def given_amount(review: Review, portfolio: Portfolio) -> Sentence:
    older = portfolio.basis.older_years
    return older and f"The earlier years include a given amount of {amounts(review)(older.amount)}. {older.reason}"


def by_year_title(by_group: pd.DataFrame) -> str:
    years = by_group.sum(axis=1)
    if len(years) < 3 or not years.sum() > 0:
        return "Outstanding claims"
    return f"The two newest accident years hold {percent0(years.tail(2).sum() / years.sum())} of the estimate"


def build_up(review: Review, valuation: Valuation) -> Sentence:
    ours, basis = valuation.provision, valuation.portfolio.basis.risk_margin
    if not basis:
        return "The provision is the central estimate, which is as much as we expect to be needed on average."
    return (
        "The central estimate is as much as we expect to be needed on average, and the risk margin "
        f"of {amounts(review, ours.gross)(ours.risk_margin)} allows for an outcome above that."
    )


def step_notes(valuation: Valuation) -> dict[str, str]:
    ours, basis = valuation.provision, valuation.portfolio.basis.risk_margin
    aim = f", aiming at a {percent0(basis.sufficiency)} chance of being enough" if basis else ""
    return {
        "handling": f"{assumed(ours.handling_rate)} of the {'net' if ours.handled_net else 'gross'} estimate",
        "risk_margin": f"{percent(ours.margin_rate)} of the central estimate{aim}",
    }


def estimates(review: Review, valuation: Valuation, comparison: pd.DataFrame) -> Sentence:
    """The whole gap, with and without the oldest years, and the widest by accident year."""
    money, gaps = amounts(review, valuation.provision.gross), comparison["difference"].drop(TOTAL).dropna()
    whole, recent = comparison.loc[TOTAL], without_earlier(comparison)
    overall = (
        f"In all, our estimate is {against(whole['ours'], whole['held'])} that made by {party(valuation.portfolio)}"
    )
    if len(gaps) < 2:
        return f"{overall}."
    if EARLIER in comparison.index:
        overall += f", and without the oldest years it is {against(recent['ours'], recent['held'])}"
    row = gaps.abs().idxmax()
    gap = f"{money(abs(gaps[row]))} {either(gaps[row], 'higher', 'lower')}"
    return [f"{overall}.", f"The widest gap is for {year_name(row)}, where ours is {gap}."]


def past_estimates(history: pd.DataFrame) -> Sentence:
    if (gaps := history["relative"].dropna()).empty:
        return None
    below = int((gaps < 0).sum())
    side, times = ("lower", below) if 2 * below > len(gaps) else ("higher", len(gaps) - below)
    return (
        f"For the recent accident years alone, the actuary's estimate was the {side} "
        f"at {times} of the last {len(gaps)} valuations."
    )


def funding_change(review: Review, valuation: Valuation) -> Sentence:
    """Why the funding ratio moved, where last year's amounts are known."""
    portfolio, ours, held = (valuation.portfolio, valuation.provision, held_provision(valuation.portfolio))
    if held is None or not ours.central:
        return None
    last_held, last_central = (
        review.prior.get(f"{portfolio.key}.{name}") for name in ("held.provision", "provision.central")
    )
    money, opening = (amounts(review, ours.gross), f"The funding ratio is {percent0(held / ours.central)}.")
    if last_held is None or last_central is None:
        return opening
    theirs, central = (
        f"{either(change, 'rose', 'fell')} by {money(abs(change))}"
        for change in (held - last_held, ours.central - last_central)
    )
    return [opening, f"Over the year the provision held {theirs}, and our central estimate {central}."]


def held_source(portfolio: Portfolio) -> str:
    multiple = portfolio.description.held.provision_multiple
    return upper(f"{percent0(multiple)} of the estimate by" if multiple else "as reported by") + f" {party(portfolio)}"


def largest_group(by_group: pd.DataFrame) -> Sentence:
    return f"{largest_part(by_group.sum(), 'the estimate')}."


def their_estimate(portfolio: Portfolio) -> str:
    return f"Estimate by {party(portfolio)}"


def precise_gaps(comparison: pd.DataFrame) -> pd.Series:
    """The relative gaps, without those to a figure that is given to a single digit."""
    held = comparison["held"].dropna()
    unit = max((10**power for power in range(10) if (held % 10**power == 0).all()), default=0)
    return comparison["relative"].where(comparison["held"].abs() >= 10 * unit)
