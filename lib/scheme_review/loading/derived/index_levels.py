"""A wage or price index as levels, turned into factors to the values of the valuation date."""

from __future__ import annotations

from collections import defaultdict
from statistics import fmean

import numpy as np
import pandas as pd

from scheme_review.loading.cells.cells import Cell, name_of
from scheme_review.loading.cells.figures import Figures
from scheme_review.loading.cells.periods import is_period, month_of, period_of, spacing, spans
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.tables.columns import column_name
from scheme_review.loading.tables.tables import read_table
from scheme_review.review.description import Description
from scheme_review.review.layouts import WAGE_INDEX
from scheme_review.review.problems import InputError

LEVELS = ("index", "average_weekly_earnings", "average_index")
PERIODS = ("year", "quarter", "month", "date", "period")
USUAL_GROWTH = (0.9, 1.3)  # A year's growth outside this suggests a new base, or rates.


def read_index(sheet: Sheet, description: Description) -> pd.DataFrame:
    """The table of factors by year. Levels give them where the file has none of its own."""
    names = [column_name(cell.value, WAGE_INDEX, sheet.notes) for cell in sheet.header]
    periods = [p for p, name in enumerate(names) if name.partition("_")[0] in PERIODS]
    labels = [_period_text([row[p] for p in periods[:2]], sheet) for row in sheet.rows]
    level = next((name for name in LEVELS if name in names), None)
    if level and "payment_factor" not in names and periods and _is_dated(labels, description):
        table = _by_year(sheet, labels, periods[0], names.index(level), description)
        table = (
            table.assign(**{level: table["average_index"].fillna(table["index"])})
            if level == LEVELS[1]
            else table
        )
    else:
        table = read_table(sheet, WAGE_INDEX, description)
    if "payment_factor" in table and table["payment_factor"].notna().any():
        return table
    levels = table.reindex(columns=LEVELS)
    at_end = levels["index"] if levels["index"].notna().any() else levels[LEVELS[1]]
    if at_end.isna().all() and levels["average_index"].isna().all():
        return table
    factors = index_factors(at_end, levels["average_index"], description.year)
    if np.isnan(factors.at[description.year, "payment_factor"]) or (levels <= 0).any(axis=None):
        raise InputError(
            sheet.problem(f"It needs a level for {description.year}, and all above 0.")
        )
    growth = (factors["index"] / factors["index"].shift()).dropna()
    if years := list(growth.index[~growth.between(*USUAL_GROWTH)]):
        message = f"The index jumps in {spans(years)}. Check that it is levels, all on one base."
        sheet.findings.warnings.append(sheet.problem(message))
    return factors.combine_first(table)


def index_factors(at_end: pd.Series, average: pd.Series, year: int) -> pd.DataFrame:
    """Payments and wages are at their year's average level, and case estimates at its end.

    Where only one of those is given, the other is half a year's growth away.

    >>> levels = pd.Series({2023: 100.0, 2024: 121.0})
    >>> index_factors(levels, levels * np.nan, 2024)["payment_factor"].round(3).tolist()
    [1.331, 1.1]
    """
    at_end, average = at_end.where(at_end > 0), average.where(average > 0)
    if at_end.isna().all():
        at_end = average * (average.shift(-1) / average).ffill().fillna(1.0) ** 0.5
    average = average.fillna(at_end / (at_end / at_end.shift()).bfill().fillna(1.0) ** 0.5)
    now = at_end[year]
    return pd.DataFrame(
        {"payment_factor": now / average, "case_estimate_factor": now / at_end, "index": at_end}
    )


def _period_text(cells: list[Cell], sheet: Sheet) -> str:
    """A period may take two columns: a year, and its quarter or month."""
    if dated := [cell.text for cell in cells if is_period(cell.text) and not cell.text.isdigit()]:
        return dated[-1]
    if len(cells) < 2:
        return cells[0].text if cells else ""
    year, part = sorted(cells, key=lambda cell: not is_period(cell.text))
    heading = next(cell for cell in sheet.header if cell.column == part.column)
    mark = "q" if part.text.isdigit() and name_of(heading.value) == "quarter" else ""
    return f"{year.text} {mark}{part.text}"


def _is_dated(labels: list[str], description: Description) -> bool:
    """Whether the rows are anything but the review's own years."""
    valued = description.valuation_date
    months = {(month_of(label, valued) or (0, 0))[1] for label in labels}
    elsewhere = len(months) == 1 < len(labels) and not months & {0, valued.month}
    return spacing(labels, valued) < 12 or elsewhere


def _by_year(
    sheet: Sheet, labels: list[str], period: int, level: int, description: Description
) -> pd.DataFrame:
    """Each whole year's last level and average level, up to the valuation date."""
    valued, figures = description.valuation_date, Figures(sheet, (r[level] for r in sheet.rows))
    years: dict[int, dict[tuple[int, int], float]] = defaultdict(dict)
    for label, row in zip(labels, sheet.rows, strict=True):
        with sheet.findings.collecting():
            if not (month := month_of(label, valued)):
                raise row[period].refuse(
                    f"'{label}' is not a month or quarter. Write it as 2024-06."
                )
            if month in (levels := years[period_of(*month, valued, 12)]):
                raise row[period].refuse(f"'{label}' appears twice. Keep one series.")
            if not row[level].blank:
                levels[month] = figures.amount(row[level], label)
    sheet.findings.stop_on_errors()
    recent = [f"{y}-{m}-01" for year in sorted(years)[-3:] for y, m in years[year]]
    usual = 12 // spacing(recent, valued)  # A series may once have come out more often.
    whole = {y: levels for y, levels in years.items() if len(levels) >= usual and y <= valued.year}
    if missing := set(range(min([*whole, valued.year]), valued.year + 1)) - set(whole):
        message = f"It lacks some levels for {spans(missing)}. Add them, estimated if need be."
        raise InputError(sheet.problem(message))
    rows = {
        year: (levels[max(levels)], fmean(levels.values()) if len(levels) > 1 else np.nan)
        for year, levels in sorted(whole.items())
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=["index", "average_index"])
