"""Start a review from whatever is in a folder's `data/` or `records/`."""

from __future__ import annotations

import json
import re
from datetime import date
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from scheme_review.loading.checks.sign_off import UNNAMED
from scheme_review.records.starter import has_records
from scheme_review.review.description import FORMAT, PortfolioDescription
from scheme_review.yearly.contents import (
    USUAL_PORTFOLIO,
    Contents,
    StartingPortfolio,
    data_contents,
    records_contents,
)
from scheme_review.yearly.new_files import add_files, refuse_if_started

TEMPLATES = Path(__file__).parent / "templates"
COMMENTARY = {
    "key_findings": "what the reader should take from this review, and what to watch",
    "introduction": "the scope of the review, and any statement of compliance that you make",
    "experience": "why claim numbers and payments moved as they did",
    "liabilities": "why the estimate is what it is",
    "assumptions": "why the assumptions were chosen",
}


def init_review(folder: Path, valuation_date: date) -> list[str]:
    """Write a starting review.yml, basis and commentary. Returns the lines to print."""
    refuse_if_started(folder)
    find = records_contents if has_records(folder) else data_contents
    contents, templates = find(folder, valuation_date), {}
    if not contents.portfolios:
        contents, templates = _nothing_yet(contents), _empty_tables()
    written, kept = add_files(folder, templates | _starting_files(contents, valuation_date))
    return [
        f"Started a draft review at {valuation_date} in {folder}.",
        *(_described(key, portfolio) for key, portfolio in contents.portfolios.items()),
        *(f"  Wrote {name}" for name in written),
        *(f"  Kept your {name}" for name in kept),
        *(
            f"data/{name} looks cumulative. If it is, say so under files: in review.yml."
            for name in contents.cumulative
        ),
        *contents.messages,
        f"{contents.next_step} The report lists each placeholder until you set it.",
    ]


def _starting_files(contents: Contents, valuation_date: date) -> dict[str, bytes]:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["yaml"] = _yaml_text

    def filled(template: str, **values: object) -> bytes:
        return (
            environment.get_template(f"{template}.jinja")
            .render(contents=contents, **values)
            .encode()
        )

    scheme = "Made-up scheme" if contents.made_up else UNNAMED
    files = {"review.yml": filled("review.yml", format=FORMAT, scheme=scheme, day=valuation_date)}
    for key, portfolio in contents.portfolios.items():
        files[f"basis/{key}.yml"] = filled("portfolio.yml", portfolio=portfolio)
    files["basis/economic.csv"] = b"years_ahead,discount,inflation\n"
    if contents.has_wages and next(iter(contents.portfolios.values())).has_claims:
        files["basis/premium.yml"] = filled("premium.yml")
        if contents.has_classes:
            files["basis/classes.yml"] = filled("classes.yml")
    for section, subject in COMMENTARY.items():
        files[f"commentary/{section}.md"] = filled("commentary.md", subject=subject)
    return files


def _nothing_yet(contents: Contents) -> Contents:
    description = PortfolioDescription(name="Insurers", groups={"total": "All payments"})
    messages = (
        f"There are no triangles yet. Fill in the two in data/{USUAL_PORTFOLIO}/, with a row for "
        "each accident year and as many columns as you need.",
        "If you have no claim counts, or have several payment groups, put your files there, delete "
        f"review.yml and basis/{USUAL_PORTFOLIO}.yml, and run init again.",
    )
    portfolios = {USUAL_PORTFOLIO: StartingPortfolio(description, has_claims=True)}
    return Contents(portfolios, has_wages=contents.has_wages, messages=messages)


def _empty_tables() -> dict[str, bytes]:
    triangle = b"accident_year,0,1,2,3,4,5,6,7,8,9\n"
    return {
        f"data/{USUAL_PORTFOLIO}/payments_total.csv": triangle,
        f"data/{USUAL_PORTFOLIO}/claims_reported.csv": triangle,
        "data/wage_index.csv": b"year,payment_factor,case_estimate_factor\n",
        "data/exposure.csv": b"year,wages,premium\n",
    }


def _described(key: str, portfolio: StartingPortfolio) -> str:
    method = "payments per claim incurred" if portfolio.has_claims else "paid chain ladder"
    return f"  {key}: {', '.join(portfolio.description.groups)}, by {method}"


def _yaml_text(text: str) -> str:
    """Plain words stay as they are. Anything that YAML might read otherwise is quoted."""
    plain = re.fullmatch(r"(?!(?i:true|false|null)$)[A-Za-z][\w -]*", text, re.ASCII)
    return text if plain else json.dumps(text, ensure_ascii=False)
