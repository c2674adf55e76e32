{#- Deletes fertdb's rows whose key has gone. One that the user refers to, or has added to, stays without its figures. -#}
-- noqa: disable=LT02
delete from {{ only_target }} as old
where
    old.ctid in (select others.place from {{ left }} as others where others.is_own)
    {%- for column in users_columns %}
    and old.{{ identifier(column) }} is null
    {%- endfor %}
    {%- for reference in references %}
    and not {{ refers(reference, "old") }}
    {%- endfor %};
{% if figures %}
update {{ only_target }} as old
set
    {%- for column in figures %}
    {{ identifier(column) }} = {{ "'no longer published'" if column == "note" else "null" }}{{ "," if not loop.last }}
    {%- endfor %}
where old.ctid in (select others.place from {{ left }} as others where others.is_own);
{% endif %}
