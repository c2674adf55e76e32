{#- True, unless a query calls the macro of `measure` by the name of a database that is not the one in use.

    DuckDB would look the macro's tables up in the database in use, and so give that one's figures. A comment matches as ''.
-#}
-- noqa: disable=all
case
    when list_has_all(
        ['', 'main', '"main"', lower(current_database()), lower(concat('"', current_database(), '"'))],
        regexp_extract_all(lower(current_query()), concat('--.*|("[^"]+"|[^\s.(),]+)\.(?:main\.)?"?', measure, '"? *\('), 1)
    ) then true
    else error('A macro reads the database in use, whichever is named before it. Run USE with that name, then the query.')
end
