"""The sections of a report, what each needs, and the notebook runs that make it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from scheme_review.analysis.comparison import compared_groups
from scheme_review.analysis.movement.reconciliation import opening_estimate, reconcile_held
from scheme_review.findings.purpose import is_small, purpose
from scheme_review.pricing.history import has_hindsight
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.review import Review


@dataclass(frozen=True)
class Run:
    """One run of a notebook. `item` is a payment group or a kind of claim."""

    notebook: str
    portfolio: str = ""
    item: str = ""
    model: str = ""

    @property
    def name(self) -> str:
        return "-".join(filter(None, (self.notebook, self.portfolio, self.item, self.model)))


@dataclass(frozen=True)
class Section:
    """`has` says whether a review has the data, and `needs` names the file that would bring it in.

    A section with nothing in `needs` is not listed as left out. One that is `each_portfolio`
    is repeated for every portfolio with triangles; for any other, `has` gets the first.
    """

    name: str
    title: str
    has: Callable[[Review, Portfolio], object] = lambda review, portfolio: portfolio.groups
    needs: str = ""
    each_portfolio: bool = False
    appendix: bool = False


@dataclass(frozen=True)
class Chapter:
    """A section as it appears in one report."""

    section: Section
    title: str
    portfolio: str
    runs: tuple[Run, ...]


def _premium(review: Review) -> PremiumBasis:
    return review.basis(PremiumBasis) or PremiumBasis()


def _has_expected(review: Review, portfolio: Portfolio) -> bool:
    known = any(key.startswith(f"{portfolio.key}.expected.") for key in review.prior.figures)
    return known or bool(portfolio.basis.half_year)


def _has_movement(review: Review, portfolio: Portfolio) -> bool:
    reconciles = (
        len(opening_estimate(portfolio, review.prior)) or reconcile_held(portfolio) is not None
    )
    return bool(reconciles) or _has_expected(review, portfolio)


def _has_records(portfolio: Portfolio, but: str) -> bool:
    return any(name.startswith("claimants/") and name != but for name in portfolio.tables)


SECTIONS = (
    Section("summary", "Overview summary", lambda review, portfolio: True),
    Section("key_findings", "Key findings"),
    Section("introduction", "About this report", lambda review, portfolio: True),
    Section("small_portfolio", "In brief", is_small, each_portfolio=True),
    Section("experience", "Claims experience", each_portfolio=True),
    Section(
        "claimants",
        "Claimants",
        lambda review, portfolio: _has_records(portfolio, but="claimants/continuance"),
        "records of enough claims in records/, then aggregate",
        each_portfolio=True,
    ),
    Section("liabilities", "Outstanding claims", each_portfolio=True),
    Section(
        "models_compared",
        "The models compared",
        lambda review, portfolio: compared_groups(portfolio),
        each_portfolio=True,
    ),
    Section(
        "movement",
        "The year against expected",
        _has_movement,
        "prior/results.csv",
        each_portfolio=True,
    ),
    Section(
        "accounts",
        "Accounts and funding",
        lambda review, portfolio: portfolio.basis.provision,
        each_portfolio=True,
    ),
    Section(
        "changes",
        "Changes since last year",
        lambda review, portfolio: review.last_year and portfolio.groups,
        "prior/review/, which roll-forward writes",
    ),
    Section(
        "hindsight",
        "Premium in hindsight",
        lambda review, portfolio: has_hindsight(review),
        "data/exposure.csv and data/interest_rates.csv",
    ),
    Section(
        "premium",
        "Premium for the coming year",
        lambda review, portfolio: portfolio.groups and "premium" in review.bases,
        "basis/premium.yml",
    ),
    Section(
        "class_rates",
        "Rates by industry class",
        lambda review, portfolio: "classes" in review.bases,
        "data/classes.csv and basis/classes.yml",
    ),
    Section(
        "performance",
        "Insurers' results",
        lambda review, portfolio: _premium(review).profit,
        "profit: in basis/premium.yml",
    ),
    Section("assumptions", "Assumptions"),
    Section(
        "uncertainty",
        "Uncertainty",
        lambda review, portfolio: portfolio.basis.sensitivities or portfolio.basis.risk_margin,
        "sensitivities: or a risk margin in basis/{portfolio}.yml",
        each_portfolio=True,
    ),
    Section("second_opinion", "Second opinion", each_portfolio=True),
    Section("data", "Data and its checks", appendix=True),
    Section("triangles", "Triangles", each_portfolio=True, appendix=True),
    Section("valuation", "Valuation", each_portfolio=True, appendix=True),
    Section(
        "continuance",
        "Continuance model",
        lambda review, portfolio: "claimants/continuance" in portfolio.tables,
        each_portfolio=True,
        appendix=True,
    ),
    Section(
        "expected", "Actual against expected", _has_expected, each_portfolio=True, appendix=True
    ),
    Section("statistics", "Statistics", each_portfolio=True, appendix=True),
    Section("judgements", "Register of judgements", appendix=True),
    Section(
        "class_schedule",
        "Schedule of class rates",
        lambda review, portfolio: "classes" in review.bases,
        appendix=True,
    ),
    Section(
        "supplementary",
        "Supplementary tables",
        lambda review, portfolio: review.description.extra_tables,
        appendix=True,
    ),
    Section("methods", "Methods", appendix=True),
    Section("glossary", "Glossary", lambda review, portfolio: True, appendix=True),
)

# Format 1 let an analyst's own section have these names, so one that does takes the place of ours.
REPLACEABLE = {"accounts", "models_compared", "small_portfolio"}

_OPENING = ("summary", "key_findings", "introduction")
_PROVISION = ("liabilities", "models_compared", "movement", "accounts", "small_portfolio")
_RATE = ("premium", "class_rates", "hindsight", "performance")
_EXPERIENCE = ("experience", "claimants")

# The sections that come first for each purpose. The rest follow as they are listed above.
LEADING = {
    "provision": (*_OPENING, *_PROVISION, *_EXPERIENCE),
    "rate": (*_OPENING, *_RATE, *_EXPERIENCE, *_PROVISION),
    "both": (*_OPENING, *_PROVISION, *_RATE, *_EXPERIENCE),
}


def chosen_sections(review: Review) -> list[Section]:
    """Those that `review.yml` lists. By default all, with the summary only if nothing is valued."""
    description, by_name = review.description, {section.name: section for section in SECTIONS}
    names = description.sections
    if names is None:
        every = dict.fromkeys([*LEADING[purpose(review)], *by_name])
        names = tuple(name for name in every if name != "summary" or not review.insured.groups)
    dropped = {*description.without_sections, *REPLACEABLE.intersection(description.own_sections)}
    return [by_name[name] for name in names if name not in dropped]


def chapters(review: Review) -> list[Chapter]:
    """The report's chapters in order: the main body, then the appendices.

    A small portfolio has one short chapter in the main body, and its others are appendices.
    """
    found, sections = [], chosen_sections(review)
    in_brief = any(section.name == "small_portfolio" for section in sections)
    for section in sections:
        for portfolio in _portfolios(review, section):
            if section.has(review, portfolio):
                key = portfolio.key if section.each_portfolio else ""
                runs = (
                    _valuation_runs(portfolio)
                    if section.name == "valuation"
                    else [Run(section.name, key)]
                )
                detail = (
                    in_brief and section.name != "small_portfolio" and is_small(review, portfolio)
                )
                placed = replace(section, appendix=True) if detail else section
                found.append(Chapter(placed, _title(review, section, portfolio), key, tuple(runs)))
    return sorted(found, key=lambda chapter: _place(review, chapter))


def _place(review: Review, chapter: Chapter) -> int:
    """The main body, the first appendices, those of small portfolios, and the closing ones."""
    if not chapter.section.appendix:
        return 0
    if chapter.section.name in ("methods", "glossary") and review.description.sections is None:
        return 3
    return 2 if chapter.portfolio and is_small(review, review.portfolios[chapter.portfolio]) else 1


def left_out(review: Review) -> dict[str, str]:
    """The title of each section whose data is absent, and what would bring it in."""
    return {
        _title(review, section, portfolio): section.needs.format(portfolio=portfolio.key)
        for section in chosen_sections(review)
        for portfolio in _portfolios(review, section)
        if section.needs and not section.has(review, portfolio)
    }


def _portfolios(review: Review, section: Section) -> list[Portfolio]:
    return review.valued if section.each_portfolio else [review.insured]


def _title(review: Review, section: Section, portfolio: Portfolio) -> str:
    if section.name == "small_portfolio":
        return portfolio.name
    named = section.each_portfolio and len(review.valued) > 1
    return f"{section.title}: {portfolio.name}" if named else section.title


def _valuation_runs(portfolio: Portfolio) -> Iterator[Run]:
    key = portfolio.key
    for kind in portfolio.basis.claims:
        yield Run("claim_numbers", key, kind)
    if portfolio.basis.finalisation:
        yield Run("finalisation", key)
    for group in portfolio.groups:
        for name, model in portfolio.basis.groups[group].models.items():
            yield Run(model.notebook, key, group, name)
        yield Run("blend", key, group)
    yield Run("cash_flows", key)
