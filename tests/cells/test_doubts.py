"""What a figure rests on, on inputs small enough to work by hand."""

import pandas as pd
import pytest
from pytest import approx

from fertdb.rendering import reads, templates
from support import BIRTHS, GROUPS, births, in_regions, marriages, only, stack, women


def test_only_births_are_broken_down_and_their_open_groups_meet_the_total_population(db):
    ages = ["Under 20", *GROUPS[1:-1], "45+"]
    db.load(
        stack(births(ages=ages, education="low"), births(10, ages, education="high")),
        women([400, *[1000] * 6, 5000], ["16-19", *GROUPS[1:], "50+"], education="Total"),
        by="education",
    )
    found = only(db.tfr(pool="education"))
    assert found.tfr == approx(4 * 20 / 400 + 5 * (300 + 60) / 1000)
    assert "added up from different regions or groups" in found.note
    assert db.tfr(period=2020).tfr.isna().all()


def test_a_total_that_its_regions_fall_short_of_is_noted(db):
    db.load(
        stack(births(region="A"), births([3 * count for count in BIRTHS], region="Total")),
        stack(women(region="A"), women(2000, region="Total")),
    )
    found = only(db.tfr(pool="region"))
    assert found.tfr == approx(1.55) and "do not add up to the row for all" in found.note


def test_a_year_between_two_loads_of_births_has_a_row(db):
    db.load(births(year=2019), stack(*(women(year=year) for year in range(2017, 2024))))
    db.load(births(year=2021))
    found = db.tfr()
    assert list(found.year) == [2019, 2020, 2021] and found.note[1] == "no births are loaded"
    assert db.tfr_decomposition().groupby("year").year_from.first().to_dict() == {2020: 2019, 2021: 2019}


def test_populations_of_1_january_pool_over_the_years_that_they_enclose(db):
    db.load(stack(births(), births(year=2021)), stack(*(women(year=year) for year in (2020, 2021, 2022))), as_of="jan1")
    found = only(db.tfr(pool="year"))
    assert (found.year, found.year_to, found.tfr) == approx((2020, 2021, 1.55)) and pd.isna(found.note)


def test_a_running_total_stops_at_an_age_that_both_tables_lack(db):
    db.load(births().drop(index=2), women().drop(index=2))
    found = db.asfr()
    assert found.asfr.notna().all() and found.cumulative.notna().tolist() == [True] * 2 + [False] * 4
    assert found.note[2] == "no cumulative: some younger ages are absent"


def test_an_absent_row_is_noted_at_its_age_and_in_sums_over_it(db):
    table = stack(births(marital_status="married"), births(1, marital_status="unmarried").drop(index=5))
    db.load(table, women())
    assert db.asfr().note.notna().tolist() == [False] * 5 + [True] * 2
    assert only(db.tfr()).note == "some rows of births are absent, and count as 0"


def test_births_by_conjugal_state_meet_women_by_conjugal_state(db):
    kinds = [("married", "married", 400), ("separated", "not_in_union", 100), ("never_married", "not_in_union", 500)]
    db.load(
        stack(births(40, conjugal_state="married"), births(6, conjugal_state="unmarried")),
        stack(*(women(count, marital_status=legal, conjugal_state=lived) for legal, lived, count in kinds)),
    )
    found = db.marital_fertility().iloc[0]
    assert (found.marital_rate, found.nonmarital_rate) == approx((40 / 400, 6 / 600))


def test_rates_of_birth_ratios_keep_to_whole_end_groups(db):
    counts = {"sparse": births(10, range(17, 47)), "to 44": births(10, range(15, 45))}
    db.load(
        stack(*(table.assign(region=name) for name, table in counts.items())),
        in_regions(counts, women(100, range(10, 60))),
    )
    found = db.birth_ratios().set_index("region")
    assert found.overall_rate.to_dict() == approx({"sparse": 300 / 3500, "to 44": 300 / 3000})
    assert found.rate_age_to.to_dict() == {"sparse": 49, "to 44": 44}


def test_a_pool_whose_member_lacks_marriages_has_no_nuptiality_table(db):
    people = stack(women(marital_status="married"), women(marital_status="never_married"))
    db.load(populations=in_regions("AB", people), marriages=marriages(50, region="A"))
    found = only(db.nuptiality(pool="region"))
    assert pd.isna(found.ever_marrying) and "a population but no marriages" in found.note
    assert db.nuptiality().ever_marrying.notna().tolist() == [True, False]


def test_unweighted_exposure_counts_women_and_no_births_give_no_error(db):
    people = pd.DataFrame(
        {"woman_id": [1, 2, 3], "birth_date": "1990-01-01", "exit_date": "2021-07-01", "weight": [2.5, 4, 0]}
    )
    db.load(women=people, children=pd.DataFrame({"woman_id": [1], "birth_date": ["2020-03-01"]}))
    found = db.asfr(where={"year": [2020, 2021]}, se=True)
    assert list(found.exposure) == approx([6.5, 3.25]) and list(found.unweighted_exposure) == approx([2, 1])
    assert found.note.str.contains("thin sample").all()
    assert found.se.isna().tolist() == [False, True] and "there are no births" in found.note[1]


@pytest.mark.parametrize("name", templates.measures())
def test_every_measure_has_a_note_and_reads_name_its_own_columns(name):
    measure = templates.measure(name)
    assert "note" in measure.columns and set(measure.figures) <= set(measure.columns)


def test_a_line_of_reads_that_is_not_understood_is_refused():
    with pytest.raises(ValueError, match="not a line of Reads"):
        reads.parse("tfr: births / women from fertility_cells, needing 20-44")


def test_a_later_load_shows_what_an_earlier_year_lacks(db):
    def by_status(year, *statuses):
        return stack(*(births(year=year, marital_status=status) for status in statuses))

    db.load(by_status(2015, "married", "never_married"), stack(women(year=2015), women()))
    assert pd.isna(only(db.tfr()).note)
    db.load(by_status(2020, "married", "never_married", "divorced"))
    assert db.tfr().note.fillna("").tolist() == ["the births have no rows for some statuses", ""]


def test_marriages_that_come_later_meet_every_year_of_the_population(db):
    db.load(
        populations=stack(
            *(
                women(year=year, marital_status=status)
                for year in (2019, 2020)
                for status in ("married", "never_married")
            )
        )
    )
    db.load(marriages=marriages(50))
    found = only(db.nuptiality(period=(2019, 2020)))
    assert pd.isna(found.ever_marrying) and "a population but no marriages" in found.note


def test_tempo_says_that_a_doubt_is_about_another_year(db):
    years = [births(year=year, birth_order=1) for year in (2019, 2020, 2021)]
    db.load(stack(*years[:2], years[2][1:]), stack(*(women(year=year) for year in (2019, 2020, 2021))))
    found = only(db.tempo(where={"year": 2020, "birth_order": "all"}))
    assert "covers ages 20-49 only (in the year before or after)" in found.note


def test_whole_births_are_not_called_absent_beside_an_open_population_group(db):
    db.load(births(), women(ages=[*GROUPS[:5], "40+"]))
    notes = " ".join(db.asfr().note.dropna())
    assert "can't be reconciled" in notes and "absent" not in notes


@pytest.mark.parametrize(
    ("outside", "said"), [(0.625, "aTFR leaves out the 63% of births that are outside marriage"), (0.15, "")]
)
def test_a_share_that_lies_on_a_tie_reads_the_same_however_its_sum_is_rounded(db, outside, said):
    def region(name, scale):
        counts = [count * scale for count in BIRTHS]
        inside = births([count * (1 - outside) for count in counts], marital_status="married", region=name)
        return stack(inside, births([count * outside for count in counts], marital_status="unmarried", region=name))

    scales = {f"r{number}": 1 + number / 7 for number in range(20)}
    people = stack(women(marital_status="married"), women(marital_status="never_married"))
    db.load(stack(*map(region, scales, scales.values())), in_regions(scales, people), in_regions(scales, marriages(50)))
    assert set(db.atfr().note.fillna("")) == {said}
