{#- The years whose women by parity differ by more than 1% from the population, over the ages that both have in full. -#}
with women as (
    select {{ stored_keys }}, age_from, age_end, population, true as by_parity
    from fertdb_store.parities
    where dataset = {{ literal(dataset) }} and age_from is not null and (parity <> 'unknown' or population is not null)
    union all
    select {{ stored_keys }}, age_from, age_end, population, false as by_parity
    from fertdb_store.populations
    where dataset = {{ literal(dataset) }} and age_from is not null and sex = 'female'
),

shared_limits as (
    select {{ stored_keys }}, age as band_from, lead(age) over (partition by {{ stored_keys }} order by age) as band_end
    from (select *, unnest([age_from, age_end]) as age from women) as limits
    group by {{ stored_keys }}, age
    having count(distinct by_parity) = 2
),

bands as (
    select
        {{ stored_keys }},
        sum(population) filter (where by_parity) as of_parities,
        sum(population) filter (where not by_parity) as of_population
    from women
    inner join shared_limits using ({{ stored_keys }})
    where age_from >= band_from and age_end <= band_end
    group by {{ stored_keys }}, band_from
    having count(population) = count(*) and count(distinct by_parity) = 2
)

select
    {{ stored_keys }},
    'female' as sex,
    'parities' as input_table,
    'warning' as severity,
    'parity_total' as check_name,
    'The women by parity add up to ' || {{ in_words("round(sum(of_parities))") }} || ', and the population of the same ages to '
    || {{ in_words("round(sum(of_population))") }} || '. The measures take only the shares from the first.' as message,
    count(*) as row_count
from bands
group by {{ stored_keys }}
having round(abs(sum(of_parities) - sum(of_population)) - 0.01 * sum(of_population), 3) > 0
