"""One portfolio's triangles, tables and basis, read from its folder."""

from __future__ import annotations

from functools import partial

import pandas as pd

from scheme_review.loading.cells.headers import triangle_header
from scheme_review.loading.derived.balances import Derivation, balance_of, derivations
from scheme_review.loading.economy import ECONOMIC, NO_ECONOMY
from scheme_review.loading.names import triangle_kinds
from scheme_review.loading.reader import Folder
from scheme_review.loading.tables.triangles import read_triangle
from scheme_review.review.basis import PortfolioBasis
from scheme_review.review.description import PortfolioDescription
from scheme_review.review.layouts import PORTFOLIO_TABLES
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.problems import Problem
from scheme_review.review.triangle import Triangle
from scheme_review.review.years import TOTAL
from scheme_review.valuation.models import basis_class


def read_portfolio(
    folder: Folder, key: str, description: PortfolioDescription, scheme: dict[str, pd.DataFrame]
) -> Portfolio:
    tables = folder.tables(PORTFOLIO_TABLES, f"data/{key}/")
    if "held" in tables and TOTAL in tables["held"].index:
        _held_total(folder, key, tables)
    if key == next(iter(folder.description.portfolios)):
        _share_exposure(folder, key, tables, scheme)
    triangles = _triangles(folder, key, description)
    paid = [t.part_years for name, t in triangles.items() if name.startswith("payments_")]
    part_years = set.intersection(*map(set, paid or [()])) | set(description.part_years)
    return Portfolio(
        key,
        description,
        folder.description.year,
        triangles,
        tables,
        folder.basis(key, basis_class()) or PortfolioBasis(groups={}),
        _wage_index(folder, tables.get("wage_index", scheme.get("data/wage_index")), triangles),
        scheme.get(ECONOMIC, NO_ECONOMY),
        tuple(sorted(part_years)),
    )


def _share_exposure(
    folder: Folder, key: str, tables: dict[str, pd.DataFrame], scheme: dict[str, pd.DataFrame]
) -> None:
    """The scheme's exposure is the first portfolio's, and either stands in for the other."""
    if "basis/exposure_development" in scheme:
        tables["exposure_development"] = scheme["basis/exposure_development"]
    if "exposure" in tables:
        scheme.setdefault("data/exposure", tables["exposure"])
    elif "data/exposure" in scheme:
        tables["exposure"] = scheme["data/exposure"]
    elif "data/exposure" in folder.faulty:
        folder.faulty.add(f"data/{key}")


def _held_total(folder: Folder, key: str, tables: dict[str, pd.DataFrame]) -> None:
    """A lone total in `held` is the valuation year's estimate in `held_totals`."""
    given = tables.pop("held")[["estimate"]].set_axis([folder.description.year])
    totals = tables["held_totals"] = tables.get("held_totals", given).combine_first(given)
    stated, total = totals["estimate"][given.index[0]], given["estimate"].iloc[0]
    if stated != total:
        message = f"Its total differs from the {stated:,.0f} in held_totals, which is used."
        folder.findings.warn(folder.shown(f"data/{key}/held"), "", message)


def _wage_index(
    folder: Folder, table: pd.DataFrame | None, triangles: dict[str, Triangle]
) -> pd.DataFrame | None:
    """Format 1 reviews were built with earnings for only some years, and nothing indexed."""
    if table is None or "payment_factor" not in table:
        return None
    money = (triangle for name, triangle in triangles.items() if not name.startswith("claims_"))
    if folder.description.format == 1 and "index" in table:
        first = min(
            (triangle.annual().cells.index[0] for triangle in money), default=table.index[0]
        )
        if table["payment_factor"].reindex(range(first, folder.description.year + 1)).isna().any():
            message = f"Its levels do not cover every year from {first}, so nothing is indexed."
            folder.findings.warn(folder.shown("data/wage_index"), "", message)
            return None
    return table


def _triangles(folder: Folder, key: str, description: PortfolioDescription) -> dict[str, Triangle]:
    triangles = {}
    for name, kind in triangle_kinds(description).items():
        reader = partial(read_triangle, name=name, kind=kind, description=folder.description)
        if triangle := folder.read(f"data/{key}/{name}", triangle_header, reader):
            triangles[name] = triangle
    for step in derivations(description):
        if f"data/{key}/{step.source}" in folder.saved:
            _derive(folder, f"data/{key}", step, triangles)
    return triangles


def _derive(folder: Folder, data: str, step: Derivation, triangles: dict[str, Triangle]) -> None:
    """Put a balance in place of the triangle that it comes from."""
    source, balance = f"{data}/{step.source}", f"{data}/{step.balance}"
    if data not in folder.faulty and step.source in triangles:
        derived, message = balance_of(step, triangles, folder.description.year)
        problems = [Problem(folder.shown(source), "", message)] if message else []
        if derived:
            triangles[step.balance], folder.saved[balance] = derived, folder.saved[source]
        if step.balance in triangles:
            folder.findings.warnings += problems
        else:
            folder.refuse(problems)
            folder.faulty |= {data} if folder.description.format > 1 else set()
    if data in folder.faulty:
        folder.faulty.add(balance)
    triangles.pop(step.source, None)
