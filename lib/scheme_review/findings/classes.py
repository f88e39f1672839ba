"""What the report says of the rates by industry class."""

from __future__ import annotations

import pandas as pd

from scheme_review.findings.finding import Finding, Sentence, paragraph
from scheme_review.findings.premium import rate_format
from scheme_review.findings.words import (
    against,
    amounts,
    either,
    listed,
    percent,
    percent0,
    percent2,
    plural,
    span,
    upper,
)
from scheme_review.pricing.classes import register
from scheme_review.pricing.classes.indication import METHODS, method
from scheme_review.pricing.classes.rates import ClassRates, Target, class_rates
from scheme_review.pricing.classes.self_rating import SelfRatingPoint
from scheme_review.review.classes import ClassesBasis
from scheme_review.review.review import Review

MIX = "The total change differs from that in the average rate by any shift of wages between classes."


def spread(review: Review) -> Finding:
    """For the summary. No figure in it rests on the wages by class, which may be inferred."""
    classes, basis = register.class_register(review), register.classes_basis(review)
    rates = class_rates(review).final.rates
    change = (rates / classes["prior_rate"] - 1).dropna().round(9)
    cap = (
        f", by at most {percent0(basis.movement_cap)}"
        if basis.movement_cap and change.abs().max() <= basis.movement_cap + 1e-9
        else ""
    )
    sentence = paragraph(
        f"The rates of the {_classes(len(rates))} {_range(rates)} of wages.",
        len(change) > 0 and f"They rise for {(change > 0).sum():,} and fall for {(change < 0).sum():,}{cap}.",
    )
    return Finding("classes.rates", sentence, float((rates * classes["wages"]).sum()), 0, "class_rates")


def wages_label(review: Review) -> str:
    return "Inferred wages" if register.inferred_wages(review) else "Wages"


def wages_note(review: Review) -> Sentence:
    return bool(register.inferred_wages(review)) and "The wages that weight these figures are inferred."


def steps(basis: ClassesBasis, rated: pd.DataFrame) -> dict[str, str]:
    """The label of each step whose limit is set, and that has something to apply it to."""
    limits = {"floor": basis.minimum_rate, "ceiling": basis.maximum_rate}
    bounds = [f"{name} of {percent2(rate)}" for name, rate in limits.items() if rate]
    labels = {"indicated": "As indicated"}
    if basis.relativity_cap is not None and rated["prior_relativity"].notna().any():
        labels["selected"] = f"Relativities within {percent0(basis.relativity_cap)} of last year's"
    labels["normalised"] = "Scaled to the average rate"
    if bounds:
        labels["bounds"] = upper(listed(bounds))
    if basis.movement_cap is not None and rated["prior_rate"].notna().any():
        labels["movement"] = f"Within {percent0(basis.movement_cap)} of last year's rate"
    return labels


def sharing(review: Review, classes: pd.DataFrame, labels: dict[str, str]) -> Sentence:
    basis, rated = register.classes_basis(review), int(classes["rated"].sum())
    caps = {"selected": basis.relativity_cap, "movement": basis.movement_cap}
    return [
        f"The average rate is shared among {_classes(rated)}, starting from {METHODS[method(review)]}.",
        rated < len(classes) and f"The schedule also lists {_classes(len(classes) - rated)} with no rate.",
        bool({"bounds", "movement"} & set(labels))
        and "Premium that a limit adds or takes away is respread over the other "
        "classes, so the average does not change.",
        any(cap is not None and step not in labels for step, cap in caps.items())
        and "The basis caps the movement from last year, but last year's figures "
        "are not known, so that cap has no effect.",
    ]


def step_notes(review: Review) -> Sentence:
    exempt = register.classes_basis(review).exempt
    return [
        "The average is weighted by wages.",
        wages_note(review),
        bool(exempt) and f"Exempt from the cap on movement: {listed(exempt)}.",
    ]


def raised(review: Review, target: Target, raised: float, wages: float) -> Sentence:
    return [
        f"Added up class by class, the premium raised is {against(raised, target.rate * wages)} the target.",
        bool(target.wages > 0)
        and "On the forecast wages, with the same mix of classes, it would be "
        f"{amounts(review)(raised / wages * target.wages)}.",
    ]


def divisions(review: Review, rates: pd.Series) -> Sentence:
    """`rates` are by division's name, highest first. Those on inferred wages get no headline."""
    if register.inferred_wages(review):
        return [
            "The wages within each division are inferred, so its average rate and the change in it are only a guide.",
            "Both years' class rates are averaged on the same wages.",
        ]
    if rates.round(4).nunique() < 2:
        return "Every division has the same average rate."
    return f"The highest rate is for {rates.index[0]}, and the lowest is for {rates.index[-1]}."


def movement(counts: pd.Series) -> Sentence:
    moving = counts.sum()
    small = counts.filter(regex="to_5$|unchanged").sum()
    return bool(moving) and f"The rate moves by more than 5% for {_classes(int(moving - small))} of {int(moving):,}."


def movement_notes(level: pd.DataFrame, prior: pd.Series) -> Sentence:
    return [
        bool(level["final"].notna().any())
        and "At last year's average, the steps are repeated with the average rate unchanged.",
        bool(prior.isna().any()) and f"It leaves out {_classes(int(prior.isna().sum()))} with no rate last year.",
    ]


def credibility(bands: pd.DataFrame, rated: int) -> Sentence:
    if bands.empty:
        return None
    counted = int(bands["classes"].sum())
    return [
        f"The rate rests wholly on the class's own claims for {_classes(int(bands['classes']['full']))}.",
        "The others take part of theirs from the wider group that holds them.",
        counted != rated
        and "The table counts every class that has a credibility, whether or "
        f"not it is among the {rated:,} with a rate.",
    ]


def achieved(gaps: pd.Series) -> Sentence:
    """`gaps` are by division's name."""
    if gaps.empty:
        return None
    name = gaps.abs().idxmax()
    return f"The widest gap is for {name}, where the relativity charged is {against(1 + gaps[name], 1)} that suggested."


def points(review: Review, rates: ClassRates, held: pd.Series, labels: dict[str, str]) -> Sentence:
    basis, final = register.classes_basis(review), rates.final
    floor, ceiling = int(rates.bounded.raised.sum()), int(rates.bounded.lowered.sum())
    limits = [
        f"{_classes(n)} {'is' if n == 1 else 'are'} held at the {name}"
        for name, n in (("floor", floor), ("ceiling", ceiling))
        if n
    ]
    return [
        f"Class rates {_range(final.rates)} of wages.",
        bool(limits) and f"Before any cap on movement, {listed(limits)}.",
        bool("movement" in labels and held.any())
        and f"The {percent0(basis.movement_cap or 0.0)} cap holds back {plural(int((held > 0).sum()), 'rise')} and "
        f"{plural(int((held < 0).sum()), 'fall')}. To make up for it, the other rates are "
        f"{percent(abs(final.factor - 1))} {either(final.factor - 1, 'higher', 'lower')}.",
        "selected" in labels
        and f"The cap on relativities holds {_classes(int((rates.selected != rates.indicated).sum()))}.",
        register.inferred_wages(review)
        and "The wages by class are inferred, so averages of class rates are only a guide.",
    ]


def supplied(basis: ClassesBasis) -> Sentence:
    return (
        basis.source in ("rates", "relativities")
        and bool(basis.weights or basis.large_claims or basis.self_rating)
        and f"The {basis.source} are supplied. The settings below describe how such "
        "figures are reached, and do not change them."
    )


def year_notes(basis: ClassesBasis) -> Sentence:
    share = basis.large_claims and basis.large_claims.share_of_wages
    return [
        bool(share)
        and f"A claim is capped at {percent(share or 0.0)} of the year's wages of its class "
        "or group, within any lowest and highest cap shown.",
        "large_claims.weekly_earnings" in basis.inferred
        and "The caps move with weekly earnings, from a base that is inferred.",
    ]


def development_note(basis: ClassesBasis) -> str:
    return (
        "As in the basis."
        if basis.development
        else "The valuation's ultimate cost ÷ the cost reported, or 1 where that is unknown."
    )


def self_rating_notes(point: SelfRatingPoint) -> tuple[str, str]:
    """The years behind the frequency, and the formula for the wages."""
    period = f"Mean of {point.years[0]} to {point.years[-1]}" if len(point.years) > 1 else listed(point.years)
    return (period, "Workers × average wage" if point.workers else "Claims ÷ frequency" if point.claims else "As given")


def pools(basis: ClassesBasis) -> Sentence:
    return [
        f"{name}: classes {listed(codes)} take their credibility from their combined wages, and keep their own rates."
        for name, codes in basis.pools.items()
    ]


def schedule_notes(review: Review, rates: ClassRates, average: float, observed: pd.DataFrame) -> Sentence:
    return [
        "Rates are shares of wages.",
        register.classes_basis(review).source != "rates"
        and f"Rates start from the average of {percent(average, 3)} × the "
        f"relativity × a scaling of {rates.scaling:.4f}.",
        bool(observed.notna().any(axis=None))
        and "Observed frequency and cost are relativities, which are 1 at the scheme's average.",
        register.inferred_wages(review),
    ]


def average_format(review: Review) -> str:
    return rate_format(review) if "premium" in review.bases else "percent3"


def at_cap(held: pd.Series, labels: dict[str, str]) -> int | None:
    return int((held != 0).sum()) if "movement" in labels else None


def movement_shown(counts: pd.DataFrame, labels: dict[str, str]) -> tuple[pd.DataFrame, dict[str, str]]:
    """The rows and columns that say something, and the columns' headings."""
    heads = {
        "capped": "Final rates",
        "uncapped": "Before the cap",
        "level_capped": "At last year's average",
        "level_uncapped": "The same, before the cap",
    }
    cases = [case for case in heads if "movement" in labels or "uncapped" not in case]
    counts = counts if counts.loc["unchanged"].any() else counts.drop("unchanged")
    return counts[cases].dropna(how="all"), heads


def _range(rates: pd.Series) -> str:
    return f"{'run from' if rates.round(4).nunique() > 1 else 'are all'} {span(rates, percent2)}"


def _classes(number: int) -> str:
    return plural(number, "class", "classes")
