{#- Gives fertdb's own rows their fresh values, where they differ, and adds the rows that are new. -#}
update only {{ target }} as old
set
    {%- for column in names %}
    {{ identifier(column) }} = fresh.{{ identifier(column) }}{{ "," if dropped or not loop.last }}
    {%- endfor %}
    {%- for column in dropped %}
    {{ identifier(column) }} = null{{ "," if not loop.last }}
    {%- endfor %}
from {{ fresh }} as fresh
where
    {{ same_key }}
    and not exists (select 1 from {{ left }} as others where others.place = old.ctid)
    and (
        {{ row_of("old", names) }} is distinct from {{ row_of("fresh", names) }}
        {%- for column in dropped %}
        or old.{{ identifier(column) }} is not null
        {%- endfor %}
    );

insert into {{ target }} ({{ quoted(names) }})
select {{ quoted(names) }}
from {{ fresh }} as fresh
where not exists (
    select 1 from only {{ target }} as old
    where
        {{ same_key }}
        and not exists (select 1 from {{ left }} as others where others.place = old.ctid and not others.has_fresh_key)
);
