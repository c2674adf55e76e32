"""Chooses the reader for a source, by its content."""

import glob
import hashlib
import os
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Union

from fertdb.engine.connection import Connection
from fertdb.errors import InputError
from fertdb.reading import (
    archives,
    arrow,
    dictionaries,
    fixed_width,
    labelled,
    queries,
    snapshots,
    storing,
    text,
    text_formats,
    typed,
    web,
    workbooks,
)
from fertdb.reading.raw import Hints, RawTable, Request
from fertdb.reading.snapshots import Snapshot

if TYPE_CHECKING:
    import pandas as pd

Source = Union[str, "os.PathLike[str]", "pd.DataFrame", arrow.Stream, arrow.LazyFrame, web.Download, Snapshot]


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike) and not (web.is_address(source) or queries.is_query(source))


def kind_to_snapshot(source: Source) -> str | None:
    """What a source is, if it can't be trusted to give the same rows twice."""
    return queries.KIND if queries.is_query(source) else arrow.kind_of(source)


def snapshotted(connection: Connection, sources: Mapping[str, Sequence[Source]]) -> dict[str, list[Source]]:
    """Each table's sources, with every query and stream read once, now, even if several tables have it."""
    taken: dict[Hashable, Snapshot] = {}
    for table, own in sources.items():
        for place, source in enumerate(own, start=1):
            if (kind := kind_to_snapshot(source)) and identity(source) not in taken:
                number = place if len(own) > 1 else None
                name = snapshots.name_of(table, kind, number)
                connection.progress(f"Reading {name}")
                taken[identity(source)] = replace(_snapshot(connection, source, kind, name), number=number)
    return {table: [taken.get(identity(source), source) for source in own] for table, own in sources.items()}


def _snapshot(connection: Connection, source: Source, kind: str, name: str) -> Snapshot:
    if isinstance(source, str):
        return queries.snapshot(connection, source, name)
    return arrow.snapshot(connection, source, kind, name)


def each(connection: Connection, source: Source) -> list[Source]:
    """A source as single tables that are at hand: a web address is downloaded, and a pattern gives its files."""
    if web.is_address(source):
        return [web.fetch(str(source), connection.scratch_folder(), connection.progress)]
    if not isinstance(source, str | os.PathLike):
        return [source]
    paths = _files(Path(source).expanduser())
    return [source] if len(paths) < 2 or all(_start(path).startswith(b"PAR1") for path in paths) else list(paths)


def identity(source: Source) -> Hashable:
    """What is equal for a source that is given twice, however its path is spelled."""
    if isinstance(source, str | os.PathLike):
        return Path(source).expanduser().resolve() if is_path(source) else str(source)
    return id(source)


def names(source: Source) -> list[str]:
    """Those of a source's files, as `read` will call them."""
    if isinstance(source, web.Download):
        return [source.name]
    if web.is_address(source) or not isinstance(source, str | os.PathLike):
        return []
    return [path.name for path in _files(Path(source).expanduser())]


def read(connection: Connection, source: Source, request: Request) -> Iterator[RawTable]:
    """Reads a frame, a snapshot, a file, a web address, a pattern of files or a folder of Parquet files into scratch tables."""
    for raw in _read(connection, source, request):
        yield raw.narrowed(request.chosen(raw.headings))


def _read(connection: Connection, source: Source, request: Request) -> Iterator[RawTable]:
    if web.is_address(source):
        (source,) = each(connection, source)
    if queries.is_query(source):
        raise InputError(
            f"There is no database here for the {request.table} query. Pass its rows, as db.sql gives them."
        )
    if kind_to_snapshot(source):
        (source,) = snapshotted(connection, {request.table: [source]})[request.table]
    if isinstance(source, Snapshot):
        yield source.read(connection, request.table)
        return
    if isinstance(source, web.Download):
        raw = _read_file(connection, source.path, source.name, request)
        yield replace(raw, checksum=_checksum(source.path), address=source.address)
        return
    if not isinstance(source, str | os.PathLike):
        yield typed.read_frame(connection, source, f"the {request.table} DataFrame", connection.scratch_name())
        return
    given = Path(source).expanduser()
    try:
        paths = _files(given)
        if paths != [given] and all(_start(path).startswith(b"PAR1") for path in paths):
            raw = typed.read_parquet(connection, paths, given.name, connection.scratch_name(), partitioned=True)
            yield replace(raw, checksum=hashlib.sha256("".join(map(_checksum, paths)).encode()).hexdigest())
            return
        for path in paths:
            yield replace(
                _read_file(connection, path, path.name, request), checksum="" if request.glance else _checksum(path)
            )
    except OSError as error:
        raise InputError(
            f"{error.filename or given} can't be read: {error.strerror or error}. Check the path."
        ) from error


def _files(given: Path) -> list[Path]:
    if given.is_dir():
        found = [path for path in given.rglob("*.parquet") if path.is_file() and not path.name.startswith((".", "_"))]
        if not found:
            raise InputError(
                f"{given} is a folder without Parquet files. Name a file, or a pattern such as '{given}/*.csv'."
            )
        return sorted(found)
    matches = [] if given.exists() else glob.glob(str(given), recursive=True)  # noqa: PTH207 - the pattern may be absolute
    return sorted(path for path in map(Path, matches) if path.is_file()) or [given]


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096)


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read_file(connection: Connection, path: Path, name: str, request: Request) -> RawTable:
    scratch, folder = connection.scratch_name(), connection.scratch_folder()
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not an ordinary file. Save its contents to one first.")
    given = path
    path, packing = archives.unpack(path, name, folder, request.member)
    start, hints = _start(path), Hints("")
    if start.startswith(b"PAR1"):
        raw = typed.read_parquet(connection, [path], name, scratch)
    elif re.match(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", start):
        raw = labelled.read_stata(connection, path, name, request, scratch)
    elif start.startswith((b"$FL2", b"$FL3")):
        raw = labelled.read_spss(connection, path, name, request, scratch)
    elif start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raw = storing.store(connection, workbooks.read(path, name, request, hints), name, folder, scratch)
    elif dictionary := _dictionary(given, path, name, request):
        raw = fixed_width.read(connection, path, name, dictionaries.read(dictionary), request, scratch)
    else:
        if request.figures is None or request.glance:
            fixed_width.refuse_without_dictionary(path, name)
        raw = text_formats.read(
            connection, text.as_utf8(path, name, folder, request.encoding, hints), name, request, hints, scratch
        )
    if packing:
        raw.hints.format += f", in a {packing}"
    return raw


def _dictionary(given: Path, unpacked: Path, name: str, request: Request) -> Path | None:
    """The one that the user named, or else one that came with the file."""
    found = request.dictionaries.get(name) or dictionaries.beside(given) or dictionaries.beside(unpacked)
    return None if found is None or fixed_width.is_delimited(unpacked) else found
