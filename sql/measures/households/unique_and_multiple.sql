{#- Census CTFRs from unique births beside those from multiple births.

    Table 2 of Laplante and Fostik, "Two period measures for comparing the
    fertility of marriage and cohabitation". Unique counts one birth for each
    mother of an infant, as the other measures do; multiple counts every infant.

    Rows: conjugal_state
    Needs: households
    Options: ages, age_width, period, pool
    Columns:
    ctfr_unique: the state's contribution to the TFR, from unique births
    ctfr_multiple: the same from multiple births
    share_unique: ctfr_unique as a share of tfr_unique
    share_multiple: ctfr_multiple as a share of tfr_multiple
    tfr_unique: the TFR from unique births
    tfr_multiple: the TFR from multiple births
    note: why a figure is NULL
-#}
with totals as (
    select
        {{ keys }},
        conjugal_state,
        counting,
        {{ total_rate(of_state("births"), "women") }} as ctfr,
        {{ total_rate("births", "women") }} as tfr,
        {{ why_no_total(of_state("births"), "women", "births", "women") }} as why_null
    from {{ ref("infant_cells") }}
    inner join {{ ref("conjugal_states") }} using ({{ keys }})
    group by {{ keys }}, conjugal_state, counting
)

select
    {{ keys }},
    conjugal_state,
    {%- for counting in ["unique", "multiple"] %}
    min(ctfr) filter (where counting = '{{ counting }}') as ctfr_{{ counting }},
    min({{ ratio("ctfr", "tfr") }}) filter (where counting = '{{ counting }}') as share_{{ counting }},
    min(tfr) filter (where counting = '{{ counting }}') as tfr_{{ counting }},
    {%- endfor %}
    min(case when ctfr is null then why_null when tfr = 0 then 'no infants, so no shares' end) as note
from totals
group by {{ keys }}, conjugal_state
