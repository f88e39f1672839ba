"""A made-up scheme: employers, their claims, and every payment until the last claim ends.

Days are counted from 1970, as NumPy counts them. Prices do not change, so the scheme needs no
wage index. The parameters are invented to look plausible, and describe no real scheme.
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.random import Generator

# Each division's claim frequency, relative to the others.
DIVISIONS = {"Farming": 2.2, "Making": 1.6, "Building": 2.0, "Selling": 0.8, "Offices": 0.3}
CLASSES_A_DIVISION = 6
INSURERS = {"Insurer A": 0.4, "Insurer B": 0.3, "Insurer C": 0.2, "Insurer D": 0.1}
INJURIES = {"Sprain": 0.42, "Wound": 0.24, "Fracture": 0.12, "Disease": 0.12, "Mental": 0.10}
PAYMENT_TYPES = ("weekly", "medical", "common_law", "commutation", "death", "legal")
WAGES_A_CLAIM = 2_000_000
PREMIUM_A_CLAIM = 30_000
GROWTH = 1.02
DAYS_A_PAYMENT = 28


def employers(random: Generator, count: int) -> pd.DataFrame:
    """`size` is a share of the scheme's wages, and `risk` is the relative claim frequency."""
    divisions = np.repeat(list(DIVISIONS), CLASSES_A_DIVISION)
    numbers = np.tile(np.arange(1, CLASSES_A_DIVISION + 1), len(DIVISIONS))
    risks = np.repeat(list(DIVISIONS.values()), CLASSES_A_DIVISION)
    risks = risks * random.lognormal(0, 0.3, len(risks))
    of = random.permutation(count) % len(risks)
    sizes = random.lognormal(0, 0.8, count)
    return pd.DataFrame(
        {
            "insurer": random.choice(list(INSURERS), count, p=list(INSURERS.values())),
            "class_code": [f"{n // CLASSES_A_DIVISION + 1:02}{numbers[n]}0" for n in of],
            "class_name": [f"Made-up {divisions[n].lower()} {numbers[n]}" for n in of],
            "division": divisions[of],
            "size": sizes / sizes.sum(),
            "risk": risks[of] / np.average(risks[of], weights=sizes),
            "pricing": random.lognormal(0, 0.15, count),
        }
    )


def year_shares(years: int) -> np.ndarray:
    growth = GROWTH ** np.arange(years)
    return growth / growth.sum()


def policies(firms: pd.DataFrame, starts: np.ndarray, claims: int) -> pd.DataFrame:
    """A policy for each employer and year. `starts` has each year's first day, and one more."""
    firm, year = np.divmod(np.arange(len(firms) * (len(starts) - 1)), len(starts) - 1)
    of = firms.iloc[firm].reset_index(drop=True)
    exposure = claims * of["size"] * year_shares(len(starts) - 1)[year]
    return pd.DataFrame(
        {
            "policy_id": firm + 1,
            "start_date": starts[year],
            "end_date": starts[year + 1] - 1,
            "wages": (exposure * WAGES_A_CLAIM).round(),
            "premium": (exposure * of["risk"] ** 0.8 * of["pricing"] * PREMIUM_A_CLAIM).round(2),
            **of[["insurer", "class_code", "class_name", "division"]],
        }
    )


def claims(random: Generator, firms: pd.DataFrame, starts: np.ndarray, ids: range) -> pd.DataFrame:
    count, chance = len(ids), (firms["size"] * firms["risk"]).to_numpy()
    firm = random.choice(len(firms), count, p=chance / chance.sum())
    year = random.choice(len(starts) - 1, count, p=year_shares(len(starts) - 1))
    accident = random.integers(starts[year], starts[year + 1])
    return pd.DataFrame(
        {
            "claim_id": ids,
            "accident_date": accident,
            "report_date": accident + _days(random, 14, 1.3, count, 1500),
            "insurer": firms["insurer"].to_numpy()[firm],
            "policy_id": firm + 1,
            "class_code": firms["class_code"].to_numpy()[firm],
            "injury": random.choice(list(INJURIES), count, p=list(INJURIES.values())),
            "birth_date": accident - (365.25 * random.triangular(17, 40, 70, count)).astype(int),
        }
    )


def histories(random: Generator, claims: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The claims with their finalisations and reopenings, and all of their payments."""
    count, reported = len(claims), claims["report_date"].to_numpy()
    nil = random.random(count) < 0.08
    slower = np.where(claims["injury"] == "Mental", 2.0, 1.0)
    days_off = _days(random, 45 * slower, 1.5, count, 2500) + 1
    days_off *= ~nil & (random.random(count) < 0.6)
    treated = days_off + _days(random, 60, 1.0, count, 900) + 1
    settled = reported + days_off + _days(random, 240, 0.6, count, 900)
    payments = pd.concat(
        [
            _weekly(random, claims, days_off),
            _medical(random, reported, treated, ~nil),
            *_lump_sums(random, settled, days_off),
        ]
    )
    last = payments.groupby("claim")["payment_date"].max().reindex(range(count))
    closed = np.fmax(last.to_numpy(), reported).astype(int) + _days(random, 30, 0.6, count, 200) + 1
    again = ~nil & (random.random(count) < 0.04)
    reopened = closed + _days(random, 150, 0.8, count, 700) + 1
    relapse = _payments("medical", again, reopened + 20, random.lognormal(7.5, 1.0, count))
    claims = claims.assign(
        finalised_date=np.where(again, reopened + 120, closed),
        reopened_date=np.where(again, reopened, np.nan),
        first_finalised_date=np.where(again, closed, np.nan),
    )
    payments = pd.concat([payments, relapse]).sort_values(["claim", "payment_date"], kind="stable")
    return claims, payments.reset_index(drop=True)


def case_estimates(random: Generator, claims: pd.DataFrame, payments: pd.DataFrame) -> pd.DataFrame:
    """A rough guess at what is left to pay: each half year from the report, and nil at the end."""
    reported, closed = claims["report_date"].to_numpy(), claims["finalised_date"].to_numpy()
    claim, step = _repeat((closed - reported - 1) // 182 + 1)
    day = reported[claim] + 182 * step
    paid = np.append(0.0, payments["amount"].cumsum())
    span = 100_000  # More than any day's number, so that one key orders by claim and then by day.
    keys = payments["claim"].to_numpy() * span + payments["payment_date"].to_numpy()
    left = paid[keys.searchsorted((claim + 1) * span)] - paid[keys.searchsorted(claim * span + day)]
    guess = (0.6 * left + 500) * random.lognormal(0, 0.3, len(left))
    guesses = pd.DataFrame({"claim": claim, "estimate_date": day, "case_estimate": guess.round(-1)})
    nil = pd.DataFrame({"claim": range(len(claims)), "estimate_date": closed, "case_estimate": 0.0})
    return pd.concat([guesses, nil]).sort_values("claim", kind="stable")


def _weekly(random: Generator, claims: pd.DataFrame, days_off: np.ndarray) -> pd.DataFrame:
    claim, step = _repeat(-(-days_off // DAYS_A_PAYMENT))
    accident = claims["accident_date"].to_numpy()[claim]
    start = accident + DAYS_A_PAYMENT * step
    end = np.minimum(start + DAYS_A_PAYMENT, accident + days_off[claim]) - 1
    daily = random.lognormal(np.log(130), 0.35, len(claims))[claim]
    return pd.DataFrame(
        {
            "claim": claim,
            "payment_date": np.maximum(end, claims["report_date"].to_numpy()[claim]) + 5,
            "payment_type": "weekly",
            "amount": (daily * (end - start + 1)).round(2),
            "period_start": start,
            "period_end": end,
        }
    )


def _medical(
    random: Generator, reported: np.ndarray, days: np.ndarray, treated: np.ndarray
) -> pd.DataFrame:
    claim, _ = _repeat(treated * (1 + random.poisson(2.5 + days / 60)))
    day = reported[claim] + random.integers(1, days[claim] + 1)
    amounts = random.lognormal(6.0, 1.0, len(claim)).round(2)
    columns = {"claim": claim, "payment_date": day, "payment_type": "medical", "amount": amounts}
    return pd.DataFrame(columns)


def _lump_sums(random: Generator, day: np.ndarray, days_off: np.ndarray) -> list[pd.DataFrame]:
    """The longer a worker is off, the likelier a settlement."""
    count, chance = len(day), np.minimum(days_off / 900, 0.45)
    common_law, commutation = random.random((2, count)) < chance * [[0.6], [0.7]]
    settles = common_law | commutation
    death = ~settles & (days_off > 0) & (random.random(count) < 0.004)
    return [
        _payments("common_law", common_law, day, random.lognormal(11.3, 0.7, count)),
        _payments("commutation", commutation, day, random.lognormal(10.4, 0.7, count)),
        _payments("death", death, day, random.lognormal(12.4, 0.2, count)),
        _payments("legal", settles, day + 30, random.lognormal(9.4, 0.6, count)),
    ]


def _payments(kind: str, made: np.ndarray, days: np.ndarray, amounts: np.ndarray) -> pd.DataFrame:
    columns = {"payment_date": days, "payment_type": kind, "amount": amounts.round(2)}
    return pd.DataFrame({"claim": np.arange(len(made)), **columns})[made]


def _days(
    random: Generator, median: float | np.ndarray, spread: float, count: int, most: int
) -> np.ndarray:
    return np.minimum(random.lognormal(np.log(median), spread, count), most).astype(int)


def _repeat(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each position as many times as its count, and a step from 0 within each.

    >>> [part.tolist() for part in _repeat(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    positions = np.repeat(np.arange(len(counts)), counts)
    return positions, np.arange(len(positions)) - (counts.cumsum() - counts)[positions]
