{# Every record with a finding. This is the one list that holds ids, so it stays in records/. #}
{% from "macros.sql" import inert %}
{% set shown = {
    "claims": ("claim_id", "accident_date"),
    "payments": ("claim_id", "payment_date"),
    "case_estimates": ("claim_id", "estimate_date"),
    "policies": ("policy_id", "start_date"),
} %}
SELECT file, words AS finding, {{ inert("id") }} AS id, day AS date, amount
FROM (
    {% for file, (id, day) in shown.items() if has[file] %}
    SELECT '{{ file }}' AS file, finding, CAST({{ id }} AS STRING) AS id, {{ day }} AS day,
        CAST({{ control_amounts[file] }} AS DECIMAL(20, 2)) AS amount
    FROM {{ file }} WHERE finding NOT IN (0, {{ finding.reserve }})
    {{ "UNION ALL" if not loop.last }}
    {% endfor %}
) odd
JOIN findings USING (finding)
ORDER BY file, odd.finding, odd.id NULLS FIRST, day NULLS FIRST, amount NULLS FIRST
