"""The table of divorces."""

import pytest

import fertdb


def load(db, folder, text, **options):
    (folder / "table.csv").write_text(text)
    return db.load(files=folder / "table.csv", **options)


def test_they_are_recognised_and_checked_as_marriages_are(module_db, tmp_path):
    text = (
        "Divorces by sex and age\nYear,Sex,20-24,25-29,Not stated,Total\n2020,Wives,10,20,3,33\n2020,Husbands,5,20,0,29"
    )
    load(module_db, tmp_path, text)
    stored = module_db.rows("select sex, sum(divorces) from data.divorces group by 1 order by 1").rows
    assert stored == [("female", 33), ("male", 25)]
    assert set(module_db.sql("from meta.findings")["check"]) == {"unknown_age", "total_mismatch"}
    assert module_db.datasets().input_table.tolist() == ["divorces"]


def test_beside_marriages_they_must_be_asked_for(module_db, tmp_path):
    text = "year,age,previous_status,marriages,divorces\n2020,20-24,Total,50,7"
    assert load(module_db, tmp_path, text, dry_run=True).files[0].table == "marriages"
    assert module_db.load(divorces=tmp_path / "table.csv", dry_run=True).files[0].columns["divorces"] == "divorces"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Divorces of women by duration of marriage\nYear,0-4,5-9,10-14\n2020,10,20,5", "by the duration"),
        ("Divorces by age of wife at marriage\nYear,20-24,25-29\n2020,10,20", "by age at marriage"),
        (
            "Divorces per 1,000 married women by age\nyear,age,divorces\n2020,20-24,31.5\n2020,25-29,2.5",
            "may not be counts",
        ),
    ],
)
def test_tables_by_something_else_are_refused(module_db, tmp_path, text, expected):
    with pytest.raises(fertdb.InputError, match=expected):
        load(module_db, tmp_path, text)
