"""Stores census households, or a ready mother-by-child table."""

from collections.abc import Mapping, Sequence

from fertdb.engine import linking
from fertdb.engine.connection import Connection
from fertdb.errors import InputError, OptionError
from fertdb.loading.records import storing
from fertdb.quoting import identifier, literal
from fertdb.rendering.keys import internal_name
from fertdb.rendering.renderer import STORE
from fertdb.shaping.options import LoadOptions
from fertdb.shaping.staging import Staged


def store(
    connection: Connection, worker: Connection, staged: Mapping[str, Sequence[Staged]], options: LoadOptions
) -> dict[str, int]:
    """Returns the number of rows that each table replaced."""
    dataset = options.dataset
    own = f"dataset = {literal(dataset)}"
    loaded = connection.column(f"select distinct input_table from {STORE}.loads where {own}")
    if {"households", "mother_child"} <= set(loaded):
        raise OptionError(
            "A dataset holds households or a mother-by-child table, not both. Name another with --dataset."
        )

    replaced = {}
    if files := staged.get("mother_child"):
        replaced["mother_child"] = _replace_matrix(connection, files, dataset)
    if files := staged.get("households"):
        connection.progress("Storing households")
        replaced["households"] = storing.replace(connection, "households", files, dataset, worker)
        storing.refuse_duplicates(worker, "households", ["year", "household_id", "person_id"], files, dataset)
        storing.refuse_partial_groups(worker, "households", dataset)
        for file in files:
            worker.discard(file.raw.table)
        weighted = bool(worker.value(f"select bool_or(weight <> 1) from {STORE}.households where {own}"))
        connection.execute(f"delete from {STORE}.record_sets where {own}")
        storing.register(connection, dataset, not worker.remote, has_children=True, sampled=weighted)
        linking.link(connection, dataset, worker)
    return replaced


def _replace_matrix(connection: Connection, files: Sequence[Staged], dataset: str) -> int:
    """The input repeats each age's women on every row. They are stored once, in a row of their own."""
    keys = ["region", "year", *connection.dimensions()]
    public = ", ".join(map(identifier, keys))
    rows = " union all ".join(f"select *, {number} as source from ({file.query})" for number, file in enumerate(files))
    for fault, mend in (
        ("child_age is null or child_age > 20", "child_age must be an age from 0 to 20"),
        (f"count(*) over (partition by {public}, mother_age, child_age) > 1", "another row has the same year and ages"),
        (
            f"mother_age between 15 and 64 and (women is null or women <> min(women) over (partition by {public}, mother_age))",
            "women must be the number of all women of mother_age, the same on each of its rows",
        ),
    ):
        for source, row in connection.rows(
            f"select source, source_row from (select *, {fault} as bad from ({rows})) where bad order by all limit 1"
        ):
            raise InputError(f"{files[source].raw.at(row)}: {mend}. Mend the row.")

    storing.remark(
        connection,
        files,
        "mother_age not between 15 and 64 and greatest(children, women) > 0",
        "mother_age is outside 15-64 in {}, whose children count as unmatched and whose women are not stored",
    )
    replaced: int = connection.value(f"delete from {STORE}.mother_child where dataset = {literal(dataset)}")
    stored = f"{literal(dataset)} as dataset, " + ", ".join(
        f"{identifier(key)} as {internal_name(key)}" for key in keys
    )
    connection.execute(
        f"insert into {STORE}.mother_child by name "
        f"select {stored}, if(mother_age between 15 and 64, mother_age, null) as mother_age, "
        f"child_age, children as people from ({rows}) "
        f"union all select distinct {stored}, mother_age, null, women from ({rows}) where mother_age between 15 and 64"
    )
    return replaced
