{#- The findings about published tables that bear on every figure of their region, group and year.

    Columns:
    about: births, marriages, divorces, populations or parities
    doubt: a sentence for the note
-#}
with found as (
    select
        {{ stored_keys }},
        sex,
        case
            when input_table in ('populations', 'marriages', 'divorces', 'parities') then input_table
            when input_table = 'first_marriage_rate' then 'marriages'
            else 'births'
        end as about,
        case check_name
            when 'status_absent' then 'the ' || input_table || ' have no rows for some statuses'
            when 'order_absent' then 'the births have no rows for some birth orders'
            when 'total_mismatch' then 'a total of the ' || input_table || ' differs from the sum of its parts'
            when 'triangle_absent' then 'some ages of the ' || input_table || ' lack one of their two Lexis triangles'
            when 'parity_closed' then 'the last parity is not open, so women with more children may be left out'
            when 'parity_total' then 'the women by parity do not add up to the population'
            when 'implausible_rate' then 'the published rates are implausible in their unit'
            when 'unknown_age' then case
                when input_table in ('populations', 'parities') then 'people of unknown age are left out'
                else input_table || ' of unknown age are spread over the known ages'
            end
        end as doubt
    from {{ stored("findings") }}
    where doubt is not null and input_table not in ('women', 'households')
),

new_year_counts as (
    select * from {{ stored("populations") }}
    where as_of = 'jan1'
)

select * from found
union all
-- A count on 1 January is part of the year before, too.
select * replace (year - 1 as year)
from found
semi join new_year_counts using ({{ stored_keys }}, sex)
where about = 'populations'
