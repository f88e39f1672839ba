"""The fields for a model's own settings."""

from __future__ import annotations

import math
from collections.abc import Iterator

from scheme_review.analysis.experience.trends import fitted_growth, real_cost
from scheme_review.review.paths import setting_at
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.selecting.screens.parts import Part, field, steps_from
from scheme_review.selecting.trials import files_of
from scheme_review.selecting.typed import percent
from scheme_review.valuation.valuation import value

LABEL = "Superimposed inflation"


def superimposed_field(
    review: Review, portfolio: Portfolio, group: str, name: str, screen: str
) -> Part:
    """Models that work on the group's own development share a rate, wherever the file gives it."""
    models, keys = portfolio.basis.groups[group].models, (portfolio.key, "groups", group)
    model, written = models[name], setting_at(files_of(review), keys)
    family = [n for n, other in models.items() if model.holds_benefits and other.holds_benefits]
    first, *others = [n for n in family if "superimposed" in written.get(n, ())] or [name]
    options = {}
    if model.yearly_cost:
        ratio = value(portfolio).selected[f"{group}.{name}"].ratio.with_trend(False)
        costs = real_cost(ratio, summed=model.yearly_cost == "summed")
        years = min(model.trend_years or len(costs), len(costs))
        if abs(fitted := fitted_growth(costs, years)) < 1 and math.isfinite(fitted):
            options[f"{years}-year fit, {percent(round(fitted, 3))}"] = percent(round(fitted, 3))
    if portfolio.last and (last := setting_at(portfolio.last.basis, ("groups", group, name))):
        options[f"Last year, {percent(last.superimposed)}"] = percent(last.superimposed)
    return field(
        review,
        (*keys, first, "superimposed"),
        LABEL,
        "rate",
        hint="0%",
        options=options | steps_from(model.superimposed, 0.01),
        also=[".".join((*keys, other, "superimposed")) for other in others],
        title=_title(review, portfolio, group, name),
        on=screen,
    )


def other_fields(
    review: Review, portfolio: Portfolio, group: str, name: str, screen: str
) -> Iterator[Part]:
    """Those that the file gives and that have no screen of their own, as the file has them."""
    keys, sets = (portfolio.key, "groups", group, name), portfolio.basis.groups[group].models[name]
    elsewhere = {path[0] for s in sets.selection_sets() for path in (s.path, s.tail_path) if path}
    for setting in setting_at(files_of(review), keys):
        if setting not in {*elsewhere, "superimposed", "trend_years"}:
            label, title = (
                setting.replace("_", " ").capitalize(),
                _title(review, portfolio, group, name),
            )
            yield field(review, (*keys, setting), label, None, title=title, on=screen)


def _title(review: Review, portfolio: Portfolio, group: str, name: str) -> str:
    short = portfolio.basis.groups[group].models[name].short
    return f"{portfolio.name}: " * (len(review.valued) > 1) + f"{portfolio.groups[group]}, {short}"
