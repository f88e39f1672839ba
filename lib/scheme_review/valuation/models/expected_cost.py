"""Models that expect a cost for each unit of exposure: on its own, or for what has yet to develop.

These are the expected cost method, Bornhuetter-Ferguson and Cape Cod.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from scheme_review.review.fields import OPEN_END, Count, Number, Positive, Rate, Words, span
from scheme_review.review.paths import Path
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.selection import Dated
from scheme_review.valuation.exposure import real_exposure
from scheme_review.valuation.faults import Fault, Weight, listed
from scheme_review.valuation.footing import is_indexed
from scheme_review.valuation.models.development import (
    LADDERS,
    SHARE_DEVELOPED,
    Kind,
    OnDevelopment,
    development,
    timed,
)
from scheme_review.valuation.models.model import Choice, Experience, Selected
from scheme_review.valuation.tails import LEFT_OVER

EXPECTED_COST = "expected_cost"
HIGHEST_RATIO = {"wages": 1.0, "premium": 10.0}  # Any more is a percentage without its sign.
FAR_OFF = 3  # A ratio this many times the experience, or as far below it, is worth a word.


# For the report's appendix of methods.
UNDEVELOPED = (
    *SHARE_DEVELOPED,
    "Bornhuetter-Ferguson's formula adds the undeveloped part of an expected cost, which is "
    "exposure $W$ at a cost ratio $r$, to the cost to date:",
    "$$U_a = C_{a,d} + r_a W_a (1 - p_a)$$",
)
USED_UP = (
    *UNDEVELOPED,
    r"Cape Cod takes that ratio from every accident year $j$, with any trend $\tau$ and any decay "
    r"$\lambda$ in the weight of years further off:",
    r"$$r_a = \frac{\sum_j \lambda^{|a - j|} (1 + \tau)^{a - j} C_j}"
    r"{\sum_j \lambda^{|a - j|} W_j p_j}$$",
)


def _each_year(given: object) -> object:
    """An entry for a span of accident years is one for each of them.

    >>> _each_year({"2020-2021": 1.1, 2022: 1.0})
    {2020: 1.1, 2021: 1.1, 2022: 1.0}
    """
    if not isinstance(given, dict):
        raise ValueError("Give each accident year's figure, as in {2023: ..., 2024: ...}.")
    entries: dict[int, object] = {}
    for text, figure in given.items():
        years = span(str(text)) if str(text)[:4].isdigit() else range(0)
        if not (1000 < years.start < years.stop < OPEN_END and len(years) <= 200):
            raise ValueError(f"'{text}' is not an accident year, or a span such as 2019-2021.")
        if twice := entries.keys() & set(years):
            raise ValueError(f"{min(twice)} is given twice. Give each accident year one entry.")
        entries |= dict.fromkeys(years, figure)
    return entries


def _weight(decay: float) -> float:
    if not 0 <= decay <= 1:
        raise ValueError("A decay must be from 0 to 1. Write it like 0.75 or 75%.")
    return decay


NotNegative = Annotated[Number, Field(ge=0)]


class CostRatio(Dated):
    """Cost for each unit of exposure: one `value`, values `by_year`, or a rule.

    The rule is the `average` of the latest so many accident years that have reached development
    `mature_from`, as the chain ladder `of` paid or incurred cost has them. `trend` carries an
    average, or the value `for_year`, to the other accident years.
    """

    value: NotNegative | None = None
    for_year: Annotated[int, Field(ge=1900, le=2200)] | None = None
    by_year: Annotated[dict[int, NotNegative], BeforeValidator(_each_year)] = {}
    average: Count | Literal["all"] | None = None
    mature_from: int = 0
    of: Kind = "paid"
    trend: Rate = 0.0
    reason: Words | None = None

    @model_validator(mode="before")
    @classmethod
    def _usual_slips(cls, given: object) -> object:
        if isinstance(given, int | float | str):
            raise ValueError(f"A value needs a reason. Write {{value: {given}, reason: ...}}.")
        if isinstance(given, dict) and "values" in given and "by_year" not in given:
            return {"by_year" if name == "values" else name: each for name, each in given.items()}
        return given

    @model_validator(mode="after")
    def _rule_or_value(self) -> Self:
        if self.value is not None and self.average is not None:
            raise ValueError("Give value or average, not both.")
        if self.value is None and self.average is None and not self.by_year:
            raise ValueError("Give a value, values by_year, or an average of mature years.")
        if (self.value is not None or self.by_year) and not self.reason:
            raise ValueError("A value needs a reason. Add reason: followed by why it was adopted.")
        idle = {"mature_from", "of"} | ({"trend"} if self.value is None else set())
        if self.average is None and (unused := idle & self.model_fields_set):
            raise ValueError(f"{min(unused)} belongs to an average. Remove it from this value.")
        if self.value is not None and self.trend and self.for_year is None:
            # Were it the latest year's, it would slip by a year's trend at each roll-forward.
            raise ValueError("Add for_year: with the accident year that this value is for.")
        if self.for_year and self.value is None:
            raise ValueError("for_year dates a value, and there is none here. Remove it.")
        return self

    @property
    def amounts(self) -> dict[str, object]:
        return super().amounts | ({"by_year": self.by_year} if self.by_year else {})

    def grown(self, factor: float) -> Self:
        by_year = {year: ratio * factor for year, ratio in self.by_year.items()}
        value = None if self.value is None else self.value * factor
        return self.model_copy(update={"value": value, "by_year": by_year, "money_of": None})


class OnExpectation(OnDevelopment):
    """The steps that the three share, which their notebook takes one by one."""

    notebook = "model_expected_cost"

    @model_validator(mode="before")
    @classmethod
    def _one_pattern(cls, given: object) -> object:
        of = given.get("of") if isinstance(given, dict) and "of" in cls.model_fields else None
        if isinstance(of, list) or of == "both":
            raise ValueError(
                "For both kinds, give the model twice, with _paid and _incurred after its name."
            )
        return given

    def development(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        raise NotImplementedError

    def expected(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        """By accident year: `exposure`, the cost `ratio`, and the `expected` cost."""
        raise NotImplementedError

    def unpaid(self, years: pd.DataFrame, expected: pd.Series) -> pd.Series:
        """A year with no expected cost, such as one that is pooled, keeps its chain ladder's."""
        to_come = undeveloped(expected, years["developed"]).fillna(years["to_come"])
        return to_come + years["estimates"]

    def project(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        years = self.development(experience, selected)
        unpaid = self.unpaid(years, self.expected(experience, selected)["expected"])
        return timed(experience, selected, unpaid)

    def check_projection(
        self, experience: Experience, selected: Selected, weights: pd.Series
    ) -> Iterator[Fault]:
        years, table = self.development(experience, selected), self.expected(experience, selected)
        needed = (weights > 0) & (years["developed"] < 1 - LEFT_OVER) & years["to_date"].notna()
        needed &= years.index >= (experience.portfolio.first_accident_year or 0)
        for column, what in (("exposure", "exposure"), ("expected", "expected cost ratio")):
            if missing := listed(years.index[needed & table[column].isna()]):
                yield Fault(
                    (), f"There is no {what} for {missing}. Add it, or weight another model."
                )
                return


class Exposed(OnExpectation):
    """`on_level` has factors by accident year that bring exposure to today's rates."""

    exposure: Literal["wages", "premium", "workers"]
    on_level: Annotated[dict[int, Positive], BeforeValidator(_each_year)] = {}
    reason: Words | None = None

    def exposures(self, portfolio: Portfolio) -> pd.Series:
        exposure = real_exposure(portfolio, self.exposure).reindex(portfolio.accident_years)
        factors = pd.Series(self.on_level, dtype=float).reindex(exposure.index, fill_value=1.0)
        return (exposure * factors).where(exposure > 0)

    def table(self, exposure: pd.Series, ratios: pd.Series) -> pd.DataFrame:
        table = pd.DataFrame({"exposure": exposure, "ratio": ratios, "expected": exposure * ratios})
        table.attrs["exposure"] = self.exposure
        return table

    def choices(self, experience: Experience, selected: Selected) -> Iterator[Choice]:
        if self.on_level:
            yield self.choice("on level factors", np.nan, ("on_level",), {}, "No factors")

    def choice(self, part: str, value: float, path: Path, other: object, instead: str) -> Choice:
        return Choice(part, value, self.reason or "None is given.", path, other, instead)

    def notes(self, portfolio: Portfolio) -> Iterator[str]:
        if self.on_level:
            yield "Exposure is after on-level factors, which bring it to today's rates."
        if self.reason:
            yield self.reason

    def check_basis(self, portfolio: Portfolio, group: str) -> Iterator[Fault]:
        table = portfolio.tables.get("exposure")
        if table is None or self.exposure not in table:
            message = (
                f"Add data/{portfolio.key}/exposure.csv, with the columns year and {self.exposure}."
            )
            yield Fault(("exposure",), message)
        elif idle := listed(year for year in self.on_level if year not in table.index):
            message = f"There is no exposure for {idle}. Correct or remove the year."
            yield Fault(("on_level",), message, Weight.REFUSAL)


class ExpectedCost(Exposed):
    title = "expected cost"
    short = "Expected cost"
    method = "Exposure times an expected ratio, less payments"

    ratio: CostRatio

    def development(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        return development(experience, selected, "paid")

    def expected(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        portfolio, ratio = experience.portfolio, self.ratio
        exposure = self.exposures(portfolio)
        since = exposure.index - (ratio.for_year or portfolio.year)
        trend = pd.Series((1 + ratio.trend) ** since.to_numpy(), exposure.index)
        latest = np.nan if ratio.value is None else ratio.value
        if ratio.average is not None:
            latest = self.mature_ratio(experience, selected, ratio)
        ratios = (
            pd.Series(ratio.by_year, dtype=float).reindex(exposure.index).fillna(latest * trend)
        )
        return self.table(exposure, ratios)

    def mature_ratio(self, experience: Experience, selected: Selected, rule: CostRatio) -> float:
        """The chain ladder's cost over exposure in the mature years, trended to the latest."""
        portfolio = experience.portfolio
        years = development(experience, selected, rule.of)
        table = pd.DataFrame(
            {"cost": years["to_date"] + years["to_come"], "exposure": self.exposures(portfolio)}
        )
        table = table.loc[
            : portfolio.year + portfolio.first_development - rule.mature_from
        ].dropna()
        table = table.tail(rule.average) if isinstance(rule.average, int) else table
        return trended_ratio(table["cost"], table["exposure"], rule.trend, portfolio.year)

    def unpaid(self, years: pd.DataFrame, expected: pd.Series) -> pd.Series:
        return (expected - years["to_date"]).fillna(years["to_come"])

    def check_basis(self, portfolio: Portfolio, group: str) -> Iterator[Fault]:
        yield from super().check_basis(portfolio, group)
        if self.ratio.average is not None:
            yield from _needs_ladder(portfolio, group, self.ratio.of, ("ratio", "of"))
        if idle := listed(year for year in self.ratio.by_year if year > portfolio.year):
            yield Fault(("ratio",), f"{idle} has not happened yet. Remove it.", Weight.REFUSAL)
        if self.ratio.money_of and not any(self.amounts()):
            message = "With no superimposed inflation, this share has no date. Remove money_of."
            yield Fault(("ratio", "money_of"), message, Weight.REFUSAL)
        if early := listed(y for y in self.ratio.by_year if y < portfolio.accident_years[0]):
            message = f"{early} is before the years valued, so it has no effect."
            yield Fault(("ratio",), message, Weight.WARNING)
        highest = max([self.ratio.value or 0.0, *self.ratio.by_year.values()])
        if highest >= HIGHEST_RATIO.get(self.exposure, np.inf):
            message = (
                f"{highest:g} means {highest:.0%} of {self.exposure}. "
                f"For a percentage, write {highest:g}%."
            )
            yield Fault(("ratio",), message)

    def check_projection(
        self, experience: Experience, selected: Selected, weights: pd.Series
    ) -> Iterator[Fault]:
        yield from super().check_projection(experience, selected, weights)
        years, expected = (
            self.development(experience, selected),
            self.expected(experience, selected),
        )
        known = pd.DataFrame(
            {"cost": years["to_date"], "due": expected["expected"] * years["developed"]}
        ).dropna()
        cost, due = known.sum()
        if self.ratio.amounts and cost > 0 and not cost / FAR_OFF < due < cost * FAR_OFF:
            message = (
                f"This expects {due:,.0f} to have been paid so far, and {cost:,.0f} has been. "
                f"Check the ratio, and the unit of the {self.exposure}."
            )
            yield Fault(("ratio",), message, Weight.WARNING)

    def without_hindsight(self, growth: float) -> Self:
        """A given ratio was set knowing later years, so the average of the time takes its place."""
        rule = CostRatio(average="all", trend=self.ratio.trend)
        return self.model_copy(update={"ratio": rule}) if self.ratio.amounts else self

    def amounts(self) -> Iterator[tuple[Path, Dated]]:
        if (self.exposure == "workers" or self.superimposed) and self.ratio.amounts:
            yield ("ratio",), self.ratio

    def follows_wages(self, portfolio: Portfolio, group: str) -> bool:
        """Wages and premium hold their own inflation, and so does an unindexed year's cost."""
        return self.exposure == "workers" and is_indexed(portfolio, group)

    def choices(self, experience: Experience, selected: Selected) -> Iterator[Choice]:
        yield from super().choices(experience, selected)
        ratio, rule = self.ratio, CostRatio(average="all")
        if ratio.trend:
            trend = self.choice("trend", ratio.trend, ("ratio", "trend"), 0.0, "No trend")
            yield replace(trend, reason=ratio.reason or trend.reason)
        if ratio.reason and ratio.amounts:
            given = self.expected(experience, selected)["ratio"].dropna()
            yield Choice(
                "ratio",
                given.iloc[-1] if len(given) else np.nan,
                ratio.reason,
                ("ratio",),
                rule,
                "Average",
                self.mature_ratio(experience, selected, rule),
            )

    def notes(self, portfolio: Portfolio) -> Iterator[str]:
        ratio = self.ratio
        if ratio.average is not None:
            years = "all years" if ratio.average == "all" else f"the latest {ratio.average} years"
            yield (
                f"The ratio is the {ratio.of} chain ladder's in {years} that have reached "
                f"development {max(ratio.mature_from, portfolio.first_development)}."
            )
        if ratio.trend:
            yield f"It changes by {ratio.trend:.1%} from each accident year to the next."
        if ratio.reason:
            yield f"The ratio is a judgement. {ratio.reason}" if ratio.amounts else ratio.reason
        yield from super().notes(portfolio)


class BornhuetterFerguson(OnExpectation):
    title = "Bornhuetter-Ferguson"
    short = "Bornhuetter-Ferguson"
    method = "The expected cost times the share yet to develop, plus case estimates if on incurred"
    formulas = UNDEVELOPED

    of: Kind = "paid"

    @model_validator(mode="before")
    @classmethod
    def _no_ratio_of_its_own(cls, given: object) -> object:
        if isinstance(given, dict) and (moved := given.keys() & {"exposure", "ratio", "on_level"}):
            raise ValueError(f"Move {listed(sorted(moved))} to the group's {EXPECTED_COST}:.")
        return given

    def draws_on(self) -> tuple[str, ...]:
        return (*super().draws_on(), LADDERS[self.of], EXPECTED_COST)

    def development(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        return development(experience, selected, self.of)

    def expected(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        prior = experience.of_model(EXPECTED_COST)
        if not isinstance(prior.model, ExpectedCost):
            raise TypeError(f"{EXPECTED_COST} gives no expected cost.")
        return prior.model.expected(experience, selected)

    def check_basis(self, portfolio: Portfolio, group: str) -> Iterator[Fault]:
        yield from _needs_ladder(portfolio, group, self.of, ("of",))
        if EXPECTED_COST not in portfolio.basis.groups[group].models:
            yield Fault((), f"This needs an expected cost. Add {EXPECTED_COST}: to the group.")

    def notes(self, portfolio: Portfolio) -> Iterator[str]:
        yield f"The share developed is the {self.of} chain ladder's."


class CapeCod(Exposed):
    """`decay` is the weight of a year's experience in the ratio of the year next to it."""

    title = "Cape Cod"
    short = "Cape Cod"
    method = (
        "Exposure times the share yet to develop, at the ratio of cost to exposure so far, "
        "plus case estimates if on incurred"
    )
    formulas = USED_UP

    of: Kind = "paid"
    trend: Rate = 0.0
    decay: Annotated[Number, AfterValidator(_weight)] | Literal["none"] = "none"

    def draws_on(self) -> tuple[str, ...]:
        return (*super().draws_on(), LADDERS[self.of])

    def development(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        return development(experience, selected, self.of)

    def expected(self, experience: Experience, selected: Selected) -> pd.DataFrame:
        years, exposure = (
            self.development(experience, selected),
            self.exposures(experience.portfolio),
        )
        decay = 1.0 if self.decay == "none" else self.decay
        ratios = cape_cod_ratios(years["to_date"], exposure * years["developed"], self.trend, decay)
        return self.table(exposure, ratios)

    def check_basis(self, portfolio: Portfolio, group: str) -> Iterator[Fault]:
        yield from super().check_basis(portfolio, group)
        yield from _needs_ladder(portfolio, group, self.of, ("of",))

    def choices(self, experience: Experience, selected: Selected) -> Iterator[Choice]:
        yield from super().choices(experience, selected)
        if self.trend:
            yield self.choice("trend", self.trend, ("trend",), 0.0, "No trend")
        if self.decay != "none":
            yield self.choice("decay", self.decay, ("decay",), "none", "No decay")

    def notes(self, portfolio: Portfolio) -> Iterator[str]:
        yield f"The share developed is the {self.of} chain ladder's."
        if self.trend:
            yield f"The ratio changes by {self.trend:.1%} from each accident year to the next."
        if self.decay != "none":
            yield (
                f"A year's weight in a ratio is multiplied by {self.decay:.0%} for each year away."
            )
        yield from super().notes(portfolio)


class PaidBornhuetterFerguson(BornhuetterFerguson):
    title = short = "Bornhuetter-Ferguson on payments"
    of: Literal["paid"] = "paid"


class IncurredBornhuetterFerguson(BornhuetterFerguson):
    title = short = "Bornhuetter-Ferguson on incurred cost"
    of: Literal["incurred"] = "incurred"


class PaidCapeCod(CapeCod):
    title = short = "Cape Cod on payments"
    of: Literal["paid"] = "paid"


class IncurredCapeCod(CapeCod):
    title = short = "Cape Cod on incurred cost"
    of: Literal["incurred"] = "incurred"


def undeveloped(expected: pd.Series, developed: pd.Series) -> pd.Series:
    """Bornhuetter-Ferguson: the part of the expected cost that has yet to develop."""
    return expected * (1 - developed)


def trended_ratio(cost: pd.Series, exposure: pd.Series, trend: float, year: int) -> float:
    """Cost over exposure, with each accident year's cost trended to `year`.

    >>> cost, wages = pd.Series({2023: 10.0, 2024: 11.0}), pd.Series([100, 100])
    >>> round(trended_ratio(cost, wages, 0.1, 2024), 6)
    0.11
    """
    trended = cost.to_numpy() @ (1 + trend) ** (year - cost.index.to_numpy())
    return float(trended / exposure.sum()) if exposure.sum() else np.nan


def cape_cod_ratios(
    to_date: pd.Series, used_up: pd.Series, trend: float = 0.0, decay: float = 1.0
) -> pd.Series:
    """Each accident year's cost ratio: cost to date over the exposure used up, in all years."""
    known = (to_date + used_up).dropna().index
    ratios = {}
    for year in to_date.index:
        weights = decay ** np.abs(year - known.to_numpy())
        ratios[year] = trended_ratio(
            to_date[known] * weights, used_up[known] * weights, trend, year
        )
    return pd.Series(ratios, dtype=float)


def _needs_ladder(portfolio: Portfolio, group: str, kind: Kind, path: Path) -> Iterator[Fault]:
    if LADDERS[kind] not in portfolio.basis.groups[group].models:
        yield Fault(path, f"This takes its pattern from {LADDERS[kind]}. Add that to the group.")
