"""No option and no row is passed over without a word."""

import pandas as pd
import pytest
from pytest import approx

import fertdb
from fertdb.shaping import idle_options
from fertdb.shaping.options import LoadArguments
from support import BIRTHS, GROUPS, births, cli, findings, only, stack, women

WOMEN = pd.DataFrame({"woman_id": [1], "birth_date": "1980-01", "exit_date": "2010-01"})


def rates(ages=GROUPS, **columns):
    return pd.DataFrame({"year": 2020, "age": ages, **columns})


def test_a_rate_can_be_set(db):
    db.load(rates=rates(marital_rate=100, proportion_married=0.5), set={"nonmarital_rate": 20}, per=1000)
    assert only(db.tfr()).tfr == approx(35 * 0.06)
    db.load(rates=rates(marital_rate=0.1), set={"nonmarital_rate": 0})
    assert only(db.tfr()).tfr == approx(35 * 0.05)


def test_missing_zero_holds_for_every_rate(db):
    db.load(rates=rates(marital_rate=[0.1] * 6 + [None], nonmarital_rate=0.0, proportion_married=0.5), missing="zero")
    assert only(db.tfr()).tfr == approx(30 * 0.05) and "missing_as_zero" in findings(db)


def test_every_option_is_accounted_for():
    refused_unless_they_fit = {
        "by",
        "map",
        "set",
        "recode",
        "where",
        "sum",
        "scale",
        "sheet",
        "range",
        "across",
        "fill_down",
        "dictionary",
    }
    assert LoadArguments.__annotations__.keys() - idle_options._USES.keys() - refused_unless_they_fit == {
        "dataset",
        "replace",
    }


def test_options_without_effect(db):
    options = {"header_rows": 2, "member": "a.csv", "encoding": "cp1250", "decimal": "comma", "shares_per": 100}
    said = str(db.load(rates=rates(asfr=0.1), **options))
    assert all(f"--{name.replace('_', '-')} has no effect" in said for name in options)
    assert "--per has no effect" in str(db.load(rates=rates(proportion_married=0.5), per=100))
    assert "--missing has no effect" in str(db.load(women=WOMEN, missing="zero", dataset="lives"))

    rates(asfr=BIRTHS).to_csv("rates.csv", index=False)
    assert not db.load(
        rates="rates.csv", per=1000, header_rows=1, encoding="cp1250", decimal="comma", missing="zero"
    ).remarks


def test_an_option_that_fits_only_some_files(db):
    said = str(db.load(births(race="a", region="North"), women(), where={"race": "a"}, set={"region": "South"}))
    assert "--where race does not apply" in said and "--set region=South does not apply" in said
    with pytest.raises(fertdb.OptionError, match="--scale births=10 fits no file"):
        db.load(births(), scale={"births.births": 2, "births": 10})


def test_rates_for_all_ages_or_both_sexes(db):
    table = stack(
        *(rates(first_marriage_rate=0.05, sex=sex) for sex in ("Total", "male")), rates(["Total"], sex="male")
    )
    said = str(db.load(rates=table))
    assert "1 row of rates for all ages" in said and "7 rows of rates for both sexes" in said and "(no_sex)" in said
    assert "7 rows of men's fertility" in str(db.load(rates=rates(asfr=0.05, sex="male")))
    with pytest.raises(fertdb.InputError, match="only for both sexes"):
        db.load(rates=rates(asfr=0.05, sex="Total"))


def test_totals_are_counted_and_one_that_hides_the_women_is_a_warning(db):
    said = str(db.load(stack(births(), births([310], ["Total"])), stack(women(sex="Total"), women(500, sex="male"))))
    assert "1 row of totals beside their parts" in said and "7 rows of totals over both sexes" in said
    assert "no_sex" in findings(db)


def test_records_that_are_in_no_figure(db):
    unions = pd.DataFrame({"woman_id": [1], "start_date": "2000-01", "end_date": "2000-01"})
    assert "1 union with the same start and end" in str(db.load(women=WOMEN, unions=unions, dataset="lives"))
    matrix = pd.DataFrame({"year": 2020, "mother_age": [30, 70], "child_age": 0, "children": 5, "women": 50})
    assert "outside 15-64 in 1 row" in str(db.load(mother_child=matrix))
    with pytest.raises(fertdb.InputError, match="neither child_survival nor female_survival"):
        db.load(life_table=pd.DataFrame({"age": [0, 1], "alive": 0.9}))


def survey(name, year, cohabiting, region="all"):
    states = [
        ("never_married", "cohabiting", cohabiting),
        ("never_married", "not cohabiting", 300),
        ("married", "married", 400),
    ]
    rows = [(name, region, year, sex, *state) for sex in ("female", "male") for state in states]
    return pd.DataFrame(
        rows, columns=["survey", "region", "year", "sex", "marital_status", "conjugal_state", "population"]
    )


LEGAL = pd.DataFrame(
    {"year": 2010, "sex": ["female", "male"] * 2, "marital_status": ["married"] * 2 + ["single"] * 2, "population": 450}
)


def cohabiting_women(db):
    return only(db.cohabitation_estimates(where={"sex": "female", "cohabiting": True})).constrained


def test_surveys_of_other_years_are_named_or_averaged(db):
    surveys = stack(survey("A", 2010, 100), survey("B", 2010, 140), survey("B", 2009, 220), survey("B", 2008, 1))
    assert "the surveys of B 2008, B 2009." in str(db.estimate_cohabitation(surveys, LEGAL))
    assert cohabiting_women(db) == approx(120)
    assert "the surveys of B 2008." in str(db.estimate_cohabitation(surveys, LEGAL, earlier_years=1))
    assert cohabiting_women(db) == approx((100 + (140 + 220) / 2) / 2)
    with pytest.raises(fertdb.InputError, match=r"2011: There is no survey.*--earlier-years N"):
        db.estimate_cohabitation(surveys, LEGAL.assign(year=2011))


def test_what_an_estimate_does_not_use(db):
    surveys = stack(survey("A", 2010, 100), survey("A", 2010, 100, region="North")).assign(source="x")
    said = str(
        db.estimate_cohabitation(surveys, LEGAL, LEGAL.tail(2), as_of="jan1", dates="cmc", per=1000, by="survey")
    )
    assert all(f"--{option} has no effect" in said for option in ("as-of", "dates", "per", "by"))
    assert "A North 2010" in said and "Not used: the census" in said and "columns not used: source" in said


def test_the_command_takes_earlier_years_and_replaces(path):
    survey("A", 2009, 100).to_csv("surveys.csv", index=False)
    for year in (2009, 2010):
        LEGAL.assign(year=year).to_csv("legal.csv", index=False)
        cli(
            "estimate-cohabitation",
            path,
            "--surveys",
            "surveys.csv",
            "--legal",
            "legal.csv",
            "--earlier-years",
            1,
            "--replace",
        )
    with fertdb.connect(path) as db:
        assert set(db.cohabitation_estimates().year) == {2010}
