"""Keeps a copy of an empty database, since building its views takes seconds and is the same every time."""

import gzip
import hashlib
import zlib
from contextlib import suppress
from pathlib import Path

import duckdb

from fertdb import files
from fertdb.engine import migrations, views
from fertdb.errors import FertdbError
from fertdb.rendering.environments import cache_folder

_KEPT = 3


def keep(path: Path) -> None:
    """Keeps this empty database, if there is room, and forgets those of the oldest other versions."""
    with suppress(OSError, FertdbError):
        with files.drafted(place()) as draft:
            draft.write_bytes(gzip.compress(path.read_bytes(), compresslevel=1))
        for old in sorted(place().parent.glob("fertdb-blank-*"), key=lambda file: file.stat().st_mtime)[:-_KEPT]:
            old.unlink()


def kept() -> bytes:
    """The empty database, or nothing if there is no copy or gzip finds it damaged."""
    try:
        return gzip.decompress(place().read_bytes())
    except (OSError, EOFError, zlib.error):
        return b""


def place() -> Path:
    """Where the copy is, if there is one. It is named after everything that goes into the file."""
    package = Path(__file__).parent.parent
    code = sorted(file for folder in ("engine", "rendering") for file in (package / folder).glob("*.py"))
    parts = [duckdb.__version__, views.fingerprint(), *(migration.checksum for migration in migrations.known())]
    digest = hashlib.sha256("".join(parts).encode() + b"".join(file.read_bytes() for file in code))
    return cache_folder() / f"fertdb-blank-{digest.hexdigest()[:32]}"
