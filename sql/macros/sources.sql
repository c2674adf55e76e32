{#- The unweighted columns of published data, which don't show how many people are behind a count. -#}
{% macro no_unweighted(people_columns) -%}
{%- for column in people_columns %}cast(null as double) as unweighted_{{ column }}{{ ", " if not loop.last }}{% endfor -%}
{%- endmacro %}

{#- Cells from individual records. Events and people share their single ages
    already, and every age from `first` up to `stop` gets a cell: nobody there means 0.
    `first` may be a column of record_sets. A key that has nothing but outer rows gets no cells. -#}
{% macro record_cells(source, event_columns, people_columns, by=[], first=15, stop=50) -%}
{%- set whole = stored_keys.plus(*by) -%}
{%- set counts = event_columns + people_columns + people_columns | map("unweighted") | list -%}
{%- set of_members = "members" in kinds -%}
{%- set own = recorded_keys.plus(*by) -%}
{%- set summed %}(
        select {{ own }}, age{% for column in counts %}, {{ strict_sum(column) }} as {{ column }}{% endfor %}
        from {{ source }}
        group by {{ own }}, age
    ){% endset -%}
{%- set present %}(select distinct {{ own }} from {{ ref("recorded_counts") if of_members else source }} where not is_outer){% endset -%}
padded as (
    select {{ whole }}, age, {{ counts | join(", ") }}, false as is_padding
    from {{ under_keys(summed if of_members else source) }}
    union all
    select {{ whole }}, cast(unnest(range({{ first }}, {{ stop }})) as integer){% for column in counts %}, 0{% endfor %}, true
    from (select distinct {{ whole }} from {{ under_keys(present) }})
    {%- if first != 15 %}
    inner join fertdb_store.record_sets using (dataset)
    {%- endif %}
),

cells as (
    select
        {{ whole }},
        age,
        1 as age_width,
        sum({{ people_columns[0] }}) > 0{{ " or coalesce(sum(%s) > 0, false)" % event_columns[0] if event_columns }} as listed,
        true as given,
        false as open_first,
        false as open_last,
        cast(null as varchar) as problem,
        cast(null as varchar) as doubts,
        {%- for column in counts %}
        {{ strict_sum(column) }} as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from padded
    group by {{ whole }}, age
    having bool_or(is_padding)
)

select
    *,
    {{ cell_flags(event_columns) }}
from cells
{%- if not of_members %}
order by {{ whole }}, age
{%- endif %}
{%- endmacro %}

{#- The rows of `source`, with the doubts that its load found about these tables added to their own. -#}
{% macro with_load_doubts(source, tables, recorded=false, sex="'female'") -%}
(
    select cells.* replace (case when found.doubts is null then cells.doubts else concat_ws('; ', found.doubts, cells.doubts) end as doubts)
    from {{ source }} as cells
    left join (
        select {{ "dataset, year" if recorded else stored_keys.plus("sex") }}, {{ merged("doubt") }} as doubts
        from {{ ref("record_doubts" if recorded else "count_doubts") }}
        where about in ({{ literals(tables) }})
        group by all
    ) as found
    {%- if recorded %}
        on cells.dataset = found.dataset and cells.year = coalesce(found.year, cells.year)
    {%- else %}
        on {{ stored_keys.equal("cells", "found") }} and found.sex = {{ sex }}
    {%- endif %}
)
{%- endmacro %}

{#- The cells of published counts, of individual records and of published rates, as far as the datasets at hand have them.
    Only records have --last-months and --infants. Rates take the place of a population that has no events. -#}
{% macro from_every_source(published, recorded, rates, tables, people_columns, by=[]) -%}
{%- set has_published = "counts" in kinds and not (options.last_months or options.infants) -%}
{%- set has_rates = rates and has_published and "rates" in kinds -%}
{%- set sex = "cells.sex" if by else "'female'" -%}
{%- for step in only_if(has_published, published) + only_if("histories" in kinds or "households" in kinds, recorded) %}
{{ "union all by name" if step == recorded and has_published }}
select
    *,
    {%- if step == published %}
    {{ no_unweighted(people_columns) }},
    {%- if not by %}
    cast(0 as double) as outer_births,
    {%- endif %}
    {%- endif %}
    {%- if not by %}
    cast(null as double) as given_proportion,
    cast(null as double) as given_ratio,
    {%- endif %}
    false as from_rates
from {{ with_load_doubts(ref(step), tables, step == recorded, sex) }}
{%- if step == published and has_rates %}
anti join {{ ref(rates) }} using ({{ stored_keys.plus(*by) }})
{%- endif %}
{%- endfor %}
{%- if has_rates %}
union all by name
select *, {{ "cast(0 as double) as outer_births, " if not by }}true as from_rates from {{ with_load_doubts(ref(rates), tables, sex=sex) }}
{%- endif %}
{%- endmacro %}

{#- Whether a dataset's errors come from its clusters. The jackknife takes any individual records for a sample. -#}
{% macro is_sampled() -%}
dataset in (select dataset from fertdb_store.record_sets{{ " where sampled" if not options.jackknife }})
{%- endmacro %}
