"""What a user's query reads, by DuckDB's own parser. Nothing is bound or run."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import duckdb

from fertdb.engine.connection import Connection
from fertdb.errors import QueryError
from fertdb.quoting import literal

_QUOTED_OR_COMMENT = re.compile(r"""('[^']*'|"[^"]*")|--.*|(?s:/\*.*?\*/)""")
_QUALIFIED = re.compile(rb"""(?:(?:"[^"]*"|'[^']*'|[\w\x80-\xff]+)\s*\.\s*)*(?:"[^"]*"|'[^']*'|[\w\x80-\xff]+)""")
_READING = ("SELECT_NODE", "SET_OPERATION_NODE", "RECURSIVE_CTE_NODE", "CTE_NODE")


@dataclass(frozen=True)
class Relation:
    """A table, view or table function that a query names, in lower case.

    start: where its name starts, in bytes
    has_alias: whether the query gives it another name
    is_hidden: whether a step of the query has its name, so that only its schema tells the two apart
    """

    catalog: str
    schema: str
    name: str
    is_function: bool
    start: int
    has_alias: bool
    is_hidden: bool = False

    @property
    def written(self) -> str:
        return ".".join(filter(None, (self.catalog, self.schema, self.name))) + "(…)" * self.is_function


@dataclass(frozen=True)
class Select:
    """One query that only reads. Its `sql` has no semicolon, and its `words` are those outside its comments."""

    sql: str
    relations: list[Relation]
    is_ordered: bool
    words: set[str]


def select(connection: Connection, sql: str) -> Select:
    tree = json.loads(connection.value(f"select json_serialize_sql({literal(sql)})"))
    if tree.get("error_type") == "parser":
        line = sql.encode()[: int(tree.get("position", 0))].count(b"\n") + 1
        raise QueryError(f"line {line}: {tree['error_message']}.")
    nodes = [node for node, _ in _nodes(tree, frozenset())]
    kinds = {node["type"] for node in nodes if str(node.get("type")).endswith("_NODE")}
    if len(tree.get("statements", ())) != 1 or not kinds <= set(_READING):
        raise QueryError("it must be one SELECT, which changes nothing. A PIVOT needs its IN list.")
    modifiers = tree["statements"][0]["node"]["modifiers"]
    return Select(
        sql=_without_semicolons(sql),
        relations=list(_relations(tree)),
        is_ordered=any(modifier["type"] == "ORDER_MODIFIER" for modifier in modifiers),
        words=set(re.findall(r"\w+", _QUOTED_OR_COMMENT.sub(lambda found: found[1] or " ", sql).lower())),
    )


def replaced(sql: str, changes: Mapping[Relation, Callable[[str], str]]) -> str:
    """The query with these changes to the text of its relations: a name, or a function with its arguments."""
    text = sql.encode()
    tokens = [start for start, _ in duckdb.tokenize(sql)]
    for relation in sorted(changes, key=lambda relation: -relation.start):
        name = _QUALIFIED.match(text, relation.start)
        assert name is not None
        stop, depth = name.end(), 0
        for place in (start for start in tokens if relation.is_function and start >= name.end()):
            depth += (text[place : place + 1] == b"(") - (text[place : place + 1] == b")")
            if not depth:
                stop = place + 1
                break
        changed = changes[relation](text[relation.start : stop].decode())
        text = text[: relation.start] + changed.encode() + text[stop:]
    return text.decode()


def _without_semicolons(sql: str) -> str:
    text = bytearray(sql.encode())
    for start, _ in duckdb.tokenize(sql):
        if text[start : start + 1] == b";":
            text[start : start + 1] = b" "
    return text.decode().rstrip()


def _relations(tree: Any) -> Iterator[Relation]:
    for node, steps in _nodes(tree, frozenset()):
        if node.get("type") == "TABLE_FUNCTION":
            yield Relation(
                "", "", node["function"]["function_name"].lower(), True, node["query_location"], bool(node["alias"])
            )
        elif node.get("type") == "BASE_TABLE":
            catalog, schema, name = (node.get(f"{part}_name", "").lower() for part in ("catalog", "schema", "table"))
            if schema or name not in steps:
                yield Relation(
                    catalog, schema, name, False, node["query_location"], bool(node["alias"]), is_hidden=name in steps
                )


def _nodes(tree: Any, steps: frozenset[str]) -> Iterator[tuple[dict[str, Any], frozenset[str]]]:
    """Each node, with the names of the query's own steps that it can see."""
    if isinstance(tree, list):
        for branch in tree:
            yield from _nodes(branch, steps)
    elif isinstance(tree, dict):
        if tree.get("type") == "RECURSIVE_CTE_NODE":
            steps |= {tree["cte_name"].lower()}
        yield tree, steps
        for step in tree.get("cte_map", {}).get("map", ()):
            yield from _nodes(step["value"], steps)
            steps |= {step["key"].lower()}
        yield from _nodes([branch for field, branch in tree.items() if field != "cte_map"], steps)
