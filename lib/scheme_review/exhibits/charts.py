"""Charts. Each takes labelled data and a format, and gives an SVG."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_hex
from numpy.typing import ArrayLike

from scheme_review.exhibits.canvas import (
    GREY,
    INK,
    PALETTE,
    Drawing,
    category_axis,
    drawing,
    label,
    label_ends,
    row_axis,
    value_axis,
    width_of,
)
from scheme_review.findings.words import row_label
from scheme_review.review.formats import Format

LAST_YEAR = "Last year's estimate"  # A series of this name is drawn dashed and grey.
ADOPTED = "Adopted"  # A ranked bar of this name is picked out.
UP, DOWN = PALETTE[1], PALETTE[4]


def lines(table: pd.DataFrame, shown: Format, currency: str, from_zero: bool = True) -> str:
    """A line for each column, with its name and last value at its end."""
    names, values = [str(name) for name in table.columns], table.to_numpy(dtype=float)
    extent = np.append(values, [0.0] * from_zero)
    with drawing() as page:
        page.axes.set_xlim(-0.6, len(table) - 0.4)
        value_axis(page, np.nanmin(extent), np.nanmax(extent), shown, currency)
        ends = [
            _line(page, column, name, colour, dotted=len(table) <= 20 and len(names) <= 3)
            for column, name, colour in zip(values.T, names, _colours(names), strict=True)
        ]
        if _are_years(names):  # They end at different places, so they are listed in order.
            label_ends(page, [(np.nanmax(extent), name, colour) for _, name, colour in ends])
        elif len(names) > 1:
            label_ends(
                page, [(y, f"{name}, {label(y, shown, currency)}", c) for y, name, c in ends]
            )
        else:
            last, text = np.flatnonzero(~np.isnan(values))[-1], label(ends[0][0], shown, currency)
            page.write(last, ends[0][0], text, dx=6, color=PALETTE[0], weight=600)
            page.right = max(width_of(text) + 10 - 0.5 * page.width / len(table), 1)
        category_axis(page, [row_label(row) for row in table.index])
    return page.svg


def bars(table: pd.DataFrame, shown: Format, currency: str, overlay: pd.DataFrame) -> str:
    """The columns stacked, with a line for each column of `overlay`."""
    names = [str(name) for name in (*table.columns, *overlay.columns)]
    colours, values = _colours(names), table.fillna(0.0).to_numpy(dtype=float)
    overlay, places = overlay.reindex(table.index), np.arange(len(table))
    half = min(0.34, 0.06 * len(table))
    with drawing() as page:
        page.axes.set_xlim(-0.6, len(table) - 0.4)
        above, below, ends = np.zeros(len(table)), np.zeros(len(table)), []
        for column, name, colour in zip(values.T, names, colours, strict=False):
            base = np.where(column >= 0, above, below)
            both_ways = len(names) == 1 and column.min() < 0
            fills = list(np.where(column > 0, UP, DOWN)) if both_ways else [colour]
            _boxes(page, places - half, places + half, base, base + column, fills)
            ends.append((base[-1] + column[-1] / 2, name, colour))
            above, below = above + column.clip(min=0), below + column.clip(max=0)
        inks = [INK, *colours[table.shape[1] + 1 :]]
        for (heading, line), ink in zip(overlay.items(), inks, strict=False):
            ends.append(_line(page, line.to_numpy(dtype=float), str(heading), ink, dotted=True))
        extent = np.concatenate([above, below, overlay.to_numpy(dtype=float).ravel()])
        if len(names) > 1 or not _label_bars(page, table.iloc[:, 0], shown, currency):
            value_axis(page, np.nanmin(extent), np.nanmax(extent), shown, currency)
        if len(names) > 1:
            label_ends(page, ends)
        category_axis(page, [row_label(row) for row in table.index])
    return page.svg


def waterfall(steps: pd.Series, shown: Format, currency: str) -> str:
    """The first and last figures are levels, and those between are the changes that join them.

    Where the changes are small beside the levels, the levels' bars are shown broken.
    """
    values, rows = np.nan_to_num(steps.to_numpy(dtype=float)), np.arange(len(steps))
    ends, level = np.append(values[:-1].cumsum(), values[-1]), np.isin(rows, (0, rows[-1]))
    foot = max(ends.min() - 0.8 * np.ptp(ends), 0.0) if np.ptp(ends) > 1e-9 * ends.max() else 0.0
    starts = np.where(level, foot, np.roll(ends, 1))
    texts = [
        label(value, replace(shown, signed=not is_level), currency)
        for value, is_level in zip(values, level, strict=True)
    ]
    with drawing() as page:
        row_axis(page, [row_label(row) for row in steps.index], pitch=19)
        low, high = min(foot, ends.min()), max(foot, ends.max())
        page.axes.set_xlim(low, high if high > low else low + 1)
        page.right = width_of(*texts) + 10
        colours = np.where(level, PALETTE[0], np.where(values > 0, UP, DOWN))
        _boxes(page, starts, ends, rows - 0.33, rows + 0.33, list(colours))
        page.axes.vlines(ends[:-1], rows[:-1] - 0.33, rows[1:] + 0.33, colors=GREY, linewidth=0.5)
        for row, text in enumerate(texts):
            weight = 600 if level[row] else 400
            page.write(max(starts[row], ends[row]), row, text, dx=5, weight=weight)
            if level[row] and foot:
                cut = foot + (high - low) * np.array([0.035, 0.05])
                page.axes.plot(cut, [row + 0.4, row - 0.4], color="white", linewidth=2.5)
    return page.svg


def ranked(values: pd.Series, shown: Format, currency: str) -> str:
    """Horizontal bars in the order given. With both signs and sorted by size, it is a tornado."""
    numbers, rows = values.to_numpy(dtype=float), np.arange(len(values))
    texts = [label(number, shown, currency) for number in numbers]
    low, high = min(numbers.min(), 0.0), max(numbers.max(), 0.0)
    with drawing() as page:
        row_axis(page, [row_label(row) for row in values.index], 17 if len(rows) < 16 else 14)
        page.right = room = width_of(*texts) + 8
        before = (high - low) * room / (page.width - room) if low < 0 else 0.0
        page.axes.set_xlim(low - before, high if high > low else 1.0)
        plain = np.where(values.index == ADOPTED, UP, PALETTE[0])
        colours = list(np.where(numbers > 0, UP, DOWN) if low < 0 else plain)
        _boxes(page, 0.0, numbers, rows - 0.33, rows + 0.33, colours)
        page.axes.vlines(0, -0.5, len(rows) - 0.5, colors=GREY, linewidth=0.7)
        for row, (number, text) in enumerate(zip(numbers, texts, strict=True)):
            gap, side = (-4, "right") if number < 0 else (4, "left")
            page.write(number, row, text, dx=gap, ha=side)
    return page.svg


def heat_map(table: pd.DataFrame, shown: Format, centre: float, spread: float) -> str:
    """Cells shaded orange above `centre` and blue below it, fully at a distance of `spread`."""
    values, every = table.to_numpy(dtype=float), 1 + len(table) // 41
    rows, columns = np.nonzero(np.isfinite(values))
    shades = LinearSegmentedColormap.from_list("", [DOWN, "#F7F8FA", UP])
    colours = shades(Normalize(centre - spread, centre + spread)(values[rows, columns]))
    texts = [shown(value) for value in values[rows, columns]]
    with drawing() as page:
        row_axis(page, [row_label(row) for row in table.index[::every]], pitch=13)
        page.axes.set_xlim(-0.6, values.shape[1] - 0.4)
        down, half = (rows - (every - 1) / 2) / every, 0.47 / every
        _boxes(page, columns - 0.485, columns + 0.485, down - half, down + half, list(colours))
        if every == 1 and width_of(*texts) * values.shape[1] < page.width:
            for column, row, text in zip(columns.tolist(), rows.tolist(), texts, strict=True):
                page.write(column, row, text, ha="center", fontsize=7)
        category_axis(page, [str(column) for column in table.columns])
    return page.svg


def _are_years(names: list[str]) -> bool:
    return len(names) > 3 and all(name.isdigit() for name in names)


def _colours(names: list[str]) -> list[str]:
    """Series too many to tell apart by hue are shaded in order. The last stands out."""
    if len(names) <= len(PALETTE):
        return list(PALETTE[: len(names)])
    shades = LinearSegmentedColormap.from_list("", ["#BCD7EE", PALETTE[0], "#08243F"])
    return [*(to_hex(shades(x)) for x in np.linspace(0, 1, len(names) - 1)), PALETTE[1]]


def _line(
    page: Drawing, values: np.ndarray, name: str, colour: str, dotted: bool
) -> tuple[float, str, str]:
    """Draw a series, and return its end for `label_ends`. A lone point always has a dot."""
    known = np.pad(~np.isnan(values), 1)
    dots = known[1:-1] & (dotted | ~(known[:-2] | known[2:]))
    style, colour = ("--", GREY) if name == LAST_YEAR else ("-", colour)
    page.axes.plot(
        values,
        style,
        color=colour,
        linewidth=1.5,
        marker="o",
        markersize=2.6 if dotted else 4,
        markevery=dots,
    )
    return values[known[1:-1]][-1], name, colour


def _boxes(
    page: Drawing,
    left: ArrayLike,
    right: ArrayLike,
    foot: ArrayLike,
    top: ArrayLike,
    colours: Sequence[str],
) -> None:
    """Rectangles as one collection, which draws far more quickly than `Axes.bar`."""
    corners = np.broadcast_arrays(left, foot, right, foot, right, top, left, top)
    shapes = np.column_stack(corners).reshape(-1, 4, 2)
    boxes = PolyCollection(list(shapes), facecolors=colours, linewidths=0)
    page.axes.add_collection(boxes, autolim=False)


def _label_bars(page: Drawing, values: pd.Series, shown: Format, currency: str) -> bool:
    """Put each bar's value at its end, in place of a scale, if they all fit."""
    if values.abs().max() / shown.scale >= 1000:
        shown = replace(shown, decimals=0)
    texts = [label(value, shown, currency) for value in values]
    if (width_of(*texts) + 1) * (len(values) + 0.2) > page.width:
        return False
    low, high = min(values.min(), 0.0), max(values.max(), 0.0)
    page.top = 14
    page.axes.set_ylim(low - 0.12 * (high - low) * (low < 0), high if high > low else 1.0)
    page.axes.hlines(0, *page.axes.get_xlim(), colors=GREY, linewidth=0.7)
    for place, (value, text) in enumerate(zip(values.fillna(0.0), texts, strict=True)):
        page.write(place, value, text, dy=7 if value >= 0 else -7, ha="center")
    return True
