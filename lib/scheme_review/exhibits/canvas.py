"""The house style for charts, and the page that each is drawn on. Lengths are in points.

Matplotlib's own ticks and solved layouts take most of a chart's time, so scales are drawn
as plain lines and text, and margins come from the widths of the labels.
"""

from __future__ import annotations

import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager, rc_context, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from scheme_review.locations import TEMPLATES
from scheme_review.review.formats import Format

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#5B6770", "#B8A000")
INK, SLATE, GREY, RULE = "#1F2933", "#5B6770", "#7B8794", "#E4E7EB"
WIDTH = 482.0  # The text width of the PDF.
SIZE, LINE = 8.0, 9.6  # Of the type.

DRAWN = ("axes.", "figure.", "font.", "lines.", "markers.", "patch.", "path.", "svg.", "text.")
STYLE: Any = {
    **{name: value for name, value in rcParamsDefault.items() if name.startswith(DRAWN)},
    "font.family": "Inter",
    "font.size": SIZE,
    "text.color": INK,
    "text.parse_math": False,  # A user's dollar signs are text.
    "svg.fonttype": "none",
    "svg.hashsalt": "scheme-review",
}


@dataclass
class Drawing:
    """A plot `height` high, with margins that grow to hold its labels."""

    axes: Axes
    height: float
    left: float = 1.0
    right: float = 1.0
    top: float = 8.0
    bottom: float = 2.0
    svg: str = ""

    @property
    def width(self) -> float:
        return WIDTH - self.left - self.right

    def write(
        self, x: float, y: float, text: str, dx: float = 0.0, dy: float = 0.0, **style: Any
    ) -> None:
        """Text whose middle is level with a place in the data, moved by some points."""
        lines, place = text.split("\n"), style.pop("transform", self.axes.transData)
        for number, line in enumerate(lines):
            rise = dy + LINE * ((len(lines) - 1) / 2 - number) - 0.36 * SIZE
            moved = ScaledTranslation(dx / 72, rise / 72, self.axes.figure.dpi_scale_trans)
            self.axes.add_artist(Text(x, y, line, transform=place + moved, clip_on=False, **style))


@cache
def _register_font() -> None:
    for path in sorted((TEMPLATES / "fonts").glob("*.otf")):
        font_manager.fontManager.addfont(path)


@contextmanager
def drawing(height: float = 118.0) -> Iterator[Drawing]:
    _register_font()
    with rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The reader's own fonts draw the text.
        figure = Figure(frameon=False)
        page = Drawing(figure.add_axes((0, 0, 1, 1), autoscale_on=False), height)
        page.axes.set_axis_off()
        yield page
        whole = page.top + page.height + page.bottom
        figure.set_size_inches(WIDTH / 72, whole / 72)
        page.axes.set_position(
            (page.left / WIDTH, page.bottom / whole, page.width / WIDTH, page.height / whole)
        )
        for artist in (*page.axes.lines, *page.axes.collections):
            artist.set_clip_on(False)
        svg = io.StringIO()
        unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        FigureCanvasSVG(figure).print_svg(svg, metadata=unsigned)
    page.svg = _tidied(svg.getvalue())


def _tidied(svg: str) -> str:
    """Without the prologue, unused ids, or the style sheet, which would apply to a whole page."""
    svg = re.sub(r'<style.*?</style>|(?<=<g) id="[^"]*"', "", svg[svg.index("<svg") :])
    return re.sub(r">\s+<", "><", svg).replace("<svg", '<svg stroke-linejoin="round"', 1)


@cache
def _advance(character: str) -> float:
    font = font_manager.FontProperties(family="Inter", size=SIZE)
    return text_to_path.get_text_width_height_descent(f"|{character}|", font, False)[0]


def width_of(*texts: str) -> float:
    """The width of the widest line."""
    lines = [line for text in texts for line in text.split("\n")]
    return max((sum(_advance(c) - _advance("") for c in line) for line in lines), default=0.0)


def wrap(text: str, room: float, break_words: bool = True) -> str:
    """On as few lines as will fit in `room`."""
    for letters in range(min(len(text), int(room / 3)), 3, -1):
        lines = textwrap.fill(text, letters, break_long_words=break_words)
        if width_of(lines) <= room:
            return lines
    return text


def label(value: float, shown: Format, currency: str) -> str:
    """A figure with its unit, as it stands on a chart."""
    text = shown(value)
    if shown.unit is None or not text:
        return text
    if not value:
        return f"{currency}0"
    sign = text[0] if text[0] in "−+" else ""
    unit = {"000": "k"}.get(shown.unit, shown.unit)
    return f"{sign}{currency}{text.removeprefix(sign)}{unit}"


def value_axis(page: Drawing, low: float, high: float, shown: Format, currency: str) -> None:
    """Round ticks that cover the range, with just enough decimals to tell them apart."""
    if not high - low > 1e-9 * abs(low):
        high = low + (abs(low) or shown.scale)
    ticks = np.asarray(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    step = (ticks[1] - ticks[0]) / shown.scale
    decimals = next((d for d in range(6) if abs(round(step, d) - step) < 1e-9), 6)
    labels = [label(tick, replace(shown, decimals=decimals), currency) for tick in ticks]
    page.axes.set_ylim(ticks[0], ticks[-1])
    page.left = width_of(*labels) + 7
    start, end = page.axes.get_xlim()
    page.axes.hlines(ticks, start, end, colors=RULE, linewidth=0.6, zorder=0)
    if ticks[0] <= 0 <= ticks[-1]:
        page.axes.hlines(0, start, end, colors=GREY, linewidth=0.7, zorder=1.5)
    for tick, text in zip(ticks, labels, strict=True):
        page.write(start, tick, text, dx=-5, ha="right", color=SLATE)


def category_axis(page: Drawing, labels: list[str]) -> None:
    """Label every category. Periods that do not all fit are thinned, keeping the last."""
    slot, foot = page.width / (len(labels) + 0.2), page.axes.get_ylim()[0]
    wrapped = [wrap(text, slot - 4, break_words=False) for text in labels]
    depth, every = max(map(_depth, wrapped)), 1
    style: dict[str, Any] = {"ha": "center", "color": SLATE}
    if width_of(*wrapped) <= slot - 4 and depth <= 3 * LINE:
        labels, page.bottom = wrapped, 7 + depth
    elif len(labels) > 40 or all(re.search(r"\d", text) for text in labels[1:]):
        every, page.bottom = math.ceil((width_of(*labels) + 10) / slot), 7 + LINE
        page.right = max(page.right, width_of(labels[-1]) / 2 - 0.6 * slot + 1)
    else:
        style |= {"rotation": "vertical", "va": "top"}
        page.bottom = 14 + width_of(*labels)
    for place in range((len(labels) - 1) % every, len(labels), every):
        page.write(place, foot, labels[place], 0, -4 - _depth(labels[place]) / 2, **style)


def row_axis(page: Drawing, labels: Sequence[str], pitch: float = 17.0) -> None:
    """A row for each label, from the top down, deep enough for the longest."""
    labels = [wrap(text, 0.45 * WIDTH) for text in labels]
    page.height = len(labels) * max(pitch, *(_depth(text) + 3 for text in labels))
    page.left, page.top = width_of(*labels) + 10, 2
    page.axes.set_ylim(len(labels) - 0.5, -0.5)
    across = page.axes.get_yaxis_transform()
    for place, text in enumerate(labels):
        page.write(0, place, text, dx=-8, ha="right", transform=across)


def label_ends(page: Drawing, ends: list[tuple[float, str, str]]) -> None:
    """Name each series at the right, level with its (height, name, colour), without overlaps."""
    (low, high), edge = page.axes.get_ylim(), page.axes.get_xlim()[1]
    ends = sorted(ends, key=lambda end: end[0])
    names = [wrap(name, 112) for _, name, _ in ends]
    sizes = [_depth(name) + 2 for name in names]
    page.height, page.right = max(page.height, sum(sizes)), width_of(*names) + 17
    feet, floor = [], -3.0
    for (y, _, _), size in zip(ends, sizes, strict=True):
        feet.append(max((y - low) / (high - low) * page.height - size / 2, floor))
        floor = feet[-1] + size
    ceiling = page.height + 5
    for foot, size, name, end in reversed(list(zip(feet, sizes, names, ends, strict=True))):
        ceiling = min(foot, ceiling - size)
        page.write(edge, low, "■", 4, ceiling + size - 0.5 - LINE / 2, color=end[2], fontsize=7)
        page.write(edge, low, name, 14, ceiling + size / 2)


def _depth(text: str) -> float:
    return LINE * (text.count("\n") + 1)
