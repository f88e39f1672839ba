{# The engines differ in casting to integer, decimal division and date differences: use none. #}

{# Quarters are numbered as a Triangle numbers them: 4 x the financial year + 0, 1, 2 or 3. #}
{% macro months(day) -%}
    (12 * year({{ day }}) + month({{ day }}) + {{ 11 - end_month }}
    {%- if end_day %} + CASE WHEN day({{ day }}) > {{ end_day }} THEN 1 ELSE 0 END{% endif %})
{%- endmacro %}
{% macro quarter_of(day) %}CAST(floor({{ months(day) }} / 3e0) AS INT){% endmacro %}
{% macro year_of(day) %}CAST(floor({{ months(day) }} / 12e0) AS INT){% endmacro %}
{% macro days(start, end) %}(unix_date({{ end }}) - unix_date({{ start }})){% endmacro %}
{% macro week_of(day) %}CAST(floor({{ days("accident_date", day) }} / 7e0) AS INT){% endmacro %}
{% macro over_years(start, end, years) %}{{ days(start, end) }} > {{ years * 1461 // 4 + 1 }}{% endmacro %}
{% macro flag(condition) %}CASE WHEN {{ condition }} THEN 1 ELSE 0 END{% endmacro %}

{% macro is_open(year) -%}
    ({{ year }} < closed_year AND NOT (first_closed_year <= {{ year }} AND {{ year }} < reopened_year))
{%- endmacro %}

{# The position of a value's band. The last band has no upper limit. #}
{% macro band(value, bands) -%}
    CASE {% for limit in bands.values() -%}
    WHEN {{ value }} {{ "<= %d" % limit if limit else "IS NOT NULL" }} THEN {{ loop.index0 }}
    {% endfor %}END
{%- endmacro %}

{# Every row, with `copy_number` 2, 3, ... on each repeat of `same`.
   Only rows that share a hash are compared, which is far quicker than comparing them all. #}
{% macro with_copies(name, same, order) -%}
    SELECT *, 1 AS copy_number
    FROM {{ name }}_read ANTI JOIN {{ name }}_repeats ON hash({{ same }}) = repeated
    UNION ALL
    SELECT *, row_number() OVER (PARTITION BY {{ same }} ORDER BY {{ order }}) AS copy_number
    FROM {{ name }}_read SEMI JOIN {{ name }}_repeats ON hash({{ same }}) = repeated
{%- endmacro %}

{# The hashes that occur more than once. Sorting them is quicker than grouping by them. #}
{% macro repeats(name, same) -%}
    SELECT repeated FROM (
        SELECT repeated,
            lag(repeated) OVER (PARTITION BY CAST(repeated % 128 AS TINYINT) ORDER BY repeated) AS previous
        FROM (SELECT hash({{ same }}) AS repeated FROM {{ name }}_read) hashed
    ) sorted
    WHERE repeated = previous
{%- endmacro %}

{# A spreadsheet would run text that starts like a formula. #}
{% macro inert(text) -%}
    CASE WHEN substr({{ text }}, 1, 1) IN ('=', '+', '-', '@') THEN chr(39) || {{ text }} ELSE {{ text }} END
{%- endmacro %}
