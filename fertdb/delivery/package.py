"""Describes an export as a Frictionless data package."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fertdb.delivery import names
from fertdb.delivery.formats import file_of, files, sheets
from fertdb.delivery.tables import TYPES, Table

NAME = "datapackage.json"


def describe(tables: Sequence[Table], format: str) -> dict[str, Any]:
    sheet_names = sheets(tables)
    resources = [_resource(table, format, sheet_names[table.name]) for table in tables]
    if format in ("duckdb", "superset"):  # the standard has no tables for a snapshot; the dictionary is inside
        resources = [
            {"name": path.stem, "type": "file", "path": path.name, "format": path.suffix[1:]}
            for path in map(Path, sorted(files(tables, format)))
        ]
    return {
        "name": "fertdb-measures",
        "title": "Fertility and nuptiality measures",
        "description": "Don't add up rates, or rows for `all` together with their parts.",
        "resources": resources,
    }


def _resource(table: Table, format: str, sheet: str) -> dict[str, Any]:
    fields: list[dict[str, Any]] = [
        {"name": column.name, "type": TYPES[column.type][2], "description": column.description}
        for column in table.columns
    ]
    if format == "parquet":  # Frictionless reads it through pandas, which turns a NULL integer into NaN
        fields = [field | {"missingValues": ["nan"]} if field["type"] == "integer" else field for field in fields]
    resource = {
        "name": names.resource(table.name),
        "type": "table",
        "description": table.description,
        "path": file_of(table, format),
        "format": format,
        "schema": {"fields": fields} | ({"primaryKey": table.key} if table.primary else {}),
    }
    details: dict[str, dict[str, Any]] = {
        "csv": {"encoding": "utf-8", "dialect": {"delimiter": ",", "doubleQuote": True}},
        "xlsx": {"dialect": {"excel": {"sheet": sheet}}},
    }
    return resource | details.get(format, {})
