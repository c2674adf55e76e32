"""The life tables of a million simulated women in regions and groups, beside their load and R's survival::survfit.

Usage: python benchmarks/life_tables.py [WOMEN [MEASURE ...]]
It needs R with survival and data.table (on Debian: r-cran-survival and r-cran-data.table).
"""

import io
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from fertdb.rendering import templates
from fertdb.rendering.renderer import Renderer
from harness import FERTDB, Run, machine, rewrite, run, simulated_register, verdict

MEASURES = (
    *("event_table", "parity_progression", "cohort_fertility", "parity_table", "patfr", "cohort_parity"),
    *("union_table", "union_summary", "reproduction"),
)
TOTAL = ("--where", "region=all", "--where", "education=all")
# The simulation does not say why a union ends.
WITH_REASONS = "*, if(end_date is null, null, if(hash(woman_id) % 10 = 0, 'widowhood', 'separation')) as end_reason"


def show(database: Path, measure: str, *options: str) -> Run:
    return run(*FERTDB, "show", database, measure, *options, "--format", "csv")


def against_the_load(database: Path, load: Run, measures: Sequence[str]) -> None:
    for measure in measures:
        if measure in templates.measures():
            total, every = show(database, measure, *TOTAL), show(database, measure)
            verdict(f"{measure}, the total / load", total.seconds, load.seconds, at_most=1)
            rows = every.output.count("\n") - 1
            name = f"{measure}, every key ({rows:,} rows, {every.peak_gb:.2f} GB) / load"
            verdict(name, every.seconds, load.seconds, at_most=1)


def against_survfit(database: Path) -> None:
    """fertdb's whole process, from the histories, beside the fits alone. The best of two, in turns."""
    renderer = Renderer(["education"])
    processes = renderer.context["process_table"]()
    spells, tables = database.with_name("spells.csv"), database.with_name("tables.csv")
    with duckdb.connect(database, read_only=True) as duck:
        duck.execute(
            "set enable_progress_bar = false; copy (select process, last_month, ending "
            f"from {renderer.inline('event_spells')} inner join {processes} using (place) where interviewed = 1) to '{spells}'"
        )
        outcomes = duck.sql(
            f"select process, unnest(outcomes) as outcome, unnest(range(len(outcomes))) as ending from {processes}"
        ).df()

    ours, theirs = [], []
    for _ in range(2):
        ours.append(show(database, "event_table", *TOTAL))
        theirs.append(float(run("Rscript", Path(__file__).with_name("survfit.R"), spells, tables).output))
    verdict("event_table, the total / survfit", min(one.seconds for one in ours), min(theirs), at_most=0.2)

    found = pd.read_csv(io.StringIO(ours[0].output)).dropna(subset="probability")
    both = found.merge(outcomes).merge(pd.read_csv(tables), how="left")
    np.testing.assert_allclose(both.probability, both.expected, rtol=0, atol=1e-9)
    print(f"All {len(both):,} probabilities agree within 1e-9.")


def main(folder: Path, women: int, measures: Sequence[str]) -> None:
    files = simulated_register(folder, women, grouped=True)
    rewrite(folder / "unions.csv", WITH_REASONS)
    run(*FERTDB, "load", folder / "first.duckdb", *simulated_register(folder / "few", 100))  # it builds the empty file
    database = folder / "register.duckdb"
    load = run(*FERTDB, "load", database, *files)
    print(f"{women:,} women: load {load.seconds:.1f} s, at a peak of {load.peak_gb:.2f} GB")
    against_the_load(database, load, measures)
    against_survfit(database)


if __name__ == "__main__":
    machine()
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), int(sys.argv[1]) if sys.argv[1:] else 1_000_000, sys.argv[2:] or MEASURES)
