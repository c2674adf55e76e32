{#- Notes in the ledger which columns and rows of a table are fertdb's. -#}
delete from {{ ledger }}
where table_name = {{ literal(name) }};

insert into {{ ledger }} (table_name, key_columns, own_columns, digests)
select
    {{ literal(name) }},
    {{ "array[%s]" % literals(key) }},
    {{ "array[%s]" % literals(names) }},
    array_agg({{ digest("old", key) }})
from {{ only_target }} as old
{%- if left %}
where not exists (select 1 from {{ left }} as others where others.place = old.ctid and not others.is_own)
{%- endif %}
