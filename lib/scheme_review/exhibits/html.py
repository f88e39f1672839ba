"""An exhibit as HTML for the notebook that made it."""

from __future__ import annotations

from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from scheme_review.exhibits.exhibit import CITATION, Exhibit
from scheme_review.locations import TEMPLATES


@cache
def _template() -> Template:
    loader = FileSystemLoader(TEMPLATES, encoding="utf-8")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    return environment.get_template("notebook_exhibit.html.j2")


def notebook_html(exhibit: Exhibit) -> str:
    """Exhibits have no numbers until they are in a report, so citations are left out."""
    return CITATION.sub("", _template().render(exhibit=exhibit))
