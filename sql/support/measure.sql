{#- A measure: its formula's figures, NULL where the cells can't support them, and the note.

    The note gives the reasons for NULL, the formula's own caveat, remarks on what stands, and the cells' doubts.
    A comparison rests on its base as it does on its own key.
-#}
-- noqa: disable=LT02
with {% for step, relation in computed_once.items() %}shared_{{ step }} as (
    select * from {{ relation }}
),

{% endfor %}formula as (
    {{ formula }}
),
{% for support in supports %}
{{ support.name }} as (
    {{ support_of(support) }}
),
{% endfor %}
beside as (
    select
        {%- for support in supports %}
        {%- for side in support.sides %}
        {%- set found = support.name ~ "_" ~ side %}
        {%- for reading in support.readings %}
        {{ fault_in_row(reading, support, found, side) }} as fault_{{ reading.number }}_{{ side }},
        {{ remarks_in_row(reading, support, found) }} as remarks_{{ reading.number }}_{{ side }},
        {%- endfor %}
        {{ found }}.doubts as {{ found }}_doubts,
        {%- endfor %}
        {%- endfor %}
        formula.*
    from formula
    {%- for support in supports %}
    {%- for side in support.sides %}
    {%- set found = support.name ~ "_" ~ side %}
    left join {{ support.name }} as {{ found }}
        on {{ keys.equal(found, "formula") if side == "own" else is_base(found, "formula") }}
        {%- for column in support.by %} and {{ found }}.{{ column }} is not distinct from formula.{{ column }}{% endfor %}
        {%- if support.kind == "each_age" %} and formula.age >= {{ found }}.age and formula.age < {{ found }}.age + {{ found }}.age_width{% endif %}
    {%- endfor %}
    {%- endfor %}
    {%- if supports and supports[0].kind == "totals" %}
    -- People alone make no row.
    where {{ supports[0].name }}_own.listed is not false
    {%- endif %}
),

figures as (
    select
        {%- for column in columns %}
        {{ unless_faulty(column, supports) }} as {{ identifier(column) }},
        {%- endfor %}
        concat_ws('; ', {{ reasons(measure, supports) }}{{ "caveat" if measure.has_caveat else "null" }}) as explained,
        concat_ws('; ', {{ remarks(supports) }}null) as remarks,
        {{ keys }}
    from beside
),

noted as (
    select
        *,
        concat_ws(
            '; ',
            {%- if measure.figures %}
            case
                when explained = '' and (
                    {%- for column in measure.figures %}
                    {{ column }} is null{{ " or" if not loop.last }}
                    {%- endfor %}
                ) then 'no ' || concat_ws(
                    ', '
                    {%- for column in measure.figures %},
                    case when {{ column }} is null then '{{ column }}' end
                    {%- endfor %}
                ) || ': undefined for these data, as when a divisor is 0'
            end,
            {%- endif %}
            nullif(explained, ''),
            nullif({{ bearing_on(measure, "remarks") }}, '')
        ) as said
    from figures
)

select
    * exclude (explained, remarks, said),
    {#- The doubts of one plain step are each there once already. #}
    {%- set has_one_source = supports | length == 1 and supports[0].kind == "plain" and not measure.compares and not measure.counts %}
    case when contains(said, '; '){{ " and explained <> ''" if has_one_source }} then {{ each_once("said") }} else nullif(said, '') end as note
from noted
