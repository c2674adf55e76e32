"""Editors and help() offer each measure's own options."""

import inspect
import pydoc
import re

import jedi
import pytest

import fertdb
from fertdb.measures import signatures
from support import ROOT, births, women


def test_the_methods_are_current():
    assert (ROOT / "fertdb/measures/named.py").read_text("utf-8") == signatures.module(), "run `make docs`"


def test_each_method_names_and_describes_the_options_of_its_header():
    headers = {path.stem: path.read_text("utf-8") for path in ROOT.glob("sql/measures/*/*.sql")}
    assert "tfr" in headers
    for name, header in headers.items():
        own = {option for line in re.findall(r"^ *Options: (.*)", header, re.MULTILINE) for option in line.split(", ")}
        expected = {"dataset", "where", *own, *["se_method"] * ("se" in own)}
        method = getattr(fertdb.Database, name)
        assert set(inspect.signature(method).parameters) - {"self"} == expected, name
        assert set(re.findall(r"^    (\w+): \S", pydoc.plain(pydoc.render_doc(method)), re.MULTILINE)) == expected, name


def test_an_editor_reads_them_from_the_source(tmp_path, monkeypatch):
    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path))
    script = jedi.Script(
        "from fertdb.database import connect\nconnect().tempo(",
        project=jedi.Project(ROOT),
        environment=jedi.InterpreterEnvironment(),
    )
    (signature,) = script.get_signatures()
    assert [parameter.name for parameter in signature.params] == ["dataset", "where", "ages", "age_width", "pool"]


def test_options_outside_the_signature_get_fertdbs_own_answer(db):
    db.load(births(), women())
    assert db.tfr(ages=None, horizon=None).tfr.tolist() == pytest.approx([1.55])
    with pytest.raises(fertdb.OptionError, match="tfr has no option --horizon"):
        db.tfr(horizon=10)
    with pytest.raises(fertdb.OptionError, match="age_width"):
        db.tfr(agewidth=5)
