"""The wages and the claims of the year priced."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from scheme_review.pricing.forecast import DATED, follows_wages
from scheme_review.review.fields import entry_at
from scheme_review.workbook.formula import Cell, Term, over, value_of
from scheme_review.workbook.live.premium.pricing import Pricing
from scheme_review.workbook.page import COUNT, FACTOR, MONEY, PERCENT, Block, Input, labels

MILLION = 1_000_000


@dataclass(frozen=True)
class Wages:
    """The `base` to project from, as it stands and in current values, if there is one. `real` are
    past years' in current values, and `latest` the last of those."""

    base: Cell | None
    real_base: Term
    growth: Term
    inflation: Term
    real: Mapping[int, Term]
    latest: Term

    @property
    def projected(self) -> Term | None:
        return self.base and self.base * self.growth * self.inflation


def project_wages(pricing: Pricing) -> Wages:
    page, basis, review = pricing.page, pricing.basis.wages, pricing.review
    table = review.tables.get("data/exposure")
    past = pricing.data.exposure("wages", table)
    real = {year: wages * pricing.assumed_index(year) for year, wages in past.real.items()}
    year = table.loc[: review.year].index[-1] if table is not None and past.developed else 0
    page.part("Wages")
    growth: Term = 1
    for number, rate in enumerate(basis.growth, 1):
        growth *= 1 + page.line(f"Real growth, year {number}", Input(rate), PERCENT)
    latest = real.get(year, 0)
    if basis.base:
        real_base = base = page.line(
            "Base wages", Input(basis.base.amount), MONEY, basis.base.reason
        )
    elif year in past.developed:
        base = page.line("Base wages", past.developed[year], MONEY, f"Those of {year}, developed.")
        latest = real_base = page.line("The same in current values", latest or base, MONEY)
    else:
        page.note("The review gives no wages, so there is a premium but no rate.")
        return Wages(None, 0, growth, 1, real, 0)
    if basis.inflation_years is not None:
        years = page.line("Years of wage inflation", Input(basis.inflation_years), FACTOR)
        inflation = (1 + pricing.rate("inflation")) ** years
    elif pricing.basis.conventions.trend_period == "one_year":
        inflation = 1 + pricing.rate("inflation")
    else:
        to_valuation = real_base / base if real_base is not base and base.value > 0 else 1
        inflation = to_valuation * pricing.index("inflation", pricing.basis.years_ahead)
    note = "From the base wages to the year priced."
    return Wages(
        base, real_base, growth, page.line("Wage inflation", inflation, FACTOR, note), real, latest
    )


def units(pricing: Pricing) -> dict[int, Term]:
    """Each accident year's claims or, where none are counted, its millions of wages."""
    portfolio, valuation, data = pricing.portfolio, pricing.valuation, pricing.data
    if valuation is None:
        name = "accident_year_summary"
        return dict(
            data.column(
                "Ultimate claims", name, portfolio.tables[name]["claims"].loc[: portfolio.year]
            )
        )
    years = portfolio.accident_years[int(portfolio.open_ended) :]
    if claims := valuation.counts.claims.get("all"):
        return {year: claims.ultimate[year] for year in years if year in claims.ultimate}
    wages = data.exposure("wages").real
    known = [year for year in years if year in wages]
    data.page.heading("Millions of wages", "In current values. They stand in for claims.")
    block = Block(data.page, "Accident year", labels(known), {0: "Millions"}, COUNT, ("column",))
    return {y: block.put(y, 0, wages[y] * pricing.assumed_index(y) / MILLION) for y in known}


def project_claims(pricing: Pricing, wages: Wages, past: Mapping[int, Term]) -> Term:
    page, basis = pricing.page, pricing.basis.claims
    counted = not pricing.valuation or "all" in pricing.valuation.counts.claims
    page.part("Claims")
    page.note("No claims are counted, so millions of wages stand in for them." * (not counted))
    if basis.frequency or basis.frequency_years:
        per_million = _frequency(pricing, wages, past)
        projected = basis.frequency_on == "projected_wages"
        exposed = (wages.base or 0) * wages.inflation if projected else wages.real_base
        claims = per_million * exposed * wages.growth / MILLION
        note = (
            f"The frequency times {'projected wages' if projected else 'wages in current values'}."
        )
    else:
        claims, note = page.line(f"Claims of {max(past)}", past[max(past)], COUNT), ""
        if follows_wages(pricing.basis):
            rebased = (
                wages.real_base / wages.latest if pricing.basis.wages.base and wages.latest else 1
            )
            claims, note = claims * rebased * wages.growth, "They move with real wages."
    claims = page.line("Base claims", claims, COUNT, note)
    if basis.growth is not None:
        claims *= 1 + page.line("Growth in claims", Input(basis.growth), PERCENT)
    return claims * _half_year(pricing)


def _frequency(pricing: Pricing, wages: Wages, past: Mapping[int, Term]) -> Cell:
    page, basis, label = pricing.page, pricing.basis.claims, "Claims per million of wages"
    if given := basis.frequency:
        growth = pricing.growth_of(DATED[0], 0)
        typed = page.line(
            label if growth == 1 else "Frequency given", Input(given.value), FACTOR, given.reason
        )
        return typed if growth == 1 else page.line(label, typed / growth, FACTOR)
    years = [year for year in past if value_of(wages.real.get(year, 0))]
    years = years[-(basis.frequency_years or 1) :]
    block = Block(
        page, "Accident year", labels(years), labels(("Claims", "Real wages", "Frequency")), COUNT
    )
    for year in years:
        claims, real = (
            block.put(year, "Claims", past[year]),
            block.put(year, "Real wages", wages.real[year], MONEY),
        )
        block.put(year, "Frequency", claims / real * MILLION, FACTOR)
    return page.line(
        label, over("AVERAGE", block.box(column="Frequency")), FACTOR, "The mean of those."
    )


def _half_year(pricing: Pricing) -> Term:
    """How the new year's reports so far compare with those expected."""
    page, portfolio, basis = pricing.page, pricing.portfolio, pricing.portfolio.basis.half_year
    if not (pricing.valuation and pricing.basis.claims.half_year and basis):
        return 1
    year, reports = portfolio.year + 1, pricing.data.yearly("claims_reported")
    entry = entry_at(basis.shares, portfolio.development_of(year))
    seen = Input(portfolio.tables["half_year"]["reported"][year], "data")
    actual = page.line(f"Reported so far for {year}", seen, COUNT)
    whole = page.line(
        f"Reported in the first year of {year - 1}", reports.diagonal()[year - 1], COUNT
    )
    share = page.line(
        "Share expected so far", Input((entry[1] if entry else basis.new_year).reported), PERCENT
    )
    return page.line("Actual over expected", actual / (whole * share), FACTOR)
