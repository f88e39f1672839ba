{# The totals that come back from the engine. None has a claim's or a policy's id. #}
{% from "macros.sql" import band, days, flag, is_open with context %}

-- total payments
SELECT portfolio, accident_year, year, type_number, sum(amount) AS amount, count(*) AS records,
    min(payment_date) AS first_day, max(payment_date) AS last_day
FROM used_payments GROUP BY 1, 2, 3, 4

{% for name, column in (("reported", "report_year"), ("lost_time", "lost_time_year"),
                        ("lump_sum", "lump_sum_year"), ("settled", "settled_year")) %}
-- total {{ name }}
SELECT portfolio, accident_year, {{ column }} AS year, count(*) AS amount
    {%- if name == "reported" %}, min(accident_date) AS first_day, max(report_date) AS last_day{% endif %}
FROM histories WHERE {{ column }} <= {{ year }} GROUP BY 1, 2, 3
{% endfor %}

-- total non_nil
SELECT portfolio, accident_year, non_nil_year AS year, count(*) AS amount
FROM histories WHERE non_nil_year IS NOT NULL AND NOT has_reversals GROUP BY 1, 2, 3
UNION ALL
SELECT portfolio, accident_year, year,
    sum({{ flag("to_date <> 0") }} - {{ flag("to_date <> paid") }}) AS amount
FROM reversals GROUP BY 1, 2, 3

-- total active
SELECT portfolio, accident_year, year, sum(claims) AS amount
FROM (
    SELECT portfolio, accident_year, first_closed_year, reopened_year, closed_year,
        {{ "non_nil_year" if count_non_nil else "report_year" }} AS first_year, count(*) AS claims
    FROM histories GROUP BY 1, 2, 3, 4, 5, 6
) alike
JOIN years ON year >= first_year AND {{ is_open("year") }}
{% if closed_by in lists %}WHERE year = {{ year }}{% endif %}
GROUP BY 1, 2, 3
{% if closed_by in lists -%}
UNION ALL
SELECT portfolio, accident_year, year, count(*) AS amount
FROM open_years JOIN (SELECT claim_id, claim FROM claims) ids USING (claim_id) JOIN histories USING (claim)
WHERE year < {{ year }} AND year >= {{ "non_nil_year" if count_non_nil else "report_year" }}
GROUP BY 1, 2, 3
{%- endif %}

-- total settled_cost
SELECT portfolio, accident_year, settled_year AS year, year AS year_paid, type_number,
    sum(amount) AS amount
FROM lump_sum_payments JOIN lump_sum_claims USING (claim) GROUP BY 1, 2, 3, 4, 5

{% if has.case_estimates %}
-- total case_estimates
SELECT portfolio, accident_year, year, line, sum(amount) AS amount, sum(records) AS records,
    sum(negative) AS negative, sum(CASE WHEN first_year < year THEN held ELSE 0 END) AS not_restated
FROM (
    SELECT portfolio, accident_year, first_closed_year, reopened_year, closed_year, next_year, line,
        greatest(year, report_year) AS first_year, sum(case_estimate) AS amount, count(*) AS records,
        sum({{ flag("case_estimate < 0") }}) AS negative, sum({{ flag("case_estimate <> 0") }}) AS held
    FROM case_estimates WHERE finding >= 0 GROUP BY 1, 2, 3, 4, 5, 6, 7, 8
) alike
JOIN years ON year >= first_year AND year < next_year AND {{ is_open("year") }}
GROUP BY 1, 2, 3, 4

-- total estimate_years
SELECT year, count(*) AS records, max(estimate_date) AS last_day,
    count(DISTINCT estimate_date) AS days
FROM case_estimates WHERE finding >= 0 GROUP BY 1

-- total large_claims
SELECT portfolio, accident_year, sum(case_estimate) AS amount
FROM histories WHERE paid + case_estimate >= {{ large_claim }} GROUP BY 1, 2
{% endif %}

{% if has.policies %}
{# Wages are earned evenly over a policy's days. The division by its term is done afterwards. #}
-- total earned
WITH in_force AS (
    SELECT class_code, year, wages, coalesce(premium, 0) AS premium, start_date,
        {{ days("start_date", "end_date") }} + 1 AS term,
        CAST({{ days("greatest(start_date, first_day)", "least(end_date, last_day)") }} + 1
            AS DECIMAL(3, 0)) AS days
    FROM policies JOIN years ON start_date <= last_day AND end_date >= first_day
    WHERE finding >= 0 AND portfolio = 0
)
SELECT class_code, year, term, min(start_date) AS first_day,
    sum(CAST(wages AS DECIMAL(24, 6)) * days) AS wages,
    sum(CAST(premium AS DECIMAL(24, 6)) * days) AS premium
FROM in_force GROUP BY 1, 2, 3
{% endif %}

{% if has_classes %}
-- total classes
SELECT class_code, max(class_name) AS name, max(division) AS division
FROM policies WHERE finding >= 0 AND portfolio = 0 AND class_code IS NOT NULL GROUP BY 1

-- total class_costs
SELECT class_code, accident_year AS year, sum(paid + case_estimate) AS cost,
    count(non_nil_year) AS claims, count(*) AS records
FROM histories WHERE portfolio = 0 GROUP BY 1, 2

-- total class_large_claims
SELECT class_code, accident_year AS year, paid + case_estimate AS amount
FROM histories WHERE portfolio = 0 AND paid + case_estimate >= {{ large_claim }}
{% endif %}

{% macro mix(category, condition, sums="", by="accident_year", source="histories") -%}
SELECT portfolio, {{ by }} AS year, {{ category }} AS category, count(*) AS claims{{ sums }}
FROM {{ source }} WHERE {{ condition }} GROUP BY 1, 2, 3
{%- endmacro %}
{% set reported = "report_year <= %d" % year %}
{% set left_benefits = days("paid_until", valuation_date) ~ " >= %d" % days_to_exit %}

{% if "report_date" in saved[claims_file] %}
-- total report_delays
{{ mix(band("days_to_report", delays), reported) }}
{% endif %}

{% if "injury" in has.claims %}
-- total injuries
{{ mix("injury", reported) }}
{% endif %}

{% if "birth_date" in has.claims %}
{% set age = "year(accident_date) - year(birth_date) - " ~ flag(
    "100 * month(accident_date) + day(accident_date) < 100 * month(birth_date) + day(birth_date)"
) %}
-- total ages
{{ mix(band("CASE WHEN %s BETWEEN 10 AND 100 THEN %s END" % (age, age), ages), reported) }}
{% endif %}

{% if "insurer" in has.claims %}
-- total insurers
{{ mix("insurer", reported, ", sum(paid) AS paid, sum(case_estimate) AS case_estimates, sum("
    ~ flag(is_open(year)) ~ ") AS active, sum(days_to_report) AS days_to_report, sum("
    ~ flag("paid <> 0") ~ ") AS with_payments, sum(" ~ flag("case_estimate <> 0") ~ ") AS with_estimates") }}
{% endif %}

{% if has_periods %}
-- total weeks_off_work
{{ mix(band("weeks", weeks), left_benefits, source="histories JOIN weeks_off_work USING (claim)") }}
{% endif %}

{% set exit_age = "(%s + %d) / 36525e-2" % (days("birth_date", "paid_until"), days_to_exit) %}
{% set reason -%}
    CASE WHEN lump_sum = {{ lump_sum.death }} THEN {{ exit["Death"] }}
         WHEN lump_sum IS NOT NULL THEN {{ exit["Lump sum"] }}
         WHEN {{ exit_age }} BETWEEN {{ retirement_age }} AND 100 THEN {{ exit["Retirement age"] }}
         ELSE {{ exit["Return to work"] }} END
{%- endset %}
{% if saved.payments %}
-- total exits
{{ mix(reason, left_benefits) }}
{% endif %}

-- total lump_sums
{{ mix("lump_sum", "lump_sum IS NOT NULL", ", sum(lump_sums) AS lump_sums", "settled_year") }}

-- total settlements
SELECT portfolio, settled_year AS year, at_law + 2 * commuted - 1 AS category, lump_sum,
    count(*) AS claims, sum(paid) AS paid
FROM histories WHERE lump_sum IS NOT NULL GROUP BY 1, 2, 3, 4

-- total sizes
{{ mix(band("paid", sizes), "lump_sum IS NOT NULL", ", sum(paid) AS paid", "settled_year") }}

{% if saved.payments %}
{# A claim is not active in a quarter by the end of which more was recovered than paid. #}
-- total continuance
WITH running AS (
    SELECT claim, quarter,
        sum(paid) OVER (PARTITION BY claim ORDER BY quarter ROWS UNBOUNDED PRECEDING) AS to_date
    FROM weekly_quarters SEMI JOIN (SELECT claim FROM weekly_quarters WHERE paid < 0) r USING (claim)
)
SELECT portfolio, accident_quarter, quarter, count(*) AS active, sum(paid) AS paid
FROM weekly_quarters ANTI JOIN (SELECT * FROM running WHERE to_date < 0) o USING (claim, quarter)
WHERE paid <> 0 GROUP BY 1, 2, 3
{% endif %}
