"""The key findings: the decision first, and then whatever else is material."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from scheme_review.analysis.experience import (
    accident_years,
    financial_years,
    funding,
    held_provision,
    loss_ratios,
)
from scheme_review.analysis.sensitivities import sensitivities
from scheme_review.findings import classes, experience, liabilities, movement, premium, risks
from scheme_review.findings.failures import test_names
from scheme_review.findings.finding import Finding, Sentence
from scheme_review.findings.purpose import is_small, purpose
from scheme_review.findings.trends import feature, latest, record
from scheme_review.findings.words import (
    amounts,
    assumed,
    cited,
    count,
    direction,
    either,
    from_to,
    listed,
    lower,
    party,
    percent,
    percent0,
    percent2,
    plural,
    quantity,
    signed,
    upper,
    whose,
)
from scheme_review.pricing.causes import rate_causes
from scheme_review.pricing.forecast import premium_basis
from scheme_review.pricing.history import RISK_COST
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
    small = [_in_a_sentence(result(review, valuation)) for valuation in _valuations(review, small=True)]
    return [*filter(None, found), *(rate if purpose(review) == "both" else ()), *small]


def others(review: Review, drivers: Drivers | None, told: Sequence[Finding]) -> list[Finding]:
    """The result that is not the purpose, and then the material findings, largest first."""
    results: list[Finding | None] = [premium.rate(review, drivers)] if drivers else []
    found: list[Finding | None] = [classes.spread(review)] if "classes" in review.bases else []
    for valuation in _valuations(review):
        results += [liabilities.outstanding(review, valuation)] * (purpose(review) == "rate" and bool(drivers))
        found += [
            movement.revision(review, valuation),
            movement.payments(review, valuation),
            liabilities.funding(review, valuation) or liabilities.against_held(review, valuation),
            experience.standing_now(review, valuation),
        ]
    scale = max(
        sum(abs(each.provision.gross) for each in _valuations(review)),
        abs(drivers.premium) if drivers else 0.0,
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


def rates_notes(review: Review, lines: pd.DataFrame) -> Sentence:
    forecasts = lines.filter(like="Forecast").count().sum() > 1
    return [
        "data/rate_history" in review.tables and "Past rates that were not given follow from the changes since.",
        bool(forecasts) and "The forecast line starts from the rate that last year's review forecast.",
    ]


def in_brief(review: Review, valuation: Valuation) -> Sentence:
    """A small portfolio's findings, apart from its result, which the key findings give."""
    return [
        movement.revision(review, valuation),
        liabilities.funding(review, valuation) or liabilities.against_held(review, valuation),
        experience.standing_now(review, valuation),
    ]


def share_of_scheme(review: Review, valuation: Valuation) -> Sentence:
    whole = sum(each.provision.gross for each in _valuations(review))
    share = percent(valuation.provision.gross / whole) if whole else "none"
    return [
        f"The claims of {party(valuation.portfolio)} are {share} of the scheme's outstanding claims.",
        cited("The appendices give the detail.", f"liabilities.{valuation.portfolio.key}"),
    ]


def main_results(review: Review, valuation: Valuation) -> pd.DataFrame:
    """For this year and as far as it is known for last year."""
    portfolio, ours, money = (
        valuation.portfolio,
        valuation.provision,
        amounts(review, valuation.provision.gross),
    )
    last, held = review.prior.by_name(f"{portfolio.key}.provision"), held_provision(portfolio)
    rows = {
        "Outstanding claims, inflated and discounted": (
            ours.gross,
            liabilities.last_estimate(review, portfolio),
            money,
        )
    }
    if portfolio.basis.provision:
        rows["Central estimate"] = (ours.central, last.get("central"), money)
        rows["Risk margin"] = (
            ours.margin_rate,
            liabilities.last_margin(review, portfolio),
            percent,
        )
        rows["Provision"] = (ours.total, last.get("total"), money)
    if held is not None and ours.central:
        rows["Funding ratio"] = (
            held / ours.central,
            review.prior.get(f"{portfolio.key}.funding_ratio"),
            percent0,
        )
    cells = {label: (quantity(now, shown), quantity(before, shown)) for label, (now, before, shown) in rows.items()}
    return pd.DataFrame.from_dict(cells, orient="index", columns=["This year", "Last year"])


def _rate_tiles(review: Review, drivers: Drivers) -> list[Tile]:
    year, change = premium.policy_year_name(review), premium.shown_change(review, drivers)
    last, found = review.prior.get("premium.forecast.rate"), []
    if drivers.wages > 0:
        found.append(
            (
                upper(premium.rate_name(review)),
                premium.rate_text(review, drivers.rate),
                f"Of wages, for {year}",
            )
        )
    if change is not None:
        since = f"From {premium.rate_text(review, last)}" if last else f"For {year}"
        found.append(("Change in the rate", signed(change, percent) if change else "Unchanged", since))
    return [*found, ("Premium", amounts(review)(drivers.premium), f"For {year}")]


def _claims_tile(review: Review, valuation: Valuation, for_rate: bool) -> Tile:
    portfolio, ours, money = valuation.portfolio, valuation.provision, amounts(review)
    if for_rate or not portfolio.basis.provision:
        return (
            f"Outstanding claims{whose(review, portfolio)}",
            money(ours.gross),
            "Inflated and discounted",
        )
    last = review.prior.get(f"{portfolio.key}.provision.total")
    note = f"{money(last)} last year" if last else f"Central estimate {money(ours.central)}"
    return f"Provision{whose(review, portfolio)}", money(ours.total), note


def _in_a_sentence(finding: Finding) -> Finding:
    """A small portfolio's result, which cites its own chapter."""
    first = finding.sentence.partition(". ")[0].removesuffix(".")
    return replace(finding, sentence=f"{first}.", exhibit=f"small_portfolio.{finding.subject.split('.')[0]}", cause="")


def _rate(review: Review, drivers: Drivers) -> list[Finding]:
    found = [
        premium.rate(review, drivers),
        premium.why(review, drivers, rate_causes(review, drivers)),
    ]
    return [*filter(None, [*found, loadings(review, drivers) if purpose(review) == "rate" else None])]


def loadings(review: Review, drivers: Drivers) -> Finding | None:
    """What the rate allows beyond claims, each beside last year's."""
    basis, last = premium_basis(review), review.prior.by_name("premium.drivers")
    before = last["expenses"] + last.get("levies", 0.0) if "expenses" in last else None
    shares = {
        "expenses": (drivers.expense_rate, before),
        "a margin": (drivers.margin, last.get("margin")),
    }
    parts = [
        f"{name} of {assumed(now)}"
        + ("" if was is None or assumed(was) == assumed(now) else f" ({assumed(was)} last year)")
        for name, (now, was) in shares.items()
        if now
    ]
    costs = [f"{assumed(loading.rate)} for {lower(loading.label)}" for loading in basis.loadings.values()]
    costs += [f"{assumed(drivers.reform_cost)} for the {basis.reform.name}"] if basis.reform else []
    if not parts:
        return None
    sentence = f"The premium allows for {listed(parts)}." + f" The cost of claims includes {listed(costs)}." * bool(
        costs
    )
    if ratio := review.prior.get("premium.forecast.loss_ratio"):
        sentence += f" The target loss ratio {from_to(ratio, drivers.loss_ratio, percent)}."
    size = drivers.amount(drivers.expense_rate + drivers.margin)
    return Finding(
        "premium.loadings",
        sentence,
        abs(size),
        direction(drivers.expense_rate, before) if before else 0,
        "assumptions.assumptions",
    )


def rates_title(review: Review, lines: pd.DataFrame) -> str:
    """It follows the longest line, and the rate needed where two are as long."""
    if lines.empty:
        return ""
    name = str(lines.count()[::-1].idxmax())
    subjects = {"Charged": "The rate charged", RISK_COST: "The risk cost"}
    shown = partial(premium.rate_text, review) if name == "Recommended" else percent2
    return feature(subjects.get(name, f"The {lower(name)} rate"), lines[name], shown)


def rates(review: Review, lines: pd.DataFrame) -> Sentence:
    """The latest rate charged, or else where the coming year's rate stands among past ones."""
    if "Charged" in lines and lines["Charged"].notna().any():
        return latest("The rate charged", lines["Charged"], percent2, relative=False)
    past = lines.iloc[:, -1].dropna() if lines.size else pd.Series(dtype=float)
    if len(past) < 2:
        return None
    way = 1 if past.iloc[-1] >= past.iloc[-2] else -1
    beyond = past.index[:-1][way * past.iloc[:-1] >= way * past.iloc[-1]]
    if beyond.empty:
        return f"The latest rate is the {either(way, 'highest', 'lowest')} shown."
    return f"The rate was last as {either(way, 'high', 'low')} as the latest in the year ending {beyond[-1]}."


def recent_years(review: Review, valuation: Valuation) -> pd.DataFrame:
    """The main measures of the last five years, with the years across."""
    years, money = accident_years(valuation), amounts(review, valuation.provision.gross)
    flows = financial_years(valuation)
    flows = flows if valuation.portfolio.open_ended else flows.iloc[:0]  # Otherwise older years are missing.
    measures = {
        "Claims incurred": (years["claims"], count),
        "Average claim size": (years["average_size"], amounts(review)),
        "Incurred cost": (years["real_incurred_cost"], money),
        "Loss ratio": (loss_ratios(review, valuation)["current"], percent0),
        "Paid in the year, on all claims": (flows["real_paid"], money),
        "Claims active at the year end": (flows["claims_active"], count),
    }
    cells = {
        year: {label: quantity(values.get(year), shown) for label, (values, shown) in measures.items()}
        for year in years.index[-5:]
    }
    return pd.DataFrame(cells).dropna(how="all").dropna(axis=1, how="all")


def recent(review: Review, valuation: Valuation) -> Sentence:
    ratios = loss_ratios(review, valuation)["current"].dropna()
    if ratios.empty:
        cost = accident_years(valuation)["real_incurred_cost"].dropna().tail(5)
        return f"{feature('In current values, the incurred cost', cost)}."
    sentence = (
        f"In current values, claims from {ratios.index[-1]} take {percent0(ratios.iloc[-1])} of that year's premium"
    )
    return f"{', '.join(filter(None, (sentence, record(ratios))))}."


def _valuations(review: Review, small: bool | None = None) -> list[Valuation]:
    return [value(p) for p in review.valued if small is None or is_small(review, p) == small]
