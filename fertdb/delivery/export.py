"""Exports to a folder. Files take their places by rename, and only when all are written."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from fertdb import files
from fertdb.delivery import formats, package, tables
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.messages import listed
from fertdb.rendering.options import Options
from fertdb.version import __version__


def export(
    connection: Connection, folder: Path, format: str, options: Options, min_count: int | None, include: Sequence[str]
) -> dict[str, int]:
    if format not in formats.WRITERS:
        raise OptionError(f'There is no export format "{format}". The formats are {listed(formats.WRITERS)}.')
    with connection.scratch_space(), files.drafted(folder / package.NAME, make_folder=True) as descriptor:
        delivered = tables.collect(connection, options, min_count, include)
        written = formats.files(delivered, format)
        earlier = _earlier_files(folder)
        _refuse_strangers(folder, sorted(written - earlier))
        # An earlier export in another format may show what this one withholds.
        outdated = {name for name in earlier - written if min_count or name.endswith(f".{format}")}

        connection.progress("Writing the files")
        formats.write(connection, delivered, format, descriptor.parent, folder)
        own = {"version": __version__, "min_count": min_count, "files": sorted((earlier | written) - outdated)}
        described = package.describe(delivered, format) | {"fertdb": own}
        descriptor.write_text(json.dumps(described, indent=1, ensure_ascii=False), encoding="utf-8")

        # The descriptor goes first: if the renames are cut short, the next export knows the files for its own.
        for name in (package.NAME, *written):
            (descriptor.parent / name).replace(folder / name)
        for name in outdated:
            (folder / name).unlink(missing_ok=True)
    return {table.name: table.rows for table in delivered}


def _earlier_files(folder: Path) -> set[str]:
    try:
        names = json.loads((folder / package.NAME).read_text(encoding="utf-8"))["fertdb"]["files"]
        return {name for name in names if Path(name).name == name}
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        _refuse_strangers(folder, [package.NAME])
        return set()


def _refuse_strangers(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        if (folder / name).exists():
            raise OptionError(f"{folder / name} is not from a fertdb export, so it stays. Name another folder.")
