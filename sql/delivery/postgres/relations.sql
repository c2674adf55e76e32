{#- The relations of a schema, with their columns, their constraints, and the foreign keys that point to them. -#}
with column_lists as (
    select
        constraints.oid,
        array_agg(own.attname order by places.place) as own_columns,
        array_agg(referenced.attname order by places.place) as referenced_columns
    from pg_constraint as constraints
    cross join unnest(constraints.conkey, constraints.confkey) with ordinality as places (own_number, referenced_number, place)
    inner join pg_attribute as own on constraints.conrelid = own.attrelid and places.own_number = own.attnum
    left join pg_attribute as referenced on constraints.confrelid = referenced.attrelid and places.referenced_number = referenced.attnum
    group by constraints.oid
)

select
    relations.relname,
    (
        select json_agg(json_build_array(attname, format_type(atttypid, null), attidentity <> '' or attgenerated <> '') order by attnum)
        from pg_attribute
        where attrelid = relations.oid and attnum > 0 and not attisdropped
    ) as own_columns,
    (
        select json_object_agg(conname, own_columns)
        from pg_constraint
        left join column_lists using (oid)
        where conrelid = relations.oid
    ) as own_constraints,
    (
        select
            json_agg(json_build_object(
                'name', conname,
                'table', cast(conrelid as regclass),
                'only', referring.relkind <> 'p',
                'readable',
                has_schema_privilege(referring.relnamespace, 'usage') and has_table_privilege(conrelid, 'select') and not row_security_active(conrelid),
                'columns', own_columns,
                'referenced', referenced_columns,
                'index', indexes.relname
            ))
        from pg_constraint
        inner join column_lists using (oid)
        inner join pg_class as referring on conrelid = referring.oid
        inner join pg_class as indexes on conindid = indexes.oid
        where confrelid = relations.oid and conparentid = 0
    ) as foreign_keys
from pg_class as relations
inner join pg_namespace on relations.relnamespace = pg_namespace.oid
where nspname = {{ literal(schema) }}
