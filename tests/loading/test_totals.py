"""Totals and subtotals beside their parts."""

import pandas as pd
import pytest
from pytest import approx

import fertdb
from support import BIRTHS, births, findings, only, stack, women


def test_nested_totals_are_counted_once(db):
    db.load(
        births=stack(births(), births([310, 160, 50, 70], ["Total", "20-29", "35+", "Under 25"])),
        populations=stack(women(), women([7000, 6000], ["All ages", "15-44"])),
    )
    assert only(db.tfr()).tfr == approx(1.55)
    assert not findings(db)


def test_totals_over_statuses_and_orders_are_counted_once(db):
    statuses = [("married", "married", 4), ("unmarried", "cohabiting", 3), ("unmarried", "not_in_union", 1)]
    statuses += [("unmarried", "Total", 4), ("Total", "Total", 8)]
    db.load(
        births=stack(
            *(
                births(count * times, marital_status=legal, conjugal_state=lived, birth_order=order)
                for legal, lived, count in statuses
                for order, times in [("1", 2), ("2", 1), ("3+", 1), ("2+", 2), ("Total", 4)]
            )
        ),
        populations=women(),
    )
    assert list(db.ctfr().ctfr) == approx([0.42, 0.56, 0.14])
    assert not findings(db)


@pytest.mark.parametrize("total", [300, 400])
def test_a_total_that_differs_is_a_finding_and_the_parts_win(db, total):
    db.load(births=stack(births(), births([total], ["Total"])), populations=women())
    assert only(db.tfr()).tfr == approx(1.55)
    finding = only(db.checks())
    assert finding["check"] == "total_mismatch" and f"{total} against 310" in finding.message
    db.load(births=births())
    assert not findings(db)


def test_a_total_beside_one_status_gives_the_other(db):
    db.load(
        births=stack(births(50, marital_status="Total"), births(20, marital_status="unmarried")),
        populations=stack(
            women(1000, marital_status="Total"),
            women(600, marital_status="married"),
            women(300, marital_status="single"),
        ),
    )
    ratios = only(db.birth_ratios())
    assert (ratios.overall_rate, ratios.marital_rate, ratios.nonmarital_rate) == approx((0.05, 0.05, 0.05))
    assert "previously_married" in set(db.sql("from data.populations").marital_status)
    assert findings(db) == {"remainder_of_total"}


def test_a_total_beside_the_first_orders_keeps_the_later_ones(db):
    db.load(births=stack(*(births(n, birth_order=order) for order, n in [("1", 20), ("2", 15), ("Total", 50)])))
    assert db.rows("select distinct birth_order, births from data.births order by 1").rows == [
        ("1", 20),
        ("2", 15),
        ("3+", 15),
    ]


def test_a_known_total_stands_for_parts_that_are_all_missing(db):
    db.load(
        births=stack(
            births(marital_status="Total"),
            births(":", marital_status="married"),
            births(":", marital_status="unmarried"),
        ),
        populations=women(),
    )
    assert only(db.tfr()).tfr == approx(1.55)
    assert pd.isna(only(db.birth_ratios()).marital_ratio)


def test_a_few_of_unknown_age_do_not_stand_for_their_total(module_db):
    """Eurostat gives Ukraine's births of 2020 in this way."""
    for dataset, others in (("absent", []), ("missing", [births(":")])):
        rows = stack(births([293457, 451], ["Total", "Unknown"]), *others)
        module_db.load(births=rows, populations=women(), dataset=dataset)
        found = only(module_db.tfr(dataset=dataset))
        assert found.births == 293457 and pd.isna(found.tfr)


def test_a_missing_part_is_zero_only_if_the_others_make_up_the_total(db):
    for dataset, total in (("made up", 50), ("short", 51)):
        rows = [("married", 30), ("unmarried", 20), ("unknown", ":"), ("Total", total)]
        db.load(births=stack(*(births(n, marital_status=s) for s, n in rows)), populations=women(), dataset=dataset)
    made_up, short = db.tfr().tfr
    assert made_up == approx(1.75) and pd.isna(short)


def test_margins_alone_are_not_added_together(db):
    margins = births([200, 110], ["Total"] * 2, marital_status=["married", "unmarried"])
    db.load(births=stack(births(marital_status="Total"), margins), populations=women())
    assert only(db.tfr()).births == sum(BIRTHS)
    assert findings(db) == {"total_set_aside"}


@pytest.mark.parametrize("age", ["22-27", "22", "18-24"])
def test_overlapping_ages_that_are_no_subtotal_are_refused(db, age):
    with pytest.raises(fertdb.InputError, match=r"overlaps.*subtotal") as refusal:
        db.load(births=stack(births(), births([7], [age])))
    assert age in str(refusal.value)


@pytest.mark.parametrize("unmarried", [400, 10])
def test_unmarried_beside_the_divorced_is_not_guessed(db, unmarried):
    people = stack(
        *(women(n, marital_status=s) for s, n in [("married", 500), ("unmarried", unmarried), ("divorced", 100)])
    )
    with pytest.raises(fertdb.InputError, match="--recode marital_status:unmarried=never_married"):
        db.load(populations=people)
    db.load(populations=people, recode={"marital_status": {"unmarried": "never_married"}})
    assert db.rows("select sum(population) from data.populations").rows == [(7 * (600 + unmarried),)]


def test_a_remainder_that_no_status_names_gives_no_rates_by_status(db):
    db.load(
        births=stack(births(30, marital_status="married"), births(20, marital_status="unmarried")),
        populations=stack(women(1000, marital_status="Total"), women(100, marital_status="divorced")),
    )
    ratios = only(db.birth_ratios())
    assert ratios.overall_rate == approx(0.05)
    assert ratios[["proportion_married", "nonmarital_rate"]].isna().all()
