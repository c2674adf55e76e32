{#- What each dataset holds: one row for each of its input tables.

    Columns:
    kind: what the dataset is made of
    rows: rows stored
    regions: distinct regions
    first_year: the earliest year: of a count, an exit, a birth or the start of a union
    last_year: the latest year
-#}
with tables as (
    {%- for table in ["births", "populations", "marriages", "rates", "households", "mother_child", "cohabitation_estimates"] %}
    select
        dataset,
        '{{ table }}' as input_table,
        count(*) as "rows",
        count(distinct region) as regions,
        min(year) as first_year,
        max(year) as last_year
    from {{ stored(table) }}
    group by dataset
    union all
    {%- endfor %}
    {%- for table, date in [("women", "exit_date"), ("children", "birth_date"), ("unions", "start_date")] %}
    select
        dataset,
        '{{ table }}' as input_table,
        count(*) as "rows",
        {{ "count(distinct region)" if loop.first else "null" }} as regions,
        min(nullif({{ date }}, {{ unknown_date }})) // 10000 as first_year,
        max(nullif({{ date }}, {{ unknown_date }})) // 10000 as last_year
    from {{ records(table) }}
    group by dataset
    {{ "union all" if not loop.last }}
    {%- endfor %}
)

select
    dataset,
    kind,
    input_table,
    "rows",
    regions,
    first_year,
    last_year
from fertdb_store.datasets
inner join tables using (dataset)
