"""How the time grows with an untidy simulated file: Windows-1252, a title, years across, decimal commas and a footnote.

Usage: python benchmarks/reading.py
"""

import tempfile
import time
from pathlib import Path

import fertdb
from harness import machine, verdict

YEARS, AGES = range(1970, 2020), range(15, 50)


def seconds(folder: Path, regions: int) -> float:
    lines = ["Simulated births", "", "Region;Age;" + ";".join(map(str, YEARS))]
    for region in range(regions):
        lines += [f"Région {region};{age};" + ";".join(f"{year + age},5" for year in YEARS) for age in AGES]
    path = folder / f"{regions}.csv"
    path.write_text("\r\n".join([*lines, "", "Source: simulated"]), encoding="cp1252")
    with fertdb.connect() as db:
        start = time.perf_counter()
        db.load(births=path)
        elapsed = time.perf_counter() - start
        expected = regions * sum(year + age + 0.5 for year in YEARS for age in AGES)
        assert db.rows("select sum(births) from data.births").rows == [(expected,)]
    return elapsed


if __name__ == "__main__":
    machine()
    with tempfile.TemporaryDirectory() as temporary:
        small, large = seconds(Path(temporary), 100), seconds(Path(temporary), 1000)
    verdict("1.75 million cells / a tenth of them", large, small, at_most=12)
