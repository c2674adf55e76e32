"""Women's life tables, as survival by age group."""

import pandas as pd
import pytest

import fertdb
from support import births, shared, women

HMD = """Isles, Life tables (period 5x1), Females\tLast modified: 01 Jan 2020;  Methods Protocol: v6 (2017)

  Year     Age       mx       qx    ax      lx      dx      Lx       Tx     ex
  1950       0  0.05208  0.05000  0.20  100000    5000   96000  6000000  60.00
  1950     1-4  0.00265  0.01053  1.00   95000    1000  377000  5904000  62.15
  1950     5-9  0.00214  0.01064  2.50   94000    1000  467500  5527000  58.80
  1950     10+  0.01838  1.00000 54.40   93000   93000 5059500  5059500  54.40
"""


def survival(db, dataset, key="age"):
    return dict(db.rows(f"select {key}, survival from data.survival where dataset = ?", [dataset]).rows)


def load(db, folder, text, **options):
    (folder / "table.txt").write_text(text)
    return db.load(life_table=folder / "table.txt", **options)


TABLES = {
    "radix": ("age,Lx\n15,46000\n20,45000", {"15-19": 0.92, "20-24": 0.9}),
    "ends": ("x,lx\n0,1000\n1,900\n5,880\n10,860", {"0": 0.95, "1-4": 0.89, "5-9": 0.87}),
    "both": (
        "Age,lx,Lx\n0-1,500,490\n1-5,480,1900\n5-10,470,2300\n10-15,455,2250\n15+,445,9999",
        {"0": 0.98, "1-4": 0.95, "5-9": 0.92, "10-14": 0.9},
    ),
    "sexes": ("sex,age,nLx\nMale,15-19,4.5\nFemale,15-19,4.9", {"15-19": 0.98}),
    "groups": ("age,female_survival\n15-19,0.98", {"15-19": 0.98}),
    "hmd": (HMD, {"0": 0.96, "1-4": 0.9425, "5-9": 0.935}),
}


@pytest.mark.parametrize("name", TABLES)
def test_each_function_gives_survival(module_db, tmp_path, name):
    text, expected = TABLES[name]
    load(module_db, tmp_path, text, dataset=name)
    assert survival(module_db, name) == pytest.approx(expected)


def test_the_worked_examples(module_db):
    path = shared("worked_examples/reproduction_input.csv")
    module_db.load(files=path, map={"region": "example"}, dataset="examples")
    expected = {f"{row.example} {row.age + 4}": row.nLx / 5 for row in pd.read_csv(path).itertuples()}
    assert survival(module_db, "examples", "region || ' ' || age_to") == pytest.approx(expected)


def test_it_goes_before_or_after_counts_and_replaces_its_own_years(module_db):
    def table(years, value):
        return pd.DataFrame({"year": years, "age": "15-19", "Lx": value})

    module_db.load(life_table=table(["2000-2002", "2002-2003"], [4.0, 4.5]), dataset="mixed")
    module_db.load(births(), women(), dataset="mixed")
    module_db.load(life_table=table([2003], 5.0), dataset="mixed")
    assert survival(module_db, "mixed", "year") == {2000: 0.8, 2001: 0.8, 2002: 0.9, 2003: 1}
    assert set(module_db.datasets().query("dataset == 'mixed'").kind) == {"counts"}
    module_db.load(life_table=table(["Total"], 5.0).drop(columns="year"), dataset="mixed", replace=True)
    assert survival(module_db, "mixed", "year") == {None: 1}


def test_a_table_for_own_children_serves_both(module_db, tmp_path):
    load(module_db, tmp_path, "age,lx,child_survival,female_survival\n0,?,0.9,\n15,?,,0.8\n16,?,,0.7", dataset="own")
    assert survival(module_db, "own") == {"15": 0.8, "16": 0.7}
    assert len(module_db.rows("from data.life_table where dataset = 'own'").rows) == 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (HMD.replace("Females", "Males"), "men or of both sexes"),
        (HMD.replace("Females", "Total"), "men or of both sexes"),
        (HMD.replace("period", "cohort"), "by cohort"),
        ("Life table of men\nage,Lx\n15,0.9", "speaks of men"),
        ("sex,age,Lx\nmale,15,0.9", "no rows of women"),
        ("age,Lx\n15,0.9\n16,0.95", "line 3: Lx 0.95 at age 16 means that more women"),
        ("age,lx,Lx\n0,100,99\n1,98,390", "line 3: Lx 390 at age 1 means that more than all"),
        ("age,Lx\n15,9.9\n20,9.8", "(?s)line 2: .* --scale Lx=FACTOR"),
        ("age,lx\n15,495500\n20,494800\n25,494000", "If the figures are years lived"),
        ("age,Lx\n15,4.9\n20,4.8\n30,4.7", "uneven steps after 20"),
        ("age,Lx\n15-19,4.9\n15-19,4.8", "in another row"),
    ],
    ids=lambda value: value[:20],
)
def test_what_would_be_misread_is_refused(module_db, tmp_path, text, expected):
    with pytest.raises(fertdb.InputError, match=expected):
        load(module_db, tmp_path, text, dataset="refused")
