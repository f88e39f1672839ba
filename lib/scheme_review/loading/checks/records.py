"""What `aggregate` found wrong with the claim records, which a build never opens."""

from __future__ import annotations

from scheme_review.review.problems import Problem
from scheme_review.review.review import Review


def record_warnings(review: Review) -> list[Problem]:
    table = review.tables.get("data/record_warnings")
    if table is None:
        return []
    rows = table.reindex(columns=["file", "portfolio", "warning"], fill_value="")
    return [Problem(*row) for row in rows.itertuples(index=False)]
