{#- True, unless a query calls the macro of `measure` by the name of a database that is not the one in use.

    DuckDB would look the macro's tables up in the database in use, and so give that one's figures.
-#}
-- noqa: disable=all
case
    when len(list_filter(
        regexp_extract_all(
            regexp_replace(lower(current_query()), '--.*', '', 'g'),
            concat('("[^"]+"|[^\s.(),]+)\s*\.\s*(?:main\s*\.\s*)?"?', measure, '"?\s*\('), 1
        ),
        lambda named: trim(named, '"') not in ('main', lower(current_database()))
    )) > 0 then error('A macro reads the database in use, whichever is named before it. Run USE with that name, then the query.')
    else true
end
