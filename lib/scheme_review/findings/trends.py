"""What a series by year shows: its trend, turn or record over the whole period."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from scheme_review.findings.words import against, either, percent

STEADY = 0.05  # A range of less than this share of the level is no movement.
TURN = 1 / 3  # Each leg of a turn covers at least this share of the range.
CHOPPY = 2.5  # A path this many times longer than its range has no one shape.
TRENDING = 0.7  # A choppy series has a trend if its correlation with time is at least this.

Shown = Callable[[float], str]


def feature(subject: str, series: pd.Series, level: Shown | None = None) -> str:
    """A chart's title. With `level`, it gives values in that form in place of relative changes.

    >>> feature("Cost", pd.Series({2021: 100, 2022: 90, 2023: 70, 2024: 71}))
    'Cost fell 29% from 2021 to 2024'
    >>> feature("Cost", pd.Series({2021: 80, 2022: 100, 2023: 90, 2024: 85}))
    'Cost rose to a peak in 2022, and has since fallen 15%'
    """
    known = _known(series)
    if len(known) < 2:
        return f"{subject} in {known.index[0]}" if len(known) else subject
    first, last = known.iloc[0], known.iloc[-1]
    period = f"from {known.index[0]} to {known.index[-1]}"
    if _is_steady(known):
        return f"{subject} was steady {period}"
    if is_noise(known):
        return f"{subject} varied {period}, with no clear trend"
    if not _is_choppy(known) and (turn := _turn(known)) is not None:
        shape = either(known.iloc[turn] - last, "rose to a peak", "fell to a low")
        way = either(last - known.iloc[turn], "risen", "fallen")
        since = f"to {level(last)}" if level else _change(last, known.iloc[turn])
        return f"{subject} {shape} in {known.index[turn]}, and has since {way} {since}".strip()
    way = either(last - first, "rose", "fell")
    if level:
        return f"{subject} {way} from {level(first)} in {known.index[0]} to {level(last)} in {known.index[-1]}"
    return " ".join(filter(None, (subject, way, _change(last, first), period)))


def is_noise(series: pd.Series) -> bool:
    """Whether it swings with no trend, so that its first and last years say little."""
    known = _known(series)
    if len(known) < 3 or _is_steady(known) or not _is_choppy(known):
        return False
    with_time = np.corrcoef(known.to_numpy(dtype=float), np.arange(len(known)))[0, 1]
    return bool(with_time * np.sign(known.iloc[-1] - known.iloc[0]) < TRENDING)


def record(series: pd.Series) -> str:
    """The words for a latest value that is the highest or lowest of four or more years that vary."""
    known = _known(series)
    if len(known) < 4 or _is_steady(known):
        return ""
    last, before = known.iloc[-1], known.iloc[:-1]
    end = "highest" if last > before.max() else "lowest" if last < before.min() else ""
    return end and f"the {end} in {len(known)} years"


def latest(subject: str, series: pd.Series, shown: Shown, relative: bool = True) -> str:
    """The newest year beside the one before. `relative` is false for rates and shares.

    >>> latest("Cost", pd.Series({2023: 50, 2024: 60}), str)
    "Cost for 2024 is 60, 20.0% above 2023's."
    """
    known = _known(series)
    if known.empty:
        return ""
    parts = [f"{subject} for {known.index[-1]} is {shown(known.iloc[-1])}"]
    if len(known) > 1:
        before, year = known.iloc[-2], known.index[-2]
        relative = relative and before > 0
        parts.append(
            f"{against(known.iloc[-1], before)} {year}'s" if relative else f"against {shown(before)} for {year}"
        )
    return f"{', '.join(parts)}."


def standing(subject: str, series: pd.Series, shown: Shown) -> str:
    """A clause that sets the newest year beside the first, or beside the mean if there is no trend."""
    known = _known(series)
    if len(known) < 2:
        return ""
    base, name = known.iloc[0], f"{known.index[0]}'s"
    if is_noise(known):
        base, name = known.iloc[:-1].mean(), "the mean of the years before"
    place = " and ".join(filter(None, (f"{against(known.iloc[-1], base, 0)} {name}", record(known))))
    return f"{subject} is {shown(known.iloc[-1])}, {place}" if base > 0 else ""


def _known(series: pd.Series) -> pd.Series:
    return series[series.astype(float).abs() < math.inf]


def _is_steady(known: pd.Series) -> bool:
    return bool(known.max() - known.min() <= STEADY * known.abs().mean())


def _is_choppy(known: pd.Series) -> bool:
    """A smooth cycle is as long, but seldom changes direction."""
    moves = known.diff().dropna()
    reversals = (moves * moves.shift() < 0).sum()
    return bool(moves.abs().sum() > CHOPPY * (known.max() - known.min()) and 3 * reversals >= len(moves))


def _turn(known: pd.Series) -> int | None:
    """The position of the later of the peak and the trough that has a long leg on each side."""
    values = known.to_numpy(dtype=float)
    leg = TURN * (values.max() - values.min())
    turns = [
        int(place)
        for place in (values.argmax(), values.argmin())
        if abs(values[:place] - values[place]).max(initial=0.0) >= leg and abs(values[-1] - values[place]) >= leg
    ]
    return max(turns, default=None)


def _change(new: float, old: float) -> str:
    """Blank where a percentage would mean nothing."""
    if old <= 0 or new < 0:
        return ""
    size = abs(new / old - 1)
    return percent(size, 0 if size >= 0.1 else 1)
