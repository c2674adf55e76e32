"""A Parquet export of all measures beside materializing them, on the 400 simulated regions of counts.py.

Usage: python benchmarks/export.py
"""

import tempfile
from pathlib import Path

import counts
from harness import FERTDB, file_options, machine, run, verdict


def main(folder: Path) -> None:
    machine()
    counts.write_files(folder)
    database = folder / "counts.duckdb"
    files = file_options(folder, counts.TABLES)
    print(f"load {run(*FERTDB, 'load', database, *files).seconds:.1f} s")
    export = run(*FERTDB, "export", database, folder / "export")
    print(f"{export.output.split(' to ')[0]}, at a peak of {export.peak_gb:.1f} GB")
    verdict("export / materialize", export.seconds, run(*FERTDB, "materialize", database).seconds, at_most=2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
