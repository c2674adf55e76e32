{#- Published births by the parity that they end, beside the women of that parity.

    Where a year has no women by parity, their shares are built up from the births of the two cohorts at each age.
    Where it has them in wider age groups than the births, the cells take those groups.

    Stored: yes
    Columns:
    order_births: live births to women of the parity
    women: woman-years at any parity
    parity_women: woman-years at the parity
    opening_women: women of the parity at the start of the year of age, if the cohort is year - age
    diagonal_rows: 1 if the source itself gives year - age for the cohort
    excess: how far the cohorts' births of some order exceed the women who could have had them
-#}
{%- set cell = "%s, parity, age" % keys %}
with loaded as (
    select * replace (unnest(case when as_of = 'jan1' then [year - 1, year] else [year] end) as year), year as counted_in
    from {{ stored("parities") }}
    where age_from is not null
),

last_parities as (
    select {{ series }}, min({{ as_number("parity") }}) as last_loaded from loaded where parity like '%+' group by all
),

cells as (
    select * from {{ up_to_parity(
        "%s left join last_parities using (%s)" % (ref("next_births"), series),
        "least(max(%s) over (partition by %s), last_loaded)" % (as_number("parity"), series),
        ["births", "upper_births"]
    ) }}
),

{{ all_ages("cells", lexis_counts, by=["parity"]) }},

halves as (
    {{ halves("all_ages cross join (values (false), (true)) as rules (by_diagonal)", ["parity", "by_diagonal"], "by_diagonal") }}
),

cohorts as (
    {{ by_cohort("halves", ["parity", "by_diagonal"]) }}
),

{{ parity_shares("cohorts", ["by_diagonal"]) }},

-- A cohort ends its year of age x in the calendar year in which the next one begins x.
birthdays as (
    select
        {{ series }},
        year + age + 1 as year,
        parity,
        by_diagonal,
        age + 1 as exact_age,
        case when excess < 0.01 then share end as share,
        excess,
        string_agg(distinct doubts, '; ') over (partition by {{ keys }}, parity, by_diagonal order by age) as doubts
    from parity_shares
),

built as (
    select
        {{ keys.of("ages") }},
        ages.parity,
        ages.age,
        {%- set share = "case when found.parity is null and ages.exact_age <= 15 then cast(ages.parity = '0' as double) else share end" %}
        {{ strict_sum(share, "filter (where not ages.by_diagonal)") }} / count(*) filter (where not ages.by_diagonal) as within,
        {{ strict_sum(share, "filter (where ages.by_diagonal)") }} / count(*) filter (where ages.by_diagonal) as opening,
        max(excess) filter (where not ages.by_diagonal) as excess,
        {{ merged("found.doubts") }} as doubts
    from (
        select {{ cell }}, by_diagonal, unnest(range(age + later, age + age_width + later)) as exact_age
        from cells
        cross join (values (false, 0), (false, 1), (true, 0)) as ends (by_diagonal, later)
    ) as ages
    left join birthdays as found on {{ keys.plus("parity", "by_diagonal", "exact_age").equal("ages", "found") }}
    group by all
),

counted as (
    select
        {{ keys.of("cells") }},
        cells.parity,
        cells.age,
        min(age_from) as slot,
        {%- set known = "filter (where loaded.parity <> 'unknown')" %}
        {%- set is_own = "least(%s, case when cells.parity like '%%+' then %s end) = %s"
            % (as_number("loaded.parity"), as_number("cells.parity"), as_number("cells.parity")) %}
        {{ strict_sum("case when %s then population else 0 end" % is_own, known) }} / nullif({{ strict_sum("population", known) }}, 0) as share,
        {% call sentences() %}
        case when bool_or(loaded.parity = 'unknown' and population > 0) then 'women of unknown parity are spread over the known parities' end,
        case when min(as_of) = 'jan1' and count(distinct counted_in) = 1 then 'the women by parity are those of one 1 January' end,
        case
            when bool_or((age_from < 14 and age_end > 16) or (age_from < 45 and age_end > 50))
                then 'an age group of the women by parity reaches outside 15-49'
        end
        {% endcall %} as doubts
    from cells
    inner join loaded on {{ keys.equal("cells", "loaded") }} and age_end > age and age_from < age + age_width
    group by all
),

beside as (
    select
        cells.*,
        coalesce(slot, age) as slot,
        bool_or(slot is not null) over (partition by {{ keys }}) as is_loaded,
        case when slot is null and age < 15 then cast(parity = '0' as double) else counted.share end as loaded_share,
        within,
        opening,
        excess,
        case when is_loaded then counted.doubts else {% call sentences() %}
        case when coalesce(within, opening) is not null and age >= 15 then 'women by parity are built up from cohorts'' births' end,
        case when excess >= {{ parity_rounding }} then 'some cohorts have more births of an order than women at the parity before' end,
        built.doubts
        {% endcall %} end as parity_doubts
    from cells
    inner join built using ({{ cell }})
    left join counted using ({{ cell }})
)

select
    {{ keys }},
    parity,
    cast(min(beside.age) as integer) as age,
    cast(sum(age_width) as integer) as age_width,
    {%- for flag in ["listed", "given", "open_first", "from_rates"] %}
    bool_or({{ flag }}) as {{ flag }},
    {%- endfor %}
    false as open_last,
    min(problem) as problem,
    bool_and(marginal) as marginal,
    bool_and(left_out) as left_out,
    nullif({{ merged("nullif(concat_ws('; ', doubts, parity_doubts), '')") }}, '') as doubts,
    {{ strict_sum("births") }} as order_births,
    {{ strict_sum("women") }} as women,
    {{ strict_sum("women * case when is_loaded then loaded_share else within end") }} as parity_women,
    {{ strict_sum("women * case when is_loaded then loaded_share else opening end") }} as opening_women,
    cast(coalesce(max(upper_women) = 0 and max(women) > 0, false) as integer) as diagonal_rows,
    max(excess) as excess
from beside
group by {{ keys }}, parity, slot
