"""A variant is one set of simulated tables. Each law compares variants with each other, or with their source's whole."""

from dataclasses import dataclass

import simulated_records
import simulated_tables
from simulated_tables import YEARS, added_up, in_fives

# The year and region that variants tamper with. Each has untouched neighbours.
YEAR, REGION = 2011, "South"
# The region of counts that were added up over regions before the load.
TOGETHER = "Together"

PERIOD = (YEARS[0], YEARS[-1])
QUERIES = {
    "plain": {},
    "period": {"period": PERIOD},
    "pool region": {"pool": ["region"]},
    "pool both": {"pool": ["region", "education"]},
    "age_width": {"age_width": 5},
    "ages": {"ages": (20, 44)},
    "all at once": {"period": PERIOD, "pool": ["education"], "age_width": 5},
    "se": {"se": True},
}


@dataclass(frozen=True, eq=False)
class Variant:
    """dataset: variants that share it are loaded together, and told apart by the dimension `variant`
    may_be_refused: whether the load may refuse it, in which case it needs a dataset to itself
    """

    dataset: str
    name: str
    tables: dict
    may_be_refused: bool = False

    def __str__(self):
        return f"{self.dataset}, {self.name}"

    def but(self, name, **tables):
        """Another variant of the same dataset, with these tables replaced."""
        return Variant(self.dataset, name, self.tables | tables)

    def each(self, name, change):
        """Another variant of the same dataset, with every table changed."""
        return self.but(name, **{table: change(rows) for table, rows in self.tables.items()})


FINEST = Variant("counts", "by education and single age", simulated_tables.counts_by_single_age())
COUNTS = FINEST.each("whole", lambda table: in_fives(added_up(table.drop(columns="education"))))
RATES = Variant("rates", "whole", simulated_tables.rates_of(COUNTS.tables))
SERIES = Variant("long series", "whole", simulated_tables.long_series())
FINEST_PARITIES = Variant("parities", "by education and single age", simulated_tables.by_parity(FINEST.tables))
PARITIES = FINEST_PARITIES.each("whole", lambda table: in_fives(added_up(table.drop(columns="education"))))
REGISTER = Variant("register", "whole", simulated_records.histories(weighted=False))
SURVEY = Variant("weighted survey", "whole", simulated_records.histories(weighted=True))
CENSUS = Variant("households", "whole", simulated_records.households())
MOTHER_CHILD = Variant("mother-child", "whole", simulated_tables.mother_child())
ESTIMATE = Variant("estimate", "whole", simulated_tables.cohabitation_inputs())

WHOLES = [COUNTS, RATES, SERIES, PARITIES, REGISTER, SURVEY, CENSUS, MOTHER_CHILD, ESTIMATE]
