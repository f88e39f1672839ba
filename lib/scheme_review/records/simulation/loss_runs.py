"""The made-up scheme as a self-insurer has it: a loss run at each year end, and its wages."""

from __future__ import annotations

from datetime import date

from scheme_review.records.simulation.scheme import PAYMENT_TYPES

WAGES = (
    "SELECT start_date, end_date, CAST(sum(wages) AS BIGINT) AS wages FROM policies "
    "GROUP BY ALL ORDER BY ALL"
)


def loss_run(day: date) -> str:
    """A query, on the scheme's claims, payments and case estimates, for the loss run at `day`."""
    paid = ", ".join(
        f"CAST(coalesce(sum(amount) FILTER (payment_type = '{name}'), 0) AS DECIMAL(18, 2)) "
        f"AS paid_{name}"
        for name in PAYMENT_TYPES
    )
    then = f"DATE '{day}'"
    return f"""
        WITH reported AS (
            SELECT *, coalesce(
                finalised_date <= {then}
                OR (first_finalised_date <= {then} AND {then} < reopened_date),
                false
            ) AS is_closed
            FROM claims WHERE report_date <= {then}
        ),
        paid AS (
            SELECT claim_id, {paid}
            FROM reported LEFT JOIN (FROM payments WHERE payment_date <= {then}) USING (claim_id)
            GROUP BY claim_id
        ),
        held AS (
            SELECT claim_id, arg_max(case_estimate, estimate_date) AS latest
            FROM case_estimates WHERE estimate_date <= {then} GROUP BY claim_id
        )
        SELECT claim_id, {then} AS valuation_date, accident_date, report_date,
            CASE WHEN is_closed THEN 'Closed' ELSE 'Open' END AS status, injury,
            paid.* EXCLUDE (claim_id), CASE WHEN is_closed THEN 0 ELSE latest END AS reserve
        FROM reported JOIN paid USING (claim_id) LEFT JOIN held USING (claim_id)
        ORDER BY claim_id
    """
