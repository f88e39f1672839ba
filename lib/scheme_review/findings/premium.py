"""What the report says of the coming year's premium, and of why the rate moved."""

from __future__ import annotations

import math

import pandas as pd

from scheme_review.findings.finding import Finding, Sentence, paragraph
from scheme_review.findings.words import (
    against,
    amounts,
    assumed,
    direction,
    either,
    from_to,
    listed,
    lower,
    moved,
    percent,
    since_last_year,
    upper,
)
from scheme_review.pricing.causes import COST_RATE, ECONOMY, FREQUENCY, largest_cause, unseparated
from scheme_review.pricing.forecast import premium_basis
from scheme_review.pricing.history import policy_year
from scheme_review.pricing.movement import STEPS, UNEXPLAINED, rate_change
from scheme_review.pricing.rate import Drivers
from scheme_review.review.review import Review

VISIBLE = 0.0005  # A smaller effect prints as 0.0%.
MOST_CAUSES = 3

# How each driver is named, and whether a rise in it raises (1) or lowers (-1) the rate.
DRIVERS = {
    "wages": ("base wages", -1),
    "employment": ("growth in employment", -1),
    "claim_numbers": ("claim numbers", 1),
    FREQUENCY: ("claim frequency", 1),
    "half_year_claims": ("the allowance for recent claim numbers", 1),
    "average_size": ("the average claim size", 1),
    COST_RATE: ("the cost of claims for the same wages", 1),
    ECONOMY: ("the net allowance for inflation and discounting", 1),
    "timing": ("the allowance for the timing of payments", 1),
    "wage_inflation": ("wage inflation", 1),
    "superimposed": ("superimposed inflation", 1),
    "valuation_superimposed": ("the valuation's superimposed inflation", 1),
    "discount": ("the discount rate", -1),
    "reform": ("the allowance for reforms", 1),
    "expenses": ("expenses", 1),
    "levies": ("levies", 1),
    "margin": ("the margin", 1),
}
AMOUNTS = ("wages", "claim_numbers", "average_size", COST_RATE)
CURVES = ("wage_inflation", "discount")  # The first year's rate may have moved the other way.
FACTORS = ("employment", "half_year_claims")


def policy_year_name(review: Review) -> str:
    """The year priced, as 2019/20 unless it is a calendar year."""
    year = policy_year(review)
    return str(year) if review.description.valuation_date.month == 12 else f"{year - 1}/{year % 100:02}"


def rate_name(review: Review) -> str:
    return "average premium rate" if premium_basis(review).margin else "break-even premium rate"


def rate_decimals(review: Review) -> int:
    """Three for a rate that is to be charged, unless last year's is known only to two."""
    return 3 if premium_basis(review).margin and not _is_rounded(review) else 2


def rate_format(review: Review) -> str:
    return f"percent{rate_decimals(review)}"


def rate_text(review: Review, rate: float) -> str:
    return percent(rate, rate_decimals(review))


def shown_change(review: Review, drivers: Drivers) -> float | None:
    """The change in the rate, which is nil if it is lost in the rounding of last year's."""
    last = review.prior.get("premium.forecast.rate")
    if last and _is_rounded(review) and percent(last, 2) == percent(drivers.rate, 2):
        return 0.0
    change = rate_change(review, drivers)
    return 0.0 if change is not None and abs(change) < VISIBLE else change


def rate(review: Review, drivers: Drivers) -> Finding:
    """The answer for the coming year, with as much as the data allows."""
    year, change, money = policy_year_name(review), shown_change(review, drivers), amounts(review)
    last = review.prior.get("premium.forecast.rate")
    if not math.isnan(drivers.rate):
        was = f"the {rate_text(review, last)} forecast last year" if last else "last year"
        move = "" if change is None else f", {_up(change)} {was}"
        sentence = (
            f"The {rate_name(review)} for {year} is {rate_text(review, drivers.rate)} of wages{move}. "
            f"That is a premium of {money(drivers.premium)}{_beside_last(review, drivers)}."
        )
    elif change is None:
        sentence = f"The premium needed for {year} is {money(drivers.premium)}."
    else:
        sentence = f"The {rate_name(review)} for {year} is {_up(change)} last year's."
    return Finding("premium.rate", sentence, abs(drivers.premium), direction(1 + (change or 0.0), 1), "premium.premium")


def why(review: Review, drivers: Drivers, causes: pd.DataFrame) -> Finding | None:
    """The main causes of the change in the rate, each with its direction and its effect."""
    sizes = causes["relative"].abs().astype(float)
    if not sizes.max() >= VISIBLE:
        return None
    largest, known = largest_cause(causes), sizes.drop(UNEXPLAINED, errors="ignore")
    main = known[known >= max(VISIBLE, sizes.max() / 10)].nlargest(MOST_CAUSES).index
    clauses = [cause(review, str(name), causes.loc[name]) for name in main]
    if largest and clauses:
        opening, clauses = f"The largest cause is that {clauses[0]}.", clauses[1:]
    else:
        opening = remainder(causes)
    sentence = paragraph(
        shown_change(review, drivers) == 0 and "Several effects on the rate offset one another.",
        opening,
        [f"{upper(clause)}." for clause in clauses],
        "average_size" in main and causes["stated"]["average_size"] and _size_adopted(review, drivers),
    )
    way = direction(1 + causes["relative"][largest], 1) if largest else 0
    return Finding("premium.causes", sentence, sizes.max() * abs(drivers.premium), way, "premium.causes", largest or "")


def _size_adopted(review: Review, drivers: Drivers) -> Sentence:
    """A stated effect does not say how far the size moved, but last year's size may."""
    money, last = amounts(review), review.prior.get("premium.size_by_group.total")
    size = drivers.average_size
    return bool(last) and f"The claim size adopted is {money(size)}{since_last_year(size, last, money)}."


def cause(review: Review, name: str, row: pd.Series) -> str:
    """A clause such as "wages fell by 3.0%, which adds 3.1% to the rate"."""
    effect = f"{either(row['relative'], 'adds', 'takes')} {percent(abs(row['relative']))}"
    where = either(row["relative"], "to the rate", "off the rate")
    return (
        f"{_subject(name, row)} {change_in(review, name, row)}, which {effect} "
        f"{where}{' (as stated)' * bool(row['stated'])}"
    )


def change_in(review: Review, name: str, row: pd.Series) -> str:
    """How a driver moved. Without its two values, only the direction is known, from its effect."""
    last, now = row["last"], row["now"]
    if name == "timing" and not row["stated"]:
        return either(
            row["relative"],
            "rose (claims are paid sooner, or later real rates are lower)",
            "fell (claims are paid later, or later real rates are higher)",
        )
    if name == ECONOMY:
        return either(row["relative"], "rose on balance", "fell on balance")
    if name == FREQUENCY and not row["stated"]:
        parts = f" (claims {moved(now, 1)}, and real wages {moved(last, 1)})" if abs(last - 1) >= VISIBLE else ""
        return moved(1 + row["relative"], 1) + parts
    if math.isnan(last):
        return either(row["relative"] * DRIVERS.get(name, ("", 1))[1], "rose", "fell") + " overall" * (name in CURVES)
    if name in AMOUNTS:
        real = name in ("wages", "average_size") and review.insured.index_growth != 1
        return moved(now, last) + " after wage inflation" * real
    if name in FACTORS:
        return from_to(last - 1, now - 1, percent)
    return from_to(last, now) if assumed(last) != assumed(now) else "is applied differently"


def remainder(causes: pd.DataFrame) -> str:
    """What last year's figures cannot separate. It may hold larger effects that offset."""
    if UNEXPLAINED not in causes.index:
        return ""
    effect = causes["relative"][UNEXPLAINED]
    names = listed([*(DRIVERS[name][0] for name in unseparated(causes)), "other drivers"])
    return (
        f"Last year's figures do not separate {names if unseparated(causes) else 'some drivers'}, which together "
        f"{either(effect, 'add', 'take')} {percent(abs(effect))} {either(effect, 'to', 'off')} the rate."
    )


def causes_table(review: Review, causes: pd.DataFrame) -> pd.DataFrame:
    """The causes that show, each with its `change` in words."""
    table = causes[causes["relative"].abs() >= VISIBLE / 10]
    changes = [
        ""
        if name == UNEXPLAINED
        else upper(change_in(review, str(name), row)) + " (effect as stated)" * bool(row["stated"])
        for name, row in table.iterrows()
    ]
    return table.assign(change=changes, label=table["label"].replace("Wages", "Base wages"))


def by_kind(causes: pd.DataFrame) -> Sentence:
    """Experience, economic, assumption, expense and margin effects, kept apart."""
    names = {
        "Experience": "claims and wages",
        "Economic": "economic rates",
        "Assumption": "other assumptions",
        "Expenses": "expenses",
        "Margin": "the margin",
        "": "drivers not separated",
    }
    effects = (1 + causes["relative"].astype(float)).groupby(causes["kind"]).prod().reindex(list(names)).dropna() - 1
    parts = [
        f"{either(e, 'up', 'down')} {percent(abs(e))} for {names[str(kind)]}"
        for kind, e in effects.items()
        if abs(e) >= VISIBLE
    ]
    return f"The rate moves {listed(parts)}." if parts else "No driver of the rate has moved."


def steps(review: Review, drivers: Drivers, causes: pd.DataFrame) -> pd.Series:
    """From last year's rate to this year's, for a chart. It is empty if no cause shows."""
    moves = causes[causes["relative"].abs() >= VISIBLE / 10]
    if moves.empty:
        return pd.Series(dtype=float)
    labels = moves["label"] + moves["stated"].map({True: " (as stated)", False: ""})
    last = pd.Series({"Last year's rate": review.prior.get("premium.forecast.rate")})
    return pd.concat([last, moves["points"].set_axis(labels), pd.Series({"This year's rate": drivers.rate})])


def steps_title(causes: pd.DataFrame) -> str:
    if (name := largest_cause(causes)) is None:
        return "Last year's figures explain only part of the change in the rate"
    label = lower(STEPS[name][0] if name in STEPS else causes["label"][name])
    return f"The largest step {either(causes['relative'][name], 'up', 'down')} in the rate comes from {label}"


def _beside_last(review: Review, drivers: Drivers) -> str:
    """The rate is premium over wages, so their changes account for all of its own."""
    premium, wages = (review.prior.get(f"premium.forecast.{name}") for name in ("premium", "wages"))
    if not (premium and wages):
        return ""
    return f", {against(drivers.premium, premium)} last year's, on forecast wages that {moved(drivers.wages, wages)}"


def causes_notes(review: Review, drivers: Drivers, causes: pd.DataFrame) -> Sentence:
    last = review.prior.get("premium.forecast.rate")
    return [
        last is not None and f"The steps start from last year's {rate_text(review, last)}, and their effects multiply.",
        shown_change(review, drivers) == 0
        and _is_rounded(review)
        and "The total is within the rounding of last year's rate.",
        bool(causes["stated"].any())
        and "An effect that is stated was not computed, because last year's basis is not available.",
    ]


def _subject(name: str, row: pd.Series) -> str:
    return DRIVERS[name][0] if name in DRIVERS else f"the loading for {lower(row['label'])}"


def _up(change: float) -> str:
    return f"{either(change, 'up', 'down')} {percent(abs(change))} from" if change else "unchanged from"


def _is_rounded(review: Review) -> bool:
    last = review.prior.get("premium.forecast.rate")
    return last is not None and round(last, 4) == last
