{#- Births and women by parity and age group, after the options.

    Ages outside 15-44 are left out where the women's parity is not known, and under 15 in histories until the first birth.

    Rows: parity, age
    Columns:
    order_births: live births to women of the parity
    parity_women: woman-years at the parity
    from_opening: whether those are counted at the start of the year of age, as by ONS
    is_too_few: whether there are none, or in published tables 5 or fewer
    is_impossible: whether so few women have more births than that
-#}
{%- set from_opening = "true" if options.has("cohort_rule", "year_minus_age") else "false" if options.cohort_rule else "diagonal_rows > 0" %}
{%- set summed = pooled_keys | reject("equalto", "year") | list %}
with published as (
    select
        * exclude (opening_women, excess) replace (
            case when {{ from_opening }} then opening_women else parity_women end as parity_women,
            cast({{ from_opening }} as integer) as diagonal_rows
        ),
        {{ no_unweighted(["women", "parity_women"]) }}
    from {{ stored("published_parities", "fertdb_steps") }}{{ " where false" if options.last_months }}
),

every_source as (
    {%- if summed %}
    select * from {{ up_to_parity(
        "published",
        "min(case when parity like '%%+' then %s end) over (partition by %s)" % (as_number("parity"), stored_keys.without("year", *summed)),
        ["order_births", "parity_women"]
    ) }}
    {%- else %}
    select * from published
    {%- endif %}
    union all by name
    select * from {{ ref("recorded_parities") }}
),

cells as (
    {{ regroup(
        "every_source", ["order_births"], ["women", "parity_women"], by=["parity"], tallies=["diagonal_rows"],
        ungrouped="(age < 15 and unweighted_women is not null)"
    ) }}
),

judged as (
    select
        *,
        (age + age_width <= 15 or age >= 45) and parity_women is null as is_unknown,
        age < 15 and unweighted_women is not null and sum(order_births) over (partition by {{ keys }} order by age) = 0 as is_early,
        parity_women <= case when unweighted_women is null then 5 else 0 end as is_too_few,
        is_too_few and unweighted_women is null and order_births > 5 as is_impossible
    from cells
)

select
    * exclude (is_unknown, is_early, diagonal_rows) replace (
        listed and not (is_unknown or is_early) as listed,
        left_out or is_unknown or is_early as left_out,
        {% call sentences() %}
        doubts,
        case
            when bool_or(is_too_few and order_births >= 0.5) over square
                then 'births with ' || case when unweighted_women is null then '5 or fewer' else 'no' end || ' women at the parity before are left out'
        end,
        case when bool_or(not is_too_few and order_births > 2.000001 * parity_women) over square then 'a rate over 2 counts as 2' end
        {% endcall %} as doubts
    ),
    case when not is_unknown then order_births end as births,
    diagonal_rows > 0 as from_opening
from judged
window square as (partition by {{ keys }}, age)
