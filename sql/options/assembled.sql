{#- The query of a table macro, for the arguments of one call.

    `text` holds every form of the query. A step after ⟪condition⟫, and a stretch after ⟦condition⟧, stays only if the
    condition holds. An argument sets the flags `option` and `option=value`, and its values take the place of ¦*option¦.
    Values come last, and with their quotes doubled, so no text of a user's is ever read as a mark or as SQL.

    `given` has a list for each argument: its option, then its values. A lambda over a list of one gives it that name.
    DuckDB binds all this at each call, so it has as few functions as can be.
-#}
-- noqa: disable=all
{%- set numbers = "try_cast([argument['lowest']] || argument['parts'] || [argument['highest']] as double[])" %}

{%- set given %}list_transform(
    list_transform(
        list_filter(arguments, lambda argument: argument['value'] is not null),
        lambda argument: struct_insert(argument, parts := case
            when suffix(argument['type'], ']') then argument['items']
            when not regexp_matches(argument['type'], '^(STRUCT|TUPLE|MAP)') then regexp_extract_all(argument['value'], argument['part'])
        end)
    ),
    lambda argument: case
        when
            regexp_full_match(argument['value'], argument['pattern']) and list_count(argument['parts']) > 0
            and (argument['lowest'] = '' or {{ numbers }} = list_sort({{ numbers }}))
            then [argument['option']] || list_transform(argument['parts'], lambda part: replace(part, '''', ''''''))
        else error(format('{}: {} takes {}, not "{}".', measure, argument['name'], argument['takes'], argument['value']))
    end
){% endset %}

{%- set holding %}list_aggregate(list_transform(
    string_split({{ literal(flags | join(" ")) }}, ' '),
    lambda flag: case
        when flag = {{ literal(always) }} or list_contains(flatten(list_transform(given, lambda one: list_transform(
            one, lambda part, place: case when place = 1 then part else concat(one[1], '=', part) end
        ))), flag) then '\+'
        else '-'
    end || flag
), 'string_agg', '|'){% endset %}

{%- set kept %}regexp_replace(
    text, concat('[⟪⟦](?:[^⟫⟧]*,)?(?:', {{ holding }}, ')+(?:,[^⟫⟧]*)?[⟫⟧]|⟪[^⟪]*|⟦[^⟦⟪]*'), '', 'g'
){% endset %}

list_transform([{{ given }}], lambda given: list_aggregate(list_transform(
    string_split({{ kept }}, '¦'),
    lambda piece, place: case
        when place % 2 = 1 then piece
        else list_aggregate(list_filter(given, lambda one: one[1] = piece[2:])[1][
            case when piece[1] = '>' then -1 else 2 end:case when piece[1] = '<' then 2 else -1 end
        ], 'string_agg', ''', ''')
    end
), 'string_agg', ''))[1]
