"""Start a review from whatever is in a folder's `data/` or `records/`."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from scheme_review.loading.checks.sign_off import UNNAMED
from scheme_review.loading.survey.folder import USUAL_PORTFOLIO
from scheme_review.records.starter import has_records
from scheme_review.report.frame import starting_commentary
from scheme_review.review.description import FORMAT, PortfolioDescription
from scheme_review.yearly.contents import (
    Contents,
    StartingPortfolio,
    data_contents,
    records_contents,
)
from scheme_review.yearly.entries import yaml_text
from scheme_review.yearly.new_files import add_files, refuse_if_started

TEMPLATES = Path(__file__).parent / "templates"


def init_review(folder: Path, valuation_date: date) -> list[str]:
    """Write a starting review.yml, basis and commentary. Returns the lines to print."""
    refuse_if_started(folder)
    find = records_contents if has_records(folder) else data_contents
    contents, templates = find(folder, valuation_date), {}
    if not contents.portfolios:
        contents, templates = _nothing_yet(contents), _empty_tables()
    written, kept = add_files(folder, templates | _starting_files(contents, valuation_date))
    commentary = [name for name in written if name.startswith("commentary/")]
    return [
        f"Started a draft review at {valuation_date} in {folder}.",
        *(_described(key, portfolio) for key, portfolio in contents.portfolios.items()),
        *(f"  Wrote {name}" for name in written if name not in commentary),
        *(["  Wrote prompts for your own words in commentary/"] if commentary else []),
        *(f"  Kept your {name}" for name in kept),
        *contents.messages,
        f"{contents.next_step} The report lists each placeholder until you set it.",
    ]


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["yaml"] = yaml_text
    return environment


def _starting_files(contents: Contents, valuation_date: date) -> dict[str, bytes]:
    def filled(template: str, **values: object) -> bytes:
        found = _templates().get_template(f"{template}.jinja")
        return found.render(contents=contents, **values).encode()

    scheme = "Made-up scheme" if contents.made_up else UNNAMED
    files = {"review.yml": filled("review.yml", format=FORMAT, scheme=scheme, day=valuation_date)}
    for key, portfolio in contents.portfolios.items():
        files[f"basis/{key}.yml"] = filled("portfolio.yml", portfolio=portfolio)
    rates = "inflation" if contents.yield_curve else "discount,inflation"
    if not contents.has_economic:
        files["basis/economic.csv"] = f"years_ahead,{rates}\n".encode()
    if contents.has_wages and next(iter(contents.portfolios.values())).has_claims:
        files["basis/premium.yml"] = filled("premium.yml")
        if contents.has_classes:
            files["basis/classes.yml"] = filled("classes.yml")
    return files | {name: text.encode() for name, text in starting_commentary().items()}


def _nothing_yet(contents: Contents) -> Contents:
    description = PortfolioDescription(name="Insurers", groups={"total": "All payments"})
    messages = (
        f"There are no triangles yet. Fill in the two in data/{USUAL_PORTFOLIO}/, with a row for "
        "each accident year and as many columns as you need.",
        "Or put the files that you have in data/, under any names, delete those two templates, "
        f"review.yml and basis/{USUAL_PORTFOLIO}.yml, and run init again.",
    )
    portfolios = {USUAL_PORTFOLIO: StartingPortfolio(description, has_claims=True)}
    return replace(contents, portfolios=portfolios, messages=(*contents.messages, *messages))


def _empty_tables() -> dict[str, bytes]:
    triangle = b"accident_year,0,1,2,3,4,5,6,7,8,9\n"
    return {
        f"data/{USUAL_PORTFOLIO}/payments_total.csv": triangle,
        f"data/{USUAL_PORTFOLIO}/claims_reported.csv": triangle,
        "data/wage_index.csv": b"year,index\n",
        "data/exposure.csv": b"year,wages,premium\n",
    }


def _described(key: str, portfolio: StartingPortfolio) -> str:
    return f"  Portfolio {key}, with the payment groups: {', '.join(portfolio.description.groups)}"
