{# Turn every structure into one form, which is all that the later scripts know:
   a row for each claim, for each payment, and for each balance of each line of reserve. #}
{% from "macros.sql" import days, flag, repeats, with_copies with context %}
{% set descriptions = ["insurer", "policy_id", "class_code", "injury", "birth_date"] %}

{% for file in saved if saved[file] and file != "policies" %}
-- view {{ file }}_keyed
SELECT s.*, {{ "coalesce(a.claim_id, s.given_id)" if has_aliases else "s.given_id" }} AS claim_id,
    {{ "t.closed" if "status" in saved[file] else "CAST(NULL AS INT)" }} AS closed
    {%- if file in lists %}, d.day, d.since, d.until, d.list_year
    {%- elif file in dated_by %}, {{ dated_by[file] if dated_by[file] in saved[file] else valuation_date }} AS day,
    CAST(NULL AS DATE) AS since, CAST(NULL AS DATE) AS until{% endif %}
FROM {{ file }}_saved s
{% if has_aliases %}LEFT JOIN aliases a ON s.given_id = a.given_id{% endif %}
{% if "status" in saved[file] %}LEFT JOIN statuses t ON s.status = t.status{% endif %}
{% if file in lists %}LEFT JOIN {{ file }}_days d ON s.{{ dated_by[file] }} = d.given_day{% endif %}
{% endfor %}

{% if saved.loss_runs %}
{# What changed since each claim's row before. Most rows repeat a closed claim, and are dropped. #}
{% set typed = ", payment_type" if "payment_type" in saved.loss_runs else "" %}
{% set reserved = reserve_lines | map(attribute="sql") | join(" <> 0 OR ") ~ " <> 0" if reserve_lines else "false" %}
-- table loss_run_steps
WITH given AS (
    SELECT claim_id{{ typed }}, day, since, until, place,
        {{ "list_year" if "loss_runs" in lists else "CAST(NULL AS INT)" }} AS list_year,
        {% for line in paid_lines %}CAST({{ line.sql }} AS DECIMAL(18, 6)) AS to_date_{{ loop.index0 }}, {% endfor %}
        {% for line in reserve_lines %}CAST({{ line.sql }} AS DECIMAL(18, 6)) AS held_{{ loop.index0 }}, {% endfor %}
        hash({{ saved.loss_runs | join(", ") }}, rest) AS whole_row, {{ reserved }} AS has_reserve,
        coalesce({{ days("report_date", "since") }} > {{ days_to_be_listed }}, false) AS is_old,
        CASE
            WHEN first_finalised_date <= day AND day < reopened_date THEN true
            WHEN finalised_date > day THEN false
            WHEN closed IS NOT NULL THEN closed = 1
            WHEN reopened_date > finalised_date THEN day < reopened_date
            ELSE finalised_date IS NOT NULL
        END AS is_shut
    FROM loss_runs_keyed WHERE claim_id IS NOT NULL AND day IS NOT NULL
),
stepped AS (
    SELECT claim_id, {{ "payment_type, " if typed }}day, since, until, place, list_year, has_reserve, is_old, is_shut,
        {% for line in paid_lines -%}
        CAST(to_date_{{ loop.index0 }} - coalesce(lag(to_date_{{ loop.index0 }}) OVER runs, 0) AS DECIMAL(18, 6)) AS paid_{{ loop.index0 }},
        {% endfor %}
        {% for line in reserve_lines %}held_{{ loop.index0 }}, {% endfor %}
        lag(day) OVER runs AS previous_day, lead(day) OVER runs AS next_day,
        coalesce(whole_row = lag(whole_row) OVER runs AND day = lag(day) OVER runs, false) AS is_copy
    FROM given WINDOW runs AS (PARTITION BY claim_id{{ typed }} ORDER BY day, place)
)
SELECT * FROM stepped
{% if "loss_runs" in lists %}
WHERE previous_day IS NULL OR previous_day = day OR has_reserve OR NOT is_shut
    OR (day <= {{ valuation_date }} AND coalesce(next_day > {{ valuation_date }}, true))
    {% for line in paid_lines %}OR paid_{{ loop.index0 }} <> 0 {% endfor %}
{% endif %}

{% set paid = "(paid_" ~ range(paid_lines | length) | join(" + paid_") ~ ")" %}
-- total loss_run_doubts
SELECT sum({{ flag("is_copy") }}) AS copies,
    sum({{ flag("previous_day = day AND NOT is_copy") }}) AS conflicts,
    sum({{ flag("until <= %s AND coalesce(next_day > until, true) AND %s" % (
        valuation_date, "NOT is_shut" if closed_by == "loss_runs" else "has_reserve")) }}) AS lost,
    sum({{ flag("previous_day IS NULL AND is_old AND %s <> 0" % paid) }}) AS found,
    sum({{ flag("previous_day < day AND %s < 0" % paid) }}) AS falls,
    sum({{ flag("previous_day < day AND %s > 0" % paid) }}) AS rises
FROM loss_run_steps

{% macro line_of(name, column, lines) -%}
    SELECT s.*, {{ "coalesce(nullif(type_name, ''), payment_type)" if typed else "type_name" }} AS line_type,
        CASE type_place {% for line in lines %}WHEN {{ loop.index0 }} THEN {{ column }}_{{ loop.index0 }} {% endfor %}END AS amount
    FROM loss_run_steps s CROSS JOIN {{ name }}
{%- endmacro %}
-- view loss_run_payments
SELECT claim_id, day AS payment_date, line_type AS payment_type, amount,
    CAST(NULL AS DATE) AS period_start, CAST(NULL AS DATE) AS period_end
FROM ({{ line_of("paid_lines", "paid", paid_lines) }}) lines WHERE amount <> 0

{% if reserve_lines %}
-- view loss_run_reserves
SELECT claim_id, line_type AS payment_type, day, until, place, is_shut, amount
FROM ({{ line_of("reserve_lines", "held", reserve_lines) }}) lines
WHERE NOT is_copy{{ " AND amount <> 0" if "loss_runs" in lists }}
{% endif %}
{% endif %}

{# Payments. `is_duplicate` marks a row that equals another and is no reissue. #}
{% set same = saved.payments | join(", ") ~ ", rest" %}
{% set signed = "CAST(CASE WHEN is_subtracted THEN -amount ELSE amount END AS DECIMAL(18, 6))" %}
-- view payments_read
{% if saved.payments -%}
SELECT {% for column in payment_columns if column != "amount" %}k.{{ column }}, {% endfor %}rest, place,
{%- else -%}
SELECT claim_id, payment_date, k.payment_type, period_start, period_end,
{%- endif %}
    {{ signed if subtracts else "amount" }} AS amount
FROM {{ "payments_keyed" if saved.payments else "loss_run_payments" }} k
{% if subtracts %}LEFT JOIN payment_types t ON k.payment_type = t.payment_type{% endif %}

{% if subtracts or not saved.payments %}
-- total read_payments
SELECT payment_type, count(*) AS records, sum(amount) AS amount FROM payments_read GROUP BY 1
{% endif %}

{% if saved.payments %}
-- table payments_repeats
{{ repeats("payments", same) }}

{% if drop_duplicates %}
{# Each reversal allows one more copy. One that bears another payment's id belongs to that one. #}
-- table reissues
WITH nearby AS (
    SELECT claim_id, amount, coalesce(payment_id, '') AS id, count(*) AS records
    FROM payments_read SEMI JOIN (
        SELECT claim_id FROM payments_read SEMI JOIN payments_repeats ON hash({{ same }}) = repeated
    ) repeating USING (claim_id)
    WHERE amount <> 0 GROUP BY 1, 2, 3
),
reversals AS (
    SELECT r.claim_id, -r.amount AS amount, CASE WHEN p.id IS NOT NULL THEN r.id END AS id, r.records
    FROM nearby r
    LEFT JOIN nearby p ON p.claim_id = r.claim_id AND p.amount = -r.amount AND p.id = r.id
)
SELECT p.claim_id AS reissued_claim, p.amount AS reissued_amount, p.id AS reissued_id,
    sum(r.records) + {{ flag("p.amount > 0") }} AS most_copies
FROM nearby p JOIN reversals r
    ON p.claim_id = r.claim_id AND p.amount = r.amount AND coalesce(r.id, p.id) = p.id
WHERE p.records > 1 GROUP BY p.claim_id, p.amount, p.id
{% endif %}

-- view payments_numbered
SELECT claim_id, payment_date, payment_type, amount, period_start, period_end, place, copy_number,
    {{ "copy_number > coalesce(most_copies, 1)" if drop_duplicates else "false" }} AS is_duplicate
FROM ({{ with_copies("payments", same, "place") }}) n
{% if drop_duplicates -%}
LEFT JOIN reissues ON claim_id = reissued_claim AND amount = reissued_amount
    AND coalesce(payment_id, '') = reissued_id
{%- endif %}
{% else %}
-- view payments_numbered
SELECT *, 1 AS copy_number, false AS is_duplicate FROM payments_read
{% endif %}

{% if estimates_file %}
{# Reserves. A balance stands until its line has another, or else `until` the next list. #}
-- view reserves
{% if estimates_file == "payments" -%}
SELECT claim_id, line, payment_date AS day, CAST(NULL AS DATE) AS until, place, false AS is_shut, amount
FROM payments_numbered JOIN payment_types USING (payment_type)
WHERE left_out = {{ finding.reserve }} AND NOT is_duplicate
{%- elif estimates_file == "loss_runs" -%}
SELECT claim_id, line, day, until, place, is_shut, amount
FROM loss_run_reserves JOIN payment_types USING (payment_type)
{%- elif not has_lines -%}
SELECT claim_id, 0 AS line, day, until, place, false AS is_shut, case_estimate AS amount
FROM case_estimates_keyed
{%- else -%}
SELECT claim_id, line, day, until, place, false AS is_shut, {{ signed }} AS amount
FROM (SELECT *, case_estimate AS amount FROM case_estimates_keyed) given
JOIN payment_types USING (payment_type)
{%- endif %}
{% if payments_reduce_reserves %}
UNION ALL
SELECT claim_id, line, payment_date, NULL, 0, false, -amount
FROM payments_numbered JOIN payment_types USING (payment_type)
WHERE left_out = 0 AND NOT is_duplicate AND NOT is_subtracted
{% endif %}

{% if has_movements %}
-- table case_estimates_read
SELECT claim_id, line, day, CAST(NULL AS DATE) AS until, CAST(0 AS BIGINT) AS place, false AS is_shut,
    CAST(sum(moved) OVER (
        PARTITION BY claim_id, line, day IS NULL ORDER BY day ROWS UNBOUNDED PRECEDING
    ) AS DECIMAL(18, 6)) AS case_estimate
FROM (SELECT claim_id, line, day, sum(amount) AS moved FROM reserves GROUP BY 1, 2, 3) daily
{% else %}
-- view case_estimates_read
SELECT claim_id, line, day, until, place, is_shut, amount AS case_estimate FROM reserves
{% endif %}

{% if has_movements or subtracts or estimates_file != "case_estimates" %}
-- total read_case_estimates
SELECT count(*) AS records, sum(case_estimate) AS amount FROM case_estimates_read
{% endif %}
{% endif %}

{# Claims. A loss run's latest row describes its claim. Transactions may each give a part. #}
{% if claims_file == "claims" %}
-- view claims_given
SELECT * FROM claims_keyed
{% else %}
-- table claims_given
SELECT claim_id, min(accident_date) AS accident_date, max(accident_date) AS other_accident_date,
    {% for column in descriptions + ["finalised_date", "reopened_date", "first_finalised_date", "status_date"] -%}
    {{ "max(%s)" % column if column in saved[claims_file] else "CAST(NULL AS %s)" % ("DATE" if "date" in column else "STRING") }} AS {{ column }},
    {% endfor %}
{%- if claims_file == "loss_runs" -%}
    min(closed) AS closed,
    coalesce(min(report_date), greatest(min(accident_date), min(first_day))) AS report_date
FROM loss_runs_keyed JOIN (
    SELECT claim_id, coalesce(max(CASE WHEN day <= {{ valuation_date }} THEN day END), min(day)) AS day,
        {% if "loss_runs" in lists -%}
        CASE WHEN count(since) = count(*) THEN min(since) END
        {%- else %}min(day){% endif %} AS first_day
    FROM loss_run_steps GROUP BY claim_id
) latest USING (claim_id, day)
{%- else -%}
    (max(2 * (unix_date(payment_date) + 1000000) + closed)) % 2 AS closed,
    coalesce(min(report_date), min(payment_date)) AS report_date
FROM payments_keyed WHERE claim_id IS NOT NULL
{%- endif %}
GROUP BY claim_id

-- total read_claims
SELECT count(*) AS records, CAST(NULL AS DECIMAL(18, 6)) AS amount FROM claims_given
{% endif %}

{% if closed_by in lists %}
{# Lists say which claims were open at each year end, however often they closed and reopened. #}
-- table open_years
SELECT DISTINCT claim_id, list_year AS year
FROM {{ "loss_run_steps" if closed_by == "loss_runs" else "case_estimates_keyed" }}
WHERE list_year IS NOT NULL{{ " AND NOT is_shut" if closed_by == "loss_runs" }}
{% elif has_status %}
{# A status has no date, so it is taken to have changed just after the last sign of life. #}
-- table last_activity
SELECT claim_id, max(day) AS last_day, max(day_after) AS day_after
FROM (
    SELECT claim_id, payment_date AS day, payment_date AS day_after FROM payments_read
    {% if estimates_file %}
    UNION ALL
    SELECT claim_id, day, CASE WHEN case_estimate <> 0 THEN date_add(day, 1) ELSE day END
    FROM case_estimates_read{{ " WHERE false" if not has_estimate_dates }}
    {% endif %}
) activity
GROUP BY claim_id
{% endif %}

-- view claims_read
SELECT c.claim_id, accident_date, report_date, {{ descriptions | join(", ") }},
{%- if closed_by in lists %}
    CASE WHEN o.claim_id IS NULL
        {%- if closed_by == "case_estimates" %} AND report_date <= {{ last_list }}
        {%- if not has_later_lists %} AND coalesce(closed, 1) = 1{% endif %}{% endif %}
        THEN {{ valuation_date }} END AS finalised_date,
    CAST(NULL AS DATE) AS reopened_date, CAST(NULL AS DATE) AS first_finalised_date
FROM claims_given c
LEFT JOIN (SELECT claim_id FROM open_years WHERE year = {{ year }}) o ON c.claim_id = o.claim_id
{% elif has_status %}
    {%- set changed = "coalesce(status_date, greatest(report_date, least(day_after, greatest(last_day, %s))))" % valuation_date %}
    coalesce(finalised_date, CASE WHEN closed = 1 THEN {{ changed }} END) AS finalised_date,
    coalesce(reopened_date, CASE WHEN closed = 0 AND finalised_date IS NOT NULL
        THEN greatest(date_add(finalised_date, 1), {{ changed }}) END) AS reopened_date,
    first_finalised_date
FROM claims_given c LEFT JOIN last_activity a ON c.claim_id = a.claim_id
{% else %}
    finalised_date, reopened_date, first_finalised_date
FROM claims_given c
{% endif %}

{% if saved.policies %}
-- view policies_read
SELECT * FROM policies_saved
{% endif %}
