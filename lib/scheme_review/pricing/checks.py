"""Whether the premium's basis has the data that it needs, and gives a premium."""

from __future__ import annotations

import math
from collections.abc import Iterator

from scheme_review.analysis.experience.exposure import has_exposure
from scheme_review.pricing.forecast import DATED, forecast
from scheme_review.pricing.new_year import units
from scheme_review.pricing.sensitivities import shocked
from scheme_review.review.paths import Path, setting_at
from scheme_review.review.premium import Expense, PremiumBasis
from scheme_review.review.problems import suggestion
from scheme_review.review.review import Review
from scheme_review.valuation.faults import Fault, Weight
from scheme_review.valuation.models import models_of
from scheme_review.valuation.valuation import value

Found = Iterator[tuple[Path, str]]

IN_A_GIVEN_SIZE = {
    *("discount", "inflation", "payments", "finalisation", "group"),
    *("superimposed", "forecast_superimposed", "superimposed_years"),
}


def premium_faults(review: Review, basis: PremiumBasis) -> Iterator[Fault]:
    """What can be told before anything is priced."""
    yield from (Fault(*each) for each in _missing(review, basis))
    yield from (Fault(*each, Weight.REFUSAL) for each in _idle(review, basis))
    if basis.expenses is None:
        message = "The premium has no expenses. Set them, or expenses: {}."
        yield Fault(("expenses",), message, Weight.PLACEHOLDER)
    if basis.margin is None:
        yield Fault(
            ("margin",), "The premium has no margin. Set one, even if 0%.", Weight.PLACEHOLDER
        )


def forecast_faults(review: Review, basis: PremiumBasis) -> Iterator[Fault]:
    drivers = forecast(review)
    if not math.isfinite(drivers.claims):
        message = "The data gives no forecast of claims. Check the latest years' claims and wages."
        yield Fault(("claims",), message)
    elif not math.isfinite(drivers.average_size):
        yield Fault(
            ("average_size",), "The data gives no average size. Give a value with its reason."
        )
    elif not math.isfinite(drivers.premium):
        yield Fault(
            (),
            "The premium is not a finite amount. Check the expenses, and the latest years' data.",
        )
    elif drivers.base_wages <= 0:
        yield Fault(
            ("wages",), "A premium rate needs wages above 0. Correct the latest year's wages."
        )
    else:
        yield from _impossible_cases(review, basis)
        yield from (Fault(*each, Weight.REFUSAL) for each in _too_few_years(review, basis))
        yield from (Fault(*each, Weight.WARNING) for each in _doubts(review, basis))


def _missing(review: Review, basis: PremiumBasis) -> Found:
    portfolio, has_wages = review.insured, has_exposure(review)
    per_claim = (
        basis.claims.model_fields_set - {"growth"}
        or basis.average_size.value
        or basis.average_size.method == "by_group"
    )
    if portfolio.groups and "all" not in portfolio.basis.claims and (per_claim or not has_wages):
        message = f"The premium needs claim numbers. Add claims: all: to basis/{portfolio.key}.yml"
        yield (), message + ("." if per_claim else ", or wages in data/exposure.csv.")
    if (basis.claims.frequency_years or basis.profit) and not has_wages:
        yield (
            ("claims" if basis.claims.frequency_years else "profit",),
            "Add wages to data/exposure.csv.",
        )
    if basis.claims.frequency and not (has_wages or basis.wages.base):
        yield ("claims", "frequency"), "A frequency needs wages. Add data/exposure.csv."
    if basis.claims.half_year:
        actual = portfolio.tables.get("half_year")
        if not portfolio.basis.half_year or actual is None or review.year + 1 not in actual.index:
            yield (
                ("claims", "half_year"),
                f"Add the half year's basis, and its data for {review.year + 1}.",
            )
    if not portfolio.groups and not basis.average_size.value:
        yield ("average_size",), "With no triangles, give average_size: value: with its reason."
    if basis.average_size.method == "by_group":
        yield from _by_group_faults(review, basis)
    for heading, items in (("expenses", basis.expenses or {}), ("levies", basis.levies)):
        for name, item in items.items():
            yield from _expense_faults(review, (heading, name), item)
    for name, shock in basis.sensitivities.items():
        if basis.average_size.value and (idle := shock.model_fields_set & IN_A_GIVEN_SIZE):
            message = "This cannot move a given average size. Remove it, or use average_size."
            yield ("sensitivities", name, min(idle)), message
        if (
            shock.superimposed
            and not shock.forecast_superimposed
            and basis.average_size.method == "by_group"
        ):
            message = "With sizes by_group this moves nothing. Use forecast_superimposed."
            yield ("sensitivities", name, "superimposed"), message
        if shock.group and (
            basis.average_size.method != "by_group" or shock.group not in portfolio.groups
        ):
            yield ("sensitivities", name, "group"), "Name a payment group, with sizes by_group."
    if basis.minimum_premiums:
        prices = review.tables.get("data/price_index", ())
        if len(prices) <= (years := basis.minimum_premiums.average_years):
            yield (
                ("minimum_premiums",),
                f"Add data/price_index.csv, with {years + 1} years or more.",
            )
    if basis.profit and not ("data/expenses" in review.tables and portfolio.groups):
        yield ("profit",), "Profit needs triangles and data/expenses.csv."
    if basis.profit and has_wages and "premium" not in review.tables["data/exposure"]:
        yield ("profit",), "Add a premium column to data/exposure.csv."
    if basis.required_margin and not portfolio.groups:
        yield ("required_margin",), "The margin model needs triangles for its payment pattern."


def _by_group_faults(review: Review, basis: PremiumBasis) -> Found:
    for group in review.insured.basis.groups:
        kinds = [kind for m in models_of(review.insured, group).values() if (kind := m.claim_kind)]
        if kinds and kinds[0] != "all" and kinds[0] not in basis.average_size.utilisation:
            yield ("average_size", "utilisation"), f"Add the share of claims that are '{kinds[0]}'."


def _idle(review: Review, basis: PremiumBasis) -> Found:
    size, claims = basis.average_size, basis.claims
    used: dict[Path, object] = {
        ("claims", "frequency_on"): claims.frequency or claims.frequency_years,
        ("discount",): not size.value or basis.interest_years or basis.required_margin,
        ("average_size", "method"): not size.value,
        ("average_size", "years"): not size.value
        and (size.method != "by_group" or size.years == 1 or _averages_a_group(review)),
        ("average_size", "utilisation"): not size.value and size.method == "by_group",
        **{("trend", name): not size.value for name in ("inflation_years", "superimposed_years")},
        **{
            (heading, name, setting): item.average
            for heading, items in (("expenses", basis.expenses or {}), ("levies", basis.levies))
            for name, item in items.items()
            for setting in ("simple", "of")
        },
    }
    for path, has_effect in used.items():
        if not has_effect and path[-1] in setting_at(basis, path[:-1]).model_fields_set:
            yield path, "With the settings beside it, this has no effect. Remove one or the other."
    for kind in size.utilisation:
        if kind == "all" or kind not in review.insured.basis.claims:
            yield (
                ("average_size", "utilisation", kind),
                "Name another kind of claim that is projected.",
            )
    if len(basis.wages.growth) > basis.years_ahead and basis.conventions.trend_period != "one_year":
        message = (
            "These run past the year priced. "
            f"Give {basis.years_ahead} at most, or raise years_ahead."
        )
        yield ("wages", "growth"), message
    for path in DATED:
        if (setting_at(basis, (*path, "money_of")) or 0) > review.year:
            yield (
                (*path, "money_of"),
                f"This is after the valuation. Give {review.year} or earlier.",
            )
    for name, shock in basis.sensitivities.items():
        if not shock.model_fields_set - {"label", "group"} or bool(shock.extra_claims) != bool(
            shock.extra_claim_size
        ):
            yield ("sensitivities", name), "This case changes nothing. Complete it, or remove it."


def _averages_a_group(review: Review) -> bool:
    """Whether a group has no model of payments per claim, so that its latest years are used."""
    groups = (models_of(review.insured, group).values() for group in review.insured.basis.groups)
    return any(not any(model.claim_kind for model in models) for models in groups)


def _too_few_years(review: Review, basis: PremiumBasis) -> Found:
    known = int(units(value(review.insured)).count()) if review.insured.groups else math.inf
    for path in (("average_size", "years"), ("claims", "frequency_years")):
        if (setting_at(basis, path) or 0) > known:
            yield path, f"The data has only {known} accident years. Average no more than that."


def _impossible_cases(review: Review, basis: PremiumBasis) -> Iterator[Fault]:
    for name, shock in basis.sensitivities.items():
        # Only these can change the loss ratio, and the others each need a valuation.
        loads = shock.margin or shock.expenses or shock.expense_years
        if loads and not shocked(review, shock).target_loss_ratio > 0:
            message = (
                "In this case expenses and margin take the whole premium, so it has no rate. "
                "Lower it."
            )
            yield Fault(("sensitivities", name), message, Weight.REFUSAL)


def _doubts(review: Review, basis: PremiumBasis) -> Found:
    portfolio, claims, size = review.insured, basis.claims, basis.average_size
    if claims.half_year and (claims.frequency or claims.frequency_years) and basis.wages.growth:
        message = (
            "The new year's reports include its growth in wages, which the frequency adds again. "
            "Use one or the other."
        )
        yield ("claims", "half_year"), message
    if size.value or basis.conventions.benefit_level == "year_priced":
        return
    allowed = {
        basis.reform and basis.reform.name,
        *(each.label for each in basis.loadings.values()),
    }
    first = portfolio.year - (0 if size.method == "by_group" else size.years - 1)
    for change in portfolio.basis.benefit_changes:
        in_part = size.method != "by_group" and change.first_year_share < 1
        if change.from_accident_year + in_part > first and change.name not in allowed:
            message = (
                f"The average size does not bear all of the benefit change '{change.name}'. Add "
                "a reform or a loading of that name for the rest."
            )
            yield ("average_size",), message


def _expense_faults(review: Review, path: tuple[str, str], item: Expense) -> Found:
    name, kinds = path[1], ("commission", "administration", "levies")
    if item.average is None:
        return
    table = review.tables.get("data/expenses")
    if name not in kinds:
        yield path, f"data/expenses has no '{name}' to average. {suggestion(name, kinds)}"
    elif table is None:
        yield path, "Add data/expenses.csv, or give a value with its reason."
    else:
        years = range(review.year - item.average + 1, review.year + 1)
        given = table.reindex(index=years, columns=[name, f"{name}_rate", item.of])
        known = given.notna().assign(**{item.of: given[item.of] > 0})
        amounts = known[name] & known[item.of]
        usable = known[f"{name}_rate"] & (known[item.of] | item.simple | (item.average == 1))
        if missing := [str(year) for year in years if not (amounts[year] or usable[year])]:
            yield path, f"In data/expenses, add {name} and {item.of} for {', '.join(missing)}."
