"""What the report says of the year against expected, and of the change in last year's estimate."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience import since_valuation
from scheme_review.analysis.movement.expected import compare_groups, comparisons, measure_names
from scheme_review.analysis.movement.reconciliation import reconcile, reconciled_measure
from scheme_review.analysis.movement.split import split_change
from scheme_review.findings.finding import Finding, Sentence, paragraph
from scheme_review.findings.trends import Shown
from scheme_review.findings.words import (
    against,
    amounts,
    count,
    direction,
    either,
    listed,
    long_date,
    lower,
    moved,
    party,
    percent,
    quantity,
    upper,
    whose,
    year_name,
)
from scheme_review.review.formats import choose
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.years import TOTAL, numbered
from scheme_review.valuation.valuation import Valuation

CAUSES = {"experience": "Experience", "assumptions": "Assumptions", "real_rates": "Real rates"}
SINCE = {"reported": "Claims reported", "finalised": "Claims finalised", "paid": "Payments"}
NEW_ACCIDENTS = "Of which, on new accidents"
UNSTATED = "Not explained"
FEW = 20
NOISE = 0.0005  # Of last year's estimate. A smaller revision is none.
ROUNDING = 0.02  # Of the stated causes.


def causes(review: Review, valuation: Valuation, split: pd.DataFrame | None) -> pd.Series:
    """The whole change by cause: as computed, or else as stated, or else empty."""
    if split is not None:
        return split.sum()[list(CAUSES)]
    stated = review.description.stated.reconciliation.get(valuation.portfolio.key)
    return pd.Series({name: getattr(stated, name) for name in CAUSES} if stated else {}, dtype=float)


def revision(review: Review, valuation: Valuation) -> Finding | None:
    """A change in real rates alters the value of claims and not their cost, so it is kept apart."""
    portfolio, rolled = valuation.portfolio, reconcile(valuation, review.prior)
    if rolled is None:
        return None
    split, total = split_change(valuation, review), rolled.sum()
    noise = max(0.5, NOISE * abs(total["opening"]))
    parts, money = causes(review, valuation, split), amounts(review, valuation.provision.gross)
    parts, change = parts.where(parts.abs() >= noise, 0.0), total["change"] * (abs(total["change"]) >= noise)
    subject = f"the estimate{whose(review, portfolio)} on accident years to {review.year - 1}"
    if parts.empty:
        in_cost, said = change, [f"After discounting, {subject} is {_beside(change, money)}.", _mixed(review, change)]
    else:
        in_cost = parts.drop("real_rates").sum()
        said = [_by_cause(subject, parts, total["revised"], change, money)]
        said.append(split is None and _stated(parts, change, money))
    return Finding(
        f"{portfolio.key}.revision",
        paragraph(said),
        max(abs(in_cost), abs(change)),
        direction(in_cost, 0),
        f"movement.{portfolio.key}.roll_forward",
        str(parts.abs().idxmax()) if parts.any() else "",
    )


def _beside(amount: float, money: Shown) -> str:
    return f"{money(abs(amount))} {either(amount, 'higher', 'lower')} than expected" if amount else "as expected"


def _mixed(review: Review, change: float) -> Sentence:
    interest = ["a year's interest"] * (review.prior.get("economic.discount.1") is None)
    parts = listed(["experience", "assumptions", "real interest rates", *interest])
    return bool(change) and f"That mixes {parts}, which last year's figures do not separate."


def _by_cause(subject: str, parts: pd.Series, estimate: float, change: float, money: Shown) -> Sentence:
    def effect(name: str) -> str:
        return f"{either(parts[name], 'added', 'took off')} {money(abs(parts[name]))}"

    names = {"experience": "the year's experience", "assumptions": "changes in assumptions"}
    effects = [f"{words} {effect(name)}" for name, words in names.items() if parts[name]]
    cost = f"{subject} is {_beside(parts[list(names)].sum(), money)}{f': {listed(effects)}' if effects else ''}."
    if not parts["real_rates"]:
        return upper(cost)
    rates = f"{either(parts['real_rates'] * estimate, 'Lower', 'Higher')} real rates {effect('real_rates')}"
    return f"Apart from real interest rates, {cost} {rates}, which leaves it {_beside(change, money)}."


def _stated(parts: pd.Series, change: float, money: Shown) -> str:
    """Stated causes that miss the computed change by more than rounding say so."""
    left = change - parts.sum()
    if abs(left) <= ROUNDING * parts.abs().sum():
        return "This split is stated, not computed."
    return f"This split is stated, and leaves {money(abs(left))} of the computed change unexplained."


def totals(review: Review, valuation: Valuation) -> pd.DataFrame:
    """Each comparison's `actual` and `expected`, the accident `years` in it and the `gap`."""
    portfolio, names = valuation.portfolio, measure_names(valuation.portfolio)
    tables, groups = comparisons(portfolio, review.prior), compare_groups(portfolio, review.prior)
    formats = {"payments": amounts(review, valuation.provision.gross), "finalisation": percent}
    rows = {
        names[measure]: (table.loc[TOTAL], _years(table), formats.get(measure, count))
        for measure, table in tables.items()
    }
    if groups is not None:
        years = "" if "actuals" in portfolio.tables else f"To {review.year - 1}"
        for group, row in groups.iterrows():
            label = "Payments" if group == TOTAL else f"Payments for {lower(portfolio.groups[str(group)])}"
            rows.setdefault(label, (row, years, formats["payments"]))
    for measure, table in since_valuation(valuation).items():
        label, shown = (
            f"{SINCE[measure]} since the valuation date",
            formats["payments"] if measure == "paid" else count,
        )
        rows[label] = (table.loc[TOTAL], _years(table), shown)
        if measure == "reported" and review.year + 1 in table.index:
            rows[NEW_ACCIDENTS] = (table.loc[review.year + 1], str(review.year + 1), shown)
    lines = {
        label: (
            years,
            quantity(row["actual"], shown),
            quantity(row["expected"], shown),
            row["ratio"] - 1,
            row["actual"] - row["expected"],
        )
        for label, (row, years, shown) in rows.items()
    }
    return pd.DataFrame.from_dict(lines, orient="index", columns=["years", "actual", "expected", "gap", "difference"])


def payments(review: Review, valuation: Valuation) -> Finding | None:
    table, key = totals(review, valuation), valuation.portfolio.key
    if "Payments" not in table.index or pd.isna((row := table.loc["Payments"])["gap"]):
        return None
    sentence = (
        f"Payments in the year{whose(review, valuation.portfolio)}, on the "
        "claims that last year's valuation projected, "
        f"were {row['actual']}, {against(1 + row['gap'], 1)} expected."
    )
    return Finding(
        f"{key}.payments", sentence, abs(row["difference"]), direction(1 + row["gap"], 1), f"movement.{key}.expected"
    )


def since(review: Review, valuation: Valuation) -> Finding | None:
    """What has happened after the valuation date, which is the newest evidence that there is."""
    tables, key, end = since_valuation(valuation), valuation.portfolio.key, review.description.data_to
    gaps = {name: table.loc[TOTAL] for name, table in tables.items() if pd.notna(table.loc[TOTAL, "ratio"])}
    if not gaps:
        return None
    said = listed(f"{lower(SINCE[name])} were {against(row['ratio'], 1)} expected" for name, row in gaps.items())
    when = f"From the valuation date to {long_date(end)}" if end else "Since the valuation date"
    size = abs(gaps["paid"]["actual"] - gaps["paid"]["expected"]) if "paid" in gaps else 0.0
    way = direction(next(iter(gaps.values()))["ratio"], 1)
    new = tables["reported"]["ratio"].dropna().get(review.year + 1) if "reported" in gaps else None
    sentence = paragraph(
        f"{when}{whose(review, valuation.portfolio)}, {said}.",
        new and f"On new accidents alone, claims were {against(new, 1)} expected.",
    )
    return Finding(f"{key}.since", sentence, size, way, f"movement.{key}.expected")


def points(review: Review, valuation: Valuation, table: pd.DataFrame, rolled: pd.DataFrame | None) -> Sentence:
    names = [measure_names(valuation.portfolio).get("claims"), "Payments"]
    rows = table.reindex(names).dropna(subset="gap")
    said = [
        f"{lower(str(name))} were {row['actual']} against {row['expected']} expected" for name, row in rows.iterrows()
    ]
    older = f"on accident years to {review.year - 1}, " * bool(rows["years"].eq(f"To {review.year - 1}").all())
    found: list[Sentence] = [bool(said) and f"Over the year, {older}{listed(said)}."]
    if rolled is not None:
        total, money = rolled.sum(), amounts(review, valuation.provision.gross)
        found.append(
            f"Last year's estimate was expected to run down to {money(total['expected'])}. "
            f"Those accident years are now valued at {money(total['revised'])}."
        )
        new_year = valuation.outstanding(reconciled_measure(valuation.portfolio))[review.year]
        found.append(f"The {review.year} accident year adds {money(new_year)}.")
    return found


def widest_gap(table: pd.DataFrame) -> Sentence:
    """A count of a few claims is mostly chance, so it is used only if there is nothing else."""
    table = table.drop(NEW_ACCIDENTS, errors="ignore").dropna(subset="gap")
    if table.empty:
        return "Last year's valuation expected nothing of this year."
    few = table["expected"].map(lambda each: abs(each.value) < FEW and not each.text.endswith("%"))
    gaps = (table if few.all() else table[~few])["gap"]
    name = str(gaps.abs().idxmax())
    if not direction(1 + gaps[name], 1):
        return "Experience was as expected."
    aside = "Apart from counts of a few claims, the" if few.any() and not few.all() else "The"
    return f"{aside} widest gap is in {lower(name)}, at {against(1 + gaps[name], 1)} expected."


def large_claims_note(review: Review, portfolio: Portfolio) -> Sentence:
    by_group = compare_groups(portfolio, review.prior) is not None and portfolio.basis.large_claims
    return (
        bool(by_group) and "Expected payments by group leave out the large-claim allowance, which the total includes."
    )


def measure(portfolio: Portfolio) -> str:
    expenses = reconciled_measure(portfolio) != "discounted"
    return "the discounted estimate" + " with handling expenses" * expenses


def interest_note(review: Review) -> str:
    rate = review.prior.get("economic.discount.1")
    if rate is None:
        return "Nil, because last year's discount rate is not known."
    return f"At last year's {percent(rate, 2)}, with payments made mid-year."


def by_year(review: Review, valuation: Valuation, change: pd.Series) -> Sentence:
    """Which accident years moved most, each way."""
    money = amounts(review, valuation.provision.gross)
    noise = choose("money", change).scale / 20
    ends = [("fell", change.idxmin(), -change.min()), ("rose", change.idxmax(), change.max())]
    moves = [f"{way} most for {year_name(row)} ({money(size)})" for way, row, size in ends if size >= max(noise, 0.5)]
    if not moves:
        return "Every accident year's estimate ran down as expected."
    return f"Against what was expected, the estimate {listed(moves)}."


def steps(review: Review, valuation: Valuation, rolled: pd.DataFrame, parts: pd.Series) -> pd.Series:
    """From last year's estimate to this year's, for a chart."""
    total, closing = rolled.sum(), valuation.outstanding(reconciled_measure(valuation.portfolio))
    unmatched = closing.sum() - closing[review.year] - total["revised"]
    changes = parts.rename(CAUSES).to_dict()
    if abs(left := total["change"] - parts.sum()) >= NOISE * abs(total["opening"]) or parts.empty:
        changes[UNSTATED if len(parts) else "Change in estimate"] = left
    moves = {
        f"Paid on accident years to {review.year - 1}": -total["payments"],
        "Handling expenses": -total["expenses"],
        "Interest": total["interest"],
        **changes,
        "Years with no estimate last year": unmatched,
        f"The {review.year} accident year": closing[review.year],
    }
    moves = {name: move for name, move in moves.items() if abs(move) >= 0.5}
    return pd.Series({"Last year's estimate": total["opening"], **moves, "This year's estimate": closing.sum()})


def steps_title(portfolio: Portfolio, steps: pd.Series) -> str:
    return f"{upper(measure(portfolio))} {moved(steps.iloc[-1], steps.iloc[0])} over the year"


def main_cause(review: Review, valuation: Valuation, parts: pd.Series, computed: bool) -> Sentence:
    if parts.empty:
        return (
            "Payments ran the estimate down and the new accident year built it up. Without last year's "
            "basis, the rest of the change cannot be split by cause."
        )
    name, money = str(parts.abs().idxmax()), amounts(review, valuation.provision.gross)
    if abs(parts[name]) < max(0.5, NOISE * abs(valuation.provision.gross)):
        return "Only payments, interest and the new accident year moved the estimate."
    return [
        f"Of the three causes of revision, the largest is {lower(CAUSES[name])}, at "
        f"{money(abs(parts[name]))} {either(parts[name], 'up', 'down')}.",
        not computed and "The three are as stated, because last year's basis is not available to compute them.",
    ]


def held_change(review: Review, portfolio: Portfolio, theirs: pd.DataFrame) -> Sentence:
    change, money = theirs["change"].sum(), amounts(review, theirs["opening"].sum())
    return (
        f"Rolled forward in the same way, the estimates made by {party(portfolio)} are "
        f"{money(abs(change))} {either(change, 'higher', 'lower')} than expected."
    )


def unit(rolled: pd.DataFrame) -> str:
    """The format of the reconciliation, for a table of its smaller parts."""
    scale = choose("money", rolled.sum()).scale
    return {1e6: "millions", 1e3: "thousands"}.get(scale, "amount")


def largest_cell(review: Review, valuation: Valuation, split: pd.DataFrame) -> Sentence:
    """The one cause and accident year that moved the estimate most."""
    cells, money = split.stack(), amounts(review, valuation.provision.gross)
    row, name = place = cells.abs().idxmax()
    return (
        f"The largest single effect is from {lower(CAUSES[name])} on {year_name(row)}, at "
        f"{money(abs(cells[place]))} {either(cells[place], 'up', 'down')}."
    )


def allowance_note(review: Review, portfolio: Portfolio, payments: pd.DataFrame, groups: pd.DataFrame) -> Sentence:
    allowance = payments["expected"][TOTAL] - groups["expected"][TOTAL]
    return (
        bool(portfolio.basis.large_claims and allowance >= 0.5)
        and "The large-claim allowance belongs to no group. A further "
        f"{amounts(review)(allowance)} was expected from it."
    )


def _years(table: pd.DataFrame) -> str:
    years = numbered(table.index)
    return f"To {years[-1]}" if years else ""
