{# Ids that are a claim's but for their leading zeros or their case, where only one claim fits. #}
{% macro loose(id) -%}
    regexp_replace(regexp_replace(regexp_replace(upper({{ id }}), '^0+', ''), '{{ between }}0+', '{{ between }}'), '[.]0$', '')
{%- endmacro %}

{# Loss runs and transactions name a claim many times, so they can spell it in two ways. #}
-- table spellings
SELECT claim_id AS given_id, insurer, form,
    {{ "claim_id" if claims_file == "claims" else "min(claim_id) OVER (PARTITION BY form, accident_date)" }} AS claim_id
FROM (
    SELECT claim_id, insurer, accident_date, {{ loose("claim_id") }} AS form
    FROM claims WHERE copy_number = 1 AND claim_id IS NOT NULL
) known

-- table aliases
WITH forms AS (
    SELECT form, claim_id FROM spellings
    {% if is_keyed_by_insurer %}
    UNION ALL
    SELECT {{ loose("substr(given_id, length(insurer) + %d)" % (between | length + 1)) }}, claim_id FROM spellings
    {% endif %}
),
lost AS (
    SELECT DISTINCT claim_id AS given_id FROM payments WHERE finding = {{ finding.no_claim }}
    {% if has.case_estimates -%}
    UNION SELECT claim_id FROM case_estimates WHERE finding = {{ finding.no_claim }}
    {%- endif %}
)
SELECT given_id, min(claim_id) AS claim_id
FROM lost JOIN forms ON {{ loose("given_id") }} = form
GROUP BY given_id HAVING min(claim_id) = max(claim_id)
UNION ALL
SELECT given_id, claim_id FROM spellings WHERE given_id <> claim_id

-- total aliased
SELECT count(*) AS ids FROM aliases
