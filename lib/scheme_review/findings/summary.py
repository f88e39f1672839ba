"""The key findings: the decision first, and then whatever else is material."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from scheme_review.analysis.experience import funding
from scheme_review.analysis.sensitivities import sensitivities
from scheme_review.findings import classes, experience, liabilities, movement, premium, risks
from scheme_review.findings.failures import test_names
from scheme_review.findings.finding import Finding, Sentence, paragraph
from scheme_review.findings.purpose import is_small, purpose
from scheme_review.findings.words import (
    amounts,
    assumed,
    direction,
    from_to,
    listed,
    lower,
    percent,
    percent0,
    plural,
    signed,
    upper,
    whose,
)
from scheme_review.pricing.causes import rate_causes
from scheme_review.pricing.forecast import premium_basis
from scheme_review.pricing.rate import Drivers
from scheme_review.pricing.sensitivities import rate_sensitivities
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import Valuation, value

MATERIAL = 0.01  # Of the outstanding claims, or of the premium if that is larger.
MOST_OTHERS = 5

Tile = tuple[str, str, str]


def decision(review: Review, drivers: Drivers | None) -> list[Finding]:
    """What the review is for: each result, last year's, and why it moved."""
    rate = _rate(review, drivers) if drivers else []
    if purpose(review) == "rate" and rate:
        return rate
    found: list[Finding | None] = []
    for valuation in _valuations(review, small=False):
        found += [
            result(review, valuation),
            movement.revision(review, valuation),
            liabilities.funding(review, valuation),
        ]
    small = [_in_brief(review, valuation) for valuation in _valuations(review, small=True)]
    return [*filter(None, found), *(rate if purpose(review) == "both" else ()), *small]


def others(review: Review, drivers: Drivers | None, told: Sequence[Finding]) -> list[Finding]:
    """The result that is not the purpose, the latest news, and then the material findings, largest first."""
    results: list[Finding | None] = [premium.rate(review, drivers)] if drivers else []
    found: list[Finding | None] = [classes.spread(review)] if "classes" in review.bases else []
    for valuation in _valuations(review):
        results += [liabilities.outstanding(review, valuation)] * (purpose(review) == "rate" and bool(drivers))
        results += [movement.since(review, valuation)] * (not is_small(review, valuation.portfolio))
        found += [
            movement.revision(review, valuation),
            movement.payments(review, valuation),
            liabilities.funding(review, valuation) or liabilities.against_held(review, valuation),
            experience.standing_now(review, valuation),
        ]
    scale = max(
        sum(abs(each.provision.gross) for each in _valuations(review)), abs(drivers.premium) if drivers else 0.0
    )
    new = [finding for finding in found if finding and finding not in told and finding.size >= MATERIAL * scale]
    ranked = sorted(new, key=lambda finding: -finding.size)[:MOST_OTHERS]
    return [*(finding for finding in results if finding and finding not in told), *ranked]


def result(review: Review, valuation: Valuation) -> Finding:
    provides = valuation.portfolio.basis.provision
    return (liabilities.provision if provides else liabilities.outstanding)(review, valuation)


def verdict(review: Review, failed: Sequence[Finding]) -> Sentence:
    if not failed:
        return "The results are within tolerance on every test that the data allows."
    about = dict.fromkeys(test_names(review)[finding.subject] for finding in failed)
    return f"The results fail {plural(len(failed), 'test')}, set out below: {listed(about)}."


def main_risks(review: Review, drivers: Drivers | None) -> Sentence:
    """Those to the result that the review is for, with the most money at stake first."""
    aim = purpose(review)
    found: list[Finding] = []
    valuations = _valuations(review, small=False) if aim != "rate" or not drivers else []
    for valuation in valuations:
        found += risks.to_estimate(review, valuation, sensitivities(valuation))
    if drivers and aim != "provision":
        found += risks.to_rate(review, drivers.premium, rate_sensitivities(review))
    newest = [risks.newest_years(review, valuation) for valuation in valuations[:1]]
    found.sort(key=lambda finding: -finding.size)
    return [found, newest]


def tiles(review: Review, drivers: Drivers | None) -> list[Tile]:
    """Up to four figures, in the order of the review's purpose."""
    rate, valuations = _rate_tiles(review, drivers) if drivers else [], _valuations(review)
    for_rate = purpose(review) == "rate" and bool(rate)
    claims = [_claims_tile(review, each, for_rate) for each in _valuations(review, small=False)[:2]]
    ratios = funding(valuations)["ratio"].dropna()
    if "scheme" in ratios:
        last = review.prior.get("scheme.funding_ratio")
        note = "Whole scheme" if len(valuations) > 1 else "Held, over our central estimate"
        claims.append(("Funding ratio", percent0(ratios["scheme"]), f"{percent0(last)} last year" if last else note))
    return ([*rate, *claims] if for_rate else [*claims, *rate])[:4]


def funding_ratio(review: Review) -> float | None:
    """For the whole scheme, if every portfolio states its provision."""
    return funding(_valuations(review))["ratio"].get("scheme")


def _rate_tiles(review: Review, drivers: Drivers) -> list[Tile]:
    year, change = premium.policy_year_name(review), premium.shown_change(review, drivers)
    last, found = review.prior.get("premium.forecast.rate"), []
    if drivers.wages > 0:
        found.append(
            (upper(premium.rate_name(review)), premium.rate_text(review, drivers.rate), f"Of wages, for {year}")
        )
    if change is not None:
        since = f"From {premium.rate_text(review, last)}" if last else f"For {year}"
        found.append(("Change in the rate", signed(change, percent) if change else "Unchanged", since))
    return [*found, ("Premium", amounts(review)(drivers.premium), f"For {year}")]


def _claims_tile(review: Review, valuation: Valuation, for_rate: bool) -> Tile:
    portfolio, ours, money = valuation.portfolio, valuation.provision, amounts(review)
    if for_rate or not portfolio.basis.provision:
        return (f"Outstanding claims{whose(review, portfolio)}", money(ours.gross), "Inflated and discounted")
    last = review.prior.get(f"{portfolio.key}.provision.total")
    note = f"{money(last)} last year" if last else f"Central estimate {money(ours.central)}"
    return f"Provision{whose(review, portfolio)}", money(ours.total), note


def _in_brief(review: Review, valuation: Valuation) -> Finding:
    """A small portfolio's result and funding ratio, which cite its own chapter."""
    finding, key = result(review, valuation), valuation.portfolio.key
    ratio, last = funding([valuation])["ratio"].dropna().get(key), review.prior.get(f"{key}.funding_ratio")
    sentence = paragraph(
        finding.sentence.partition(". ")[0].removesuffix(".") + ".",
        ratio and f"The funding ratio {from_to(last, ratio, percent0) if last else f'is {percent0(ratio)}'}.",
    )
    return replace(finding, sentence=sentence, exhibit=f"small_portfolio.{key}", cause="")


def _rate(review: Review, drivers: Drivers) -> list[Finding]:
    found = [premium.rate(review, drivers), premium.why(review, drivers, rate_causes(review, drivers))]
    return [*filter(None, [*found, _loadings(review, drivers) if purpose(review) == "rate" else None])]


def _loadings(review: Review, drivers: Drivers) -> Finding | None:
    """What the rate allows beyond claims, each beside last year's."""
    basis, last = premium_basis(review), review.prior.by_name("premium.drivers")
    before = last["expenses"] + last.get("levies", 0.0) if "expenses" in last else None
    shares = {"expenses": (drivers.expense_rate, before), "a margin": (drivers.margin, last.get("margin"))}
    if not (parts := [f"{name} of {_with_last(now, was)}" for name, (now, was) in shares.items() if now]):
        return None
    costs = [f"{assumed(loading.rate)} for {lower(loading.label)}" for loading in basis.loadings.values()]
    costs += [f"{assumed(drivers.reform_cost)} for the {basis.reform.name}"] if basis.reform else []
    ratio = review.prior.get("premium.forecast.loss_ratio")
    sentence = paragraph(
        f"The premium allows for {listed(parts)}.",
        bool(costs) and f"The cost of claims includes {listed(costs)}.",
        ratio is not None and f"The target loss ratio {from_to(ratio, drivers.loss_ratio, percent)}.",
    )
    size, way = (
        drivers.amount(drivers.expense_rate + drivers.margin),
        direction(drivers.expense_rate, before) if before else 0,
    )
    return Finding("premium.loadings", sentence, abs(size), way, "assumptions.assumptions")


def _with_last(now: float, last: float | None) -> str:
    same = last is None or assumed(last) == assumed(now)
    return assumed(now) + ("" if same else f" ({assumed(last or 0.0)} last year)")


def _valuations(review: Review, small: bool | None = None) -> list[Valuation]:
    return [value(p) for p in review.valued if small is None or is_small(review, p) == small]
