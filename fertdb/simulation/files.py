"""Writes a simulated register as CSV files, a million women at a time."""

import shutil
import tempfile
from pathlib import Path

import duckdb

from fertdb.errors import OptionError
from fertdb.quoting import literal
from fertdb.simulation.histories import simulate

_BATCH = 1_000_000


def write(folder: Path, women: int, seed: int = 0) -> dict[str, Path]:
    """Returns each table's file. It never overwrites one."""
    paths = {table: folder / f"{table}.csv" for table in ("women", "children", "unions")}
    for path in paths.values():
        if path.exists():
            raise OptionError(f"{path} exists, and stays as it is. Name another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with duckdb.connect() as duck, tempfile.TemporaryDirectory(dir=folder) as drafts:
            part = Path(drafts) / "part"
            for done in range(0, women, _BATCH):
                for table, frame in simulate(min(_BATCH, women - done), seed, first_id=done + 1).items():
                    duck.register("batch", frame)
                    columns = ", ".join(
                        f"{name}::date as {name}" if name.endswith("_date") else name for name in frame.columns
                    )
                    duck.execute(
                        f"copy (select {columns} from batch) to {literal(part)} (format csv, header {not done})"
                    )
                    with part.open("rb") as rows, (Path(drafts) / table).open("ab") as draft:
                        shutil.copyfileobj(rows, draft)
            for table, path in paths.items():
                (Path(drafts) / table).replace(path)
    except (OSError, duckdb.IOException) as error:
        raise OptionError(f"{folder} can't be written: {error}") from error
    return paths
