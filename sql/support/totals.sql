{#- What the cells of one step say about sums over ages: for each line of Reads, why its figures are NULL, or its remarks.

    `usable` and `observed` are sets of ages, as bits. An open first group stands for the ages below it.
    A running sum is NULL from the first age with a fault, and has the doubts of the ages up to its own.
-#}
-- noqa: disable=LT02
with judged as (
    select
        {%- for reading in support.readings %}
        {{ fault(reading) }} as fault_{{ reading.number }},
        {%- if reading.is_running %}
        {% call sentences() %}{{ unknown_status(reading) }}doubts{% endcall %} as said_{{ reading.number }},
        {%- endif %}
        {%- endfor %}
        {{ age_bits("case when open_first then 0 else age end", "age + age_width") }} as spanned_ages,
        {{ age_bits("case when open_first and age <= 16 then 0 else age end", "age + age_width") }} as own_ages,
        *
    from {{ cells }}
),

sums as (
    select
        {%- for reading in support.readings %}
        {%- set n = reading.number %}
        bit_or(case when listed and {{ usable(reading) }} then own_ages else 0 end) as observed_{{ n }},
        {%- if reading.mode == "total" %}
        min(fault_{{ n }}) as worst_{{ n }},
        bit_or(case when {{ usable(reading) }} then spanned_ages else 0 end) as usable_{{ n }},
        concat_ws(
            '; ',
            {%- if reading.rates and reading.counts[0] in event_counts %}
            {%- set events = counts[reading.counts[0]].whole | default(reading.counts[0]) %}
            {%- set inside = considered(reading.unconditional) %}
            'leaves out ' || {{ in_words("nullif(sum(case when left_out and %s then %s end), 0)" % (inside, events)) }}
            || ' {{ counts[events].noun }} at ages with no population',
            case when bool_or(listed and age_width > 5 and age < 45) then {{ wide_groups }} end,
            {%- endif %}
            {{ unknown_status(reading, among=support.readings[0]) }}{{ thin_sums(reading, "age", "age_width", considered(reading)) }}null
        ) as remarks_{{ n }},
        {%- else %}
        min(case when fault_{{ n }} is not null then age end) as fault_age_{{ n }},
        min(fault_{{ n }}) as worst_{{ n }},
        list({ 'age': age, 'doubts': said_{{ n }} }) filter (where said_{{ n }} is not null) as doubts_{{ n }},
        {%- endif %}
        {%- endfor %}
        {{ keys.plus(*support.by) }},
        bool_or(listed) as listed,
        bit_or(own_ages) as present,
        {{ merged("case when %s then doubts end" % considered(support.readings[0].unconditional)) }} as doubts
    from judged
    group by {{ keys.plus(*support.by) }}
)

select
    {%- for reading in support.readings %}
    {%- set n = reading.number %}
    {%- set wanted = age_bits([reading.ages[0], 15] | max, [reading.ages[1], 49] | min + 1) ~ (" & " ~ asked_ages() if options.ages) %}
    {{ wanted }} & ~observed_{{ n }} as lacking_{{ n }},
    {%- if reading.mode == "total" %}
    {%- if reading.needs %}
    {%- set needed = asked_ages() if reading.yields and options.ages else age_bits(reading.needs[0], reading.needs[1] + 1) %}
    least(worst_{{ n }}, case when usable_{{ n }} & {{ needed }} <> {{ needed }} then '30' || {{ no_span(reading) }} end) as fault_{{ n }},
    {%- else %}
    worst_{{ n }} as fault_{{ n }},
    {%- endif %}
    {%- if loop.first %}
    case
        when lacking_{{ n }} <> 0
            {%- if reading.needs %}
            then 'covers ages ' || {{ ages_in_words("observed_%d & %s" % (n, wanted)) }} || ' only'
            {%- else %}
            then 'has no data at ages ' || {{ ages_in_words("lacking_%d" % n) }}
            {%- endif %}
    end as coverage,
    {%- endif %}
    {%- else %}
    -- Ages from 20 to 44 that have no cell, above the first that has one.
    {{ age_bits(20, 45) }} & ~present & -(present & -present) as gaps_{{ n }},
    {%- endif %}
    {%- endfor %}
    *
from sums
