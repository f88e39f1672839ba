"""The screens for the forward rates, and for the provision's and the premium's settings."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import pandas as pd

from scheme_review.pricing.expenses import KINDS
from scheme_review.pricing.forecast import forecast
from scheme_review.review.formats import FORMATS
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.review import Review
from scheme_review.selecting import economy
from scheme_review.selecting.actions.settings import years_shown
from scheme_review.selecting.screens.parts import (
    Part,
    chart,
    field,
    option,
    part,
    row,
    series,
    steps_from,
)
from scheme_review.selecting.typed import percent
from scheme_review.valuation.economy import forward_rates
from scheme_review.valuation.valuation import value

RATE = FORMATS["percent2"]
SHIFTS = (-0.01, -0.005, -0.0025, 0.0025, 0.005, 0.01)
YEARS = (1, 2, 3, 5)


def economy_screen(review: Review) -> Part:
    years, last = pd.Index(years_shown(review)), review.insured.last
    rows, lines, panels = [], [], []
    for number, of in enumerate(economy.COLUMNS):
        rates, label = forward_rates(review.insured, of, years), of.capitalize()
        fixed = of == "discount" and review.description.yield_curve is not None
        do = {"kind": "rates", "of": of}
        cells = (part(text=RATE(rate), type=None if fixed else do) for rate in rates)
        rows.append(row(label, cells, mark="adopted"))
        lines.append(series(label, f"model{number}", rates))
        if last:
            before = forward_rates(last, of, years + review.year - last.year)
            rows.append(
                row("Last year's, for that year", ({"text": RATE(r)} for r in before), mark="last")
            )
        whole = do | {"first": 1, "last": len(years)}
        shifts = [
            option(
                FORMATS["points"](shift).replace("0%", "%"),
                whole | {"texts": [percent(rate + shift) for rate in rates]},
            )
            for shift in SHIFTS
        ]
        note = "The discount rates come from the bond yields in data/yields." * fixed
        panels.append(
            part(title=f"Shift {of} in every year", options=None if fixed else shifts, note=note)
        )
    return {
        "title": "Discount and inflation",
        "about": "Forward rates. The last goes on for ever. Effects are on all portfolios.",
        "grid": {
            "corner": "Year ahead",
            "columns": [{"key": y, "label": f"{y}{'+' * (y == len(years))}"} for y in years],
            "body": rows,
            "foot": [],
        },
        "chart": chart("By year ahead", years, lines, True),
        "panels": panels,
    }


def settings_screen(review: Review) -> Part:
    panels = [_provision(review, portfolio) for portfolio in review.valued]
    if basis := review.basis(PremiumBasis):
        panels.append({"title": "Premium", "fields": list(_premium(review, basis))})
    other = {"inputs": [{"name": "path", "label": "Path"}, {"name": "text", "label": "Value"}]}
    note = "A basis file's name and its keys, such as premium.interest_years. A blank removes it."
    panels.append(
        {"title": "Any other setting", "form": other | {"type": {"kind": "set"}}, "note": note}
    )
    about = "An option shows its effect on the provision or, for the premium, on the rate."
    return {"title": "Margins and premium", "about": about, "panels": panels}


def _provision(review: Review, portfolio: Portfolio) -> Part:
    basis, keys = portfolio.basis, (portfolio.key, "provision")
    title = f"Provision, {portfolio.name}" if len(review.valued) > 1 else "Provision"
    margin, own = basis.risk_margin, partial(field, review, title=title)
    variation, place = margin.coefficient_of_variation if margin else 0.2, (*keys, "risk_margin")
    handling = steps_from(basis.claims_handling, 0.01, 0.0) | (
        {} if basis.claims_handling else {"0%": "0%"}
    )
    spread = own(
        (*place, "coefficient_of_variation"),
        "Coefficient of variation",
        "share",
        hint="not set",
        options=steps_from(variation, 0.05, 0.01) | ({} if margin else {"20%": "20%"}),
    )
    none = own(place, "Risk margin", None, options={"No risk margin": "none"})
    fields = [
        own(
            (*keys, "claims_handling"), "Claims handling", "share", hint="not set", options=handling
        ),
        spread | {"options": [*spread["options"], *none["options"]]},
    ]
    if margin:
        levels = {level: level for level in ("70%", "75%", "80%", "90%")}
        fields += [
            own(
                (*place, "sufficiency"),
                "Probability of sufficiency",
                "share",
                hint="75%",
                options=levels,
            ),
            own((*place, "floor"), "Floor, in standard deviations", "share", hint="0%"),
        ]
    if portfolio.wage_index is None:
        options = {"Go without a wage index": "none"}
        fields.append(
            own((portfolio.key, "indexing"), "Indexing", None, hint="not set", options=options)
            | {"wide": False}
        )
    rate = value(portfolio).provision.margin_rate
    note = f"The risk margin is {RATE(rate)} of the central estimate."
    return part(title=title, fields=fields, note=note * bool(margin))


def _premium(review: Review, basis: PremiumBasis) -> Iterator[Part]:
    drivers = forecast(review)

    def own(path: str, label: str, unit: str | None, hint: str, options: dict[str, str]) -> Part:
        keys = ("premium", *path.split("."))
        return field(review, keys, label, unit, hint=hint, options=options, title="Premium")  # type: ignore[arg-type]

    yield own(
        "margin",
        "Margin",
        "share",
        "not set",
        {"0%": "0%"} | steps_from(drivers.margin, 0.025, 0.0),
    )
    table = review.tables.get("data/expenses", pd.DataFrame())
    items = {("expenses", name): (basis.expenses or {}).get(name) for name in KINDS[:2]}
    items |= {("expenses", name): each for name, each in (basis.expenses or {}).items()}
    items |= {("levies", name): each for name, each in basis.levies.items()}
    for (block, name), item in items.items():
        label = (item and item.label) or name.replace("_", " ").capitalize()
        rate = getattr(drivers, block).get(name)
        given = own(f"{block}.{name}.value", label, "share", RATE(rate) or "not set", {})
        averages = {
            f"{n}-year average": str(n) for n in YEARS if {name, f"{name}_rate"} & set(table)
        }
        rule = own(f"{block}.{name}.average", f"{label}, years averaged", "number", "", averages)
        yield given | {"options": rule["options"]}
    for name, loading in basis.loadings.items():
        yield own(
            f"loadings.{name}.rate", loading.label, "rate", "", steps_from(loading.rate, 0.005)
        )
    years = {f"{n} year{'s' * (n > 1)}": str(n) for n in YEARS}
    if basis.average_size.value:
        yield own("average_size.value.value", "Average size", "number", "", {})
    elif basis.average_size.method == "latest_years":
        yield own("average_size.years", "Years of claim size averaged", "number", "1", years)
    if basis.claims.frequency:
        yield own("claims.frequency.value", "Claims per million of wages", "number", "", {})
    elif drivers.counted and review.valued:
        yield own("claims.frequency_years", "Years of frequency averaged", "number", "none", years)
    yield own(
        "claims.growth",
        "Growth in claims",
        "rate",
        "none",
        steps_from(basis.claims.growth or 0.0, 0.01),
    )
    for path, label, rate in (
        ("trend.superimposed", "Superimposed inflation", drivers.superimposed),
        ("trend.inflation", "Wage inflation", drivers.inflation),
        ("discount", "Discount rate", drivers.discount),
    ):
        yield own(path, label, "rate", RATE(rate), steps_from(round(rate, 3), 0.005))
