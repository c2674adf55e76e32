{#- Findings about the data: what was left out, spread, missing or inconsistent.

    A warning means that some figure is NULL or may be wrong. An info records a
    choice that fertdb made.

    Rows: severity, check, message
    Columns:
    severity: warning or info
    check: the kind of finding
    message: what was found, and what it does to the measures
    rows: how many rows, age groups or people it concerns
-#}
with fertility as (
    select
        {{ keys }},
        age,
        age_width,
        unnest(list_filter([
            case
                when problem = 'no_population' and births is distinct from 0
                    then ['births_without_population', 'Births have no population to divide by, so their rates are NULL']
                when problem = 'mismatch'
                    then ['age_groups_mismatch', 'The age groups of births and women can''t be reconciled, so the rates are NULL']
                when births > 0 and women = 0
                    then ['births_without_population', 'There are births but no women, so the rates are NULL']
                when births > women and kind = 'counts'
                    then ['implausible_rate', 'There are more births than women: is the population in thousands?']
            end,
            case
                when women > 0 and (
                    (marital_births > 0 and wives = 0) or (nonmarital_births > 0 and other_women = 0)
                    {%- for state in known_states %}
                    or ({{ state }}_births > 0 and {{ state }}_women = 0)
                    {%- endfor %}
                ) then ['births_without_women_in_status', 'There are births in a status that has no women, so its rate is NULL']
            end
        ], lambda finding: finding is not null)) as finding
    from {{ ref("fertility_cells") }}
    inner join fertdb_store.datasets using (dataset)
    where listed and not from_rates
),

marriage as (
    select
        {{ keys }},
        age,
        age_width,
        case
            when problem = 'mismatch'
                then ['age_groups_mismatch', 'The age groups of ' || sex || ' marriages and population can''t be reconciled, so the rates are NULL']
            when first_marriages > 0 and coalesce(never_married, 0) = 0
                then ['marriages_without_population', 'First marriages have no ' || sex || ' never-married population, so their rates are NULL']
            when first_marriages > never_married and kind = 'counts'
                then ['implausible_rate', 'There are more first marriages than ' || sex || ' never-married people: is the population in thousands?']
        end as finding
    from {{ ref("marriage_cells") }}
    inner join fertdb_store.datasets using (dataset)
    where listed and age < 50
),

at_ages as (
    select * from fertility
    union all
    select * from marriage
    where finding is not null
)

select
    {{ keys }},
    'warning' as severity,
    finding[1] as "check",
    format('{} (ages {}-{}).', finding[2], min(age), max(age + age_width - 1)) as message,
    count(*) as "rows"
from at_ages
group by {{ keys }}, finding
union all
select
    {{ keys }},
    'warning' as severity,
    'implausible_tfr' as "check",
    format('The TFR is {:.3g}. Are the births and the population in one unit, and of the same women?', {{ settled("tfr") }}) as message,
    1 as "rows"
from {{ ref("tfr") }}
inner join fertdb_store.datasets using (dataset)
where kind = 'counts' and births >= 30 and tfr not between 0.1 and 12
union all
select
    {{ keys }},
    severity,
    check_name as "check",
    message,
    row_count as "rows"
from {{ stored("findings") }}
union all
select
    {{ keys }},
    'info' as severity,
    case when has_births then 'counts_before_rates' else 'rates_used' end as "check",
    case
        when has_births then 'Both births and rates are loaded. The measures use the counts; Smith''s checks use the rates.'
        else 'No births are loaded, so the measures use the published rates.'
    end as message,
    count(*) as "rows"
from {{ ref("rate_terms") }}
group by {{ keys }}, has_births
