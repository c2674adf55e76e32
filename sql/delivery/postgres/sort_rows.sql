{#- The rows of a published table that the fresh rows don't replace: the user's, and fertdb's own whose key has gone.

    A row that had `all` in a key column that is now dropped is the same as the fresh row without it.
-#}
create unlogged table {{ left }} as
with written as (
    select distinct unnest(digests) as digest from {{ ledger }}
    where table_name = {{ literal(name) }}
)

select
    old.ctid as place,
    {{ is_own }} as is_own,
    fresh.ctid is not null as has_fresh_key,
    ({{ row_of("old", names) }} is not distinct from {{ row_of("fresh", names) }}) as is_same
from {{ only_target }} as old
left join written on {{ digest("old", old_key) }} = written.digest
left join {{ fresh }} as fresh
    on
        {{ same_key }}
        {%- for column in dropped_keys %}
        and coalesce(cast(old.{{ identifier(column) }} as text), 'all') = 'all'
        {%- endfor %}
where not ({{ is_own }}) or fresh.ctid is null
