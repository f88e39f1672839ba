{# Give each record one finding: below 0 it is left out, and above 0 it is used and noted. #}
{% from "macros.sql" import flag, is_open, over_years, quarter_of, repeats, week_of, with_copies, year_of with context %}
{% set never = 99999 %}
{% macro long_before(day) %}{{ over_years(day, "accident_date", longest_before_accident) }}{% endmacro %}

-- table claims_repeats
{{ repeats("claims", "claim_id") }}

{# `claim` is a number that stands for the id, as numbers are quicker to group and sort. #}
-- table claims
WITH numbered AS (
    {{ with_copies("claims", "claim_id", has.claims | join(" NULLS LAST, ") ~ " NULLS LAST") }}
),
dated AS (
    SELECT *,
        {{ year_of("accident_date") }} AS accident_year,
        CASE WHEN reopened_date > finalised_date THEN finalised_date
             WHEN reopened_date IS NOT NULL THEN first_finalised_date END AS first_closed,
        CASE WHEN reopened_date > finalised_date THEN NULL ELSE finalised_date END AS closed
    FROM numbered
)
SELECT monotonically_increasing_id() AS claim, claim_id, copy_number, portfolio, c.insurer,
    {% if class_by_policy %}policy_id, {% endif %}class_code, injury, birth_date, accident_date, accident_year,
    {{ quarter_of("accident_date") }} AS accident_quarter,
    greatest(report_date, accident_date) AS report_date,
    greatest({{ year_of("report_date") }}, accident_year) AS report_year,
    coalesce({{ year_of("first_closed") }}, {{ never }}) AS first_closed_year,
    coalesce({{ year_of("reopened_date") }}, {{ never }}) AS reopened_year,
    coalesce({{ year_of("closed") }}, {{ never }}) AS closed_year,
    claim_id IS NOT NULL AND accident_date IS NOT NULL AND report_date IS NOT NULL
        AND accident_year >= {{ first_accident_year }} AS usable,
    CASE
        WHEN claim_id IS NULL THEN {{ finding.blank }}
        WHEN copy_number > 1 THEN {{ finding.duplicate }}
        WHEN accident_date IS NULL OR report_date IS NULL THEN {{ finding.blank }}
        WHEN greatest(accident_date, report_date) > {{ valuation_date }} THEN {{ finding.late }}
        WHEN accident_year < {{ first_accident_year }} THEN {{ finding.early }}
        WHEN {{ long_before("least(report_date, closed, first_closed)") }}
            THEN {{ finding.placeholder }}
        WHEN report_date < accident_date OR least(closed, first_closed, reopened_date) < report_date
            OR first_closed > reopened_date THEN {{ finding.out_of_order }}
        ELSE 0
    END AS finding
FROM dated c JOIN portfolios p ON coalesce(c.insurer, '') = p.insurer

{# One id with two accident dates may be two claims. #}
-- total shared_ids
SELECT count(*) AS ids, sum(of_two_insurers) AS of_two_insurers FROM (
    {% if claims_file == "claims" -%}
    SELECT {{ flag("min(insurer) <> max(insurer)") }} AS of_two_insurers
    FROM claims SEMI JOIN claims_repeats ON hash(claim_id) = repeated
    GROUP BY claim_id HAVING min(accident_date) <> max(accident_date)
    {%- else -%}
    SELECT 0 AS of_two_insurers FROM claims_given WHERE accident_date <> other_accident_date
    {%- endif %}
) shared

{# The largest table, so it is kept narrow. A payment before its accident counts from then. #}
-- table payments
WITH checked AS (
    SELECT p.claim_id, claim, portfolio, accident_quarter, payment_date, amount, type_number,
        accident_date, period_start, period_end,
        CASE
            WHEN left_out <> 0 AND NOT is_duplicate THEN left_out
            WHEN p.claim_id IS NULL OR payment_date IS NULL OR type_number IS NULL OR amount IS NULL
                THEN {{ finding.blank }}
            WHEN is_duplicate THEN {{ finding.duplicate }}
            WHEN claim IS NULL THEN {{ finding.no_claim }}
            WHEN payment_date > {{ valuation_date }} OR accident_quarter > {{ 4 * year + 3 }}
                THEN {{ finding.late }}
            WHEN accident_quarter < {{ 4 * first_accident_year }} THEN {{ finding.early }}
            WHEN NOT usable THEN {{ finding.claim_left_out }}
            {% if payments_from -%}
            WHEN greatest(payment_date, accident_date) < {{ payments_from }} THEN {{ finding.early }}
            {%- endif %}
            WHEN p.copy_number > 1 THEN {{ finding.reissued if drop_duplicates else finding.duplicate_kept }}
            WHEN {{ long_before("payment_date") }} OR {{ long_before("period_start") }}
                OR {{ over_years("payment_date", "period_end", longest_period) }}
                THEN {{ finding.placeholder }}
            WHEN payment_date < report_date OR period_end < period_start
                THEN {{ finding.out_of_order }}
            ELSE 0
        END AS finding
    FROM payments_numbered p
    LEFT JOIN payment_types t ON p.payment_type = t.payment_type
    LEFT JOIN (SELECT * FROM claims WHERE copy_number = 1) c ON p.claim_id = c.claim_id
)
SELECT claim, accident_quarter, payment_date, amount, period_end,
    {% if has_periods -%}
    {{ week_of("least(coalesce(period_start, payment_date), period_end)") }} AS first_week,
    {{ week_of("greatest(period_start, coalesce(period_end, period_start, payment_date))") }} AS last_week,
    {% endif -%}
    greatest({{ quarter_of("payment_date") }}, accident_quarter) AS quarter,
    CAST(portfolio AS SMALLINT) AS portfolio, CAST(type_number AS SMALLINT) AS type_number,
    CAST(finding AS TINYINT) AS finding, CASE WHEN finding <> 0 THEN claim_id END AS claim_id
FROM checked

-- view used_payments
SELECT *, CAST(floor(accident_quarter / 4e0) AS INT) AS accident_year,
    CAST(floor(quarter / 4e0) AS INT) AS year
FROM payments WHERE finding >= 0

{% if has.case_estimates %}
{# An estimate stands from its own year until `next_year`, when another replaces it. #}
-- table case_estimates
WITH matched AS (
    SELECT e.claim_id, claim, case_estimate, place, portfolio, accident_year, report_year,
        first_closed_year, reopened_year, closed_year, day, line, until, is_shut,
        CASE
            WHEN line < 0 THEN {{ finding.type_left_out }}
            WHEN e.claim_id IS NULL OR day IS NULL OR case_estimate IS NULL THEN {{ finding.blank }}
            WHEN claim IS NULL THEN {{ finding.no_claim }}
            WHEN greatest(day, report_date) > {{ valuation_date }} THEN {{ finding.late }}
            WHEN accident_year < {{ first_accident_year }} THEN {{ finding.early }}
            WHEN NOT usable THEN {{ finding.claim_left_out }}
            WHEN {{ long_before("day") }} THEN {{ finding.placeholder }}
            WHEN day < report_date THEN {{ finding.out_of_order }}
            ELSE 0
        END AS finding
    FROM case_estimates_read e
    LEFT JOIN (SELECT * FROM claims WHERE copy_number = 1) c ON e.claim_id = c.claim_id
),
ordered AS (
    SELECT *, {% if estimates_file == "loss_runs" and estimates_file in lists %}until{% else %}least(until, lead(day) OVER (
        PARTITION BY CASE WHEN finding < 0 THEN -1 - place ELSE claim END{{ ", line" if has_lines }}
        ORDER BY day, place
    )){% endif %} AS next_day
    FROM matched
)
SELECT claim_id, claim, line, day AS estimate_date, case_estimate, portfolio, accident_year,
    report_year, first_closed_year, reopened_year,
    CASE WHEN is_shut THEN {{ year_of("day") }} ELSE closed_year END AS closed_year,
    {{ year_of("day") }} AS year,
    coalesce({{ year_of("next_day") }}, {{ never }}) AS next_year,
    CASE
        WHEN finding < 0 THEN finding
        WHEN next_day = day THEN {{ finding.replaced }}
        WHEN case_estimate <> 0 AND (is_shut OR next_day IS NULL AND NOT {{ is_open(year) }})
            THEN {{ finding.closed }}
        ELSE finding
    END AS finding
FROM ordered
{% endif %}

{% if has.policies %}
{% set policy = has.policies | join(", ") ~ ", rest" %}
-- table policies_repeats
{{ repeats("policies", policy) }}

-- table policies
WITH numbered AS (
    {{ with_copies("policies", policy, "start_date") }}
)
SELECT policy_id, class_code, class_name, division, start_date, end_date, wages, premium,
    coalesce(portfolio, 0) AS portfolio,
    CASE
        WHEN start_date IS NULL OR end_date IS NULL OR wages IS NULL THEN {{ finding.blank }}
        WHEN copy_number > 1 AND policy_id IS NOT NULL THEN {{ finding.duplicate }}
        WHEN end_date < start_date THEN {{ finding.ends_first }}
        WHEN start_date > {{ valuation_date }} THEN {{ finding.late }}
        WHEN {{ over_years("start_date", "end_date", longest_policy) }} THEN {{ finding.placeholder }}
        WHEN copy_number > 1 THEN {{ finding.duplicate_kept }}
        {% if "premium" in has.policies %}WHEN premium IS NULL THEN {{ finding.no_premium }}{% endif %}
        {% if has_classes %}WHEN class_code IS NULL THEN {{ finding.no_class }}{% endif %}
        ELSE 0
    END AS finding
FROM numbered n
LEFT JOIN portfolios p ON {{ "coalesce(n.insurer, '')" if "insurer" in has.policies else "NULL" }} = p.insurer
{% endif %}

{% for file, amount in control_amounts.items() if has[file] %}
-- total findings_{{ file }}
SELECT finding, count(*) AS records, sum({{ amount }}) AS amount, sum(abs({{ amount }})) AS size
FROM {{ file }} GROUP BY finding
{% endfor %}

{% if has_aliases %}
{% for file in saved if saved[file] and file != "policies" %}
-- total matched_{{ file }}
SELECT count(*) AS records FROM {{ file }}_saved SEMI JOIN aliases USING (given_id)
{% endfor %}

-- total lookalike_ids
SELECT count(*) AS ids FROM (
    SELECT form FROM spellings GROUP BY form HAVING min(claim_id) <> max(claim_id)
) alike
{% endif %}
