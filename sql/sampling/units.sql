{#- The replicates of each key: a unit that varies by itself, and how much of it is taken away.

    In a sample the unit is a cluster. Elsewhere it is one count of events, whose standard deviation is its root.
    The jackknife takes a whole unit away. Linearisation takes a little away and adds a little, which gives the slope.
-#}
with
{%- for step, events in poisson_events.items() %}
{%- for event in only_if(not options.jackknife, *events) if event in measure.counts %}
of_{{ event }} as (
    select {{ keys }}, '{{ event }}' as stratum, cast(age as varchar) as cluster, true as is_event, from_rates
    from {{ ref(step) }}
    where {{ event }} > 0 and not {{ is_sampled() }}
),
{%- endfor %}
{%- endfor %}

units as (
    select distinct {{ keys }}, stratum, cluster, false as is_event, false as from_rates
    from {{ ref("sampled_counts") }}
    where age >= 15 and person_years + births > 0
    {%- for event in only_if(not options.jackknife, *poisson_events.values() | sum(start=[])) if event in measure.counts %}
    union
    select * from of_{{ event }}
    {%- endfor %}
)

select
    * exclude (from_rates),
    cast(unnest({{ "[1]" if options.jackknife else "[0.001, -0.001]" }}) as double) as shift
from (select * from units qualify not bool_or(from_rates) over (partition by {{ keys }}))
