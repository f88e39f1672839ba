"""Models that expect a cost for each unit of exposure: on its own, or for what has yet to develop.

These are the expected cost method, Bornhuetter-Ferguson and Cape Cod.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from scheme_review.review.fields import Count, Number, Positive, Rate, Share, Words
from scheme_review.review.paths import Path
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.selection import Dated
from scheme_review.valuation.exposure import real_exposure
from scheme_review.valuation.faults import Fault, Weight, listed
from scheme_review.valuation.models.development import (
    LADDERS,
    Kind,
    OnDevelopment,
    development,
    timed,
)
from scheme_review.valuation.models.model import Choice, Experience, Selected
from scheme_review.valuation.tails import LEFT_OVER

EXPECTED_COST = "expected_cost"


class CostRatio(Dated):
    """Cost for each unit of exposure: one `value`, values `by_year`, or a rule.

    The rule is the `average` of the latest so many accident years that have reached development
    `mature_from`, as the chain ladder `of` paid or incurred cost has them. `trend` carries an
    average, or a value for the latest accident year, to the others.
    """

    value: Annotated[Number, Field(ge=0)] | None = None
    by_year: dict[int, Annotated[Number, Field(ge=0)]] = {}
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
        if isinstance(given, dict) and isinstance(given.get("values"), dict):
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
    on_level: dict[int, Positive] = {}

    def exposures(self, portfolio: Portfolio) -> pd.Series:
        exposure = real_exposure(portfolio, self.exposure).reindex(portfolio.accident_years)
        factors = pd.Series(self.on_level, dtype=float).reindex(exposure.index, fill_value=1.0)
        return (exposure * factors).where(exposure > 0)

    def table(self, exposure: pd.Series, ratios: pd.Series) -> pd.DataFrame:
        table = pd.DataFrame({"exposure": exposure, "ratio": ratios, "expected": exposure * ratios})
        table.attrs["formats"] = (
            ("count", "amount") if self.exposure == "workers" else ("detail", "percent2")
        )
        return table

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
        trend = pd.Series(
            (1 + ratio.trend) ** (exposure.index - portfolio.year).to_numpy(), exposure.index
        )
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
        if self.ratio.money_of and self.exposure != "workers":
            message = "A share of wages or premium is in no year's money. Remove money_of."
            yield Fault(("ratio", "money_of"), message, Weight.REFUSAL)

    def amounts(self) -> Iterator[tuple[Path, Dated]]:
        if self.exposure == "workers" and self.ratio.amounts:
            yield ("ratio",), self.ratio

    def choices(self, experience: Experience, selected: Selected) -> Iterator[Choice]:
        ratio, rule = self.ratio, CostRatio(average="all")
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
            yield f"† {ratio.reason}"


class BornhuetterFerguson(OnExpectation):
    title = "Bornhuetter-Ferguson"
    short = "Bornhuetter-Ferguson"
    method = "The expected cost times the share yet to develop, plus any case estimates"

    of: Kind = "paid"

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
    method = "As Bornhuetter-Ferguson, with the ratio that the exposure used up so far has cost"

    of: Kind = "paid"
    trend: Rate = 0.0
    decay: Share | Literal["none"] = "none"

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

    def notes(self, portfolio: Portfolio) -> Iterator[str]:
        yield f"The share developed is the {self.of} chain ladder's."
        if self.trend:
            yield f"The ratio changes by {self.trend:.1%} from each accident year to the next."
        if self.decay != "none":
            yield (
                f"A year's weight in a ratio is multiplied by {self.decay:.0%} for each year away."
            )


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
