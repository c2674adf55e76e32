"""The way to copy a database that docs/sharing.md gives."""

import re
from pathlib import Path

import duckdb
import pytest

import fertdb
from support import ROOT, births, women


def test_a_copy_has_the_data_the_measures_and_the_users_own(path):
    with fertdb.connect(path) as db:
        db.load(births(), women())
        db.rows("create table notes as select 2 as factor; create view a_first as select factor * tfr from tfr, notes")
        db.rows("create macro a_macro(times := 1) as table select times * tfr from tfr")
    script = re.search(
        r"    attach 'study.*?    copy from database.*?;", (ROOT / "docs/sharing.md").read_text("utf-8"), re.S
    )
    with duckdb.connect() as client:
        client.execute(script[0])
    Path(path).unlink()
    with fertdb.connect("copy.duckdb") as db:
        assert db.rows("from a_first, a_macro(times := 10), (select tfr from tfr)").rows == [
            pytest.approx((3.1, 15.5, 1.55))
        ]
        assert (
            db.rows("select comment from duckdb_views() where view_name = 'ctfr'").rows[0][0].startswith("Contribution")
        )
