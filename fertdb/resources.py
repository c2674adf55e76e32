"""Where the SQL, the migrations and the seeds are: inside the wheel, or at the top of a checkout."""

import csv
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_files" if (_PACKAGE / "_files").is_dir() else _PACKAGE.parent

MIGRATIONS = _ROOT / "migrations"
SEEDS = _ROOT / "seeds"
SQL = _ROOT / "sql"


@cache
def seed(name: str) -> list[dict[str, str]]:
    """The rows of seeds/<name>.csv."""
    with (SEEDS / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
