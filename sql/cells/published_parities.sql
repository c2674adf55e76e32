{#- Published births by the parity that they end, beside the women of that parity.

    Where a year has no women by parity, their shares are built up from the births of the two cohorts at each age.
    Where it has them in wider age groups than the births, the cells take those groups.

    Stored: yes
    Columns:
    births: live births, if they are given by order
    last_parity: the open parity
    women: woman-years
    opening: women at the start of the year of age, if the cohort is year - age
    diagonal_rows: 1 if the women by parity are built up from cohorts that the source gives as year - age
    excess: how far the cohorts' births of some order exceed the women who could have had them
-#}
{%- set events = ["births"] + births_by_parity %}
with cells as (
    select *, cast(null as double) as unweighted_women from {{ ref("parity_births") }}
),

{{ lexis_squares("cells", events, ["last_parity"]) }},

halves as (
    {{ halves("all_ages cross join (values (false), (true)) as rules (diagonal)", events, "diagonal", ["diagonal"], ["last_parity"]) }}
),

cohorts as (
    {{ by_cohort("halves", events, ["diagonal"], "min(last_parity) as last_parity,") }}
),

-- A cohort ends its year of age x in the calendar year in which the next one begins x.
cumulated as (
    select
        {{ series }},
        diagonal,
        year + age + 1 as year,
        age + 1 as exact_age,
        {%- for parity in parities %}
        sum(births_{{ parity }}) over younger as births_{{ parity }},
        {%- endfor %}
        min(last_parity) over younger as last_parity,
        string_agg(distinct doubts, '; ') over younger as doubts
    from cohorts
    window younger as (partition by {{ keys }}, diagonal order by age)
    qualify count({{ seen_age }}) over younger >= least(age, 49) - 14
),

birthdays as (
    select
        *,
        {{ parity_shares() }}
    from cumulated
),

-- The share in a year of age is the mean of those at its two ends, or for cohorts of year - age that at its start.
ends as (
    select {{ keys }}, age, diagonal, unnest(range(age + later, age + age_width + later)) as exact_age
    from cells
    cross join (values (false, 0), (false, 1), (true, 0)) as kinds (diagonal, later)
),

built as (
    select
        {{ keys }},
        age,
        {%- for parity in parities %}
        {%- set share = "case when excess < 0.01 then share_%d when excess is null and exact_age <= 15 then %d end" % (parity, parity == 0) %}
        {%- for name, kind in [("within", "not diagonal"), ("opening", "diagonal")] %}
        {{ strict_sum(share, "filter (where %s)" % kind) }} / count(*) filter (where {{ kind }}) as {{ name }}_{{ parity }},
        {%- endfor %}
        {%- endfor %}
        min(last_parity) as last_built,
        max(excess) filter (where not diagonal) as excess,
        {{ merged("doubts") }} as built_doubts
    from ends
    left join birthdays using ({{ keys }}, diagonal, exact_age)
    group by {{ keys }}, age
),

loaded as (
    select
        * replace (unnest(case when as_of = 'jan1' then [year - 1, year] else [year] end) as year),
        year as counted_in,
        least({{ as_number("parity") }}, case when parity <> 'unknown' then 4 end) as place
    from {{ with_load_doubts("(select *, cast(null as varchar) as doubts from %s)" % stored("parities"), ["parities"]) }}
    where age_from is not null
),

counted as (
    select
        {{ keys.of("cells") }},
        age,
        min(age_from) as slot,
        coalesce(sum(population) filter (where place is null) > 0.25 * sum(population), false) as is_unsure,
        case when not is_unsure then nullif({{ strict_sum("population", "filter (where place is not null)") }}, 0) end as known,
        {%- for parity in parities %}
        coalesce(sum(population) filter (where place = {{ parity }}), 0) / known as loaded_{{ parity }},
        {%- endfor %}
        min(case when parity like '%+' then place end) as last_loaded,
        {% call sentences() %}
        min(loaded.doubts),
        case
            when is_unsure then 'over a quarter of the women of some age are of unknown parity'
            when bool_or(place is null and population > 0) then 'women of unknown parity are spread over the known parities'
        end,
        case when min(as_of) = 'jan1' and count(distinct counted_in) = 1 then 'the women by parity are those of one 1 January' end,
        case
            when bool_or((age_from < 14 and age_end > 16) or (age_from < 45 and age_end > 50))
                then 'an age group of the women by parity reaches outside 15-49'
        end
        {% endcall %} as loaded_doubts
    from cells
    inner join loaded on {{ keys.equal("cells", "loaded") }} and age_end > age and age_from < age + age_width
    group by {{ keys.of("cells") }}, age
),

beside as (
    select
        *,
        bool_or(slot is not null) over (partition by {{ keys }}) as is_loaded,
        case when is_loaded then loaded_doubts else {% call sentences() %}
        case when coalesce(within_0, opening_0) is not null and age >= 15 then 'women by parity are built up from cohorts'' births' end,
        case when excess >= {{ parity_rounding }} then 'some cohorts have more births of an order than women at the parity before' end,
        built_doubts
        {% endcall %} end as parity_doubts
    from cells
    inner join built using ({{ keys }}, age)
    left join counted using ({{ keys }}, age)
)

select
    {{ keys }},
    cast(min(beside.age) as integer) as age,
    cast(sum(age_width) as integer) as age_width,
    {%- for flag in ["listed", "given", "open_first", "open_last", "from_rates"] %}
    bool_or({{ flag }}) as {{ flag }},
    {%- endfor %}
    min(problem) as problem,
    bool_and(marginal) as marginal,
    bool_and(left_out) as left_out,
    {{ merged("nullif(concat_ws('; ', doubts, parity_doubts), '')") }} as doubts,
    {%- for count in events + ["women"] %}
    {{ strict_sum("beside." ~ count) }} as {{ count }},
    {%- endfor %}
    {%- for parity in parities %}
    {%- set loaded = "case when slot is null and beside.age < 15 then %d else loaded_%d end" % (parity == 0, parity) %}
    {%- for name, share in [("women", "within"), ("opening", "opening")] %}
    {{ strict_sum("beside.women * case when is_loaded then %s else %s_%d end" % (loaded, share, parity)) }} as {{ name }}_{{ parity }},
    {%- endfor %}
    {%- endfor %}
    min(least(beside.last_parity, case when is_loaded then last_loaded else last_built end)) as last_parity,
    cast(coalesce(max(upper_women) = 0 and not bool_or(is_loaded), false) as integer) as diagonal_rows,
    max(beside.excess) as excess
from beside
group by {{ keys }}, coalesce(slot, beside.age)
