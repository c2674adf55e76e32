"""Variants that differ from their source's whole only in what should not matter."""

from dataclasses import dataclass, field

from simulated_records import together
from simulated_tables import REGIONS
from variants import CENSUS, COUNTS, ESTIMATE, MOTHER_CHILD, RATES, REGISTER, SERIES, SURVEY, Variant

from support import stack


@dataclass(frozen=True)
class Irrelevance:
    """only: column -> the values of the rows that must not change; by default every row
    scale: the factor by which weighted counts grow
    past_50: whether it adds people over 50, who do matter to a measure of all adults
    """

    whole: Variant
    variant: Variant
    queries: tuple = ("plain", "period")
    only: dict = field(default_factory=dict)
    scale: float = 1
    past_50: bool = False


def shuffled(table):
    return table.sample(frac=1, random_state=7)


def orders_and_datasets():
    """Every dataset has a variant named whole, with the same keys. These have names that no other dataset has."""
    queries = {COUNTS: ("plain", "period", "pool region"), SURVEY: ("plain", "se")}
    for whole in (COUNTS, RATES, SERIES, REGISTER, SURVEY, CENSUS, MOTHER_CHILD, ESTIMATE):
        variant = whole.each(f"shuffled, with keys only in {whole.dataset}", shuffled)
        yield Irrelevance(whole, variant, queries.get(whole, ("plain",)))


def other_regions():
    def with_east(table):
        """The new region has other years and ages than its neighbours."""
        if "region" not in table:
            return table
        east = table[table.region == "North"].assign(region="East")
        if "year" in east:
            east["year"] += 3
        for column in {"woman_id", "household_id"} & set(east):
            east[column] += 10**6
        return stack(table, east.iloc[len(east) // 3 :] if "births" in east else east)

    for whole in (COUNTS, RATES, REGISTER, CENSUS, MOTHER_CHILD):
        yield Irrelevance(whole, whole.each("another region", with_east), ("plain",), {"region": REGIONS})


def other_rows():
    people, weddings = COUNTS.tables["populations"], COUNTS.tables["marriages"]
    oldest = people[people.age == "55-59"]
    yield Irrelevance(COUNTS, COUNTS.but("people at 0-4", populations=stack(people, oldest.assign(age="0-4"))))
    yield Irrelevance(
        COUNTS,
        COUNTS.but("people at 80", populations=stack(people, oldest.assign(age="80"))),
        ("plain", "pool region"),
        past_50=True,
    )

    women = {"sex": ["female"]}
    yield Irrelevance(COUNTS, COUNTS.but("no men", populations=people[people.sex == "female"]), only=women)
    grooms = weddings[weddings.age != "15-19"].assign(sex="male")
    yield Irrelevance(COUNTS, COUNTS.but("men's marriages", marriages=stack(weddings, grooms)), only=women)
    later = people[people.year == 2012].assign(year=2020)
    years = {"year": range(2013)}
    yield Irrelevance(COUNTS, COUNTS.but("people in 2020", populations=stack(people, later)), only=years)
    outside = COUNTS.each(
        "a year before the period", lambda table: stack(table, table[table.year == 2012].assign(year=2009))
    )
    yield Irrelevance(COUNTS, outside, ("period",))

    residents = CENSUS.tables["households"]
    women_and_children = residents[residents.sex == "female"]
    yield Irrelevance(CENSUS, CENSUS.but("no men", households=women_and_children), ("plain",), women)
    elders = residents[residents.age == 54].assign(age=80, household_id=lambda rows: rows.household_id + 10**6)
    elders = elders[~elders.household_id.duplicated()]
    yield Irrelevance(CENSUS, CENSUS.but("people at 80", households=stack(residents, elders)), ("plain",), past_50=True)


def weights():
    women, people = SURVEY.tables["women"], CENSUS.tables["households"]
    for scale, queries in ((1e6, ("plain", "se")), (1e-3, ("period",))):
        scaled = SURVEY.but(f"weights times {scale:g}", women=women.assign(weight=women.weight * scale))
        yield Irrelevance(SURVEY, scaled, queries, scale=scale)
    scaled = CENSUS.but("weights times 1e6", households=people.assign(weight=people.weight * 1e6))
    yield Irrelevance(CENSUS, scaled, ("plain", "se"), scale=1e6)

    # Two years older than the others, so that they fill cells of their own.
    ghosts = {name: table[table.woman_id % 10 == 0] for name, table in SURVEY.tables.items()}
    ghosts["women"] = ghosts["women"].assign(weight=0, birth_date=ghosts["women"].birth_date - 24)
    yield Irrelevance(SURVEY, SURVEY.but("women of weight 0", **together(SURVEY.tables, ghosts)), ("plain", "se"))
    ghosts = people[people.household_id % 10 == 0].assign(weight=0, household_id=lambda rows: rows.household_id + 10**6)
    yield Irrelevance(CENSUS, CENSUS.but("households of weight 0", households=stack(people, ghosts)), ("plain",))


IRRELEVANCES = [*orders_and_datasets(), *other_regions(), *other_rows(), *weights()]
