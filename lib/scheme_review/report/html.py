"""The report and its workings as web pages, each one file that asks for nothing else."""

from __future__ import annotations

import re
from collections.abc import Callable
from html import escape
from keyword import kwlist
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from scheme_review.locations import TEMPLATES
from scheme_review.report.document import Block, Notebook, Part, Report, grouped, words_of
from scheme_review.report.formulas import mathml
from scheme_review.report.notebook_blocks import cell_blocks, numbered_cells
from scheme_review.report.pictures import data_address
from scheme_review.report.references import Targets

TAG = re.compile(r"<[^>]*(?:id=\"|href=\"#|url\(#)[^>]*>")
REFERENCE = re.compile(r"(\sid=\"|href=\"#|url\(#)")
CODE = re.compile(
    r"(?P<comment>#.*)"
    r"""|(?P<string>(?:\b[rf])?(?:"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'))"""
    rf"|(?P<keyword>\b(?:{'|'.join(kwlist)})\b)"
)


def write_report_html(report: Report, path: Path) -> None:
    _write(path, _environment().get_template("report.html.j2").render(report=report))


def write_workings(report: Report, path: Path) -> None:
    """Every cell of every notebook, with its code and all that it showed."""
    environment, export = _environment(), _exporter()
    macros: Any = environment.get_template("blocks.html.j2").make_module({"in_workings": True})
    targets = Targets(report.parts)

    def render(blocks: list[Block], part: Part) -> str:
        targets.cite(blocks, part)
        return str(macros.blocks(blocks))

    notebooks = {
        name: export(_for_export(name, notebook, part, render))
        for part in report.parts
        for name, notebook in part.notebooks.items()
    }
    template = environment.get_template("workings.html.j2")
    _write(path, template.render(report=report, notebooks=notebooks, in_workings=True))


def _write(path: Path, page: str) -> None:
    path.write_text(page, encoding="utf-8", newline="\n")


def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES, encoding="utf-8"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "font": lambda name: data_address((TEMPLATES / "fonts" / name).read_bytes(), "font/otf"),
        "picture": lambda svg: data_address(svg.encode(), "image/svg+xml"),
        "inline_svg": _inline_svg,
        "mathml": lambda latex, display: Markup(mathml(latex, display)),
        "own_font": lambda font: data_address(font.content, "font/otf"),
        "grouped": grouped,
        "words": words_of,
    }
    return environment


def _exporter() -> Callable[[Notebook], Markup]:
    # nbconvert is slow to import, and only the workings need it.
    from nbconvert.exporters.templateexporter import TemplateExporter
    from nbformat import from_dict

    exporter = TemplateExporter(
        template_file="cells.html.j2",
        extra_loaders=[FileSystemLoader(TEMPLATES, encoding="utf-8")],
        default_preprocessors=[],
        filters={"highlighted": _highlighted, "filter_data_type": lambda data: list(data)},
    )
    return lambda notebook: Markup(exporter.from_notebook_node(from_dict(notebook))[0])


def _for_export(
    name: str, notebook: Notebook, part: Part, render: Callable[[list[Block], Part], str]
) -> Notebook:
    """The notebook with all that each cell shows as one output, in our own safe HTML."""
    cells = []
    for number, (anchor, cell) in enumerate(numbered_cells(name, notebook), 1):
        blocks = [
            block | {"id": f"{anchor}-{place}"}
            for place, block in enumerate(cell_blocks(anchor, cell, part.own), 1)
        ]
        html = render(blocks, part)
        shown = {"output_type": "display_data", "data": {"text/html": html}}
        is_code = cell["cell_type"] == "code"
        cells.append(
            {
                "cell_type": "code" if is_code else "markdown",
                "metadata": {"anchor": anchor, "number": number},
                "source": "".join(cell["source"]) if is_code else html,
                "outputs": [shown] if is_code and blocks else [],
            }
        )
    return {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}


def _highlighted(code: str) -> str:
    """Pygments would take longer over this than the rest of the workings together."""
    return CODE.sub(
        lambda found: f'<span class="{found.lastgroup}">{found[0]}</span>', escape(code, False)
    )


def _inline_svg(svg: str, prefix: str) -> Markup:
    """A chart whose ids cannot clash with another's on the same page."""
    return Markup(TAG.sub(lambda tag: REFERENCE.sub(rf"\g<1>{prefix}-", tag[0]), svg))
