"""A selection: a rule that averages experience, or a value with its reason."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from scheme_review.review.fields import ByDevelopment, Count, Number, Rate, Settings, Words, span


class Cell(Settings):
    """A cell of a triangle, by financial year."""

    year: int
    development: int


class Dated(Settings):
    """A setting that may hold amounts, which are in the money of the valuation of `money_of`."""

    money_of: Annotated[int, Field(ge=1900, le=2200)] | None = None

    @property
    def amounts(self) -> dict[str, Any]:
        given = ((name, getattr(self, name, None)) for name in ("value", "values", "total"))
        return {name: amount for name, amount in given if amount is not None}

    def grown(self, factor: float) -> Self:
        """In the money of the valuation date, given the growth since `money_of`."""
        changes = {
            name: tuple(each * factor for each in amount) if name == "values" else amount * factor
            for name, amount in self.amounts.items()
        }
        return self.model_copy(update=changes | {"money_of": None})

    @model_validator(mode="after")
    def _dates_an_amount(self) -> Self:
        if self.money_of and not self.amounts:
            raise ValueError("money_of dates an amount, and there is none here. Remove it.")
        return self


class Selection(Dated):
    average: Count | Literal["all"] | None = None
    simple: bool = False
    pooled: bool = False
    without_extremes: bool = False
    without_years: tuple[int, ...] = ()
    without_accident_years: tuple[int, ...] = ()
    without_cells: tuple[Cell, ...] = ()
    uplift: Rate | Literal["superimposed"] | None = None
    value: Number | None = None
    values: tuple[Number, ...] | None = None
    reason: Words | None = None

    @model_validator(mode="before")
    @classmethod
    def _not_a_bare_number(cls, given: Any) -> Any:
        if isinstance(given, int | float | str):
            raise ValueError(f"A value needs a reason. Write {{value: {given}, reason: ...}}.")
        return given

    @model_validator(mode="after")
    def _rule_or_value(self) -> Self:
        if sum(given is not None for given in (self.average, self.value, self.values)) != 1:
            raise ValueError("Give exactly one of average, value and values.")
        if self.is_judgement and not self.reason:
            raise ValueError("A value needs a reason. Add reason: followed by why it was adopted.")
        unused = self.model_fields_set - {"average", "value", "values", "reason", "money_of"}
        if self.is_judgement and unused:
            raise ValueError(f"{min(unused)} belongs to an average. Remove it from this value.")
        return self

    @property
    def is_judgement(self) -> bool:
        return self.average is None

    def describe(self) -> str:
        """The rule in words.

        >>> Selection(average=3, without_extremes=True).describe()
        '3-year weighted average, without the highest and lowest'
        """
        if self.is_judgement:
            return f"judgement: {self.reason}"
        cells = [f"{cell.year} at development {cell.development}" for cell in self.without_cells]
        accidents = [f"accident year {year}" for year in self.without_accident_years]
        left_out = [*map(str, self.without_years), *accidents, *cells]
        uplift = (
            f"{self.uplift:.1%}" if isinstance(self.uplift, float) else "superimposed inflation"
        )
        parts = [
            f"{self.average}-year {'simple' if self.simple else 'weighted'} average",
            "pooled over its columns" if self.pooled else "",
            "without the highest and lowest" if self.without_extremes else "",
            f"without {' and '.join(left_out)}" if left_out else "",
            f"plus {uplift}" if self.uplift else "",
        ]
        return ", ".join(filter(None, parts))


def _one_value_a_period(selections: dict[str, Selection]) -> dict[str, Selection]:
    for periods, selection in selections.items():
        if selection.values is not None and len(selection.values) != len(span(periods)):
            raise ValueError(
                f"'{periods}' has {len(selection.values)} values. Give one for each period, "
                "in a span with both ends such as 1-8."
            )
    return selections


def _not_money(selections: dict[str, Selection]) -> dict[str, Selection]:
    if any(selection.money_of for selection in selections.values()):
        raise ValueError("Only an amount is in the money of a year. Remove money_of.")
    if any(selection.uplift == "superimposed" for selection in selections.values()):
        raise ValueError("Only a payment per claim can be uplifted by superimposed. Give a rate.")
    return selections


Selections = Annotated[ByDevelopment[Selection], AfterValidator(_one_value_a_period)]
Factors = Annotated[Selections, AfterValidator(_not_money)]
