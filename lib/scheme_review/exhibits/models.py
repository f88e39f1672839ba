"""The exhibits that every model's notebook has: its selections, its tail and its estimate."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scheme_review.analysis.judgements import revalued, tail_share
from scheme_review.exhibits.show import Show
from scheme_review.exhibits.tables import Column
from scheme_review.findings.models import (
    fitted_title,
    footing_note,
    inflation_note,
    short_name,
    tail_note,
    tail_sentence,
)
from scheme_review.findings.words import listed, percent, upper
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.selection import Selection
from scheme_review.review.tails import PatternTail
from scheme_review.review.years import TOTAL
from scheme_review.valuation.models import Experience, Selected
from scheme_review.valuation.selections import Adopted, SelectionSet
from scheme_review.valuation.tails import at_ages, fitted_points, tail_start
from scheme_review.valuation.valuation import value

YEARS_CHARTED = 15  # Of cash flows, and of a fitted curve beyond its start.
MOST_COLUMNS = 6  # Of models and their weights, in one table.


@dataclass(frozen=True)
class ModelExhibits:
    """`selected` has all the group's selections, for a model that draws on another's."""

    show: Show
    experience: Experience
    selected: Selected

    @property
    def title(self) -> str:
        return (
            f"{self.experience.portfolio.groups[self.experience.group]}: "
            f"{self.experience.model.title}"
        )

    @property
    def unpaid_title(self) -> str:
        held = self.experience.holds_inflation
        return (
            f"{self.title}, "
            f"{'with inflation as in the past' if held else 'before future inflation'}"
        )

    @property
    def name(self) -> str:
        return f"{self.experience.group}.{self.experience.name}"

    @property
    def notes(self) -> list[str]:
        return [
            *self.experience.model.notes(self.experience.portfolio),
            footing_note(self.experience),
        ]

    @property
    def pooled_row(self) -> dict[int, str]:
        portfolio = self.experience.portfolio
        oldest = portfolio.accident_years[0]
        return {oldest: f"{oldest} and earlier"} if portfolio.open_ended else {}

    def averages(self, adopted: Adopted, part: str = "", title: str = "") -> None:
        """The observed and adopted values of one of the model's sets of selections."""
        experience, model, portfolio = (
            self.experience,
            self.experience.model,
            self.experience.portfolio,
        )
        sets = {each.name: each for each in model.selection_sets()}
        each, name = sets[part], self.name + part
        notes = self.notes if part == model.parts[0] else []
        notes.append(tail_note(adopted, each.tail, each.repeats) if each.tail_path else "")
        title = f"{portfolio.groups[experience.group]}: {title}" if title else self.title
        self.show.averages(
            title,
            as_projected(adopted, each.tail),
            each.format,
            portfolio.key,
            name,
            adopted.ratio.open_ended,
            notes,
        )
        if isinstance(each.tail, PatternTail) and each.tail.curve:
            show = self.show.saying(
                f"tail_{name.replace('.', '_')}", self.tail_worth(each, adopted)
            )
            show_fitted_tail(show, title, adopted, each.tail, each.format)

    def tail_worth(self, each: SelectionSet, adopted: Adopted) -> str:
        """What a fitted tail adds to the liability, through every model that draws on it."""
        experience, valuation = self.experience, value(self.experience.portfolio)
        if adopted.ratio.open_ended or not (gross := valuation.provision.gross):
            return "The tail follows a fitted curve."
        path = ("groups", experience.group, experience.name, *each.tail_path)
        share = 1 - revalued(valuation, path, "none").provision.gross / gross
        return f"The fitted tail makes up {percent(share)} of the gross discounted estimate."

    def expected_cost(self, years: pd.DataFrame, expected: pd.DataFrame, unpaid: pd.Series) -> None:
        """From exposure to what is unpaid. Wages are set apart, as they dwarf the costs."""
        of, portfolio = expected.attrs["exposure"], self.experience.portfolio
        per_worker = of == "workers"
        large = "millions" if expected["exposure"].max() >= 2e7 else "detail"
        without = expected.index[expected["expected"].isna() & (unpaid.abs() >= 0.5)]
        self.show.table(
            self.unpaid_title,
            Column(upper(of), expected["exposure"], "count" if per_worker else large),
            Column(
                "Cost per worker" if per_worker else "Cost ratio",
                expected["ratio"],
                "amount" if per_worker else "percent2",
                f"{portfolio.key}.cost_ratio.{self.name}",
            ),
            Column("Expected cost", expected["expected"], "detail", note="= {0} × {1}."),
            Column("Paid", years["to_date"] - years["estimates"], "detail"),
            bool(years["estimates"].any())
            and Column("Case estimates", years["estimates"], "detail"),
            Column("Share developed", years["developed"], "percent"),
            Column("Unpaid", unpaid, "detail", note=f"{self.experience.model.method}."),
            labels=self.pooled_row,
            total=True,
            notes=[
                *self.notes,
                len(without) > 0
                and f"With no expected cost for {listed(without)}, the chain ladder stands in.",
            ],
        )

    def outstanding(self, cash: pd.DataFrame, formula: str) -> None:
        """The model's estimate, and the share of it that lies in a pattern's tail."""
        experience, portfolio = self.experience, self.experience.portfolio
        name = self.name
        self.show.working.projection("Payments in current values", cash)
        amounts = portfolio.with_earlier(cash.sum(axis=1, skipna=False))
        column = Column("Outstanding", amounts, "detail", f"{portfolio.key}.model.{name}", formula)
        self.show.working.table(self.title, column, total=True)
        share = tail_share(value(portfolio), experience.group, experience.name)
        self.show.figures(
            {f"{portfolio.key}.tail_share.{name}": share}, "The tail's share of the estimate"
        )
        self.show.text(tail_sentence(experience, share))


def as_projected(adopted: Adopted, tail: object) -> Adopted:
    """With the tail's own values in any columns that it takes over from the selections."""
    if not isinstance(tail, PatternTail) or adopted.ratio.open_ended:
        return adopted
    values, start = adopted.values.copy(), tail_start(adopted, tail)
    used = pd.Series(at_ages(adopted.curve, np.arange(len(values))), values.index)
    if adopted.ratio.a_period_before:
        used = used.cumsum() / used.cumsum().shift()
    later = used.iloc[start:].dropna()
    values[later.index] = later
    rules = {int(str(d)): Selection(value=v, reason="The tail.") for d, v in later.items()}
    return replace(adopted, values=values, selections={**adopted.selections, **rules})


def open_model(show: Show, portfolio: Portfolio, group: str, name: str) -> ModelExhibits:
    """A group's heading and payments come once, before the first of its models."""
    estimate = value(portfolio).groups[group]
    if name == next(iter(estimate.models)):
        show.heading(portfolio.groups[group])
        shown = show if len(portfolio.groups) > 1 else show.working
        title = f"{portfolio.groups[group]}: payments in the money of the day"
        shown.triangle(title, portfolio.triangle(f"payments_{group}"))
    return ModelExhibits(show, estimate.experiences[name], estimate.selected)


def show_blend(
    show: Show,
    portfolio: Portfolio,
    group: str,
    weights: pd.DataFrame,
    blended: pd.DataFrame,
    adopted: pd.DataFrame,
    inflated: pd.DataFrame,
) -> None:
    """A group's models, their weights and its estimate, by accident year."""
    models, basis = value(portfolio).groups[group].models, portfolio.basis
    flows = {**models, "blend": blended, "adopted": adopted, "inflated": inflated}
    totals = portfolio.with_earlier(
        pd.DataFrame({n: c.sum(axis=1, skipna=False) for n, c in flows.items()})
    )
    weights = weights.iloc[-len(totals) :].set_axis(
        totals.index
    )  # Earlier shows its newest year's.
    weighted = [name for name in models if weights[name].any()]
    apart = len(models) + len(weighted) > MOST_COLUMNS
    if apart:
        show.table(
            f"{portfolio.groups[group]}: weights",
            *(Column(short_name(name), weights[name], "percent0") for name in weighted),
        )
    after = [change.name for change in basis.benefit_changes if group in change.change]
    after += ["ultimates selected"] * bool(basis.groups[group].ultimates)
    columns = [
        Column(short_name(name), totals[name], "detail") for name in models if len(models) > 1
    ]
    columns += [
        Column(f"Weight on {short_name(n, True)}", weights[n], "percent0")
        for n in weighted[:-1] * (not apart)
    ]
    if len(models) > 1 or after:
        label, note = (
            ("Blend", "The models' weighted mean.") if len(models) > 1 else ("The model", "")
        )
        columns.append(Column(label, totals["blend"], "detail", note=note))
    show.table(
        f"{portfolio.groups[group]}: outstanding claims in current values, and inflated",
        *columns,
        Column(
            "Adopted",
            totals["adopted"],
            "detail",
            f"adopted.{group}",
            f"After the {listed(after)}." if after else "",
        ),
        Column(
            "Inflated",
            totals["inflated"],
            "detail",
            f"outstanding.inflated.{group}",
            "With wage inflation.",
        ),
        total=True,
        notes=[inflation_note(value(portfolio).groups[group].experiences.values())],
        under=portfolio.key,
    )
    with_total = pd.concat([totals["blend"], pd.Series({TOTAL: totals["blend"].sum()})])
    show.series(
        f"{portfolio.key}.blend.{group}",
        with_total,
        "The models' weighted mean, before benefit changes",
    )


def by_year_ahead(**measures: pd.DataFrame) -> pd.DataFrame:
    """All accident years together, with the far years as one row."""
    flows = pd.DataFrame({name: cash.sum() for name, cash in measures.items()})
    flows = flows.groupby(np.minimum(flows.index, YEARS_CHARTED + 1)).sum()
    flows = flows.rename(index={YEARS_CHARTED + 1: "later"})
    return flows[flows.iloc[:, 0].ne(0) | (flows.index == 1)]


def expected_columns(expected: pd.DataFrame) -> list[Column]:
    formats = {"payments": "detail", "finalisation": "percent"}
    return [
        Column(upper(str(n)), v, formats.get(str(n), "decimal"), str(n))
        for n, v in expected.items()
    ]


def show_fitted_tail(
    show: Show, title: str, adopted: Adopted, tail: PatternTail, format: str
) -> None:
    if adopted.fitted is None:
        return
    points = fitted_points(adopted, tail)
    start = adopted.values.index[0] + tail_start(adopted, tail)
    last = min(start + YEARS_CHARTED, tail.until or np.inf)
    curve = adopted.fitted.loc[points.index[0] : max(last, points.index[-1])]
    is_factor = adopted.ratio.neutral == 1
    show.bars(
        fitted_title(adopted, tail),
        f"{title}{', less 1' * is_factor}, by development",
        points.reindex(curve.index, fill_value=0.0).to_frame("Adopted"),
        "percent" if is_factor else format,
        overlay=(curve - adopted.ratio.neutral).to_frame("Fitted curve"),
    )
