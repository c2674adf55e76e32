"""Each view's table macro against the Python call with the same options."""

import json
import os
import random
import re
import shutil
import subprocess
import sys

import duckdb
import pytest

import fertdb
from fertdb.quoting import identifier, literal, literals
from fertdb.rendering import table_macros, templates
from fertdb.rendering.options import Options
from fertdb.rendering.query import MeasureQuery, Steps
from support import HOSTILE, births, in_regions, other_client, stack, women

MEASURES = templates.public_views()
# The second has the name of an option, and the third that of a word of SQL.
DIMENSIONS = ["education", "period", "order"]
VALUES = {
    "ages": [(15, 44), (12, 30), (22, 60)],
    "age_width": [1, 5, 7],
    "period": [(2011, 2013), (2020, 2020)],
    "last_months": [36],
    "infants": ["unique", "multiple"],
    "se": [True],
    "se_method": ["linearised", "jackknife"],
    "horizon": [10],
    "censor_age": [40],
    "by_union_order": [True],
    "cohabitation_groups": [[1], [1, 2, 4]],
    "lag_months": [4.5],
    "cohorts": [(1970, 1979), (1980, 1980)],
    "complete": ["freeze", "trend"],
    "cohort_rule": ["lexis", "year_minus_age"],
    "share_of_girls": [0.49],
    "dataset": ["it's"],
}


def call(name, options):
    arguments = {"to_" if option == "to" else option: value for option, value in options.items() if option != "where"}
    arguments |= {
        key + "_" * (key == "period" and "period" in MEASURES[name].options): values
        for key, values in options.get("where", {}).items()
    }
    values = (
        f"[{literals(value)}]"
        if isinstance(value, list | tuple)
        else repr(value)
        if isinstance(value, float)
        else literal(value)
        for value in arguments.values()
    )
    return (
        f"{name}({', '.join(f'{identifier(name)} := {value}' for name, value in zip(arguments, values, strict=True))})"
    )


def drawn(name, chance):
    """Options of a measure, at random. They may conflict."""
    takes, keys = ["dataset", *MEASURES[name].options], ["region", "year", *DIMENSIONS]
    options = {option: chance.choice(VALUES[option]) for option in takes if option in VALUES and chance.random() < 0.4}
    if "pool" in takes and chance.random() < 0.6:
        options["pool"] = chance.sample(keys, chance.randint(1, 3))
    if "to" in takes and chance.random() < 0.6:
        options |= {"from_": "2011", "to": "2012"} | chance.choice([{}, *({"compare": key} for key in keys)])
    picks = {key: [2019, 2020] if key == "year" else chance.choice([["a"], ["all", "b'", "c"]]) for key in keys}
    return options | {"where": {key: values for key, values in picks.items() if chance.random() < 0.3}}


def bare(sql):
    return re.sub(r"--.*|\s", "", sql)


@pytest.mark.parametrize("kinds", [("histories",), ("histories", "groups", "weighted_groups")], ids=len)
def test_a_call_assembles_the_query_that_python_renders(kinds):
    """This is what keeps the two alike for every mixture of options, whatever a template does with them."""
    duck, chance = duckdb.connect(), random.Random(len(kinds))
    duck.execute("create schema fertdb_steps")
    for macro in table_macros.macros(tuple(DIMENSIONS), kinds):
        duck.execute(macro.statements.replace("as table from query(", "as table select ("))
    for name in [*MEASURES] * 2:
        options = drawn(name, chance)
        query = MeasureQuery(name, Steps(DIMENSIONS, Options.parse(options), kinds))
        ((assembled,),) = duck.execute(f"from {call(name, options)}").fetchall()
        conflicts = [message for given, message in query.conflicts() if given]
        assert assembled.count("query(error(") == len(conflicts), (name, options)

        rendered, _, select = query.sql().rpartition("\n\n")
        steps, _, result = assembled.rpartition("result as (")
        found, expected = (
            sorted(bare(step).rstrip(",") for step in re.split(r"(?=step_\w+ as \(\n)", sql))
            for sql in (steps, rendered)
        )
        assert found == expected, (name, options)
        assert all(bare(part) in bare(result) for part in select.split("\norder by")), (name, options)


def on_the_demo(name):
    """A measure's options. The first of each topic is pooled too; the pooling steps are the same for the others."""
    measure = MEASURES[name]
    wanted = {"ages": (15, 44), "age_width": 5, "horizon": 10, "cohabitation_groups": [1, 2, 4], "censor_age": 44}
    wanted |= {"by_union_order": True, "lag_months": 9, "from_": 2012, "to": 2019}
    if name == next(other.name for other in MEASURES.values() if other.topic == measure.topic):
        wanted |= {"pool": "region"} if measure.compares else {"pool": "region", "period": (2018, 2023)}
    wanted |= {"duration_tfr": {"se": True, "period": (2000, 2020)}, "exposure": {"last_months": 12}}.get(name, {})
    return {option: value for option, value in wanted.items() if option in measure.options}


CLIENT = """
import duckdb, json, sys
duck = duckdb.connect(sys.argv[1], read_only=True, config={"autoload_known_extensions": False, "threads": 1})
results = (duck.execute(query) for query in json.load(sys.stdin))
print(json.dumps([[duckdb.__version__, [c[0] for c in result.description], result.fetchall()] for result in results]))
"""


@pytest.fixture(scope="module")
def demo(demo_file):
    with fertdb.connect(demo_file, read_only=True) as db:
        yield db


@pytest.fixture(scope="module")
def shown(demo):
    return {name: demo.measure_rows(name, **on_the_demo(name)) for name in MEASURES}


@pytest.mark.parametrize("version", ["1.4", duckdb.__version__])
def test_every_macro_gives_the_rows_of_show_in_a_bare_client(demo_file, shown, version):
    queries = [f"from {call(name, on_the_demo(name))}" for name in MEASURES]
    path = {"PYTHONPATH": str(other_client("1.4"))} if version == "1.4" else {}
    run = subprocess.run(
        [sys.executable, "-c", CLIENT, demo_file],
        input=json.dumps(queries),
        env=os.environ | path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    for name, (used, columns, rows) in zip(MEASURES, json.loads(run.stdout), strict=True):
        assert used.startswith(version) and columns == shown[name].columns and len(rows) == len(shown[name].rows)
        assert rows or name == "checks"
        for row, expected in zip(rows, shown[name].rows, strict=True):
            for cell, own in zip(row, expected, strict=True):
                assert cell == own or (isinstance(own, float) and cell == pytest.approx(own, 1e-9)), (name, row)


def test_members_are_pooled_by_their_counts_and_their_names_stay_text(db):
    names = [*HOSTILE, "¦*ages¦⟦+always⟧⟪", "[a, b]"]
    db.load(
        births=stack(in_regions(names, births(100)), births(0, region="Other")),
        populations=stack(in_regions(names, women(1000)), women(3000, region="Other")),
    )
    for name in names:
        assert db.rows("select region from tfr(region := ?)", [name]).rows == [(name,)]
    pooled = db.rows("select tfr, note from tfr(pool := 'region', members := ?)", [[*names[-2:], "Other", "Nowhere"]])
    assert pooled.rows == [
        (pytest.approx(35 * 200 / 5000), "the data hold only 3 of the 4 regions or groups asked for")
    ]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("tfr(period := [2020, 2018])", r"period takes the first and the last, in order, such as \[2001, 2003\]"),
        ("tfr(period := [2018, null])", "period takes"),
        ("tfr(period := [2018, 2019, 2020])", "period takes"),
        ("tfr(ages := [15, 144])", "ages takes"),
        ("tfr(age_width := -5)", 'age_width takes a whole number from 1 to 50, not "-5"'),
        ("tfr(age_width := 2.5)", "age_width takes"),
        ("tfr(age_width := '5) or true')", "age_width takes"),
        ("tfr(pool := 'regio')", "pool takes one or more of region, year"),
        ("tfr(members := ['North'])", "members needs a pool of one key"),
        ("tfr(pool := ['region', 'year'], members := ['North'])", "members needs a pool of one key"),
        ("tfr(pool := 'region', members := 'North', region := 'South')", "both pick the members"),
        ("tfr(region := ('North', 'South'))", "a list in square brackets"),
        ("tfr(region := [])", "region takes"),
        ("tfr(year := 2019.6)", "year takes"),
        ("tfr(se := 'maybe')", "true or false"),
        ("tfr(horizon := 3)", "does not support the supplied arguments"),
        ("tfr(dataset := 'zzz') where region = 'North'", 'There is no dataset "zzz". The datasets here: simulated, '),
        ("tfr(dataset := 'simulated', last_months := 36)", "last_months needs histories, and simulated has none"),
        ("tempo(pool := 'year')", "can't be pooled"),
        ("duration_tfr(cohabitation_groups := [2, 4])", "rising from 1"),
        ("tfr_decomposition(from_ := 2010)", "needs both from_ and to_"),
        ("tfr_decomposition(period := [2010, 2012])", "can't compare two values of year"),
        (
            "tfr_decomposition(compare := 'region', from_ := 'Nort', to_ := 'South')",
            "no births or rates for region Nort",
        ),
    ],
)
def test_a_bad_argument_is_an_error(demo, query, message):
    with pytest.raises(fertdb.QueryError, match=message):
        demo.rows(f"select count(*) from {query}")


def test_a_key_given_as_an_option_is_pointed_to_where(demo):
    with pytest.raises(fertdb.OptionError, match=re.escape("where={'region': 'North'}")):
        demo.tfr(region="North")


def test_a_macro_never_gives_the_figures_of_another_database(empty_file, demo_file, tmp_path):
    with duckdb.connect() as duck:
        for name, file in (("other", empty_file), ("demo", demo_file)):
            duck.execute(f"attach {literal(shutil.copy(file, tmp_path / name))} as {name} (read_only)")
        duck.execute("use demo")
        for query in ("from other.tfr(year := 2020)", 'from "other".main.tfr (year := 2020)'):
            for run in (duck.sql, duck.execute):
                with pytest.raises(duckdb.Error, match="Run USE"):
                    run(query).fetchall()
        assert duck.sql("from demo.tfr(year := 2020) -- not other.tfr(…)").fetchall()
