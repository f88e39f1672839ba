"""The screen for a payment group: each model's estimates, their weights, and the ultimates."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from scheme_review.review.formats import FORMATS, money
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.selecting.actions.blend import starters, years_by_development
from scheme_review.selecting.screens.models import other_fields, superimposed_field
from scheme_review.selecting.screens.parts import Part, chart, marks, option, part, row, series
from scheme_review.selecting.typed import percent
from scheme_review.valuation.economy import inflate
from scheme_review.valuation.models import MODELS
from scheme_review.valuation.valuation import value

AMOUNT = FORMATS["amount"]


def blend_screen(review: Review, portfolio: Portfolio, group: str) -> Part:
    estimate, basis = value(portfolio).groups[group], portfolio.basis.groups[group]
    years, screen = years_by_development(portfolio), f"blend/{portfolio.key}/{group}"
    oldest = f"{portfolio.accident_years[0]}{' and before' * portfolio.open_ended}"
    labels = [*map(str, list(years.values())[:-1]), oldest]
    totals = {name: cash.sum(axis=1, skipna=False) for name, cash in estimate.models.items()}
    lines = [
        series(basis.models[name].short, f"model{number % 5}", amounts)
        for number, (name, amounts) in enumerate(totals.items())
    ]
    lines.append(series("Adopted", "adopted", estimate.adopted.sum(axis=1)))
    return {
        "title": f"{portfolio.groups[group]}, blend",
        "about": "Outstanding claims in current values. Click one to give it all the weight.",
        "portfolio": portfolio.key,
        "base": {"portfolio": portfolio.key, "group": group},
        "grid": {
            "corner": "Accident year",
            "columns": [{"key": key, "label": n} for key, n in zip(years, labels, strict=True)],
            "body": list(_rows(portfolio, group, totals)),
            "foot": [],
        },
        "chart": chart("Outstanding, by accident year", portfolio.accident_years, lines, False),
        "panels": [*_model_panels(review, portfolio, group, screen), *_more(portfolio, group)],
    }


def _rows(portfolio: Portfolio, group: str, totals: dict[str, pd.Series]) -> Iterator[Part]:
    estimate, basis = value(portfolio).groups[group], portfolio.basis.groups[group]
    years = list(reversed(portfolio.accident_years))

    def plain(label: str, amounts: pd.Series, mark: str = "") -> Part:
        cells = ({"text": AMOUNT(amounts.get(year))} for year in years)
        return row(label, cells, mark=mark, total=total(amounts.reindex(years)))

    def total(amounts: pd.Series) -> str:
        return "" if amounts.isna().any() else money(float(amounts.sum()), "")

    for name, amounts in totals.items():
        if len(totals) == 1:
            yield plain(basis.models[name].short, amounts)
            continue
        weights, do = estimate.weights[name], {"kind": "weights", "model": name}
        cells = (
            part(text=AMOUNT(amounts[year]), mark="current")
            if weights[year] == 1
            else part(text=AMOUNT(amounts[year]), do=do | {"texts": ["100%"]}, priced=True)
            for year in years
        )
        first = portfolio.first_development
        whole = do | {"texts": ["100%"], "first": first, "last": first + len(years) - 1}
        title = "Give it all the weight in every year"
        label, size = basis.models[name].short, total(amounts)
        yield row(label, cells, do=whole, priced=True, title=title, mark="model", total=size)
        cells = (
            part(text=percent(round(w, 6)), type=do, mark=marks(not w and "idle"))
            for w in weights[years]
        )
        yield row("Weight", cells, mark="weight")
    if estimate.levels or basis.ultimates:
        yield plain("Blend", estimate.blended.sum(axis=1), "first")
    yield plain("Adopted", estimate.adopted.sum(axis=1), "adopted")
    paid = (
        portfolio.triangle(f"payments_{group}")
        .to_date()
        .reindex(years[: -1 if portfolio.open_ended else None])
    )
    to_come = inflate(estimate.adopted, portfolio).sum(axis=1)
    yield plain("Inflated", to_come, "first")
    yield plain("Paid to date", paid)
    cells = (
        part(
            text=AMOUNT(paid[year] + to_come[year]),
            under="selected" if year in basis.ultimates else "models",
            mark=marks(year in basis.ultimates and "judged"),
            title=year in basis.ultimates and basis.ultimates[year].reason,
            type={"kind": "ultimates"},
        )
        if pd.notna(paid.get(year))
        else {}
        for year in years
    )
    yield row("Ultimate", cells, mark="adopted", title="Type one to select it, or clear it")


def _model_panels(review: Review, portfolio: Portfolio, group: str, screen: str) -> Iterator[Part]:
    rates: list[str] = []
    for name, model in portfolio.basis.groups[group].models.items():
        place = (review, portfolio, group, name, screen)
        fields = list(other_fields(*place))
        if not (model.holds_benefits and rates):  # Those models share one rate.
            fields.insert(0, superimposed_field(*place))
        rates += [name] * model.holds_benefits
        if fields:
            yield {"title": model.title[:1].upper() + model.title[1:], "fields": fields}


def _more(portfolio: Portfolio, group: str) -> Iterator[Part]:
    """A model that only fixes a setting of another is left out."""
    kinds = {name: MODELS[name] for name, _ in starters(portfolio, group)}
    options = [
        option(kind.short, {"kind": "add_model", "model": name}, title=kind.method)
        | {"priced": False}
        for name, kind in kinds.items()
        if kind.__base__ not in MODELS.values()
    ]
    if options:
        yield {"title": "Add a model", "options": options, "note": "It starts with no weight."}
