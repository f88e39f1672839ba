"""Charts. Each takes labelled data and a format, and gives an SVG."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize

from scheme_review.exhibits.canvas import (
    GREY,
    INK,
    PALETTE,
    category_axis,
    drawing,
    label,
    label_ends,
    label_room,
    value_axis,
    wrap,
)
from scheme_review.exhibits.formats import Format
from scheme_review.exhibits.words import row_label

LAST_YEAR = "Last year's estimate"  # A series of this name is drawn dashed and grey.
UP, DOWN = PALETTE[1], PALETTE[4]


def _colours(names: list[str]) -> list[str]:
    if len(names) > len(PALETTE):  # Too many to tell apart by hue, so shade them in order.
        shades = LinearSegmentedColormap.from_list("", ["#C6DBEF", PALETTE[0], "#08243F"])
        return ["#" + bytes(shades(x, bytes=True)[:3]).hex() for x in np.linspace(0, 1, len(names))]
    return [GREY if name == LAST_YEAR else PALETTE[i] for i, name in enumerate(names)]


def lines(table: pd.DataFrame, shown: Format, currency: str, from_zero: bool = True) -> str:
    """A line for each column, named at its end."""
    names = [str(name) for name in table.columns]
    with drawing(right=label_room(names)) as page:
        ends = []
        for name, values, colour in zip(
            names, table.to_numpy(dtype=float).T, _colours(names), strict=True
        ):
            style = "--" if name == LAST_YEAR else "-"
            marker = "o" if (len(table) <= 20 and len(names) <= 4) or len(table) == 1 else ""
            page.axes.plot(values, style, color=colour, linewidth=1.6, marker=marker, markersize=3)
            ends.append((values[~np.isnan(values)][-1], name, colour))
        low, high = table.min().min(), table.max().max()
        value_axis(
            page.axes.yaxis,
            min(low, 0) if from_zero else low,
            max(high, 0) if from_zero else high,
            shown,
            currency,
        )
        category_axis(page.axes, [row_label(row) for row in table.index])
        if len(names) > 1:
            label_ends(page.axes, ends)
    return page.svg


def bars(table: pd.DataFrame, shown: Format, currency: str, overlay: pd.DataFrame) -> str:
    """The columns stacked, with a line for each column of `overlay`."""
    names = [str(name) for name in (*table.columns, *overlay.columns)]
    colours, values = _colours(names), table.fillna(0.0).to_numpy(dtype=float)
    overlay = overlay.reindex(table.index)
    long_labels = max(len(str(row)) for row in table.index) > 9
    with drawing(right=label_room(names), bottom=0.55 if long_labels else 0.3) as page:
        above, below, ends = np.zeros(len(table)), np.zeros(len(table)), []
        for column, name, colour in zip(values.T, names, colours, strict=False):
            base = np.where(column >= 0, above, below)
            page.axes.bar(range(len(table)), column, 0.68, base, color=colour)
            ends.append((base[-1] + column[-1] / 2, name, colour))
            above, below = above + column.clip(min=0), below + column.clip(max=0)
        for name, line in overlay.items():
            colour = GREY if name == LAST_YEAR else INK
            page.axes.plot(
                line.to_numpy(),
                "--" if name == LAST_YEAR else "-",
                color=colour,
                marker="o",
                markersize=3,
            )
            ends.append((line.dropna().iloc[-1], str(name), colour))
        extent = np.concatenate([above, below, overlay.to_numpy(dtype=float).ravel()])
        labelled = len(names) == 1 and len(table) <= 14
        room = 0.07 * np.ptp(extent) if labelled else 0.0
        value_axis(
            page.axes.yaxis,
            np.nanmin(extent) - room * below.any(),
            np.nanmax(extent) + room,
            shown,
            currency,
        )
        category_axis(page.axes, [row_label(row) for row in table.index])
        if labelled:
            for x, y in enumerate(table.iloc[:, 0].to_numpy()):
                _mark(page.axes, x, np.nan_to_num(y), label(y, shown, currency), y >= 0)
        elif len(names) > 1:
            label_ends(page.axes, ends)
    return page.svg


def waterfall(steps: pd.Series, shown: Format, currency: str) -> str:
    """The first and last figures are levels, and those between are the changes that join them."""
    values = steps.to_numpy(dtype=float)
    ends = np.append(values[:-1].cumsum(), values[-1])
    starts = np.concatenate([[0.0], ends[:-2], [0.0]])
    with drawing(0.5 + 0.25 * len(steps), left=2.5, right=0.3) as page:
        spread = np.ptp(ends) or abs(ends[0]) or 1.0
        # Levels are points, not bars, because the axis need not start at nil.
        value_axis(
            page.axes.xaxis, ends.min() - 0.05 * spread, ends.max() + 0.25 * spread, shown, currency
        )
        for y, (start, end, change) in enumerate(zip(starts, ends, values, strict=True)):
            level = y in (0, len(values) - 1)
            if level:
                page.axes.plot([end], [y], "D", color=PALETTE[0], markersize=7)
            else:
                page.axes.barh(y, change, 0.6, start, color=UP if change > 0 else DOWN)
            if y < len(values) - 1:
                page.axes.plot([end, end], [y, y + 1], color=GREY, linewidth=0.6, zorder=1)
            text = label(change, replace(shown, signed=not level), currency)
            page.axes.annotate(
                text,
                (end if level else max(start, end), y),
                (7, 0),
                textcoords="offset points",
                va="center",
                fontsize=8,
            )
        _row_axis(page.axes, steps.index)
    return page.svg


def ranked(values: pd.Series, shown: Format, currency: str) -> str:
    """Horizontal bars in the order given. With both signs and sorted by size, it is a tornado."""
    numbers = values.to_numpy(dtype=float)
    with drawing(0.5 + 0.25 * len(values), left=2.9, right=0.3) as page:
        both = numbers.min() < 0
        colours = [(UP if number > 0 else DOWN) if both else PALETTE[0] for number in numbers]
        page.axes.barh(range(len(numbers)), numbers, 0.62, color=colours)
        room = 0.16 * (max(numbers.max(), 0) - min(numbers.min(), 0))
        value_axis(
            page.axes.xaxis,
            min(numbers.min() - room * both, 0),
            max(numbers.max(), 0) + room,
            shown,
            currency,
        )
        for y, number in enumerate(numbers):
            side = -1 if number < 0 else 1
            page.axes.annotate(
                label(number, shown, currency),
                (number, y),
                (4 * side, 0),
                textcoords="offset points",
                ha="right" if side < 0 else "left",
                va="center",
                fontsize=8,
            )
        _row_axis(page.axes, values.index)
    return page.svg


def heat_map(table: pd.DataFrame, shown: Format, centre: float, spread: float) -> str:
    """Cells shaded orange above `centre` and blue below it, fully at a distance of `spread`."""
    values = table.to_numpy(dtype=float)
    with drawing(min(0.5 + 0.2 * len(table), 7.5)) as page:
        shades = LinearSegmentedColormap.from_list("", [DOWN, "#FFFFFF", UP])
        edges = np.arange(values.shape[1] + 1) - 0.5, np.arange(len(values) + 1) - 0.5
        page.axes.pcolormesh(
            *edges, values, cmap=shades, norm=Normalize(centre - spread, centre + spread)
        )
        if values.shape[1] <= 16 and len(values) <= 35:
            for y, x in np.argwhere(np.isfinite(values)):
                page.axes.text(x, y, shown(values[y, x]), ha="center", va="center", fontsize=7.5)
        category_axis(page.axes, [str(column) for column in table.columns])
        _row_axis(page.axes, table.index[:: 1 + len(table) // 36], 1 + len(table) // 36, len(table))
    return page.svg


def _row_axis(axes: Axes, rows: pd.Index, every: int = 1, count: int = 0) -> None:
    labels = [wrap(row_label(row), 46, 2) for row in rows]
    axes.set_yticks(np.arange(len(rows)) * every, labels, fontsize=8, linespacing=0.95)
    axes.set_ylim((count or len(rows)) - 0.4, -0.6)


def _mark(axes: Axes, x: float, y: float, text: str, above: bool) -> None:
    offset, side = ((0, 2), "bottom") if above else ((0, -3), "top")
    axes.annotate(
        text, (x, y), offset, textcoords="offset points", ha="center", va=side, fontsize=7.5
    )
