"""Do the ranges hold? The blend and its range, against what US insurers went on to pay.

    python benchmarks/margin.py test [EARLIER.csv]      score what a review would print
    python benchmarks/margin.py choose [EARLIER.csv]    choose the method, and cross-validate that

The data is workers' compensation in the Casualty Actuarial Society's loss reserve database.
chainladder ships accident years 1998 to 2007 as `clrd2025`, which gives one valuation date.
EARLIER.csv has the whole squares of 1988 to 1997, under the same headings. Its insurers are then
valued at each of the eleven year ends from 1997 to 2007.

One insurer's dates overlap, so folds and standard errors keep each insurer together.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib.metadata import distribution
from itertools import product
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd

from scheme_review.analysis.second_opinion import mack, methods, ranges
from scheme_review.analysis.second_opinion.history import History, latest
from scheme_review.analysis.second_opinion.refusals import Attempts

SIZE, FOLDS, RESAMPLES = 10, 5, 1000
COLUMNS = ("CumPaidLoss", "IncurLoss", "BulkLoss", "EarnedPremNet")
PERIODS = [(2,), (3,), (5,), (None,), (2, None), (3, None), (5, None)]
WIDTHS = np.array(list(product(np.arange(1, 8) / 20, np.arange(9) / 4, np.arange(8) / 5)))
LEVELS = {"low": ranges.LOW, "upper": 0.75, "high": ranges.HIGH}


@dataclass(frozen=True)
class Square:
    """What was known at the valuation, and what was then paid up to the last column."""

    insurer: int
    date: int
    known: History
    outcome: float


def read(earlier: Path | None) -> pd.DataFrame:
    path = distribution("chainladder").locate_file("chainladder/utils/data/clrd2025.csv")
    rows = pd.read_csv(str(path)).rename(columns={"IncurredLosses": "IncurLoss"})
    rows = rows[rows["LOB"] == "wkcomp"]
    if earlier is None:
        print("With no file of earlier squares, the ten year ends from 1997 to 2006 are left out.")
        print("They include the worst years, so this flatters the ranges.")
        return rows
    before = pd.read_csv(earlier).rename(columns={"IncurredLosses": "IncurLoss"})
    return pd.concat([before, rows[rows["GRCODE"].isin(before["GRCODE"])]])


def squares(rows: pd.DataFrame) -> Iterator[Square]:
    """Whole squares whose known payments, chain ladder reserve and outcome are all positive.

    Each is as a review has it that gives a chain ladder no superimposed inflation.
    """
    past = np.add.outer(range(SIZE), range(SIZE)) < SIZE
    for _, cells in rows.groupby("GRCODE"):
        wide = cells.pivot(index="AccidentYear", columns="DevelopmentLag", values=list(COLUMNS))
        for date in wide.index:
            square = wide.reindex(range(date - SIZE + 1, date + 1))
            whole, incurred, bulk, premium = (square[name] for name in COLUMNS)
            paid = whole.where(past)
            if whole.isna().any(axis=None) or paid.min(axis=None) <= 0:
                continue
            known = History(paid, incurred - bulk - paid, premium[1].rename("premium"), None)
            outcome = whole[SIZE].sum() - latest(paid, paid).sum()
            if outcome > 0 and methods.paid_chain_ladder(known).sum() > 0:
                yield Square(cells["GRCODE"].iloc[0], date, known, outcome)


def predictions(sample: list[Square], outcomes: list[ranges.Lognormal | None]) -> pd.DataFrame:
    rows = [
        (each.estimate, *map(each.quantile, LEVELS.values())) if each else (np.nan,) * 4
        for each in outcomes
    ]
    return pd.DataFrame(rows, columns=["estimate", *LEVELS]).assign(
        insurer=[square.insurer for square in sample],
        date=[square.date for square in sample],
        outcome=[square.outcome for square in sample],
    )


def scores(found: pd.DataFrame) -> pd.Series:
    """Each score, with its standard error from resampling insurers. No range is a miss."""
    logs = np.log(found[["estimate", *LEVELS]].div(found["outcome"], axis=0))
    outside = logs["low"].clip(lower=0) - logs["high"].clip(upper=0)
    each = pd.DataFrame(
        {
            "log error": logs["estimate"].abs(),
            "in 90% range": outside == 0,
            "above": logs["high"] < 0,
            "within 75th": logs["upper"] >= 0,
            "interval score": logs["high"] - logs["low"] + outside / ranges.LOW,
            "over outcomes": found["estimate"],
        },
        dtype=float,
    )
    counted = each.notna().astype(float)
    counted["over outcomes"] *= found["outcome"]
    top, bottom = (table.groupby(found["insurer"]).sum().to_numpy() for table in (each, counted))
    drawn = np.random.default_rng(1).integers(len(top), size=(RESAMPLES, len(top)))
    errors = np.nanstd(top[drawn].sum(axis=1) / bottom[drawn].sum(axis=1), axis=0)
    shown = [f"{m:.3f} ({e:.3f})" for m, e in zip(top.sum(0) / bottom.sum(0), errors, strict=True)]
    return pd.Series([found["estimate"].count(), *shown], ["ranges", *each])


def three_year_blend(known: History) -> ranges.Lognormal:
    """A simpler rival: the latest three years' factors, no trend, and Mack's error with 17%."""
    parts = methods.estimates(replace(known, trend=0.0), Attempts(), 3).filter(methods.BLENDED)
    variation = ranges.mack_range(known).variation
    return ranges.Lognormal(parts.sum().mean(), variation).widened(0.17)


def test(sample: list[Square]) -> None:
    rivals = {
        "Paid chain ladder, Mack": ranges.mack_range,
        "Three-year blend, Mack and 17%": three_year_blend,
        "The blend, on payments alone": lambda known: ranges.blend_range(
            History(known.paid, trend=None)
        ),
        "The blend": ranges.blend_range,
    }
    found = {
        name: predictions(sample, [Attempts().run("", method, s.known) for s in sample])
        for name, method in rivals.items()
    }
    _print("In all (standard errors in brackets)", found)
    blend = found["The blend"]
    size = pd.qcut(blend["estimate"], 3, ["Smallest third", "Middle third", "Largest third"])
    largest = blend["insurer"] == blend.groupby("insurer")["outcome"].sum().idxmax()
    _print("The blend, by date", dict(list(blend.groupby("date"))))
    _print(
        "The blend, by size of estimate",
        dict(list(blend.groupby(size))) | {"Without the largest insurer": blend[~largest]},
    )


def candidates(known: History) -> pd.DataFrame:
    """Each candidate blend's estimate, and the standard deviation of its parts."""
    parts = {
        years: [Attempts().run("", methods.METHODS[m][1], known, years) for m in methods.BLENDED]
        for years in (2, 3, 5, None)
    }
    rows = {}
    for periods in PERIODS:
        working = [each.to_numpy() for y in periods for each in parts[y] if each is not None]
        table = pd.DataFrame(np.transpose(working))
        for rule, kept in (("kept", table), ("raised", methods.without_recoveries(table))):
            totals = kept.to_numpy().sum(axis=0)
            name = f"{' and '.join(str(y or 'all') for y in periods)} years, negatives {rule}"
            rows[name] = (totals.mean(), totals.std())
    return pd.DataFrame(rows)


def choose(sample: list[Square]) -> None:
    """The blend with the lowest log error, and the likeliest width. Each fold's are chosen on the
    other insurers, and scored on its own."""
    tables = [candidates(square.known) for square in sample]
    names, (estimates, gaps) = tables[0].columns, np.stack(tables, axis=1)
    errors = np.array([mack.standard_errors(square.known.paid).total for square in sample])
    misses = np.log(np.array([[s.outcome] for s in sample]) / estimates.clip(min=1.0))

    def fitted(used: np.ndarray) -> tuple[int, np.ndarray, np.ndarray]:
        best = int(np.abs(misses[used]).mean(axis=0).argmin())
        sources = np.array([estimates[:, best], errors, gaps[:, best]]) / estimates[:, best]
        variances = np.log1p(WIDTHS**2 @ sources**2)
        deviance = (misses[:, best] ** 2 / variances + np.log(variances))[:, used].sum(axis=1)
        return best, WIDTHS[deviance.argmin()], np.sqrt(variances[deviance.argmin()])

    print(pd.Series(np.abs(misses).mean(axis=0), names).sort_values().round(3).to_string())
    folds = pd.factorize(pd.Series([square.insurer for square in sample]))[0] % FOLDS
    held_out = predictions(sample, [None] * len(sample))
    normal = np.array([0.0, *map(NormalDist().inv_cdf, LEVELS.values())])
    for fold in range(FOLDS):
        best, width, spread = fitted(folds != fold)
        print(f"Without fold {fold + 1}: {names[best]}; width {width}")
        found = estimates[:, [best]] * np.exp(np.outer(spread, normal))
        held_out.loc[folds == fold, ["estimate", *LEVELS]] = found[folds == fold]
    best, width, _ = fitted(folds >= 0)
    print(f"On all insurers: {names[best]}; width {width}")
    _print("Cross-validated (standard errors in brackets)", {"The blend": held_out})


def _print(title: str, found: dict) -> None:
    table = pd.DataFrame({name: scores(rows) for name, rows in found.items()}).T
    print(f"\n{title}\n{table.to_string()}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("step", choices=["choose", "test"])
    parser.add_argument("earlier", nargs="?", type=Path, metavar="EARLIER.csv")
    given = parser.parse_args()
    sample = list(squares(read(given.earlier)))
    print(f"{len(sample)} outcomes, of {len({square.insurer for square in sample})} insurers")
    (choose if given.step == "choose" else test)(sample)


if __name__ == "__main__":
    main()
