"""Is the data there for the premium basis?"""

from __future__ import annotations

from collections.abc import Iterator

from scheme_review.loading.checks.basis import Fault
from scheme_review.review.premium import Expense, PremiumBasis
from scheme_review.review.problems import suggestion
from scheme_review.review.review import Review

IN_A_GIVEN_SIZE = {
    *("discount", "inflation", "payments", "finalisation", "group"),
    *("superimposed", "forecast_superimposed", "superimposed_years"),
}


def premium_faults(review: Review, basis: PremiumBasis) -> Iterator[Fault]:
    portfolio, has_wages = review.insured, "data/exposure" in review.tables
    if portfolio.groups and "all" not in portfolio.basis.claims:
        yield (), f"The premium needs claim numbers. Add claims: all: to basis/{portfolio.key}.yml."
    if (basis.claims.frequency_years or basis.profit) and not has_wages:
        yield ("claims" if basis.claims.frequency_years else "profit",), "Add data/exposure.csv."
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


def _by_group_faults(review: Review, basis: PremiumBasis) -> Iterator[Fault]:
    for group, models in review.insured.basis.groups.items():
        model = models.ppci or models.ppcs
        if model is None:
            yield ("average_size",), f"Sizes by group need a ppci or ppcs model for '{group}'."
        elif model.claims != "all" and model.claims not in basis.average_size.utilisation:
            yield (
                ("average_size", "utilisation"),
                f"Add the share of claims that are '{model.claims}'.",
            )


def _expense_faults(review: Review, path: tuple[str, str], item: Expense) -> Iterator[Fault]:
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
