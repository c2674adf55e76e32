"""Linking a census of 10 million simulated persons, under a memory limit of 4 GB.

Usage: python benchmarks/households.py
"""

import sys
import tempfile
from pathlib import Path

import duckdb

import fertdb
from harness import FERTDB, machine, run, verdict

PERSONS = 10_000_000
JUST_STORE = """
import duckdb, sys
with duckdb.connect(sys.argv[1], config={"memory_limit": "4GB"}) as duck:
    duck.execute(f"set enable_progress_bar = false; create table census as from read_csv('{sys.argv[2]}')")
"""


def write_census(file: Path) -> None:
    """Copies of one simulated census, with household numbers of their own and unequal weights."""
    with duckdb.connect() as duck:
        duck.register("census", fertdb.simulate_census(fertdb.simulate(500_000)))
        duck.execute(f"""
            copy (
                select * exclude (copy) replace (copy * 500000 + household_id as household_id), 10 + household_id % 7 / 2 as weight
                from census, range(20) as copies(copy) order by copy, household_id, person_id limit {PERSONS}
            ) to '{file}'
        """)


def main(folder: Path) -> None:
    machine()
    census, database = folder / "census.csv", folder / "census.duckdb"
    write_census(census)
    stores, links = [], []
    for _ in range(3):
        database.unlink(missing_ok=True)
        stores.append(run(sys.executable, "-c", JUST_STORE, database, census))
        database.unlink()
        links.append(run(*FERTDB, "load", database, "--households", census, "--memory-limit", "4GB"))
    with fertdb.connect(database) as db:
        ((theirs,),) = db.rows(f"select sum(weight) from '{census}' as c where age = 0 and mother_id = 1").rows
        linked = db.rows("select sum(people) from data.mother_child where child_age = 0").rows
        assert abs(linked[0][0] - theirs) < 1e-6 * theirs
    verdict(
        "load and link / just store",
        min(link.seconds for link in links),
        min(store.seconds for store in stores),
        at_most=3,
    )
    print(f"peak memory {max(link.peak_gb for link in links):.2f} GB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
