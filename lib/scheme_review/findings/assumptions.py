"""The one table of assumptions, and what the report says of each."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from scheme_review.analysis.experience import overall_superimposed
from scheme_review.analysis.movement.split import split_change
from scheme_review.findings.finding import Sentence
from scheme_review.findings.liabilities import last_margin
from scheme_review.findings.movement import causes
from scheme_review.findings.words import (
    amounts,
    assumed,
    from_to,
    lower,
    percent,
    percent0,
    percent2,
    plural,
    quantity,
    signed,
    span,
    upper,
    whose,
)
from scheme_review.pricing.causes import rate_causes
from scheme_review.pricing.forecast import forecast, premium_basis
from scheme_review.review.basis import Shock
from scheme_review.review.premium import Expense
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import Valuation, value, with_shock


class Assumption(NamedTuple):
    """`name` is its name in `reasons`. `effect` is that of the change since last year.

    One that is `borrowed` from the valuation repeats another row.
    """

    name: str
    group: str
    label: str
    now: float
    last: float | None
    reason: str = ""
    effect: str = ""
    borrowed: bool = False


def register(review: Review) -> pd.DataFrame:
    """Every assumption that is not nil in both years. The actuary's reason follows any rule."""
    rows = [*_economic(review)]
    for portfolio in review.valued:
        rows += _of_portfolio(review, value(portfolio))
    rows += _of_premium(review) if "premium" in review.bases else ()
    table = pd.DataFrame([row for row in rows if row.now or row.last], columns=Assumption._fields).set_index("name")
    given = review.description.reasons
    reasons = [" ".join(filter(None, (rule, given.get(str(name))))) for name, rule in table["reason"].items()]
    reasons = ["As above." if now and now == before else now for before, now in pairwise(["", *reasons])]
    return table.assign(reason=reasons).astype({"now": float, "last": float})


def shown(table: pd.DataFrame, year: str) -> pd.Series:
    """The column `now` or `last`, each rate as the rest of the report writes it."""
    return pd.Series({name: quantity(rate, _wording(str(name))) for name, rate in table[year].items()}, dtype=object)


def _wording(name: str) -> Callable[[float], str]:
    return percent if name.endswith("risk_margin") else percent2


def assumption_names(review: Review) -> list[str]:
    """Those that `reasons` may name."""
    basis = premium_basis(review)
    expenses = (f"expenses.{name}" for name in expense_items(review))
    premium = ("discount", "inflation", "superimposed", "expenses", "margin", "reform", *expenses)
    return [
        *(f"economic.{name}" for name in ("discount", "inflation", "real_rate")),
        *(f"{key}.{name}" for key in review.portfolios for name in ("superimposed", "claims_handling", "risk_margin")),
        *(f"premium.{name}" for name in (*premium, *(f"loadings.{name}" for name in basis.loadings))),
    ]


def expense_items(review: Review) -> dict[str, Expense]:
    basis = premium_basis(review)
    return {**(basis.expenses or {}), **basis.levies}


def expense_labels(review: Review) -> dict[str, str]:
    usual = {name: upper(name) for name in ("commission", "administration", "levies", "total")}
    return usual | {name: item.label or upper(name.replace("_", " ")) for name, item in expense_items(review).items()}


def real_rates(rates: pd.DataFrame) -> pd.Series:
    return (1 + rates["discount"]) / (1 + rates["inflation"]) - 1


def provision_figures(review: Review) -> dict[str, float]:
    """The assumptions that next year's table reads back, under their result keys."""
    figures = {}
    for portfolio in (portfolio for portfolio in review.valued if portfolio.basis.provision):
        figures[f"{portfolio.key}.assumed.claims_handling"] = portfolio.basis.claims_handling
        if margin := portfolio.basis.risk_margin:
            figures[f"{portfolio.key}.assumed.coefficient_of_variation"] = margin.coefficient_of_variation
    return figures


def _economic(review: Review) -> Iterator[Assumption]:
    rates, group = review.insured.economic, "Economic, for the first year ahead"
    last = {name: review.prior.get(f"economic.{name}.1") for name in ("discount", "inflation", "real_rate")}
    yield Assumption("economic.discount", group, "Discount rate", rates["discount"].iloc[0], last["discount"])
    yield Assumption("economic.inflation", group, "Wage inflation", rates["inflation"].iloc[0], last["inflation"])
    valuations = [value(portfolio) for portfolio in review.valued]
    parts = [causes(review, each, split_change(each, review)).get("real_rates") for each in valuations[:1]]
    stated = " (as stated)" * (review.last_year is None)
    effect = "".join(
        f"{signed(part, amounts(review, valuations[0].provision.gross))} on past "
        f"years{whose(review, review.insured)}, from all years ahead{stated}"
        for part in parts
        if part and abs(part) >= 0.5
    )
    yield Assumption(
        "economic.real_rate",
        group,
        "Real rate",
        real_rates(rates).iloc[0],
        last["real_rate"],
        "The gap between the two.",
        effect,
    )


def _of_portfolio(review: Review, valuation: Valuation) -> Iterator[Assumption]:
    portfolio, ours = valuation.portfolio, valuation.provision
    key, money = portfolio.key, amounts(review, ours.gross)
    group = f"The valuation{whose(review, portfolio)}"

    def effect(now: float, last: float | None, each: float, on: str) -> str:
        moved = last is not None and percent(now) != percent(last)
        return f"{signed((now - (last or 0.0)) * each, money)} on the {on}" if moved else ""

    now, last = (overall_superimposed(valuation)["total"], review.prior.get(f"{key}.superimposed.total"))
    each = 0.0
    if last is not None and now != last:
        before = with_shock(valuation, Shock(superimposed=last - now)).provision.gross
        each = (ours.gross - before) / (now - last)
    rates = {model.superimposed for basis in portfolio.basis.groups.values() for model in basis.models.values()}
    rule = f"The mean of the models' rates of {span(pd.Series(list(rates)), assumed)}." if len(rates) > 1 else ""
    about = effect(now, last, each, "estimate")
    yield Assumption(
        f"{key}.superimposed", group, "Superimposed inflation", now, last, rule, about and f"About {about}"
    )
    now, last = ours.handling_rate, review.prior.get(f"{key}.assumed.claims_handling")
    yield Assumption(
        f"{key}.claims_handling",
        group,
        "Handling expenses",
        now,
        last,
        "",
        effect(now, last, ours.net if ours.handled_net else ours.gross, "central estimate"),
    )
    if basis := portfolio.basis.risk_margin:
        now, last = ours.margin_rate, last_margin(review, portfolio)
        before_variation = review.prior.get(f"{key}.assumed.coefficient_of_variation")
        was = (
            f" ({assumed(before_variation)} last year)"
            if before_variation not in (None, basis.coefficient_of_variation) and before_variation
            else ""
        )
        rule = (
            f"For a {percent0(basis.sufficiency)} chance, at a coefficient of variation "
            f"of {assumed(basis.coefficient_of_variation)}{was}."
        )
        yield Assumption(
            f"{key}.risk_margin", group, "Risk margin", now, last, rule, effect(now, last, ours.central, "provision")
        )


def _of_premium(review: Review) -> Iterator[Assumption]:
    drivers, basis, group = forecast(review), premium_basis(review), "The premium"
    moves, last = rate_causes(review, drivers), review.prior.by_name("premium.drivers")

    def effect(*names: str) -> str:
        rows = moves[moves.index.isin(names) & ~moves["stated"].astype(bool)]
        size = math.prod(1 + rows["relative"]) - 1
        return f"{signed(size, percent)} on the rate" if abs(size) >= 0.0005 else ""

    for name, label, step, own in (
        ("discount", "Discount rate", "discount", basis.discount),
        ("inflation", "Wage inflation", "wage_inflation", basis.trend.inflation),
        ("superimposed", "Superimposed inflation", "superimposed", basis.trend.superimposed),
    ):
        rule = "From the valuation's rates." if own is None else ""
        yield Assumption(
            f"premium.{name}", group, label, getattr(drivers, name), last.get(name), rule, effect(step), own is None
        )
    for name, loading in basis.loadings.items():
        before = review.prior.get(f"premium.drivers.loadings.{name}")
        yield Assumption(
            f"premium.loadings.{name}",
            group,
            f"Loading for {lower(loading.label)}",
            loading.rate,
            before,
            "",
            effect(name),
        )
    if basis.reform:
        yield Assumption(
            "premium.reform",
            group,
            f"Cost of the {basis.reform.name}",
            drivers.reform_cost,
            last.get("reform_cost"),
            "",
            effect("reform"),
        )
    rates, labels = {**drivers.expenses, **drivers.levies}, expense_labels(review)
    for name, item in expense_items(review).items():
        rule = item.reason or f"{item.average}-year {'simple' if item.simple else 'weighted'} average."
        before, alone = review.prior.get(f"premium.expense_rate.{name}"), len(rates) == 1
        yield Assumption(
            f"premium.expenses.{name}",
            group,
            labels[name],
            rates[name],
            before,
            rule,
            effect("expenses", "levies") * alone,
        )
    if len(rates) > 1:
        before = last["expenses"] + last.get("levies", 0.0) if "expenses" in last else None
        yield Assumption(
            "premium.expenses", group, "Total expenses", drivers.expense_rate, before, "", effect("expenses", "levies")
        )
    yield Assumption("premium.margin", group, "Margin", drivers.margin, last.get("margin"), "", effect("margin"))


def points(table: pd.DataFrame) -> Sentence:
    """The assumptions that moved furthest, apart from those that are parts of another."""
    parts = table.index.str.startswith(("economic.real_rate", "premium.expenses."))
    whole = table[~parts & ~table["borrowed"].astype(bool)].dropna(subset="last")
    moves = (whole["now"] - whole["last"]).abs()
    return [_move(str(name), whole.loc[name]) for name in moves[moves >= 0.0005].nlargest(3).index]


def _move(name: str, row: pd.Series) -> str:
    article = "the " * (not row["label"].endswith(("inflation", "expenses", "levies")))
    place = "For the first year ahead" if name.startswith("economic.") else f"In {lower(row['group'])}"
    change = from_to(row["last"], row["now"], percent if name.endswith("risk_margin") else assumed)
    return f"{place}, {article}{row['label'][0].lower()}{row['label'][1:]} {change}."


def changes(table: pd.DataFrame) -> Sentence:
    known = table.drop(["economic.real_rate", "premium.expenses"], errors="ignore").dropna(subset="last")
    moved = sum(percent2(now) != percent2(last) for now, last in known[["now", "last"]].to_numpy())
    return [
        f"Of the {plural(len(known), 'assumption')} whose value last year is known, "
        f"{moved or 'none'} {'have' if moved > 1 else 'has'} changed."
        if len(known)
        else "These are the main assumptions. Last year's are not known.",
        not table.index.str.endswith(".superimposed").any() and "Claim costs are assumed to grow no faster than wages.",
    ]
