"""What the report says of the figures for the accounts, and of the years ahead."""

from __future__ import annotations

import math

import pandas as pd

from scheme_review.analysis.accounts.confidence import of_new_year
from scheme_review.findings.finding import Sentence
from scheme_review.findings.liabilities import level_name
from scheme_review.findings.words import (
    against,
    amounts,
    assumed,
    direction,
    either,
    listed,
    moved,
    percent,
    percent0,
    percent2,
)
from scheme_review.pricing.forecast import forecast, premium_basis
from scheme_review.pricing.funding.projection import funding_of
from scheme_review.pricing.funding.unexpired import Unexpired
from scheme_review.review.accounts import Funding
from scheme_review.review.basis import RiskMargin
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.valuation.provision import held_total
from scheme_review.valuation.valuation import Valuation

SCOPE = (
    "These figures set out the valuation in the forms that accounts and funding decisions use. They are not a "
    "statement of compliance with any accounting standard."
)
MATURITIES = {
    "year_1": "Within a year",
    "year_2": "In the second year",
    "years_3_5": "In years 3 to 5",
    "years_6_10": "In years 6 to 10",
    "later": "After ten years",
}
IN_STEP = "Reinsurance, expenses, the risk margin and any amount given for older years fall due in step with claims."
IBNR = "= {2} − {0}. It covers claims not yet reported, and growth in the estimates of those that are."
STEPS = {
    "opening": "Opening provision",
    "new_year": "Cost of the new accident year",
    "payments": "Claims paid",
    "expenses": "Handling expenses released",
    "unwinding": "Unwinding of discount",
    "rates": "Changes in discount and inflation rates",
    "other": "Other changes in earlier years",
    "reinsurance": "Change in expected reinsurance recoveries",
    "risk_margin": "Change in the risk margin",
    "closing": "Closing provision",
}
LOSS_RATIOS = {
    "given": "as adopted",
    "next_year": "next year's cost at the latest year's premium rates",
    "latest_year": "that of the latest accident year",
}


def due(review: Review, maturity: pd.DataFrame) -> str:
    total, soon = maturity["provision"].sum(), maturity["provision"].iloc[0]
    money = amounts(review, total)
    return f"Of the provision of {money(total)}, {money(soon)} falls due within a year and {money(total - soon)} later."


def maturity(review: Review, table: pd.DataFrame) -> str:
    total, late = table["payments"].sum(), table["payments"].iloc[3:].sum()
    said = f"Future payments come to {amounts(review)(total)} before discounting"
    if not 0 < 0.005 * total <= late <= total:
        return f"{said}."
    return f"{said}, and {percent0(late / total)} of that will be paid after five years."


def split(review: Review, table: pd.DataFrame) -> Sentence:
    known, rest, total = table[["case_estimates", "ibnr", "outstanding"]].sum()
    money = amounts(review, total)
    if rest < 0:
        return f"Case estimates of {money(known)} are {money(-rest)} more than our estimate, so IBNR is negative."
    return f"Case estimates are {money(known)} of the {money(total)} outstanding, which leaves {money(rest)} of IBNR."


def movement(review: Review, steps: pd.Series) -> Sentence:
    if steps.empty:
        return None
    money = amounts(review, steps["closing"])
    causes = {"rates": "changes in discount and inflation rates", "other": "other changes"}
    if "rates" not in steps:
        causes = {"other": "all changes together"}
    effects = [
        f"{words} {either(steps[name], 'added', 'took off')} {money(abs(steps[name]))}"
        for name, words in causes.items()
        if direction(steps["opening"] + steps[name], steps["opening"])
    ]
    return [
        f"The provision {moved(steps['closing'], steps['opening'])} over the year.",
        f"The new accident year cost {money(steps['new_year'])}, and claims paid were {money(-steps['payments'])}.",
        f"On earlier years, with their handling expenses, {listed(effects)}."
        if effects
        else "Earlier years went as expected.",
    ]


def movement_lines(steps: pd.Series) -> list[tuple[str, float, str, str]]:
    """Each line's label, amount, name and style. A nil for expenses or reinsurance is no line."""
    return [
        (STEPS[str(name)], amount, str(name), {"opening": "subtotal", "closing": "total"}.get(str(name), ""))
        for name, amount in steps.items()
        if abs(amount) >= 0.005 or name not in ("expenses", "reinsurance")
    ]


def movement_notes(steps: pd.Series) -> Sentence:
    return [
        "Costs and changes include handling expenses, and are before reinsurance.",
        "rates" not in steps and "Last year's rates are not known, so their effect is in the other changes.",
    ]


def development(review: Review, table: pd.DataFrame) -> Sentence:
    """How the years with more than one estimate have moved since their first."""
    revalued = table[table.count(axis=1) > 1]
    if revalued.empty:
        return "No accident year yet has estimates from two valuations to compare."
    first, last = revalued.bfill(axis=1).iloc[:, 0].sum(), revalued.iloc[:, -1].sum()
    return (
        f"The accident years valued more than once now stand at {amounts(review)(last)}, "
        f"{against(last, first)} their first estimates shown."
    )


def left_out(*tables: pd.DataFrame | pd.Series) -> Sentence:
    """For the split, the movement and the development table in turn, why there is none."""
    reasons = (
        "Outstanding claims are not split into case estimates and IBNR, for want of the latest case estimates.",
        "There is no note of the year's movement, as last year's provision is not known.",
        "There is no claims development table, as no accident year has a known ultimate cost at two valuations.",
    )
    return [reason for reason, table in zip(reasons, tables, strict=True) if table.empty]


def adequacy(review: Review, cover: Unexpired | None) -> Sentence:
    if cover is None:
        return None
    money = amounts(review, cover.premium)
    verdict = "is adequate, with {} to spare over" if cover.surplus >= 0 else "is not adequate: it is {} short of"
    return (
        f"The unearned premium of {money(cover.premium)} {verdict.format(money(abs(cover.surplus)))} the liability "
        "for unexpired cover."
    )


def liability(review: Review, cover: Unexpired) -> str:
    return f"Cover that has yet to run has a liability of {amounts(review, cover.premium)(cover.liability.total)}."


def loss_ratio(cover: Unexpired) -> str:
    return f"Discounted, at a loss ratio of {percent(cover.loss_ratio)}: {LOSS_RATIOS[cover.source]}"


def outlook(review: Review, projected: pd.DataFrame) -> str:
    total, money = projected["total"], amounts(review, projected["total"].iloc[0])
    years = "With new accident years" if projected["new"].notna().any() else "With no new accident years"
    return f"{years}, the provision is projected to be {money(total.iloc[-1])} by {total.index[-1]}."


def next_year_end(review: Review, projected: pd.DataFrame) -> Sentence:
    now, then = projected["total"].iloc[:2]
    return [
        f"If the coming year goes as expected, the provision at its end will be {amounts(review, now)(then)}, "
        f"{against(then, now)} today's.",
        "Forward rates are taken to come true, and the risk margin to stay the same share.",
        "New accident years follow the premium forecast, with no real growth in wages after the year priced."
        if projected["new"].notna().any()
        else "It covers only accidents up to the valuation date, as no new claims are forecast.",
    ]


def funded(assets: pd.DataFrame) -> str:
    ratios = assets["ratio"].dropna()
    if len(ratios) < 2:
        return "" if assets.empty else "There is no provision left for the assets to cover"
    first, last = map(percent0, ratios.iloc[[0, -1]])
    return f"Assets go from {first} of the provision to {last} by {ratios.index[-1]}"


def contribution(review: Review, funding: Funding, level: float | None = None) -> str:
    """The rate or amount given, or another `level` of it."""
    if funding.contribution_rate is None:
        return (
            f"{amounts(review)((funding.contributions or 0.0) if level is None else level)} a year, growing with wages"
        )
    return f"{percent2(funding.contribution_rate if level is None else level)} of wages"


def funding(review: Review, portfolio: Portfolio, assets: pd.DataFrame) -> Sentence:
    if assets.empty or not (given := funding_of(portfolio)):
        return None
    spent = assets.index[assets["assets"] < 0]
    return [
        f"Assets of {amounts(review)(assets['assets'].iloc[0])} are projected at a return of "
        f"{assumed(given.investment_return)} a year, with contributions of {contribution(review, given)}.",
        len(spent) > 0 and f"They run out in {spent[0]}.",
    ]


def target(review: Review, portfolio: Portfolio, level: float | None) -> Sentence:
    if level is None or not (given := funding_of(portfolio)):
        return None
    aim = f"{percent0(given.target_ratio or 0.0)} of the provision by {portfolio.year + (given.target_years or 0)}"
    if level <= 0:
        return f"Assets would be at least {aim} with no contributions at all."
    return f"To bring assets to {aim} takes contributions of {contribution(review, given, level)}."


def funding_points(review: Review, portfolio: Portfolio, assets: pd.DataFrame, level: float | None) -> Sentence:
    return [not assets.empty and f"{funded(assets)}, on the contributions assumed.", target(review, portfolio, level)]


def funding_path(assets: pd.DataFrame) -> Sentence:
    ratios = assets["ratio"].dropna()
    return len(ratios) > 0 and f"Assets cover least of the provision in {ratios.idxmin()}: {percent0(ratios.min())}."


def required_key(portfolio: Portfolio) -> str:
    given = funding_of(portfolio)
    return "required_contributions" if given and given.contribution_rate is None else "required_rate"


def missing(portfolio: Portfolio, cover: Unexpired | None, assets: pd.DataFrame) -> Sentence:
    """For the analyst: what was given, and could not be used for want of something else."""
    key, has_assets = portfolio.key, held_total(portfolio, "assets") is not None
    return [
        cover is None
        and held_total(portfolio, "unearned_premium") is not None
        and f"The unearned premium is not tested. Give {portfolio.year}'s premium in the exposure, or a loss_ratio "
        f"under provision.new_year in basis/{key}.yml.",
        has_assets
        and assets.empty
        and f"The assets are not projected. Give provision.funding in basis/{key}.yml, with an amount of "
        "contributions unless the premium forecast has this portfolio's wages.",
    ]


def by_level(table: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    """A table by chance, with its rows named as in the results, and their labels."""
    return table.rename(index=level_name), {level_name(level): assumed(level) for level in table.index}


def confidence_title(cost: float) -> str:
    subject = "The provision" if math.isnan(cost) else "The provision and next year's claims"
    return f"{subject}, at each chance of being enough"


def confidence(review: Review, valuation: Valuation, table: pd.DataFrame) -> Sentence:
    if table.empty:
        return None
    needed, money = table["provision"][0.9], amounts(review, valuation.provision.total)
    return f"A provision with a 90% chance of being enough would be {money(needed)}."


def confidence_notes(review: Review, portfolio: Portfolio, spread: RiskMargin | None, cost: float) -> Sentence:
    if spread is None:
        return None
    source = "adopted" if portfolio.basis.risk_margin else "that other insurers' outcomes suggest, as none is adopted"
    own = of_new_year(portfolio, spread).coefficient_of_variation
    return [
        f"Outcomes are lognormal, with the coefficient of variation of {percent(spread.coefficient_of_variation)} "
        f"{source}. The highest levels are the least reliable.",
        not math.isnan(cost)
        and [
            f"Next year's claims are expected to cost {amounts(review)(cost)}, discounted, before reinsurance and "
            f"expenses.{_beside_premium(review, cost)}",
            "Next year's claims take the same variation, though one new year is usually less certain than many old."
            if own == spread.coefficient_of_variation
            else f"Next year's claims have a coefficient of variation of {percent(own)}.",
        ],
    ]


def _beside_premium(review: Review, cost: float) -> str:
    drivers = forecast(review)
    priced = drivers.risk_cost * (1 + drivers.reform_cost)
    if premium_basis(review).years_ahead > 1 or not direction(cost, priced):
        return ""
    return f" That is {against(cost, priced)} the premium's risk cost, which is trended and discounted in its own way."
