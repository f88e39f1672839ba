"""Earned wages and premium, for the scheme and with the cost of claims for each class."""

from __future__ import annotations

from decimal import Decimal

import pandas as pd

from scheme_review.records.job import Job
from scheme_review.records.totals.coverage import Coverage
from scheme_review.records.totals.queries import Totals
from scheme_review.records.totals.rows import CENT, Files, rows_of
from scheme_review.records.years import year_start

WHOLE_YEAR = Decimal("0.75")  # Of the next year's wages. Policies from a standing start earn half.


def covered_years(job: Job, totals: Totals) -> range:
    """The unbroken run of years, up to the valuation's, in which wages are fully on record.

    If accidents come before the first policy, then the policies that were in force when the file
    begins are missing, and its first year or two earn too little.
    """
    earned, claims = totals["earned"], totals["reported"]
    wages = earned_wages(totals)
    first = job.year + 1
    while wages.get(first - 1, 0) > 0 and first > claims["accident_year"].min():
        first -= 1
    if first <= job.year and claims["first_day"].min() < (start := earned["first_day"].min()):
        end = job.folder.description.valuation_date
        while (
            first < job.year
            and year_start(end, first - 1) < start
            and wages[first] < WHOLE_YEAR * wages[first + 1]
        ):
            first += 1
    return range(first, job.year + 1)


def earned_wages(totals: Totals) -> pd.Series:
    return _earned(totals["earned"], ["year"])["wages"]


def exposure_file(job: Job, totals: Totals, years: range) -> Files:
    return {"exposure": rows_of(_earned(totals["earned"], ["year"]).loc[years, _measures(job)])}


def class_experience(totals: Totals, years: range, coverage: Coverage) -> pd.DataFrame:
    """By class and year, wherever wages were earned and the cost of claims is known."""
    earned = _earned(totals["earned"], ["class_code", "year"])
    year = earned.index.get_level_values("year")
    earned = earned[year.isin(years) & (year >= coverage.accidents_from) & (earned["wages"] > 0)]
    costs = totals["class_costs"].dropna().set_index(["class_code", "year"])
    return earned.join(costs.reindex(earned.index, fill_value=0)).rename_axis(["code", "year"])


def class_files(job: Job, totals: Totals, experience: pd.DataFrame) -> Files:
    classes = totals["classes"].set_index("class_code").rename_axis("code").sort_index()
    classes = classes[classes.index.isin(experience.index.get_level_values("code"))]
    cells = set(experience.index)
    large = sorted(
        [code, year, amount]
        for code, year, amount in totals["class_large_claims"].to_numpy()
        if (code, year) in cells
    )
    columns = ["wages", "cost", "claims", *_measures(job)[1:]]
    return {
        "classes": rows_of(classes.dropna(axis=1, how="all")),
        "class_experience": rows_of(experience[columns]),
        "class_large_claims": [["code", "year", "amount"], *large],
    }


def _measures(job: Job) -> list[str]:
    return [name for name in ("wages", "premium") if name in job.has["policies"]]


def _earned(earned: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The SQL gives each amount times its days in the year, for policies of each term."""
    shares = earned[["wages", "premium"]].div(earned["term"], axis=0)
    totals = shares.groupby([earned[name] for name in by]).sum()
    return totals.map(lambda amount: amount.quantize(CENT))
