"""What a review is and what it covers: `review.yml`."""

from __future__ import annotations

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from scheme_review.review.fields import Count, Day, Name, Number, Positive, Rate, Settings, Words
from scheme_review.review.file_notes import FileNotes, YieldCurve

FORMAT = 2

# A portfolio's name names its files and starts its result keys, so these are taken.
RESERVED = {"premium", "classes", "second_opinion", "review", "extra"}
RESERVED |= {"scheme", "profit", "changes", "economic", "exposure", "market"}

Purpose = Literal["provision", "rate", "both"]
Measure = Literal[
    "current", "inflated", "discounted", "inflated_with_expenses", "discounted_with_expenses"
]


def _six_digits(colour: str) -> str:
    """
    >>> _six_digits("#c00"), _six_digits("#0072B2")
    ('#cc0000', '#0072B2')
    """
    if not re.fullmatch("#([0-9a-fA-F]{3}){1,2}", colour):
        raise ValueError('Give a colour as a hex code in quotes, such as "#0072B2".')
    return colour if len(colour) == 7 else "#" + "".join(digit * 2 for digit in colour[1:])


Colour = Annotated[str, AfterValidator(_six_digits)]


class Held(Settings):
    """How the portfolio's own estimates compare with ours."""

    measure: Measure = "discounted"
    provision_multiple: Positive | None = None
    separate_years: Count | None = None


class PortfolioDescription(Settings):
    name: Words
    groups: dict[Name, Words] = {}
    claims: dict[Name, Words] = {}
    separate_years: Count | None = None
    part_years: tuple[int, ...] = ()
    held: Held = Held()

    @model_validator(mode="after")
    def _total_stands_alone(self) -> Self:
        if "total" in self.groups and len(self.groups) > 1:
            raise ValueError("A group called total must be the only group. Rename or remove it.")
        return self


class ExtraTable(Settings):
    """A table from `data/extra/` that the report shows as it is."""

    title: Words
    heading: str = ""
    format: str = "count"
    formats: dict[str, str] = {}
    chart: Literal["lines", "bars"] | None = None
    note: str = ""


class Source(Settings):
    """The published report that an example recomputes.

    `stated` are keys, or patterns with `*`, of results that the inputs give and nothing computes.
    `left_out` names each published result that is not compared, and says why.
    """

    title: Words
    authors: Words
    headlines: dict[str, Words] = {}
    stated: tuple[Words, ...] = ()
    left_out: dict[Words, Words] = {}


class Signatory(Settings):
    name: Words
    qualifications: Words | None = None
    position: Words | None = None


class OwnSection(Settings):
    title: Words
    notebook: Words
    appendix: bool = False


class Brand(Settings):
    """`fonts` are the files of one typeface, such as its regular and its bold."""

    logo: str | None = None
    colour: Colour | None = None
    accent: Colour | None = None
    fonts: tuple[Words, ...] = ()


class StatedSplit(Settings):
    """The change in last year's estimate, by cause."""

    experience: Number
    real_rates: Number
    assumptions: Number


class StatedDrivers(Settings):
    """Each driver's relative effect on the premium rate."""

    wages: Rate | None = None
    claim_numbers: Rate | None = None
    average_size: Rate | None = None
    timing: Rate | None = None
    wage_inflation: Rate | None = None
    superimposed: Rate | None = None
    valuation_superimposed: Rate | None = None
    discount: Rate | None = None
    reform: Rate | None = None
    expenses: Rate | None = None
    levies: Rate | None = None
    margin: Rate | None = None


class Stated(Settings):
    """Causes of the year's movement, for a first review, which cannot compute them."""

    reconciliation: dict[Name, StatedSplit] = {}
    rate_drivers: StatedDrivers = StatedDrivers()


class Description(Settings):
    format: Literal[1, 2]
    scheme: Words
    title: Words = "Actuarial review"
    purpose: Purpose | None = None
    valuation_date: Day
    data_to: Day | None = None
    report_date: Day | None = None
    currency: Words = "$"
    status: Literal["draft", "final"] = "draft"
    authors: tuple[Words, ...] = ()
    signatories: tuple[Signatory, ...] = ()
    peer_reviewer: Signatory | None = None
    prepared_for: Words | None = None
    reliances: tuple[Words, ...] = ()
    responses: dict[str, Words] = {}
    reasons: dict[str, Words] = {}
    stated: Stated = Stated()
    made_up: bool = False
    source: Source | None = None
    development_from: Literal[0, 1] = 0
    portfolios: Annotated[dict[Name, PortfolioDescription], Field(min_length=1)]
    files: dict[str, FileNotes] = {}
    yield_curve: YieldCurve | None = None
    attachments: tuple[Words, ...] = ()
    extra_tables: dict[Name, ExtraTable] = {}
    sections: tuple[Name, ...] | None = None
    without_sections: tuple[Name, ...] = ()
    own_sections: dict[Name, OwnSection] = {}
    brand: Brand = Brand()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.data_to and self.data_to < self.valuation_date:
            raise ValueError("data_to is before valuation_date. Correct or remove it.")
        if taken := RESERVED & set(self.portfolios):
            raise ValueError(f"A portfolio cannot be called '{min(taken)}'. Rename it.")
        if unknown := set(self.stated.reconciliation) - set(self.portfolios):
            raise ValueError(
                f"stated.reconciliation names '{min(unknown)}', but the portfolios are "
                f"{', '.join(self.portfolios)}."
            )
        return self

    @property
    def year(self) -> int:
        return self.valuation_date.year

    def quarter_of(self, year: int, month: int) -> int:
        """The number of the quarter that holds a calendar month, as `Triangle` counts them."""
        return (12 * year + month - self.valuation_date.month + 11) // 3

    def quarter_label(self, quarter: int) -> str:
        """A quarter as its last month, such as 2021-06."""
        year, month = divmod(3 * quarter + self.valuation_date.month - 10, 12)
        return f"{year}-{month + 1:02}"
