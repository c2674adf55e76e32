{#- A large dataset of histories stores the counts of its total and of its members: the finest groups.
    Every other key is added up from members when a query asks for it. -#}

{#- What tells the keys of recorded counts apart, before the members are added up. -#}
{% set recorded_keys = stored_keys.without(*stored_keys).plus("member", "year") if "members" in kinds else stored_keys %}

{#- Each member beside each key that is asked for and that it is a part of. The total is stored, and so left out. -#}
{% macro memberships() -%}
(
    select {{ stored_keys.without("year") }}, member
    from {{ only_wanted(with_totals(records("members"))) }}
    where {% for key in stored_keys.without("dataset", "year") %}{{ key }} <> 'all'{{ " or " if not loop.last }}{% endfor %}
)
{%- endmacro %}

{#- The members' counts in the years that are pooled, or in all, with their time in years too. -#}
{% macro member_counts() -%}
(
    select
        * exclude (dataset) replace (coalesce(unweighted_ticks, ticks) as unweighted_ticks),
        ticks / {{ ticks_in_year }} as person_years,
        coalesce(unweighted_ticks, ticks) / {{ ticks_in_year }} as unweighted_years
    from fertdb_store.member_counts
    where {{ pooled_years }}{{ " and member in (select member from %s)" % memberships() if options.where or options.dataset }}
)
{%- endmacro %}

{#- Recorded counts, as what follows FROM, with the keys that they count towards. -#}
{% macro under_keys(counts) -%}
{{ counts }}{{ " inner join %s using (member)" % memberships() if "members" in kinds }}
{%- endmacro %}
