"""Small made-up notebooks, stitched as a build would stitch them."""

import io
from dataclasses import replace
from pathlib import Path

import pandas as pd
from PIL import Image

from plain import example
from scheme_review.exhibits import tables
from scheme_review.exhibits.exhibit import MEDIA_TYPE, figures_of
from scheme_review.report.document import spans_in, words_of
from scheme_review.report.stitch import stitch
from scheme_review.sections import Chapter, Run, Section

AWKWARD = (
    '<script>alert(1)</script> <img src="x.png"> #read("report.typ") #panic() {% raw %} '
    "=SUM(A1) from $5 to $6 &amp; @name"
)


def review(commentary=None, tables=None, **settings):
    whole = example("nt/2018")
    description = whole.description.model_copy(update={"source": None} | settings)
    given = {"commentary": commentary or {}, "tables": tables or {}, "warnings": ()}
    return replace(whole, description=description, **given)


def cell(*exhibits, outputs=()):
    shown = [
        {"output_type": "display_data", "data": {MEDIA_TYPE: {"working": False, "figures": {}} | e}}
        for e in exhibits
    ]
    return {"cell_type": "code", "metadata": {}, "source": "1 < 2", "outputs": [*shown, *outputs]}


def markdown(text, *tags):
    return {"cell_type": "markdown", "metadata": {"tags": list(tags)}, "source": text}


def text(words, **more):
    return {"kind": "text", "text": words} | more


def heading(words, level=2):
    return {"kind": "heading", "text": words, "level": level}


def figures(values):
    recorded = figures_of((key, value, "") for key, value in values.items())
    return {"kind": "figures", "working": True, "figures": recorded}


def grid(title, rows=2, columns=2):
    """Every figure differs: 100,000 + 100 × row + column."""
    values = [[100_000 + 100 * row + column for column in range(columns)] for row in range(rows)]
    table = pd.DataFrame(values, index=[f"Row {row}" for row in range(rows)])
    return tables.grid(title, table, "count", "$", "Corner", False)


def chapter(name, *cells, portfolio="", appendix=False):
    run = Run(name, portfolio)
    section = Section(name, name.title(), appendix=appendix)
    return Chapter(section, section.title, portfolio, (run,)), [(run, {"cells": list(cells)})]


def stitched(*chapters, of=None, folder=Path(), only=None):
    return stitch(of or review(), folder, chapters, "0123456789ab", only)


def chart(title, name, svg="<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 482 99'/>"):
    drawn = {"kind": "chart", "name": name, "title": title, "subtitle": "S", "svg": svg}
    return drawn | {"alt": "A chart", "notes": []}


def png(size=(30, 10)):
    content = io.BytesIO()
    Image.new("RGB", size, "#00ff00").save(content, "PNG")
    return content.getvalue()


def outline(blocks):
    """Each block by its words, or an exhibit by its title."""
    return [words_of(spans_in([block])).strip() or block.get("title", "") for block in blocks]
