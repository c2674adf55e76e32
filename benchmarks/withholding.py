"""An export with --min-count 5 beside one without, on simulated counts with all their totals.

Usage: python benchmarks/withholding.py [REGIONS]
"""

import sys
import tempfile
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from harness import FERTDB, file_options, machine, run

RATES = {"15-19": 0.01, "20-24": 0.05, "25-29": 0.1, "30-34": 0.1, "35-39": 0.05, "40-44": 0.01, "45-49": 0.0007}
STATES = {"married": 0.5, "cohabiting": 0.2, "not_in_union": 0.3}


def write_files(folder: Path, regions: int) -> None:
    """Regions × 4 groups × 10 years × 7 ages × 3 states. The median region has 850 births a year."""
    random = np.random.default_rng(1)
    sizes = {f"Region {number:03d}": size for number, size in enumerate(random.lognormal(6.5, 0.8, regions))}
    levels = {"region": sizes, "education": "abcd", "year": range(2011, 2021), "age": RATES, "conjugal_state": STATES}
    cells = pd.MultiIndex.from_product(map(list, levels.values()), names=list(levels)).to_frame(index=False)
    cells["population"] = random.poisson(cells.region.map(sizes) * cells.conjugal_state.map(STATES))
    cells["births"] = random.poisson(cells.population * cells.age.map(RATES))
    for grouping in ("region", "education"):
        cells = pd.concat([cells, cells.assign(**{grouping: "all"}).groupby(list(levels), as_index=False).sum()])
    cells.drop(columns="population").to_csv(folder / "births.csv", index=False)
    cells.drop(columns="births").to_csv(folder / "populations.csv", index=False)


def main(folder: Path, regions: int) -> None:
    machine(("duckdb", "scipy"))
    write_files(folder, regions)
    database = folder / "counts.duckdb"
    run(*FERTDB, "load", database, *file_options(folder, ("births", "populations")), "--by", "education")
    plain = run(*FERTDB, "export", database, folder / "plain")
    masked = run(*FERTDB, "export", database, folder / "masked", "--min-count", 5)
    print(f"with --min-count {masked.seconds:.1f} s, without {plain.seconds:.1f} s; peak {masked.peak_gb:.1f} GB")
    for table, rows in (("asfr", "true"), ("casfr", "conjugal_state <> 'unknown'")):
        births, left = (
            duckdb.read_parquet(str(folder / export / f"{table}.parquet")).filter(rows).df().births
            for export in ("plain", "masked")
        )
        print(f"{table}: {len(births):,} counts, {births.between(1, 4).sum():,} small, {left.isna().sum():,} withheld")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), int(sys.argv[1]) if sys.argv[1:] else 400)
