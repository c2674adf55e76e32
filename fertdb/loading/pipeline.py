"""The one way from a source to a staged table: decode, find the table, understand it, map and validate."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.loading.parts import ON_SPARK, Part, Reader
from fertdb.loading.spark.worker import SparkWorker
from fertdb.quoting import literal
from fertdb.reading.sources import Source
from fertdb.rendering.renderer import STORE
from fertdb.shaping import breakdowns, life_tables
from fertdb.shaping.breakdowns import CountStager
from fertdb.shaping.histories import wide
from fertdb.shaping.histories.column_sets import Events
from fertdb.shaping.histories.dated import DatedStager
from fertdb.shaping.histories.stagers import EventStager, Women, WomenStager
from fertdb.shaping.mapping import Mapper
from fertdb.shaping.options import LoadOptions
from fertdb.shaping.published import figures, orders
from fertdb.shaping.published.understanding import understand
from fertdb.shaping.questions import OpenQuestions, Questions
from fertdb.shaping.staging import Staged
from fertdb.shaping.tables import LIFE_TABLE, PARITY, REGION, WOMEN, InputTable


def stage(
    connection: Connection,
    sources: Mapping[InputTable, Sequence[Source]],
    options: LoadOptions,
    dimensions: Sequence[str] = (),
    spark: SparkWorker | None = None,
) -> dict[str, list[Staged]]:
    """Each table's sources, ready to store. It must run outside a transaction, which a failed attempt to read would end."""
    mapper, questions = Mapper(options), Questions()
    parts = Reader(connection, sources, mapper, spark).parts(questions)
    done: dict[Part, Staged] = {}
    for part in parts:
        if part.of_women and part.of_women not in done:  # the women have open questions
            continue
        worker = spark if spark and part.table.name in ON_SPARK else connection
        with questions.gathered():
            if part.table in wide.EVENTS:
                done[part] = _stage_events(connection, worker, part, done)
            else:
                done[part] = _stage(worker, part, parts, dimensions)
    questions.refuse()
    mapper.refuse_unfitted([file.raw for file in done.values()])
    staged: dict[str, list[Staged]] = {}
    for file in done.values():
        staged.setdefault(file.table.name, []).append(file)
    return staged


def _stage(connection: Connection, part: Part, parts: Sequence[Part], dimensions: Sequence[str]) -> Staged:
    table, raw, mapper = part.table, part.raw, part.mapper
    # Counts keep every known dimension, since to drop one would merge its groups. Records keep those asked for.
    kept = [
        name
        for name in dimensions
        if "region" in table.names and (REGION in table.columns or name in mapper.options.by)
    ]
    questions = Questions()
    with questions.gathered():
        possible = breakdowns.possible(table, dimensions)
        told = [column for column in possible if breakdowns.is_told(mapper, table, column)]
        across = None
        if PARITY in possible and PARITY not in told:
            mapper, across = breakdowns.with_parity_found(connection, raw, mapper)
        further = [*map(table.dimension, kept), *(one for one in possible if breakdowns.is_told(mapper, table, one))]
        names = [*table.names, *(column.name for column in further)]
        if table.count and not across and (across := orders.as_told(raw, table, mapper, names)):
            mapper = mapper.mapping(table.count, figures.VALUE)  # the user has said which the figures are
        raw = part.raw = understand(connection, raw, table, mapper, names, questions, across)
        if table is LIFE_TABLE:
            return life_tables.stage(connection, raw, mapper, further, questions)
        if possible:
            return CountStager(connection, raw, table, mapper, further, questions).stage_with(possible, told)
        if events := [(other.table, other.mapper) for other in parts if other.of_women is part]:
            raw = wide.for_women(raw, mapper, events, is_alone=sum(other.table is WOMEN for other in parts) == 1)
        stager = WomenStager if table is WOMEN else DatedStager
        return stager(connection, raw, table, mapper, further, questions).stage()
    raise OpenQuestions(questions.open)


def _stage_events(database: Connection, connection: Connection, part: Part, done: Mapping[Part, Staged]) -> Staged:
    table, mapper = part.table, part.mapper
    women = [file for file in done.values() if file.table is WOMEN]
    own = done[part.of_women] if part.of_women else None

    def count() -> int:
        stored = f"select count(*) from {STORE}.women where dataset = {literal(mapper.options.dataset)}"
        return sum(file.rows for file in women) or database.value(stored)

    questions = Questions()
    with questions.gathered():
        raw = (
            part.of_women.raw
            if part.of_women
            else understand(connection, part.raw, table, mapper, table.names, questions)
        )
        raw = Events(raw, table, mapper).taken(connection, own)
        left_out = [file.left_out for file in women if file.left_out and own is None]
        staged = EventStager(connection, raw, table, mapper, [], questions).stage_of(
            Women(count, left_out, is_wide=raw.member is not None, is_own=own is not None)
        )
        return replace(staged, unused=[]) if own else staged
    raise OpenQuestions(questions.open)


def only(files: Sequence[Staged]) -> Staged:
    if len(files) > 1:
        raise OptionError(f"Name one file here, not a pattern for {len(files)}.")
    return files[0]
