"""What a BI tool gets: metrics in SQL and DAX, the Superset bundle, further tables, and names that it can take.

`make bi` imports the bundle into Superset itself.
"""

import json
import re
import zipfile
from pathlib import Path

import duckdb
import pytest
import sqlglot
import yaml
from numpy.testing import assert_allclose
from test_publish import query, server, url  # noqa: F401

import fertdb
from fertdb.delivery import dax, names, results
from fertdb.delivery.charts import drawing
from fertdb.delivery.report import sentences
from fertdb.rendering.options import Options
from support import BIRTHS, HOSTILE, births, cli, marriages, stack, women

LONG = "уровень_образования_матери_на_момент_рождения"
DIMENSIONS = ["is_total", "age_label", "outside", "women", "woman_years", "xmin", LONG]
DATASET = "".join(HOSTILE) + "\u2028\x85😀"
INCLUDED = ["history", "con", "coale_trussell"]


@pytest.fixture(scope="module")
def study(module_db):
    """South has three times the women of North, and five times its births: together, 1.5 times its TFR of 1.55."""
    born, people, wed = [], [], []
    for region, size, factor in (("North", 1, 1), ("South", 3, 5)):
        keys = {"region": region, **dict.fromkeys(DIMENSIONS, "x")}
        counts = [factor * count for count in BIRTHS]
        wed.append(marriages(counts, **keys))
        for status, share in (("married", 0.8), ("never_married", 0.2)):
            born.append(births([share * count for count in counts], marital_status=status, **keys))
            people.append(women(500 * size, marital_status=status, **keys))
    module_db.load(stack(*born), stack(*people), stack(*wed), by=DIMENSIONS, dataset=DATASET)
    module_db.save("History", "tfr", dataset=DATASET, pool="region")
    module_db.save("con", "asfr", dataset=DATASET, ages=(20, 29), period=2020)
    return module_db


@pytest.fixture(scope="module")
def folder(study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bi") / "it's {{ here }} #1"
    study.export(folder, "superset", include=INCLUDED)
    return folder


@pytest.fixture
def snapshot(folder):
    with duckdb.connect(folder / "measures.duckdb", read_only=True) as connection:
        yield lambda sql: connection.sql(sql).fetchall()


def assert_metrics_hold(run, schema):
    found = {}
    for table, metric, sql in run(f"select table_name, metric, sql from {schema}.metrics"):
        assert "SELECT" not in sql and "OVER" not in sql
        ((found[metric],),) = run(f"select {sql} from {schema}.{table}")
    expected = {
        "tfr": 2.325,
        "asfr": 2.325 / 35,
        "ctfr_married": 1.86,
        "ctfr_unmarried": 0.465,
        "ctfr_unknown": 0,
        "marital_ratio": 0.8,
        "nonmarital_ratio": 0.2,
        "marital_asfr": 1488 / 14000,
        "nonmarital_asfr": 372 / 14000,
        "total_births": 1860,
        "woman_years_": 28000,
        "total_first_marriage_rate": 2.325,
        "first_marriage_rate": 1860 / 14000,
        "total_first_marriages": 1860,
        "fertility_members": 2,
        "marriage_members": 2,
    }
    assert found.pop("ctfr_cohabiting") is None and found.pop("ctfr_not_in_union") is None
    assert found == pytest.approx(expected, rel=1e-12)


def test_the_metrics_run_on_the_snapshot(snapshot):
    assert_metrics_hold(snapshot, "main")


def test_the_metrics_run_on_postgresql_which_cuts_no_name_short(study, url):  # noqa: F811
    study.publish(url, include=INCLUDED)
    assert_metrics_hold(lambda sql: query(url, sql), "fertdb")
    present = query(url, "select table_name, column_name from information_schema.columns where table_schema = 'fertdb'")
    assert set(present) > set(query(url, "select table_name, column_name from fertdb.dictionary"))


def test_dax_keeps_a_blank_apart_from_zero():
    sql = "case when count(case when a is null or b > 0 then 1 end) = 0 then sum(a) / nullif(count(distinct b), 0) end"
    assert dax.translate(sqlglot.parse_one(sql), "it's") == (
        "IF(COALESCE(COUNTX(FILTER('it''s', ISBLANK('it''s'[a]) || 'it''s'[b] > 0), 1), 0) == 0, "
        "DIVIDE(SUMX('it''s', 'it''s'[a]), "
        "COALESCE(COUNTROWS(DISTINCT(SELECTCOLUMNS('it''s', \"value\", 'it''s'[b]))), 0)))"
    )
    with pytest.raises(ValueError, match="no DAX"):
        dax.translate(sqlglot.parse_one("avg(a)"), "facts")


def test_a_dax_count_of_no_rows_is_blank():
    formula = dax.measure(sqlglot.parse_one("count(distinct a)"), "t")
    assert formula == "COUNTROWS(DISTINCT(SELECTCOLUMNS('t', \"value\", 't'[a])))"


def test_long_dax_breaks_between_its_parts_and_never_in_a_name():
    name, table = "a, b + (c] && " + "d" * 40, "it's (1, 2"
    sql = f'sum_over_ages(10, 64, sum(case when "{name}" = 1 then "{name}" end) * 2)'
    quoted = "'it''s (1, 2'"
    column = f"{quoted}[{name.replace(']', ']]')}]"
    assert dax.measure(sqlglot.parse_one(sql), table).splitlines() == [
        "SUMX(",
        "    GENERATESERIES(10, 64),",
        "    VAR each_age = [Value]",
        "    RETURN SUMX(",
        f"        FILTER({quoted}, {column} == 1),",
        f"        {column}",
        "    )",
        "        * 2",
        ")",
    ]


def test_dax_reads_the_columns_that_the_sql_reads(snapshot):
    for table, sql, formula in snapshot("select table_name, sql, dax from metrics"):
        read = set(re.findall(rf"'{table}'\[(\w+)\]", formula))
        assert read == set(re.findall(r"\b[a-z_]+\b", sql)) and formula.count("(") == formula.count(")")
        assert not read & set(DIMENSIONS)
        assert max(map(len, formula.splitlines())) <= 120 and formula.count("\n") < 200


def test_the_bundle_names_only_what_the_snapshot_has(folder, snapshot):
    documents = {}
    with zipfile.ZipFile(folder / "superset.zip") as bundle:
        for name in bundle.namelist():
            documents.setdefault(name.split("/")[1], []).append(yaml.load(bundle.read(name), yaml.CSafeLoader))
    (database,), (dashboard,) = documents["databases"], documents["dashboards"]
    assert database["sqlalchemy_uri"] == f"duckdb:///{folder}/measures.duckdb"

    columns, metrics = {}, {}
    for dataset in documents["datasets"]:
        columns[dataset["uuid"]] = [column["column_name"] for column in dataset["columns"]]
        metrics[dataset["uuid"]] = {metric["metric_name"]: metric["expression"] for metric in dataset["metrics"]}
        name = dataset["table_name"]
        assert columns[dataset["uuid"]] == [row[0] for row in snapshot(f'describe "{name}"')]
        assert metrics[dataset["uuid"]] == dict(
            snapshot(f"select metric, sql from metrics where table_name = '{name}'")
        )
    for chart in documents["charts"]:
        assert set(chart["params"].get("metrics") or [chart["params"]["metric"]]) <= set(metrics[chart["dataset_uuid"]])
    placed = re.findall(r'"uuid": "(.+?)"', json.dumps(dashboard["position"]))
    assert sorted(placed) == sorted(chart["uuid"] for chart in documents["charts"])

    filters = dashboard["metadata"]["native_filter_configuration"]
    targets = [own["targets"][0] for own in filters]
    assert len(targets) == 3 + len(DIMENSIONS)
    assert all(target["column"]["name"] in columns[target["datasetUuid"]] for target in targets)
    assert filters[0]["defaultDataMask"]["filterState"]["value"] == [DATASET]


def test_saved_tables_and_fitted_measures_are_exported(study, snapshot):
    assert snapshot("select region, tfr from history") == [("all", pytest.approx(2.325))]
    (device,) = [name for (name,) in snapshot("show tables") if name.startswith("con")]
    assert device != "con" and snapshot(f"select distinct age_label_ from {device} order by 1") == [
        ("age 20-24",),
        ("age 25-29",),
    ]
    assert_allclose(snapshot("select estimate, se from coale_trussell"), study.coale_trussell()[["estimate", "se"]])
    assert not snapshot("from dictionary where description is null or description = column_name")


def test_each_dimension_has_its_table_and_the_report_its_own_figures(study, snapshot, tmp_path, monkeypatch):
    assert snapshot("from dim_is_total") == snapshot("from dim_age_label") == [("x", False)]
    assert snapshot("select min(age_label_) from dim_age") == [("age 15",)]
    monkeypatch.setattr(drawing, "CHARTS", {})
    monkeypatch.setattr(sentences, "SENTENCES", [])
    study.report(tmp_path / "report.html")
    assert '<td class="n">20.0</td>' in (tmp_path / "report.html").read_text("utf-8")


def test_names_that_a_file_system_or_excel_refuses_are_changed():
    assert names.sheets(["history"]) != {"history": "history"}
    assert names.table("straße", taken=["tfr"]) == "straße" != names.table("straße", taken=["strasse"])


def test_include_keeps_to_the_dataset_and_refuses_what_would_mislead(path):
    with fertdb.connect(path, threads=1) as db:
        db.load(births(), women(), dataset="one")
        db.save("old", "tfr")
        db.load(births(), women(), dataset="two")
        for table in ("both", "metrics"):
            db.save(table, "tfr")
        db.rows("create table mart.mine as select 1 as woman_id")
        for include, options, message in [
            ("old", {}, "have changed since it was saved"),
            ("mine", {}, "neither a saved table nor a fitted measure"),
            ("both", {"min_count": 5}, "can't protect it"),
            ("coale_trussell", {"min_count": 5}, "can't protect it"),
            ("metrics", {}, "has a table metrics of its own"),
            ("pick_two", {}, "--save NAME"),
        ]:
            with pytest.raises(fertdb.OptionError, match=message):
                db.export("out", include=include, **options)
        with db._connection.scratch_space():
            further = results.each(db._connection, Options(dataset="two"), None, ["both", "coale_mcneil"])
            assert db.rows(f"select dataset, tfr from ({next(further).query})").rows == [("two", pytest.approx(1.55))]
            # A fit with no rows still has the years of the other tables, to join on.
            assert db.rows(f"select typeof(any_value(year)) from ({next(further).query})").rows == [("INTEGER",)]
            further.close()
    assert "have changed" in cli("export", path, "out", "--include", "both", "--include", "old", fails=True).output
    assert not list(Path().glob("out/*"))
