{#- The proportion married that three rates imply.

    Equation 1 of Smith (2019), Genus 75:9, solved for W. It uses published rates
    where they are loaded. Rounding in them matters where the two rates are close.

    Rows: age
    Needs: rates or counts by status
    Options: ages
    Columns:
    age_width: years of age in the group
    implied: (ASFR - nonmarital rate) / (marital rate - nonmarital rate)
    proportion_married: the observed proportion, for comparison
    note: why the implied proportion is NULL
-#}
with solved as (
    select
        *,
        {{ ratio("asfr - nonmarital_rate", "marital_rate - nonmarital_rate") }} as w
    from {{ ref("smith_terms") }}
)

select
    {{ keys }},
    age,
    age_width,
    case when w between -1e-12 and 1 + 1e-12 then w end as implied,
    proportion_married,
    case
        when asfr + marital_rate + nonmarital_rate is null then 'needs the ASFR, the marital rate and the nonmarital rate'
        when w is null then 'the marital and nonmarital rates coincide'
        when w not between -1e-12 and 1 + 1e-12 then 'the ASFR is not between the marital and nonmarital rates'
    end as note
from solved
