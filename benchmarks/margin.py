"""Does the margin hold? The blend and its range, against what US insurers went on to pay.

    python benchmarks/margin.py choose    choose the blend and allowance, on other data
    python benchmarks/margin.py test      test the product's choice on workers' compensation

The data is the Casualty Actuarial Society's loss reserve database, as chainladder ships it.

Choosing uses two sets: the other lines in `clrd2025`, without any insurer that writes workers'
compensation, and the five-year workers' compensation squares that fit inside `clrd` (1988 to
1997). The blend is the one with the lowest mean of the sets' median errors. The allowance is the
lowest whole percentage whose range holds 90% of outcomes, on the mean of the two sets.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.metadata import distribution
from itertools import combinations

import numpy as np
import pandas as pd

from scheme_review.analysis.second_opinion import mack, methods, ranges
from scheme_review.analysis.second_opinion.history import History, latest
from scheme_review.analysis.second_opinion.ranges import Lognormal
from scheme_review.analysis.second_opinion.refusals import Attempts
from scheme_review.review.second_opinion import SecondOpinionBasis

WORKERS = "wkcomp"


@dataclass(frozen=True)
class Square:
    """What was known at the valuation, and what was then paid up to the last column."""

    known: History
    outcome: float


def read(name: str) -> pd.DataFrame:
    path = distribution("chainladder").locate_file(f"chainladder/utils/data/{name}.csv")
    return pd.read_csv(str(path)).rename(columns={"IncurLoss": "IncurredLosses"})


def squares(rows: pd.DataFrame, first_year: int, size: int) -> Iterator[Square]:
    """Complete squares whose known payments, chain ladder reserve and outcome are all positive."""
    inside = rows["AccidentYear"].between(first_year, first_year + size - 1)
    past = np.add.outer(range(size), range(size)) < size
    for _, cells in rows[inside & (rows["DevelopmentLag"] <= size)].groupby(["LOB", "GRCODE"]):
        if len(cells) < size**2:
            continue
        wide = cells.drop(columns=["LOB", "GRNAME"]).pivot(
            index="AccidentYear", columns="DevelopmentLag"
        )
        paid = wide["CumPaidLoss"].where(past)
        case_estimates = wide["IncurredLosses"] - wide["BulkLoss"] - paid
        known = History(paid, case_estimates, wide["EarnedPremNet"][1].rename("premium"))
        outcome = wide["CumPaidLoss"][size].sum() - latest(paid, paid).sum()
        if paid.min(axis=None) > 0 and outcome > 0 and methods.paid_chain_ladder(known).sum() > 0:
            yield Square(known, outcome)


def blend_errors(sample: list[Square]) -> pd.Series:
    """The median absolute error of every equal blend of the methods, at each averaging period."""
    outcomes, errors = np.array([square.outcome for square in sample]), {}
    for years in (3, 5, None):
        table = pd.DataFrame([methods.estimates(s.known, Attempts(), years).sum() for s in sample])
        for count in range(1, len(methods.METHODS) + 1):
            for names in combinations(methods.METHODS, count):
                error = (table[list(names)].mean(axis=1) / outcomes - 1).abs().fillna(np.inf)
                errors[f"{', '.join(names)}; {years or 'all'} years"] = error.median()
    return pd.Series(errors)


def predict(sample: list[Square], method: Callable, *settings: float) -> list[Lognormal | None]:
    return [Attempts().run("", method, square.known, *settings) for square in sample]


def score(sample: list[Square], predictions: list[Lognormal | None]) -> pd.Series:
    """A method that could not work counts as a miss."""
    rows = []
    for square, outcome in zip(sample, predictions, strict=True):
        error = abs(outcome.mean / square.outcome - 1) if outcome else np.inf
        rows.append((error, outcome.chance_within(square.outcome) if outcome else np.nan))
    errors, places = pd.DataFrame(rows).T.to_numpy()
    return pd.Series(
        {
            "median error": np.median(errors),
            "in 90% range": np.mean((places >= ranges.LOW) & (places <= ranges.HIGH)),
            "below": np.mean(places < ranges.LOW),
            "above": np.mean(places > ranges.HIGH),
            "within 75th percentile": np.mean(places <= 0.75),
        }
    )


def choose() -> None:
    recent, early = read("clrd2025"), read("clrd").query("LOB == @WORKERS")
    others = recent[~recent["GRCODE"].isin(recent.query("LOB == @WORKERS")["GRCODE"])]
    samples = {
        "other lines": list(squares(others, 1998, 10)),
        "earlier years": [*squares(early, 1988, 5), *squares(early, 1989, 5)],
    }
    print({name: len(sample) for name, sample in samples.items()})
    errors = pd.DataFrame({name: blend_errors(sample) for name, sample in samples.items()})
    _print("Median absolute error", errors.assign(mean=errors.mean(axis=1)).sort_values("mean"))
    blends = {name: predict(sample, ranges.blend_range, 0.0) for name, sample in samples.items()}
    for percent in range(101):
        wider = {name: [b and b.widened(percent / 100) for b in blends[name]] for name in samples}
        held = pd.DataFrame({name: score(samples[name], wider[name]) for name in samples}).T
        if held["in 90% range"].mean() >= ranges.HIGH - ranges.LOW:
            _print(f"The product's blend, at the chosen allowance of {percent}%", held)
            break


def test() -> None:
    every = list(squares(read("clrd2025").query("LOB == @WORKERS"), 1998, 10))
    # Mack's rule for the last variance, as he wrote it, divides by the third last.
    usual = [square for square in every if mack.variances(square.known.paid).iloc[-3] > 0]
    systemic = SecondOpinionBasis().systemic_variation
    for title, sample in (("whose last variance is defined", usual), ("in all", every)):
        results = {
            "Paid chain ladder, Mack": score(sample, predict(sample, ranges.mack_range)),
            "Blend, no allowance": score(sample, predict(sample, ranges.blend_range, 0.0)),
            f"Blend, {systemic:.0%} allowance": score(
                sample, predict(sample, ranges.blend_range, systemic)
            ),
        }
        _print(f"{len(sample)} insurers {title}", pd.DataFrame(results).T)
    print("\nThe aim is a median error under 16%, and 85% to 95% of outcomes in the range.")


def _print(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.to_string(float_format='{:.1%}'.format)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("step", choices=["choose", "test"])
    choose() if parser.parse_args().step == "choose" else test()
