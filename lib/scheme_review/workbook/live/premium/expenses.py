"""Expenses and levies as shares of premium."""

from __future__ import annotations

import math

from scheme_review.pricing.expenses import expense_rates, expense_table
from scheme_review.review.premium import Expense
from scheme_review.workbook.formula import Term, over, sum_product, total
from scheme_review.workbook.live.premium.pricing import Pricing
from scheme_review.workbook.page import MONEY, PERCENT, Block, Input, labels


def expense_rate(pricing: Pricing) -> Term:
    """All of them together."""
    page, basis = pricing.page, pricing.basis
    items = [*(basis.expenses or {}).items(), *basis.levies.items()]
    rates = [
        Input(item.value) if item.value is not None else _average(pricing, name, item)
        for name, item in items
    ]
    page.heading("Adopted shares of premium", "")
    return total(
        page.line(item.label or name.capitalize(), rate, PERCENT, item.reason or "")
        for (name, item), rate in zip(items, rates, strict=True)
    )


def _average(pricing: Pricing, name: str, item: Expense) -> Term:
    """A year's rate is as given, or else its amount over premium."""
    page, table = pricing.page, expense_table(pricing.review)
    rates = expense_rates(pricing.review, {name: item})[name].tail(item.average or 1).dropna()
    simple = item.simple or table[item.of][rates.index].isna().any()
    premium = item.of.replace("_", " ").capitalize()
    note = f"From data/expenses. The average is {'simple' if simple else 'weighted by premium'}."
    page.heading(item.label or name.capitalize(), note)
    block = Block(page, "Year", labels(rates.index), labels(("Amount", premium, "Rate")), MONEY)
    for year, rate in rates.items():
        given = table.loc[year]
        if not math.isnan(given[item.of]):
            block.put(year, premium, Input(given[item.of], "data"))
        share: Term | Input = Input(rate, "data")
        if name in given and math.isnan(given[f"{name}_rate"]):
            share = (
                block.put(year, "Amount", Input(given[name], "data")) / block.cells[year, premium]
            )
        block.put(year, "Rate", share, PERCENT)
    shares, weights = block.box(column="Rate"), block.box(column=premium)
    return over("AVERAGE", shares) if simple else sum_product(shares, weights) / total(weights)
