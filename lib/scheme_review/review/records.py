"""The tables that only claim records can give."""

from __future__ import annotations

from scheme_review.review.layout import Layout

RECORD_SCHEME_TABLES: dict[str, Layout] = {}
RECORD_PORTFOLIO_TABLES: dict[str, Layout] = {}
