{#- What the data have against a measure's options: a message for each fault, and whether it is the lack of records. -#}
-- noqa: disable=LT02
{%- set dataset = "dataset = %s" % literal(options.dataset) if options.dataset else "true" %}
{%- set named = literal(options.dataset) if options.dataset else "'this database'" %}
select cast(null as integer) as place, cast(null as varchar) as message, false as lacks_records
where false
{%- if options.dataset %}
union all
select 1, 'There is no dataset "' || {{ named }} || '". The datasets here: ' || {{ listed("dataset") }} || '.', false
from fertdb_store.datasets
having count(*) filter (where {{ dataset }}) = 0
{%- endif %}
{%- for option, kind in [("last_months", "histories"), ("infants", "households")] %}
{%- if option in measure.options and options[option] %}
union all
select 2, '{{ options.spelled(option) }} needs {{ kind }}, and ' || {{ named }} || ' has none.', false
from fertdb_store.datasets
having count(*) filter (where {{ dataset }} and kind = '{{ kind }}') = 0
{%- endif %}
{%- endfor %}
{%- if "to" in measure.options and options.to %}
{%- set key = compared_keys | join if compared_keys else "year" %}
union all
select
    3,
    'There are no births or rates for {{ options.compared_keys | join if compared_keys else "year" }} ' || sides.asked
    || '. The data have ' || {{ listed("held.known", 30) }} || '.',
    false
from (values ({{ literal(options.from_) }}), ({{ literal(options.to) }})) as sides (asked)
left join (
    select distinct cast({{ key }} as varchar) as known from fertdb_steps.fertility_counts where listed and given and {{ dataset }}
    {%- if compared_keys %}
    union
    select {{ key }} from {{ records("members") }}
    {%- endif %}
) as held on true
group by sides.asked
having count(*) filter (where held.known = sides.asked) = 0
{%- endif %}
{%- for given, what, concerned in [
    (measure.name in ("standardized_duration_tfr", "median_ages", "event_table", "parity_progression") or measure.topic == "parity", measure.name, "kind = 'histories'"),
    ("last_months" in measure.options and options.last_months, options.spelled("last_months"), "kind = 'histories'"),
    (se and options.jackknife, options.spelled("se_method") ~ " jackknife", "true"),
    (se, options.spelled("se") ~ " of a weighted sample", "sampled"),
] %}
{%- if given %}
union all
select
    {{ 3 + loop.index }},
    '{{ what }} needs individual records, and of ' || {{ listed("dataset") }}
    || ' only Spark''s counts are here. Pick another {{ options.spelled("dataset") }}, or load it without --spark.',
    true
from {{ only_datasets("fertdb_store.record_sets") }}
inner join fertdb_store.datasets using (dataset)
where not has_records and {{ concerned }}
having count(*) > 0
{%- endif %}
{%- endfor %}
