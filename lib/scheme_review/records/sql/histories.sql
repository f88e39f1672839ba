{# Follow each claim through its payments, to one row that says how it stands. #}
{% from "macros.sql" import days, flag, is_open with context %}

-- table claim_payments
SELECT claim, sum(amount) AS paid, min(amount) < 0 AS has_reversals,
    min(CASE WHEN amount <> 0 THEN year END) AS first_paid_year
FROM used_payments GROUP BY claim

-- table with_reversals
SELECT claim FROM claim_payments WHERE has_reversals

{# Only a claim with a negative payment can go back to nil, so only those are followed by year. #}
-- table reversals
SELECT *, sum(paid) OVER (PARTITION BY claim ORDER BY year ROWS UNBOUNDED PRECEDING) AS to_date
FROM (
    SELECT claim, portfolio, accident_year, year, sum(amount) AS paid
    FROM used_payments SEMI JOIN with_reversals USING (claim)
    GROUP BY 1, 2, 3, 4
) yearly

-- table weekly_quarters
SELECT claim, portfolio, accident_quarter, quarter, sum(amount) AS paid,
    max(CASE WHEN amount > 0 THEN coalesce(period_end, payment_date) END) AS paid_until
FROM used_payments WHERE {{ is_weekly }} GROUP BY 1, 2, 3, 4

-- table lump_sum_payments
SELECT claim, portfolio, accident_year, year, type_number, amount
FROM used_payments WHERE {{ is_lump_sum }} AND amount <> 0

{# A kind of lump sum that was paid and then reversed is not one that the claim has. #}
-- table lump_sum_claims
SELECT claim, min(first_year) AS lump_sum_year, max(last_year) AS settled_year,
    sum(paid) AS lump_sums,
    min(CASE WHEN paid > 0 THEN lump_sum END) AS lump_sum,
    max({{ flag("paid > 0 AND lump_sum IN (%(common_law)d, %(negotiated)d)" % lump_sum) }}) AS at_law,
    max({{ flag("paid > 0 AND lump_sum = %(commutation)d" % lump_sum) }}) AS commuted
FROM (
    SELECT claim, lump_sum, sum(amount) AS paid, min(year) AS first_year, max(year) AS last_year
    FROM lump_sum_payments JOIN payment_types USING (type_number)
    GROUP BY claim, lump_sum
) kinds
GROUP BY claim HAVING sum(paid) >= {{ smallest_lump_sum }}

{% if has_periods %}
{# Weeks run from the accident date. Each spell adds those that no earlier spell covered. #}
-- table weeks_off_work
WITH spells AS (
    SELECT claim, first_week, last_week, amount
    FROM used_payments WHERE {{ is_weekly }} AND accident_quarter < {{ 4 * year }}
),
reversed AS (
    SELECT claim, first_week, last_week FROM spells SEMI JOIN with_reversals USING (claim)
    GROUP BY 1, 2, 3 HAVING sum(amount) <= 0
),
covered AS (
    SELECT claim, first_week, last_week, max(last_week) OVER (
        PARTITION BY claim ORDER BY first_week, last_week
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ) AS covered_to
    FROM spells ANTI JOIN reversed USING (claim, first_week, last_week) WHERE amount > 0
)
SELECT claim, sum(greatest(last_week - greatest(first_week - 1, covered_to), 0)) AS weeks
FROM covered GROUP BY claim
{% endif %}

{% if class_by_policy %}
{# A claim takes the class with the most wages on its policy on the day of the accident. #}
-- table policy_classes
SELECT claim, class_code
FROM (
    SELECT claim, p.class_code,
        row_number() OVER (PARTITION BY claim ORDER BY wages DESC, p.class_code) AS place
    FROM claims c JOIN policies p
        ON c.policy_id = p.policy_id AND accident_date BETWEEN start_date AND end_date
    WHERE copy_number = 1 AND p.finding >= 0 AND p.class_code IS NOT NULL
) ranked
WHERE place = 1
{% endif %}

-- table histories
SELECT c.claim, portfolio, insurer, injury, birth_date, accident_date, accident_year,
    {{ "k" if class_by_policy else "c" }}.class_code,
    report_date, report_year, first_closed_year, reopened_year, closed_year,
    {{ days("accident_date", "report_date") }} AS days_to_report,
    coalesce(paid, 0) AS paid,
    CASE WHEN paid <> 0 THEN first_paid_year END AS non_nil_year, has_reversals,
    lost_time_year, paid_until, lump_sum_year, settled_year, lump_sums, lump_sum, at_law, commuted,
    {{ "coalesce(case_estimate, 0)" if has.case_estimates else 0 }} AS case_estimate
FROM claims c
LEFT JOIN claim_payments p ON c.claim = p.claim
LEFT JOIN (
    SELECT claim, CAST(floor(min(quarter) / 4e0) AS INT) AS lost_time_year,
        max(paid_until) AS paid_until
    FROM weekly_quarters WHERE paid_until IS NOT NULL GROUP BY claim
) w ON c.claim = w.claim
LEFT JOIN lump_sum_claims l ON c.claim = l.claim
{% if has.case_estimates -%}
LEFT JOIN (
    SELECT claim, sum(case_estimate) AS case_estimate FROM case_estimates
    WHERE finding >= 0 AND next_year > {{ year }} AND {{ is_open(year) }} GROUP BY claim
) e ON c.claim = e.claim
{%- endif %}
{% if class_by_policy %}LEFT JOIN policy_classes k ON c.claim = k.claim{% endif %}
WHERE copy_number = 1 AND usable AND accident_year <= {{ year }}
