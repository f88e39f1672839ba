"""Is the data there for the class rates, and can their limits be met?"""

from __future__ import annotations

from collections import Counter
from importlib.util import find_spec

import pandas as pd

from scheme_review.loading.checks.class_data import (
    SUPPLIED,
    missing_tables,
    some,
    table_errors,
    table_warnings,
    unknown_codes,
)
from scheme_review.loading.checks.verdict import Found, Verdict
from scheme_review.pricing.classes.experience import year_weights
from scheme_review.pricing.classes.indication import has_two_years, indicate, method
from scheme_review.pricing.classes.rates import set_rates, target
from scheme_review.pricing.classes.register import class_register, classes_basis
from scheme_review.pricing.classes.self_rating import self_rating_point
from scheme_review.review.classes import CLASS_TABLES, ClassesBasis
from scheme_review.review.fields import span
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review

BASIS = "basis/classes"


def check_classes(verdict: Verdict) -> None:
    """The tables stand alone, but the rates need the whole review."""
    if "classes" in verdict.review.bases and verdict.sound("review", *CLASS_TABLES):
        with verdict.trying(BASIS):
            _check(verdict, verdict.review, classes_basis(verdict.review))


def _check(verdict: Verdict, review: Review, basis: ClassesBasis) -> None:
    rest_is_sound, missing = verdict.all_sound, list(missing_tables(review, basis))
    for name, message in missing or table_errors(review, basis):
        verdict.error(name, [Problem(review.shown(name), "", message)])
    if missing or not rest_is_sound:
        return
    classes, average = class_register(review), target(review).rate
    verdict.error(BASIS, _basis_faults(review, basis, average))
    if not verdict.all_sound:
        return
    doubts = table_warnings(review, basis)
    verdict.warn(BASIS, (Problem(review.shown(name), "", message) for name, message in doubts))
    verdict.warn(BASIS, _unused(review, basis))
    # Any positive relativities can reach the same averages, so the slow GLMs need not be fitted.
    flat = pd.Series(1.0, classes.index)
    indicated = flat if basis.source == "glm" else indicate(review, classes, average).relativity
    try:
        rates = set_rates(indicated, classes[classes["rated"]], basis, average).final.rates
    except InputError as error:
        verdict.error(BASIS, (([problem.place], problem.message) for problem in error.problems))
        return
    if codes := some(rates.index[rates == 0]):
        verdict.warn(BASIS, [((), f"The rate of {codes} is nil. Set a minimum_rate.")])


def _basis_faults(review: Review, basis: ClassesBasis, average: float) -> Found:
    if not average > 0:
        yield (), "No average rate is forecast. Add average_rate: with its value and reason."
    if basis.source == "glm" and not find_spec("glum"):
        yield ("source",), "The GLMs need the extra 'glm'. Install it with: pip install glum"
    yield from _code_faults(review, basis)
    first = review.description.development_from
    for setting, entries in (("weights", basis.weights), ("development", basis.development)):
        for periods in (periods for periods in entries or () if span(periods).stop <= first):
            yield (
                (setting, periods),
                f"This review numbers development from {first}. Renumber these.",
            )
    if not len(years := year_weights(review).index) and basis.source not in SUPPLIED:
        yield ("weights",), "No year of the experience has any weight. Give some a weight."
    if basis.large_claims and basis.large_claims.weekly_earnings:
        index = review.tables.get("data/wage_index", pd.DataFrame())
        earnings = index.reindex(index=years, columns=["average_weekly_earnings"]).iloc[:, 0]
        if missing := some(years[~(earnings > 0)]):
            message = f"In data/wage_index, add average_weekly_earnings for {missing}."
            yield ("large_claims", "weekly_earnings"), message
    chosen = method(review)
    if chosen == "buhlmann_straub" and not has_two_years(review):
        yield ("credibility",), "Bühlmann-Straub needs two years of a class. Use square_root."
    if (basis.self_rating or chosen == "square_root") and not self_rating_point(review).wages > 0:
        measure = "workers" if basis.self_rating and basis.self_rating.weekly_earnings else "wages"
        message = (
            f"The self-rating point needs claim numbers, and {measure} in data/exposure, for its "
            "years. Add them, or give self_rating: wages:."
        )
        yield ("self_rating",), message


def _code_faults(review: Review, basis: ClassesBasis) -> Found:
    known = set(review.tables["data/classes"].index)
    if message := unknown_codes(basis.exempt, known):
        yield ("exempt",), message
    for name, codes in basis.pools.items():
        if message := unknown_codes(codes, known):
            yield ("pools", name), message
    pooled = Counter(code for codes in basis.pools.values() for code in codes)
    if twice := some(code for code, times in pooled.items() if times > 1):
        yield ("pools",), f"A class can be pooled only once. Remove the repeats of {twice}."
    for level, length in basis.levels.items():
        if length >= max(map(len, known)):
            yield ("levels", level), f"{length} characters is the whole code. Take fewer."


def _unused(review: Review, basis: ClassesBasis) -> Found:
    """With supplied figures, the settings of a method only describe how those were reached."""
    idle = {
        "square_root": {"variances", "penalties"},
        "buhlmann_straub": {"self_rating", "penalties"},
        "glm": {"credibility", "self_rating", "variances", "pools"},
    }
    for setting in sorted(idle.get(method(review), set()) & basis.model_fields_set):
        yield (setting,), f"This has no effect with {method(review)}. Remove it."
