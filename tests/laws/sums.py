"""Variants in parts, each with the same counts added up in pandas before the load."""

from dataclasses import dataclass, replace

import numpy as np
from simulated_records import counts_of_histories, counts_of_households, years_laid_over
from simulated_tables import YEARS, added_up, all_added_up, first_age, in_fives, with_open_ends
from variants import (
    CENSUS,
    COUNTS,
    ESTIMATE,
    FINEST,
    FINEST_PARITIES,
    MOTHER_CHILD,
    PARITIES,
    RATES,
    REGISTER,
    SERIES,
    SURVEY,
    TOGETHER,
    YEAR,
    Variant,
)

from support import stack


@dataclass(frozen=True)
class Sum:
    """`query` on `parts` must give what `added` gives unasked."""

    parts: Variant
    query: str
    added: Variant

    @property
    def added_query(self):
        """A total is NULL without ages 20-44 unless others are asked for, so `ages` goes to both sides."""
        return "ages" if self.query == "ages" else "plain"


def without_education(table):
    return added_up(table.drop(columns="education"))


def at_20_to_44(table):
    return table[first_age(table).between(20, 44)]


def over_years_and_members():
    period = COUNTS.each("years added", lambda table: added_up(table, year=YEAR))
    regions = COUNTS.each("regions added", lambda table: added_up(table, region=TOGETHER))
    yield Sum(COUNTS, "period", period)
    yield Sum(COUNTS, "pool region", regions)
    yield Sum(FINEST, "all at once", period)

    def finer_in_one_key(table):
        table = without_education(table)
        finer = (table.year == YEAR) & (table.region == "North")
        return stack(table[finer], in_fives(table[~finer]))

    unlike = FINEST.each("single ages in one year of one region", finer_in_one_key)
    yield Sum(unlike, "pool region", regions)

    def with_totals(table):
        table = stack(table, added_up(table, education="Total"))
        return stack(table, added_up(table, region="Total"))

    def south_as_total(table):
        return stack(table[table.region == "North"], added_up(table[table.region == "South"], education="Total"))

    both = FINEST.each("by region and education", in_fives)
    totals = both.each("totals beside parts", with_totals)
    only_total = both.each("a region with only a total", south_as_total)
    by_education = both.each("regions added, by education", lambda table: added_up(table, region=TOGETHER))
    yield Sum(both, "pool both", regions)
    yield Sum(both, "pool region", by_education)
    yield Sum(totals, "pool both", regions)
    yield Sum(totals, "pool region", regions)
    yield Sum(totals, "pool region", by_education)
    yield Sum(only_total, "pool both", regions)
    yield Sum(only_total, "pool region", regions)

    people = COUNTS.tables["populations"]
    crossed = all_added_up(both.tables, region="Total") | {"populations": people}
    yield Sum(both.but("only events by education", populations=people), "pool both", regions)
    yield Sum(COUNTS.but("only people by education", populations=both.tables["populations"]), "pool both", regions)
    yield Sum(both.but("events by education, people by region", **crossed), "pool both", regions)
    yield Sum(COUNTS.but("only events by region", populations=added_up(people, region="Total")), "pool region", regions)


def over_ages():
    single = FINEST.each("single ages", without_education)
    births, people, weddings, partings = single.tables.values()
    yield Sum(single, "age_width", COUNTS)
    yield Sum(COUNTS.but("only births by single age", births=births), "age_width", COUNTS)
    yield Sum(COUNTS, "ages", COUNTS.each("ages 20-44", at_20_to_44))
    yield Sum(RATES, "ages", RATES.each("ages 20-44", at_20_to_44))

    open_ends = single.but(
        "open ends",
        births=with_open_ends(births, 18, 45),
        populations=with_open_ends(people, 0, 55),
        marriages=with_open_ends(weddings, 17, 200),
        divorces=with_open_ends(partings, 19, 200),
    )
    grouped = single.but(
        "open ends in fives",
        births=in_fives(births, 20, 45),
        populations=in_fives(people, 0, 55),
        marriages=in_fives(weddings, 20),
        divorces=in_fives(partings, 20),
    )
    yield Sum(open_ends, "age_width", grouped)

    # An open last group of births takes five years, or as many as the population has: here 47+ is 47-49.
    people = people[first_age(people) < 50]
    off_the_fives = single.but(
        "open ends inside the groups",
        births=with_open_ends(births, 17, 47),
        populations=people,
        marriages=with_open_ends(weddings, 19, 48),
    )
    grouped_to_49 = single.but(
        "open ends in fives, to 49",
        births=in_fives(births, 20, 45),
        populations=in_fives(people),
        marriages=in_fives(weddings, 20, 45),
        divorces=in_fives(partings),
    )
    yield Sum(off_the_fives, "age_width", grouped_to_49)

    south = births.region == "South"
    unlike = grouped.but(
        "open ends in one region", births=stack(in_fives(births[south], 20, 45), in_fives(births[~south]))
    )
    yield Sum(unlike, "pool region", grouped.each("open ends added", lambda table: added_up(table, region=TOGETHER)))


def of_parities():
    period = PARITIES.each("years added", lambda table: added_up(table, year=YEAR))
    yield Sum(FINEST_PARITIES, "all at once", period)
    yield Sum(PARITIES, "pool region", PARITIES.each("regions added", lambda table: added_up(table, region=TOGETHER)))
    yield Sum(PARITIES, "ages", PARITIES.each("ages 20-44", at_20_to_44))
    twins = SERIES.each("two like regions", lambda table: stack(table, table.assign(region="North")))
    yield Sum(twins, "pool region", twins.each("regions added", lambda table: added_up(table, region=TOGETHER)))


def of_records():
    for whole in (REGISTER, SURVEY):
        one_region = whole.but("regions added", women=whole.tables["women"].assign(region=TOGETHER))
        yield Sum(whole, "pool region", one_region)
        yield Sum(whole, "period", whole.but("years added", **years_laid_over(whole.tables, YEARS, YEAR)))
        if whole is SURVEY:
            women = whole.tables["women"]
            educated = whole.but(
                "by education", women=women.assign(education=np.where(women.woman_id % 3, "low", "high"))
            )
            yield Sum(replace(educated, dataset="weighted survey by education"), "pool both", one_region)

    people = CENSUS.tables["households"]
    yield Sum(CENSUS, "pool region", CENSUS.but("regions added", households=people.assign(region=TOGETHER)))
    yield Sum(CENSUS, "period", CENSUS.but("years added", households=people.assign(year=YEAR)))
    yield Sum(
        MOTHER_CHILD, "pool region", MOTHER_CHILD.each("regions added", lambda table: added_up(table, region=TOGETHER))
    )

    # Records can't be loaded in age groups, but their counts can.
    for whole, counts in ((REGISTER, counts_of_histories), (CENSUS, counts_of_households)):
        single = Variant("counted records", whole.dataset, counts(whole.tables))
        yield Sum(whole, "age_width", single.each(f"{whole.dataset} in fives", in_fives))
        yield Sum(whole, "ages", single.each(f"{whole.dataset} at 20-44", at_20_to_44))


SUMS = [*over_years_and_members(), *over_ages(), *of_parities(), *of_records()]
# Some counts of these sources, such as those by duration or of the years before a census, can't be loaded added up.
UNSUMMABLE = [SURVEY, CENSUS, MOTHER_CHILD, ESTIMATE]
