{#- Childlessness and family sizes of birth cohorts. `year` is the year of birth.

    As in the Human Fertility Database. A cohort's rates of first births add up to the
    share who become mothers, those of second births to the share with two children or
    more, and so on. The cohort must be seen from 15 to 49. With --ages 12-39 the
    figures are those at exact age 40.

    Rows: parity
    Needs: births by order, populations, 36 years running, or else women and their children
    Options: ages, pool, cohort_rule
    Reads:
    share, progression_ratio: births / women from cohort_parity_cells, where births is not null
    Columns:
    parity: the number of children: 0, 1, and so on to an open last one
    share: share of the cohort with this many children
    progression_ratio: of the women who have at least this many, the share who have another
-#}
with sums as (
    select
        {{ keys }},
        {%- for parity in parities %}
        sum(births_{{ parity }}) as births_{{ parity }},
        {%- endfor %}
        coalesce(min(last_parity), 4) as last_parity,
        count({{ seen_age }}) as ages,
        min(age * {{ seen_age }}) as first_age
    from {{ ref("cohort_parity_cells") }}
    group by {{ keys }}
    having bool_or(age between 15 and 49)
),

shares as (
    select
        *,
        {{ parity_shares() }}
    from sums
),

by_parity as (
    select
        *,
        unnest({{ parities }}) as place,
        {{ each_parity("share", "staying") }},
        {{ each_parity("reached") }},
        {{ each_parity("births", "going_on") }},
        ages = {{ fertile_end }} - 15 as is_complete,
        is_complete and excess < {{ parity_rounding }} as stands
    from shares
)

select
    {{ keys }},
    {{ parity_label("place") }} as parity,
    case when stands then staying end as share,
    case when stands and place < last_parity and reached > 0 then least(going_on / reached, 1) end as progression_ratio,
    {% call sentences() %}
    case when stands then {{ starts_late("'counts'") }} end,
    case
        when stands and place = last_parity then 'an open parity has no progression ratio'
        when stands then case when reached = 0 then 'no woman has this many children' end
        when is_complete then 'the rates of first births add up to over 1, or those of an order to more than those of the one before'
        when first_age > 15 then 'the cohort is not seen from age 15'
        else concat('observed by birth order at ', ages, ' of ', {{ fertile_end }} - 15, ' ages')
    end
    {% endcall %} as caveat
from by_parity
where place <= last_parity
