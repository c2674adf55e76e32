"""Writes the bundle that Apache Superset imports: the snapshot as a database, its tables as datasets, and a dashboard."""

import json
import re
import uuid
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fertdb.delivery import dashboard, metrics, names
from fertdb.delivery.metrics import Metric
from fertdb.delivery.tables import TYPES, Table
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError

BUNDLE = "superset.zip"
_VERSION = "1.0.0"
# JSON is YAML, except that YAML refuses these characters or takes them for line breaks.
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")


def write(connection: Connection, tables: Sequence[Table], path: Path, snapshot: Path) -> None:
    """Objects are identified by the snapshot's path, so that a later export to the same folder updates them."""
    if "?" in str(snapshot):
        raise OptionError(f"{snapshot.parent}: Superset can't open a path with a ? in it. Name another folder.")
    database = uuid.uuid5(uuid.NAMESPACE_URL, snapshot.as_uri())
    known = metrics.of_database(tuple(connection.dimensions()))
    datasets = {
        table.name: _dataset(table, [metric for metric in known if metric.table_name == table.name], database)
        for table in tables
        if table.rows or table.name in dashboard.FACTS
    }
    board, charts = dashboard.design(
        connection, tables, database, {name: own["uuid"] for name, own in datasets.items()}
    )

    # With no type in the metadata, Superset takes the bundle both as dashboards and as datasets.
    documents = {"metadata": {}, "databases/fertdb": _database(database, snapshot), "dashboards/fertility": board}
    documents |= {f"datasets/fertdb/{names.resource(name)}": dataset for name, dataset in datasets.items()}
    documents |= {f"charts/chart_{number}": chart for number, chart in enumerate(charts, start=1)}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, document in documents.items():
            bundle.writestr(f"fertdb/{name}.yaml", _yaml(document | {"version": _VERSION}))


def _yaml(document: Mapping[str, Any]) -> str:
    text = json.dumps(document, indent=1, ensure_ascii=False, default=str)
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _database(identity: uuid.UUID, snapshot: Path) -> dict[str, Any]:
    # Otherwise whoever may run SQL could read the server's files through DuckDB.
    connect_args = {"read_only": True, "config": {"enable_external_access": False}}
    return {
        "uuid": identity,
        "database_name": f"fertdb {identity.hex[:6]}",
        "sqlalchemy_uri": f"duckdb:///{snapshot.as_posix()}",
        "expose_in_sqllab": True,
        "allow_dml": False,
        "allow_csv_upload": False,
        "extra": {"engine_params": {"connect_args": connect_args}},
    }


def _dataset(table: Table, own_metrics: Sequence[Metric], database: uuid.UUID) -> dict[str, Any]:
    return {
        "uuid": uuid.uuid5(database, table.name),
        "database_uuid": database,
        "schema": "main",
        "table_name": table.name,
        "description": table.description,
        "filter_select_enabled": True,
        "columns": [
            {
                "column_name": column.name,
                "type": TYPES[column.type][0].upper(),
                "description": column.description,
                "groupby": column.type != "number",
                "filterable": True,
            }
            for column in table.columns
        ],
        "metrics": [
            {
                "metric_name": metric.metric,
                "verbose_name": metric.title,
                "description": metric.description,
                "expression": metric.sql,
            }
            for metric in own_metrics
        ],
    }
