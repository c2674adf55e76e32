{#- What each dataset holds: one row for each of its input tables.

    Columns:
    kind: what the dataset is made of
    rows: rows stored
    regions: distinct regions
    first_year: the earliest year: of a count, an exit, a birth or the start of a union
    last_year: the latest year
    has_records: whether the rows are in the database; of a load with Spark, only their counts are
-#}
with latest_loads as (
    select *
    from fertdb_store.loads
    where input_table in ('women', 'children', 'unions', 'households')
    qualify loaded_at = max(loaded_at) over (partition by dataset, input_table)
),

tables as (
    {%- set counts = ["births", "populations", "parities", "marriages", "divorces", "rates"] %}
    {%- for table in counts + ["households", "mother_child", "survival", "cohabitation_estimates"] %}
    select
        dataset,
        '{{ table }}' as input_table,
        count(*) as "rows",
        count(distinct region) as regions,
        min(year) as first_year,
        max(year) as last_year,
        true as has_records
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
        max(nullif({{ date }}, {{ unknown_date }})) // 10000 as last_year,
        true as has_records
    from {{ records(table) }}
    group by dataset
    union all
    {%- endfor %}
    select dataset, input_table, cast(sum(row_count) as bigint), null, null, null, false
    from latest_loads
    inner join fertdb_store.record_sets using (dataset)
    where not has_records and case input_table when 'children' then has_children when 'unions' then has_unions else true end
    group by dataset, input_table
)

select
    dataset,
    kind,
    input_table,
    "rows",
    regions,
    first_year,
    last_year,
    has_records
from fertdb_store.datasets
inner join tables using (dataset)
