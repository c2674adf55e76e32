{#- The fertility cells with one row for each conjugal state.

    A key has the states married, cohabiting and not_in_union where all its
    births tell them apart, and otherwise married and unmarried. It has the
    state unknown where some births or women are in it, or no state is given.

    Columns:
    state_births: births in the conjugal state
    state_women: woman-years in the conjugal state
    classified: whether any of the key's births have a conjugal state
-#}
{%- set states = known_states + ["unknown"] %}
with cells as (
    select
        *,
        coalesce(sum(known_rows) over whole > 0, false) as classified,
        coalesce(sum(fine_rows) over whole > 0 and sum(coarse_rows) over whole = 0, false) as fine,
        bool_or(unknown_births > 0 or unknown_women > 0 or (listed and unknown_births is null and problem is null)) over whole
            as some_unknown,
        bool_or(listed) over whole as has_births
    from {{ ref("fertility_cells") }}
    window whole as (partition by {{ keys }})
),

states as (
    select unnest([{{ literals(states) }}]) as conjugal_state
)

select
    {{ keys }},
    conjugal_state,
    age,
    age_width,
    listed,
    open_first,
    problem,
    caveat,
    marginal,
    left_out,
    classified,
    births,
    women,
    case conjugal_state
        {%- for state in states %}
        when '{{ state }}' then {{ state }}_births
        {%- endfor %}
    end as state_births,
    case conjugal_state
        {%- for state in states %}
        when '{{ state }}' then {{ state }}_women
        {%- endfor %}
    end as state_women
from cells
cross join states
where
    has_births and case conjugal_state
        when 'married' then classified
        when 'unmarried' then classified and not fine
        when 'unknown' then some_unknown or not classified
        else fine
    end
