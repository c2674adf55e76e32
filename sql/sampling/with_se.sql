{#- A measure with the standard errors of its figures, and a 95% interval for the main one.

    With no events, or all exposure in one cluster, the variance is 0 by construction, which is no estimate.
    The interval of a life table's chance is cut off at 0 and 1.
-#}
-- noqa: disable=LT02
{%- set figure = measure.estimate %}
{%- set is_chance = figure in ("probability", "progression_ratio") %}
with estimated as (
    select
        figures.*,
        {%- for figure, name in measure.errors.items() %}
        case
            {%- if is_chance %}
            when figures.{{ figure }} not between 1e-12 and 1 - 1e-12 then null
            {%- endif %}
            when errors.{{ name }} > 1e-9 * abs(figures.{{ figure }}) then errors.{{ name }}
        end as {{ name }}{{ "," if not loop.last }}
        {%- endfor %}
    from {{ ref(measure.name) }} as figures
    left join {{ errors }} as errors on {{ keys.plus(*rows).match("figures", "errors") }}
)

select
    * replace (
        {% call sentences() %}
        note,
        {%- for figure, name in measure.errors.items() %}
        'no {{ "standard error" if loop.first else name }}: ' || case
            when {{ figure }} is null or {{ name }} is not null then null
            {%- if is_chance %}
            when {{ figure }} not between 1e-12 and 1 - 1e-12 then 'a chance of 0 or 1 has no variance'
            else 'the women are all in one cluster'
            {%- else %}
            when {{ figure }} = 0 then 'there are no {{ counts[measure.reads[0].counts[0]].table if loop.first else "events" }}'
            {%- if figure in ("marital_ratio", "ever_marrying") %}
            when {{ figure }} > 1 - 1e-12 then 'a share of 1 has no variance'
            {%- endif %}
            when {{ is_sampled() }} then '{{ "it cannot be had without one cluster" if options.jackknife else "the women are all in one cluster" }}'
            else '{{ "the jackknife needs individual records" if options.jackknife else "it needs counts" if loop.first else "it needs a sample, or counts of events" }}'
            {%- endif %}
        end{{ "," if not loop.last }}
        {%- endfor %}
        {% endcall %} as note
    ),
    {%- for limit, sign, bound in [("lower", "-", 0), ("upper", "+", 1)] %}
    {%- set reach = "%s %s 1.959963984540054 * se" % (figure, sign) %}
    {{ "case when %s not between 0 and 1 then %d else %s end" % (reach, bound, reach) if is_chance else reach }} as {{ limit }}{{ "," if not loop.last }}
    {%- endfor %}
from estimated
