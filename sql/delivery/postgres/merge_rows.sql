{#- Gives fertdb's own rows their fresh values, where they differ, and adds the rows that are new. -#}
-- noqa: disable=LT02
update {{ only_target }} as old
set
    {%- for column in names + dropped %}
    {{ identifier(column) }} = {{ "null" if column in dropped else "fresh." ~ identifier(column) }}{{ "," if not loop.last }}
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
    select 1 from {{ only_target }} as old
    where
        {{ same_key }}
        and not exists (select 1 from {{ left }} as others where others.place = old.ctid and not others.has_fresh_key)
);
