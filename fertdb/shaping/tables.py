"""The input tables: which columns each has, and how their cells are read."""

from dataclasses import dataclass

from fertdb.shaping.values import Age, Conventions, Date, Identifier, Kind, Label, Multiplicity, Number
from fertdb.vocabulary import ages, breakdowns, labels, phrases
from fertdb.vocabulary.labels import ALL, UNKNOWN


@dataclass(frozen=True)
class Column:
    """A column of an input table. `default` is its value where the source lacks it."""

    name: str
    kind: Kind
    required: bool = True
    default: object = None


def optional(name: str, kind: Kind, default: object = None) -> Column:
    return Column(name, kind, required=False, default=default)


@dataclass(frozen=True)
class InputTable:
    """family: the kind of dataset that the table belongs in"""

    name: str
    family: str
    columns: tuple[Column, ...]
    may_be_empty: bool = False

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def numbers(self) -> list[str]:
        return [column.name for column in self.columns if isinstance(column.kind, Number)]

    @property
    def dates(self) -> list[str]:
        return [column.name for column in self.columns if isinstance(column.kind, Date)]

    @property
    def count(self) -> str | None:
        """In a table of counts or rates, the column of figures; of rates, that of a file that names none."""
        return self.numbers[0] if self.family == "counts" else None

    @property
    def finding_sources(self) -> list[str]:
        """What the table's findings have for their input_table. Each rate has its own."""
        return self.numbers if self.name == "rates" else [self.name]

    def dimension(self, name: str) -> Column:
        """The column for one of the user's own dimensions."""
        return optional(name, Label(labels.group if REGION in self.columns else labels.attribute), ALL)


_STATUS = Label(phrases.lenient("status", labels.category("marital_status", "status")))
REGION = optional("region", Label(labels.group), ALL)
YEAR = Column("year", Label(phrases.year))
AGE = Column("age", Label(phrases.lenient("age", ages.label)))
SEX = optional("sex", Label(phrases.lenient("sex", labels.category("sex", "sex", without=(UNKNOWN,)))), "female")
MARITAL_STATUS = optional("marital_status", _STATUS, ALL)
CONJUGAL_STATE = optional("conjugal_state", Label(phrases.lenient("status", labels.conjugal_state)), ALL)
BIRTH_ORDER = optional("birth_order", Label(phrases.lenient("birth_order", labels.birth_order)), ALL)

# In a table of counts, the count comes last.
BIRTHS = InputTable(
    "births", "counts", (REGION, YEAR, AGE, MARITAL_STATUS, CONJUGAL_STATE, BIRTH_ORDER, Column("births", Number()))
)
POPULATIONS = InputTable(
    "populations", "counts", (REGION, YEAR, SEX, AGE, MARITAL_STATUS, CONJUGAL_STATE, Column("population", Number()))
)
MARRIAGES = InputTable(
    "marriages", "counts", (REGION, YEAR, SEX, AGE, Column("previous_status", _STATUS), Column("marriages", Number()))
)
DIVORCES = InputTable("divorces", "counts", (REGION, YEAR, SEX, AGE, Column("divorces", Number())))
# breakdowns.py says when a source has these two.
COHORT = optional("cohort", Label(breakdowns.cohort))
PARITY = optional("parity", Label(breakdowns.parity), ALL)
PARITIES = InputTable("parities", "counts", (*POPULATIONS.columns[:-1], PARITY, POPULATIONS.columns[-1]))
SHARES = ("proportion_married", "marital_ratio")
_INDICATORS = ("asfr", "marital_rate", "nonmarital_rate", "first_marriage_rate", *SHARES)
RATES = InputTable("rates", "counts", (REGION, YEAR, SEX, AGE, *(optional(name, Number()) for name in _INDICATORS)))

OWN_REGION = optional("region", Label(labels.attribute), ALL)
WOMAN_ID = Column("woman_id", Identifier())
WEIGHT = optional("weight", Number(may_be_missing=False))
WOMEN = InputTable(
    "women",
    "histories",
    (
        OWN_REGION,
        WOMAN_ID,
        Column("birth_date", Date()),
        Column("exit_date", Date()),
        optional("entry_date", Date(if_empty="none")),
        WEIGHT,
        optional("stratum", Identifier()),
        optional("cluster", Identifier()),
        optional("exposure_factor", Number(may_be_missing=False)),
        optional("group_factor", Number(may_be_missing=False)),
        optional("reported_births", Number()),
    ),
)
CHILDREN = InputTable(
    "children",
    "histories",
    (WOMAN_ID, Column("birth_date", Date(if_empty=UNKNOWN)), optional("multiplicity", Multiplicity(), 1)),
    may_be_empty=True,
)
UNIONS = InputTable(
    "unions",
    "histories",
    (
        WOMAN_ID,
        Column("start_date", Date(if_empty=UNKNOWN)),
        optional("marriage_date", Date(if_empty="none")),
        optional("end_date", Date(if_empty="none")),
        optional("end_reason", Identifier(may_be_missing=True)),
    ),
    may_be_empty=True,
)


def _of_a_person(column: Column) -> Kind:
    """Records leave a status empty where it is unknown or was not asked."""
    return Label(lambda text: str(column.kind.read(text or UNKNOWN, Conventions())))


_PLAIN_YEAR = Column("year", Label(labels.year))
HOUSEHOLDS = InputTable(
    "households",
    "households",
    (
        OWN_REGION,
        _PLAIN_YEAR,
        Column("household_id", Identifier()),
        Column("person_id", Identifier()),
        Column("sex", _of_a_person(Column("sex", Label(labels.category("sex", "sex", without=(ALL,)))))),
        Column("age", Age()),
        optional("mother_id", Identifier(may_be_missing=True)),
        optional("family_id", Identifier(may_be_missing=True)),
        optional("marital_status", _of_a_person(MARITAL_STATUS), ALL),
        optional("conjugal_state", _of_a_person(CONJUGAL_STATE), ALL),
        WEIGHT,
    ),
)
MOTHER_CHILD = InputTable(
    "mother_child",
    "households",
    (
        REGION,
        _PLAIN_YEAR,
        Column("mother_age", Age()),
        Column("child_age", Age()),
        Column("children", Number(may_be_missing=False)),
        Column("women", Number()),
    ),
)


def _sex_or_text(text: str) -> str:
    try:
        return str(SEX.kind.read(text, Conventions()))
    except labels.BadLabel:
        return text


ON_RADIX_1 = ("child_survival", "female_survival")
# What --map and --scale may call a life table's columns. Here alone the case of a name counts.
LIFE_FUNCTIONS = {"Lx": "person_years", "nLx": "person_years", "lx": "survivors"}
# It goes with a dataset of any kind. Its year may be a period.
LIFE_TABLE = InputTable(
    "life_table",
    "any",
    (
        REGION,
        optional("year", Label(str), ALL),
        optional("sex", Label(_sex_or_text), "female"),
        AGE,
        *(optional(name, Number()) for name in (*ON_RADIX_1, "person_years", "survivors")),
    ),
)

HISTORIES = (WOMEN, CHILDREN, UNIONS)
TABLES = {
    table.name: table
    for table in (BIRTHS, POPULATIONS, MARRIAGES, DIVORCES, RATES, *HISTORIES, HOUSEHOLDS, MOTHER_CHILD, LIFE_TABLE)
}
