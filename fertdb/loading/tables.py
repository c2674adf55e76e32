"""The input tables: which columns each has, and how their cells are read."""

from dataclasses import dataclass

from fertdb.loading import ages, labels
from fertdb.loading.labels import ALL, UNKNOWN, Reader


@dataclass(frozen=True)
class Column:
    """A column of an input table. One with a reader holds labels; one without holds numbers.

    default: its value where the source lacks it; None if it is required
    """

    name: str
    reader: Reader | None = None
    default: str | None = None

    @property
    def required(self) -> bool:
        return self.default is None


@dataclass(frozen=True)
class InputTable:
    name: str
    columns: tuple[Column, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


REGION = Column("region", labels.group, ALL)
YEAR = Column("year", labels.year)
AGE = Column("age", ages.label)
SEX = Column("sex", labels.category("sex", "sex", without=(UNKNOWN,)), "female")
MARITAL_STATUS = Column("marital_status", labels.category("marital_status", "status"), ALL)
CONJUGAL_STATE = Column("conjugal_state", labels.category("conjugal_state", "state"), ALL)
PREVIOUS_STATUS = Column("previous_status", labels.category("marital_status", "status"))
BIRTH_ORDER = Column("birth_order", labels.birth_order, ALL)

# In a table of counts, the count comes last.
BIRTHS = InputTable("births", (REGION, YEAR, AGE, MARITAL_STATUS, CONJUGAL_STATE, BIRTH_ORDER, Column("births")))
POPULATIONS = InputTable("populations", (REGION, YEAR, SEX, AGE, MARITAL_STATUS, CONJUGAL_STATE, Column("population")))
MARRIAGES = InputTable("marriages", (REGION, YEAR, SEX, AGE, PREVIOUS_STATUS, Column("marriages")))

TABLES = {table.name: table for table in (BIRTHS, POPULATIONS, MARRIAGES)}


def dimension(name: str) -> Column:
    """The column for one of the user's own dimensions."""
    return Column(name, labels.group, ALL)
