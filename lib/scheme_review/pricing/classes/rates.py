"""From indicated relativities to rates that keep within their limits and raise the target."""

from __future__ import annotations

import math
from dataclasses import dataclass

import pandas as pd

from scheme_review.pricing.classes.indication import indicate
from scheme_review.pricing.classes.limits import (
    Limits,
    Respread,
    UnreachableError,
    around,
    floor_and_ceiling,
    movement_limits,
    respread,
)
from scheme_review.pricing.classes.register import (
    class_register,
    classes_basis,
    experience_rows,
    weighted_mean,
)
from scheme_review.pricing.forecast import forecast
from scheme_review.review.classes import ClassesBasis
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review


@dataclass(frozen=True)
class Target:
    """The average rate, where it comes from, and the wages forecast with it, if any."""

    rate: float
    origin: str
    wages: float = math.nan


@dataclass(frozen=True, eq=False)
class ClassRates:
    """Each step, for the classes that are rated. `final.rates` is the result."""

    indicated: pd.Series
    selected: pd.Series
    scaling: float
    uncapped: pd.Series
    bounded: Respread
    final: Respread


def target(review: Review) -> Target:
    """As given, or as forecast, or else as last charged. The rate is unknown with none of them."""
    if given := classes_basis(review).average_rate:
        return Target(given.value, f"As given. {given.reason}")
    if review.basis(PremiumBasis) and math.isfinite((drivers := forecast(review)).rate):
        return Target(drivers.rate, "As forecast for the coming year", drivers.wages)
    if len(rows := charged(review)):
        rate = rows["premium"].sum() / rows["wages"].sum()
        return Target(rate, f"As charged in {rows['year'].max()}, for want of a forecast")
    return Target(math.nan, "")


def charged(review: Review) -> pd.DataFrame:
    """The classes' wages and premium in the latest year that has any premium, by code."""
    rows = experience_rows(review)
    rows = rows[(rows["wages"] > 0) & rows["premium"].notna()]
    return rows[rows["year"] == rows.loc[rows["premium"] > 0, "year"].max()].set_index("code")


def select(indicated: pd.Series, rated: pd.DataFrame, basis: ClassesBasis) -> pd.Series:
    """The relativities, each within the cap of last year's."""
    return around(rated["prior_relativity"], basis.relativity_cap, basis.exempt).hold(indicated)


def scaling_factor(relativities: pd.Series, rated: pd.DataFrame) -> float:
    """What brings the relativities to an average of 1."""
    if not (mean := weighted_mean(relativities, rated["wages"])) > 0:
        message = "Every rated class with wages has a nil relativity. Check their cost or rates."
        raise InputError(Problem("basis/classes.yml", "source", message))
    return 1 / mean


def bound(rates: pd.Series, rated: pd.DataFrame, basis: ClassesBasis, average: float) -> Respread:
    limits = floor_and_ceiling(rates.index, basis)
    setting = "minimum_rate" if (basis.minimum_rate or 0.0) > average else "maximum_rate"
    return _within(limits, setting, rates, rated["wages"], average)


def cap_movement(
    rates: pd.Series, rated: pd.DataFrame, basis: ClassesBasis, average: float
) -> Respread:
    limits = movement_limits(rated["prior_rate"], basis)
    return _within(limits, "movement_cap", rates, rated["wages"], average)


def set_rates(
    indicated: pd.Series, rated: pd.DataFrame, basis: ClassesBasis, average: float
) -> ClassRates:
    """`rated` is the register of the classes that take a rate."""
    indicated = indicated.reindex(rated.index)
    selected = select(indicated, rated, basis)
    scaling = scaling_factor(selected, rated)
    uncapped = average * scaling * selected
    bounded = bound(uncapped, rated, basis, average)
    final = cap_movement(bounded.rates, rated, basis, average)
    return ClassRates(indicated, selected, scaling, uncapped, bounded, final)


def class_rates(review: Review) -> ClassRates:
    classes, average = class_register(review), target(review).rate
    indicated = indicate(review, classes, average).relativity
    return set_rates(indicated, classes[classes["rated"]], classes_basis(review), average)


def at_last_years_average(
    review: Review, indicated: pd.Series, rated: pd.DataFrame
) -> pd.DataFrame:
    """The `bounded` and `final` rates had the average not moved, if that is known and reachable."""
    average = review.prior.get("classes.average_rate") or review.prior.get("premium.forecast.rate")
    unknown = pd.DataFrame(index=rated.index, columns=["bounded", "final"], dtype=float)
    try:
        rates = set_rates(indicated, rated, classes_basis(review), average) if average else None
    except InputError:
        return unknown
    return (
        unknown.assign(bounded=rates.bounded.rates, final=rates.final.rates) if rates else unknown
    )


def _within(
    limits: Limits, setting: str, rates: pd.Series, wages: pd.Series, average: float
) -> Respread:
    try:
        return respread(rates, wages, limits, average)
    except UnreachableError as error:
        side = "below" if error.nearest > average else "above"
        message = (
            f"Within this limit the class rates cannot average {side} {error.nearest:.3%}, but the "
            f"target is {average:.3%}. Widen the limit, or change the average rate."
        )
        raise InputError(Problem("basis/classes.yml", setting, message)) from None
