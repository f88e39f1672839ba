"""What the report says of other methods, of the ranges, and of how the past was fitted."""

from __future__ import annotations

import math
from collections.abc import Mapping

import pandas as pd

from scheme_review.analysis.second_opinion import methods
from scheme_review.analysis.second_opinion.fit import SIGNIFICANCE, PaymentYearTest
from scheme_review.analysis.second_opinion.history import History
from scheme_review.analysis.second_opinion.refusals import Attempts
from scheme_review.findings.finding import Sentence
from scheme_review.findings.words import (
    against,
    amounts,
    chance,
    either,
    listed,
    lower,
    percent,
    percent0,
    plural,
    ratio,
    span,
)
from scheme_review.review.review import Review
from scheme_review.review.second_opinion import SecondOpinionBasis
from scheme_review.valuation.models.development import LADDERS
from scheme_review.valuation.valuation import Valuation

NAMES = {name: label for name, (label, _) in methods.METHODS.items()} | {
    "adopted": "Adopted",
    "mack": "Mack",
    "bootstrap": "Bootstrap",
    "blend": "Blend",
}
IN_A_SENTENCE = {
    name: f"the {lower(label)}" if label == label.capitalize() else label for name, label in NAMES.items()
} | {
    "mack": "Mack's method",
}
ON_OWN_ESTIMATE = "is the chance that {0} plus the same margin is enough. It tests the size of the margin."
BACK_TEST_NOTES = (
    "It covers the accident years and developments that the data had then reached.",
    "Adopted values carry hindsight, so the all-year averages of the time replace them. Overrides, utilisation "
    "rates, large claims and given amounts are left out.",
    "The models, weights, tails, benefit changes and superimposed inflation are today's.",
)
NEAR = 0.2  # Of a fitted payment.
MUCH_WIDER = 1.25  # The suggested coefficient of variation over the adopted one, for a key point.


def scope(review: Review, valuation: Valuation, paid: pd.DataFrame, adopted: float) -> Sentence:
    whole = valuation.outstanding("current").sum()
    money = amounts(review, whole)
    groups = valuation.portfolio.basis.groups.values()
    part = "all of it" if money(adopted) == money(whole) else f"{money(adopted)} of it"
    return paid.shape[1] > 1 and [
        f"The checks use the {plural(len(paid), 'accident year')} that the data covers in full, up to development "
        f"year {paid.columns[-1]}.",
        f"The adopted estimate is {money(whole)} in current values, and they test {part}.",
        "They assume that past patterns go on, with no change in benefits or in the speed of payment.",
        any(group.models.keys() & {*methods.METHODS, *LADDERS.values()} for group in groups)
        and "Each is run afresh on standard settings, and so can differ from our own model of the same name.",
    ]


def standing(review: Review, adopted: float, totals: pd.Series) -> str:
    if totals.empty:
        return "No standard method works on this data, for the reasons given below."
    given, place = _standing(review, adopted, totals)
    ours = amounts(review, adopted)(adopted)
    return f"On like terms, {given}. The adopted estimate on those terms, {ours}, is {place}."


def standing_title(review: Review, adopted: float, totals: pd.Series) -> str:
    return "" if totals.empty else "The adopted estimate is {1}: {0}".format(*_standing(review, adopted, totals))


def _standing(review: Review, adopted: float, totals: pd.Series) -> tuple[str, str]:
    money = amounts(review, adopted)
    ends = {money(totals.min()), money(totals.max())}
    given = f"{'other methods give' if len(totals) > 1 else 'one other method gives'} {span(totals, money)}"
    if len(ends) == 1:
        return given, f"{against(adopted, totals.mean())} the cross-check"
    inside = totals.min() <= adopted <= totals.max() or money(adopted) in ends  # As printed, it may be at an end.
    return given, f"{'within' if inside else either(adopted - totals.max(), 'above', 'below')} the range"


def incurred_note(reserves: pd.DataFrame) -> Sentence:
    return "incurred_chain_ladder" in reserves and (
        "The incurred chain ladder leaves out what is still unpaid at the last development year."
    )


def furthest(adopted: float, totals: pd.Series) -> Sentence:
    if totals.empty:
        return None
    name = str((totals - adopted).abs().idxmax())
    others = ", which is the furthest from it" if len(totals) > 1 and _differ(adopted, totals[name]) else ""
    return f"The adopted estimate is {against(adopted, totals[name])} {IN_A_SENTENCE[name]}{others}."


def _differ(one: float, other: float) -> bool:
    return not math.isclose(one, other, rel_tol=5e-4)


def exposure(history: History) -> Sentence:
    trend = Attempts().run("", methods.exposure_trend, history)
    if trend is None or history.exposure is None:
        return None
    source = "fitted to the past" if history.trend is None else "the superimposed inflation adopted"
    return (
        f"Bornhuetter-Ferguson and Cape Cod expect cost to follow {history.exposure.name}, with a trend of "
        f"{percent(trend)} a year, which is {source}."
    )


def blend(review: Review, adopted: float, parts: pd.Series) -> Sentence:
    if parts.empty:
        return None
    of = f"the mean of {len(parts)} estimates" if len(parts) > 1 else "the one estimate that works"
    return [
        f"The blend is {of}, and comes to {amounts(review, adopted)(parts.mean())}.",
        f"The adopted estimate is {against(adopted, parts.mean())} it.",
    ]


def raised(estimates: pd.DataFrame, parts: pd.DataFrame) -> Sentence:
    """Why a part of the blend is more than the same method gave before."""
    return any(
        parts[name, "all"].sum() > estimates[name].sum() + 0.5 for name in estimates if (name, "all") in parts
    ) and (
        "A negative estimate for an accident year is raised to nil, or to the highest if all are negative. So a "
        "figure here can be more than the method's own."
    )


def _tested(margin: float) -> str:
    return (
        f"the adopted estimate plus its {percent(margin)} margin" if margin else "the adopted estimate, with no margin,"
    )


def sufficiency_note(margin: float) -> str:
    return f"is the chance that {_tested(margin)} is enough."


def chances(valuation: Valuation, outcomes: pd.DataFrame) -> Sentence:
    aim = valuation.portfolio.basis.risk_margin
    each = [f"{chance(share)} under {IN_A_SENTENCE[str(name)]}" for name, share in outcomes["sufficiency"].items()]
    return bool(each) and (
        f"On the same terms, the chance that {_tested(valuation.provision.margin_rate)} is enough is {listed(each)}."
        + (f" The aim is {percent0(aim.sufficiency)}." if aim else "")
    )


def widest(review: Review, outcomes: pd.DataFrame) -> Sentence:
    if outcomes.empty:
        return None
    name = str((outcomes["high"] - outcomes["low"]).idxmax())
    money, which = amounts(review, outcomes["high"][name]), ", whose range is the widest" * (len(outcomes) > 1)
    return (
        f"Under {IN_A_SENTENCE[name]}{which}, nine outcomes in ten fall between {money(outcomes['low'][name])} and "
        f"{money(outcomes['high'][name])}."
    )


def systemic(settings: SecondOpinionBasis, outcomes: pd.DataFrame) -> Sentence:
    allowance = (
        "The blend's range is set to the width that held about nine in ten of US workers' compensation insurers' "
        "outcomes, over good years and bad. It grows with Mack's error and with the gap between methods."
        if settings.systemic_variation is None
        else f"The blend's range adds an independent variation of {percent0(settings.systemic_variation)} for it."
    )
    return [
        "Mack's method and the bootstrap leave out systemic risk, such as changes in law, claims management or the "
        "economy, so their ranges are likely to be too narrow.",
        "blend" in outcomes.index and allowance,
    ]


def range_notes(settings: SecondOpinionBasis, outcomes: pd.DataFrame) -> Sentence:
    centred = "blend" in outcomes.index and settings.systemic_variation is None
    return [
        "Each estimate is the mean of its range" + (", except that the blend is the median." if centred else "."),
        "bootstrap" in outcomes.index and f"The bootstrap simulates {settings.runs:,} outcomes.",
    ]


def with_tail(review: Review, tail: float, without: float, error: float) -> Sentence:
    money = amounts(review, error)
    return not math.isnan(error) and (
        f"These ranges have no tail. With the adopted tail factor of {ratio(tail)}, Mack's standard error is "
        f"{money(error)}, against {money(without)} without it."
    )


def variation(review: Review, valuation: Valuation, variations: pd.DataFrame) -> Sentence:
    if variations.empty:
        return None
    evidence = f"The evidence suggests a coefficient of variation of {percent(variations['variation']['suggested'])}"
    if "adopted" not in variations.index:
        return f"{evidence}, and none is adopted."
    extra = valuation.provision.central * (variations["margin"]["suggested"] - variations["margin"]["adopted"])
    return [
        f"{evidence}, against {percent(variations['variation']['adopted'])} adopted.",
        abs(extra) >= 0.5
        and f"To adopt it would {either(extra, 'raise', 'lower')} the provision by "
        f"{amounts(review, valuation.provision.total)(abs(extra))}.",
    ]


def variation_point(variations: pd.DataFrame) -> Sentence:
    adopted, suggested = variations["variation"].reindex(["adopted", "suggested"])
    return suggested > adopted * MUCH_WIDER and (
        f"The margin assumes a coefficient of variation of {percent0(adopted)}. Other insurers' outcomes suggest "
        f"{percent0(suggested)} for data like this."
    )


def fit_title(ratios: pd.DataFrame) -> str:
    near, known = int(((ratios - 1).abs() <= NEAR).sum().sum()), int(ratios.count().sum())
    return f"Payments are within {percent0(NEAR)} of the fitted amount in {near} of {plural(known, 'cell')}"


def worst_year(yearly: pd.Series) -> Sentence:
    if yearly.empty:
        return None
    year = (yearly - 1).abs().idxmax()
    if not _differ(yearly[year], 1.0):
        return "The paid chain ladder fits every financial year's payments."
    gap = against(yearly[year], 1)
    return f"The paid chain ladder fits worst in the {year} financial year, when payments were {gap} it."


def latest_year_title(yearly: pd.Series) -> str:
    return "" if yearly.empty else f"Payments in {yearly.index[-1]} were {against(yearly.iloc[-1], 1)} those fitted"


def payment_years(test: PaymentYearTest) -> Sentence:
    verdict = "finds that some financial years stand" if test.significant else "finds no financial year that stands"
    return [
        f"Mack's test {verdict} out from the rest, at the {percent0(SIGNIFICANCE)} level (p = {test.p_value:.3f}).",
        test.significant and "The methods above assume that none does, so give them less weight.",
    ]


def back_test(results: pd.DataFrame) -> Sentence:
    ratios = results["ratio"].dropna()
    outcome = f", and payments came to {span(ratios, percent0)} of those projected" if len(ratios) else ""
    return f"We valued again without the latest years of data{outcome}."


def back_test_point(results: pd.DataFrame) -> Sentence:
    ratios = results["ratio"][results["projected"] > 0].dropna()
    if ratios.empty:
        return None
    year = (ratios - 1).abs().idxmax()
    return (
        f"In the {'back-test that missed by most' if len(ratios) > 1 else 'one back-test'}, payments after {year} "
        f"were {against(ratios[year], 1)} those projected."
    )


def refusals(reasons: Mapping[str, str]) -> list[str]:
    """
    >>> refusals({"Mack": "it is nil", "Bootstrap": "it is nil"})
    ['Mack; Bootstrap: it is nil.']
    """
    return [
        f"{'; '.join(check for check in reasons if reasons[check] == reason)}: {reason}."
        for reason in dict.fromkeys(reasons.values())
    ]
