{#- Summary measures of first marriage.

    The first three come from first marriages at ages 15-49. The singulate mean
    age at marriage (Hajnal's SMAM) needs only a population by marital status.

    Rows: sex
    Needs: populations by status
    Options: ages, age_width, period, pool, last_months
    Columns:
    ever_marrying: share of the nuptiality table's cohort who marry by age 50
    mean_age: mean age at first marriage in the nuptiality table
    total_first_marriage_rate: sum over ages of first marriages per person of any status
    smam: mean years lived never married by those who marry before 50
    note: why a figure is NULL, or what it leaves out
-#}
with marriage_cells as (
    select * replace (least(age + age_width, 50) - greatest(age, 15) as age_width, greatest(age, 15) as age)
    from {{ ref("marriage_cells") }}
    where age < 50 and age + age_width > 15
),

rates as (
    select
        {{ keys }},
        sex,
        {{ total_rate("first_marriages", "people") }} as total_first_marriage_rate,
        {{ spans("coalesce(people, never_married) > 0") }} as spanned,
        {{ why_no_total("first_marriages", "never_married", "first marriages", "never-married people") }} as why_null,
        {{ coverage("first_marriages", "coalesce(people, never_married)") }},
        sum(unclassified_marriages) as unclassified
    from marriage_cells
    group by {{ keys }}, sex
    having bool_or(listed)
),

cohort as (
    select
        {{ keys }},
        sex,
        {{ strict_sum("single_before - single_after") }} as married,
        sum((age + 0.5) * (single_before - single_after)) as weighted_ages
    from {{ ref("marriage_survival") }}
    group by {{ keys }}, sex
),

proportions as (
    select
        *,
        {{ ratio("never_married", "known_status") }} as single
    from {{ ref("status_cells") }}
    where age >= 15
),

-- The share single at exact age 50 lies between those of the groups on either side.
singulate as (
    select
        {{ keys }},
        sex,
        case
            when min(age) <= 16 and sum(age_width) filter (where age < 50) = 50 - min(age)
                then min(age) + {{ strict_sum("age_width * single", "filter (where age < 50)") }}
        end as years_single,
        min(single) filter (where age + age_width = 50) as single_before_50,
        min(age_width) filter (where age + age_width = 50) as width_before,
        min(single) filter (where age = 50) as single_after_50,
        min(age_width) filter (where age = 50) as width_after,
        min(caveat) as smam_caveat
    from proportions
    group by {{ keys }}, sex
    having count(single) > 0
),

at_50 as (
    select
        *,
        coalesce(
            (single_before_50 * width_after + single_after_50 * width_before) / (width_before + width_after),
            single_before_50
        ) as single_at_50
    from singulate
),

figures as (
    select
        *,
        case when spanned then married end as ever_marrying,
        {{ ratio("years_single - 50 * single_at_50", "1 - single_at_50") }} as smam
    from rates
    left join cohort using ({{ keys }}, sex)
    full join at_50 using ({{ keys }}, sex)
)

select
    {{ keys }},
    sex,
    ever_marrying,
    {{ ratio("weighted_ages", "ever_marrying") }} as mean_age,
    total_first_marriage_rate,
    smam,
    {% call note() %}
    case
        when spanned is null then 'no marriages are loaded'
        when ever_marrying is null then why_null
        when total_first_marriage_rate is null then 'the total first marriage rate needs counts of people of every status'
        when ever_marrying = 0 then 'nobody marries, so no mean age'
    end,
    case when unclassified > 0 then 'leaves out ' || {{ in_words("unclassified") }} || ' marriages of unknown previous status' end,
    case
        when smam is null then 'SMAM needs the share never married at every age from 15 to 49, and under 1 at 50'
        when single_after_50 is null then 'SMAM takes the share never married at 50 from the ages below it'
    end,
    {{ remarks("ever_marrying", "first marriages") }},
    case when caveat is null then smam_caveat end
    {% endcall %} as note
from figures
