{#- Childlessness and family sizes of birth cohorts. `year` is the year of birth.

    As in the Human Fertility Database. A cohort's rates of first births add up to the
    share who become mothers, those of second births to the share with two children or
    more, and so on. The cohort must be seen from 15 to 49. With --ages 12-39 the
    figures are those at exact age 40.

    Rows: parity
    Needs: births by order, populations, 36 years running
    Options: ages, pool, cohort_rule
    Reads:
    share, progression_ratio: births / women from cohort_parity_cells, where births is not null
    Columns:
    parity: the number of children: 0, 1, and so on to an open last one
    share: share of the cohort with this many children
    progression_ratio: of the women who have at least this many, the share who have another
-#}
with {{ parity_shares(ref("cohort_parity_cells")) }},

last_ages as (
    select
        {{ keys }},
        parity,
        arg_max({ 'share': share, 'reached': reached, 'going_on': going_on, 'excess': excess }, age) filter (where share is not null) as last,
        max(age) filter (where share is not null) >= {{ fertile_end }} - 1 as is_complete,
        min(age) filter (where births is not null and (listed or age = 15)) as first_age,
        count(births) filter (where age between 15 and 49) as ages
    from parity_shares
    group by {{ keys }}, parity
    having bool_or(age between 15 and 49)
)

select
    {{ keys }},
    parity,
    coalesce(is_complete and last.excess < {{ parity_rounding }}, false) as stands,
    case when stands then last.share end as share,
    case when stands and parity not like '%+' and last.reached > 0 then least(last.going_on / last.reached, 1) end as progression_ratio,
    {% call sentences() %}
    case when stands then {{ starts_late("'counts'") }} end,
    case
        when stands and parity like '%+' then 'an open parity has no progression ratio'
        when stands then case when last.reached = 0 then 'no woman has this many children' end
        when is_complete then 'the rates of first births add up to over 1, or those of an order to more than those of the one before'
        when first_age > 15 then 'the cohort is not seen from age 15'
        else concat('observed by birth order at ', ages, ' of ', {{ fertile_end }} - 15, ' ages')
    end
    {% endcall %} as caveat
from last_ages
