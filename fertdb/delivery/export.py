"""Exports to a folder. The new files replace the old all together, or not at all."""

import json
import logging
import os
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from fertdb import files
from fertdb.delivery import formats, package, superset, tables
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.messages import counted, listed
from fertdb.rendering import templates
from fertdb.rendering.options import Options
from fertdb.rendering.renderer import STORE
from fertdb.version import __version__


def export(
    connection: Connection, folder: Path, format: str, options: Options, min_count: int | None, include: Sequence[str]
) -> dict[str, int]:
    if format not in formats.WRITERS:
        raise OptionError(f'There is no export format "{format}". The formats are {listed(formats.WRITERS)}.')
    with connection.scratch_space(), files.drafted_set(folder) as new:
        delivered = tables.collect(connection, options, min_count, include)
        written = formats.files(delivered, format)
        earlier = _earlier_exports(folder)
        earlier_files = set().union(*earlier.values())
        _refuse_strangers(folder, written | earlier_files, own=earlier_files)
        if min_count:
            _refuse_lookalikes(connection, folder, delivered, own=earlier_files)
        # An earlier export in another format may show what this one withholds.
        kept = {
            other: names for other, names in earlier.items() if not (min_count or other == format or names & written)
        }
        exports = kept | {format: written}
        remaining = set().union(*exports.values())

        connection.progress("Writing the files")
        formats.write(connection, delivered, format, new.draft, folder)
        own = {
            "version": __version__,
            "min_count": min_count,
            "files": sorted(remaining),
            "formats": {name: sorted(names) for name, names in exports.items()},
        }
        described = package.describe(delivered, format) | {"fertdb": own}
        (new.draft / package.NAME).write_text(json.dumps(described, indent=1, ensure_ascii=False), encoding="utf-8")
        outdated = sorted(earlier_files - remaining)
        removed = [name for name in outdated if os.path.lexists(folder / name)]
        new.commit([*sorted(written), package.NAME], outdated)
    if min_count and removed:
        logging.getLogger("fertdb").warning(
            f"Removed {counted(len(removed), 'file')} of earlier exports from {folder}, "
            f"which may have shown what --min-count withholds: {listed(removed, 3)}."
        )
    return {table.name: table.rows for table in delivered}


def _earlier_exports(folder: Path) -> dict[str, set[str]]:
    """The files of each format that fertdb has left in the folder."""
    exports: dict[str, set[str]] = {}
    try:
        own = json.loads((folder / package.NAME).read_text(encoding="utf-8"))["fertdb"]
        format_of = {name: format for format, names in own.get("formats", {}).items() for name in names}
        for name in own["files"]:
            if Path(name).name == name:
                # Earlier releases list only the files, whose endings are their formats.
                exports.setdefault(format_of.get(name, name.rpartition(".")[2]), set()).add(name)
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
        _refuse_strangers(folder, [package.NAME], own=())
        return {}
    return exports


def _refuse_lookalikes(
    connection: Connection, folder: Path, delivered: Sequence[tables.Table], own: Collection[str]
) -> None:
    """An export whose data package is gone can be told only by the names of its files."""
    saved = connection.column(f"select table_name from {STORE}.mart_tables")
    titles = [*(table.name for table in delivered), *templates.measures(), *saved]
    exported = {f"{title}.{ending}".casefold() for title in titles for ending in ("csv", "parquet")}
    exported |= {"measures.xlsx", "measures.duckdb", superset.BUNDLE}
    found = sorted(file.name for file in folder.iterdir() if file.name.casefold() in exported and file.name not in own)
    if found:
        raise OptionError(
            f"{folder} holds what looks like an earlier export, which no {package.NAME} lists and which may show what "
            f"--min-count withholds: {listed(found)}. Nothing was exported. Move those files away, or name another folder."
        )


def _refuse_strangers(folder: Path, names: Iterable[str], own: Collection[str]) -> None:
    for name in sorted(names):
        if (folder / name).is_dir() or (name not in own and os.path.lexists(folder / name)):
            raise OptionError(f"{folder / name} is not from a fertdb export, so it stays. Name another folder.")
