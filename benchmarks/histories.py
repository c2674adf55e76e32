"""A million simulated women, beside R's survival::pyears.

Usage: python benchmarks/histories.py
It needs R with survival and data.table (on Debian: r-cran-survival and r-cran-data.table).
"""

import tempfile
from pathlib import Path

import duckdb
import jinja2

from fertdb.rendering.renderer import Renderer
from harness import FERTDB, best, machine, run, simulated_register, verdict

# pyears counts in years and knows no calendar. A birthday in February falls at a slightly different point of a leap
# year, which it can't express, so for the comparison February's dates move to the first of the month.
EPISODES = """
    create temporary table episodes as
    select status, {dates} from {episodes} where start_date < end_date
"""
YEARS = (
    "create temporary macro years(d) as d // 10000 + (d // 100 % 100 - 1 + (d % 100 - 1) / day(last_day({date}))) / 12"
)
FOR_R = """
    select 's' || status as status, years(end_date) - years(start_date) as length, years(start_date) as year,
        years(start_date) - years(birth_date) as age, years(start_date) - years(clock_date) as duration
    from episodes
"""
SPLIT = "with {{ split_exposure('episodes', ['status']) }} select * from person_years"


def main(folder: Path) -> None:
    machine()
    files = simulated_register(folder, 1_000_000)
    database = folder / "register.duckdb"

    jobs = []
    for _ in range(3):
        database.unlink(missing_ok=True)
        jobs.append(
            (
                run(*FERTDB, "load", database, *files),
                run(*FERTDB, "show", database, "duration_tfr", "--period", "2021-2023"),
            )
        )

    renderer = Renderer(dimensions=())
    with duckdb.connect(database, read_only=True) as duck:
        dates = ", ".join(
            f"if({date} // 100 % 100 = 2, {date} // 100 * 100 + 1, {date}) as {date}"
            for date in ("birth_date", "clock_date", "start_date", "end_date")
        )
        duck.execute(EPISODES.format(dates=dates, episodes=renderer.inline("episodes")))
        duck.execute(YEARS.format(date=renderer.context["as_date"]("d")))
        duck.execute(f"copy ({FOR_R}) to '{folder}/episodes.csv'")
        in_r = [
            run("Rscript", Path(__file__).with_name("pyears.R"), folder / "episodes.csv", folder / "cells.csv")
            for _ in range(3)
        ]

        query = jinja2.Template(SPLIT).render(renderer.context)
        ours = best(lambda: duck.execute(f"create or replace temporary table cells as {query}"))
        ((episodes, cells, worst),) = duck.execute(f"""
            select (select count(*) from episodes), count(ours.person_years),
                max(abs(coalesce(ours.person_years, 0) - coalesce(theirs.person_years, 0)))
            from (select * replace ('s' || status as status) from cells) as ours
            full join '{folder}/cells.csv' as theirs using (age, year, status, duration)
        """).fetchall()
    assert worst < 1e-6, worst

    print(f"{episodes:,} episodes; all {cells:,} cells agree within {worst:.0e} person-years")
    verdict("splitting / pyears", ours, min(float(result.output) for result in in_r), at_most=0.1)
    whole = min(load.seconds + show.seconds for load, show in jobs)
    verdict("load and show / R's process", whole, min(result.seconds for result in in_r), at_most=1)
    print(f"peak memory {max(step.peak_gb for job in jobs for step in job):.2f} GB (target 2 or less)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
