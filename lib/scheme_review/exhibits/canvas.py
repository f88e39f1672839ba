"""The house style for charts, and the page that each is drawn on."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from scheme_review.exhibits.formats import Format
from scheme_review.locations import TEMPLATES

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#5B6770", "#B8A000")
INK, GREY, RULE = "#1F2933", "#7B8794", "#E4E7EB"
WIDTH = 6.7  # Inches: the text width of the PDF.

STYLE: Any = {
    "font.family": "Inter",
    "font.size": 8.5,
    "text.color": INK,
    "text.parse_math": False,  # A user's dollar signs are text.
    "svg.fonttype": "none",
    "svg.hashsalt": "scheme-review",
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "grid.color": RULE,
    "xtick.color": INK,
    "ytick.color": INK,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
}


@dataclass
class Drawing:
    axes: Axes
    svg: str = ""


@cache
def _register_font() -> None:
    for path in sorted((TEMPLATES / "fonts").glob("*.otf")):
        font_manager.fontManager.addfont(path)


@contextmanager
def drawing(
    height: float = 2.5, left: float = 0.65, right: float = 0.15, bottom: float = 0.3
) -> Iterator[Drawing]:
    """Axes with margins in inches. Fixed margins draw three times as fast as a solved layout."""
    _register_font()
    with style.context(["default", STYLE]):
        figure = Figure(figsize=(WIDTH, height))
        box = (
            left / WIDTH,
            bottom / height,
            1 - (left + right) / WIDTH,
            1 - (bottom + 0.12) / height,
        )
        page = Drawing(figure.add_axes(box))
        yield page
        svg = io.StringIO()
        FigureCanvasSVG(figure).print_svg(
            svg, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    page.svg = svg.getvalue()[svg.getvalue().index("<svg") :]


def value_axis(axis: Axis, low: float, high: float, shown: Format, currency: str) -> None:
    """Round ticks that cover the range, with just enough decimals to tell them apart."""
    if not high > low:
        high = low + (abs(low) or shown.scale)
    ticks = np.asarray(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    step = (ticks[1] - ticks[0]) / shown.scale
    decimals = next((d for d in range(6) if abs(round(step, d) - step) < 1e-9), 6)
    axis.set_ticks(
        ticks,
        [
            label(tick, Format(decimals, shown.scale, shown.suffix, shown.unit), currency)
            for tick in ticks
        ],
    )
    axis.set_view_interval(ticks[0], ticks[-1], ignore=True)
    axis.grid(True)


def label(value: float, shown: Format, currency: str) -> str:
    """A figure with its unit, as it stands on a chart."""
    text = shown(value)
    if shown.unit is None or not text:
        return text
    sign = text[0] if text[0] in "−+" else ""
    unit = {"000": "k"}.get(shown.unit, shown.unit) if value else ""
    return f"{sign}{currency}{text.removeprefix(sign)}{unit}"


def category_axis(axes: Axes, labels: list[str]) -> None:
    """Label as many categories as fit, always including the last."""
    room = axes.get_position().width * WIDTH / max(len(labels), 1) / 0.07
    every = max(1, int(np.ceil((min(max(map(len, labels), default=1), 9) + 1) / room)))
    kept = range((len(labels) - 1) % every, len(labels), every)
    width = max(int(room * every) - 1, 7)
    axes.set_xticks(kept, [wrap(labels[i], width) for i in kept])
    axes.set_xlim(-0.6, len(labels) - 0.4)


def wrap(text: str, width: int, lines: int = 3) -> str:
    return textwrap.fill(text, width, max_lines=lines, placeholder="…", break_long_words=False)


def label_ends(axes: Axes, ends: list[tuple[float, str, str]]) -> None:
    """Name each series at the right, level with its (height, name, colour), without overlaps."""
    low, high = axes.get_ylim()
    line = 0.135 / (axes.get_position().height * axes.figure.bbox.height / axes.figure.dpi)
    named = [
        ((y - low) / (high - low), wrap(name, 24, 2), colour) for y, name, colour in sorted(ends)
    ]
    sizes = [line * (name.count("\n") + 1.15) for _, name, _ in named]
    places = [place for place, _, _ in named]
    for i in range(len(places)):
        places[i] = max(
            places[i], places[i - 1] + (sizes[i] + sizes[i - 1]) / 2 if i else sizes[0] / 2
        )
    for i in reversed(range(len(places))):
        top = (
            places[i + 1] - (sizes[i] + sizes[i + 1]) / 2
            if i + 1 < len(places)
            else 1.03 - sizes[i] / 2
        )
        places[i] = min(places[i], top)
    for place, (_, name, colour) in zip(places, named, strict=True):
        axes.text(
            1.012, place, "■", color=colour, va="center", fontsize=6.5, transform=axes.transAxes
        )
        axes.text(
            1.04, place, name, va="center", fontsize=8, linespacing=1.05, transform=axes.transAxes
        )


def label_room(names: list[str]) -> float:
    """The right margin that `label_ends` needs for these names."""
    return 0.15 if len(names) < 2 else 0.35 + 0.062 * min(max(map(len, names)), 24)
