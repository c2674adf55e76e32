"""Each table macro beside the query of `fertdb show` with the same options, in DuckDB 1.4 and the installed one.

Usage: python benchmarks/macros.py, after `make setup`, which installs DuckDB 1.4

The database holds the demo, and 30 simulated regions by education. Small data are the hard case: a call's cost is fixed.
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import duckdb

import counts
import fertdb
from fertdb.rendering import templates
from harness import FERTDB, file_options, machine, rewrite, run, verdict

OLDEST = Path(sys.prefix) / "clients" / "1.4"
OPTIONS = {"period": [2015, 2019], "ages": [15, 44], "age_width": 5, "pool": "region"}
CLIENT = """
import duckdb, json, math, sys, time
duck = duckdb.connect(sys.argv[1], read_only=True)
duck.execute("set enable_progress_bar = false")
for call, query in json.load(open(sys.argv[2])):
    times, rows = {call: [], query: []}, {}
    while len(times[call]) < 3 or sum(times[call]) < 0.3:
        for sql in times:
            start = time.perf_counter()
            rows[sql] = duck.execute(sql).fetchall()
            times[sql].append(time.perf_counter() - start)
    for ours, theirs in zip(rows[call], rows[query], strict=True):
        assert all(a == b or math.isclose(a, b, abs_tol=1e-12) for a, b in zip(ours, theirs, strict=True)), call
    print(json.dumps([call, min(times[call]), min(times[query])]))
"""


def pairs(db: fertdb.Database) -> list[tuple[str, str]]:
    """Each measure without options, and with those of OPTIONS that it takes."""
    found = {}
    for name, measure in templates.measures(fitted=False).items():
        takes = set(measure.options) - ({"period"} if measure.compares else set())
        for options in ({}, {option: value for option, value in OPTIONS.items() if option in takes}):
            arguments = ", ".join(f"{option} := {value!r}" for option, value in options.items())
            found[f"from {name}({arguments})"] = db.render(name, **options)
    return list(found.items())


def main(folder: Path) -> None:
    machine()
    database = folder / "demo.duckdb"
    run(*FERTDB, "demo", database)
    counts.write_files(folder, regions=30)
    for table in counts.TABLES:
        rewrite(folder / f"{table}.csv", "*, unnest(['low', 'high']) as education")
    run(*FERTDB, "load", database, *file_options(folder, counts.TABLES), "--by", "education")
    with fertdb.connect(database, read_only=True) as db:
        (folder / "queries.json").write_text(json.dumps(pairs(db)))

    for version, path in (("1.4", OLDEST), (duckdb.__version__, "")):
        output = run(sys.executable, "-c", CLIENT, database, folder / "queries.json", PYTHONPATH=str(path)).output
        timed = sorted((json.loads(line) for line in output.splitlines()), key=lambda row: row[1] / row[2])
        ratios = [macro / query for _, macro, query in timed]
        print(f"DuckDB {version}: {len(timed)} calls, median ratio {statistics.median(ratios):.2f}")
        for call, macro, query in timed[-3:]:
            verdict(f"  {call}", macro, query, at_most=2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
