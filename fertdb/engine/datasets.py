"""The register of datasets, and their removal."""

from fertdb.engine import mart
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.messages import listed
from fertdb.quoting import literal
from fertdb.rendering.renderer import STEPS, STORE


def kinds(connection: Connection) -> dict[str, str]:
    """Each dataset, and what it is made of."""
    return dict(connection.rows(f"select dataset, kind from {STORE}.datasets order by dataset"))


def require(connection: Connection, dataset: str) -> None:
    if dataset not in kinds(connection):
        raise OptionError(f'There is no dataset "{dataset}". The datasets here: {listed(kinds(connection))}.')


def register(connection: Connection, dataset: str, kind: str | None) -> str | None:
    """Life tables go with any kind, so they come with None. Returns the dataset's kind, unless it has only those."""
    own = f"dataset = {literal(dataset)}"
    held = kinds(connection).get(dataset)
    if held and not connection.rows(f"from {STORE}.loads where {own} and input_table <> 'life_table' limit 1"):
        connection.execute(f"delete from {STORE}.datasets where {own}")
        held = None
    if held is None:
        connection.insert(f"{STORE}.datasets", [(dataset, kind or "households")])
    elif kind not in (held, None):
        raise OptionError(
            f'The dataset "{dataset}" holds {held}, and can\'t mix them with {kind}. Name another with --dataset.'
        )
    return held or kind


def drop(connection: Connection, dataset: str) -> list[str]:
    """Returns the saved tables that this made stale."""
    with connection.transaction():
        require(connection, dataset)
        remove(connection, dataset)
        return mart.refresh(connection, dataset)


def remove(connection: Connection, dataset: str) -> None:
    """Deletes a dataset from every stored table."""
    for table in connection.column(
        "select schema_name || '.' || table_name from duckdb_columns() semi join duckdb_tables() using (table_oid) "
        f"where database_name = current_database() and schema_name in ('{STORE}', '{STEPS}') "
        "and column_name = 'dataset' and table_name <> 'mart_tables'"
    ):
        connection.execute(f"delete from {table} where dataset = {literal(dataset)}")
