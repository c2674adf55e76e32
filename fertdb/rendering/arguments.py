"""The arguments of the table macros: what each may hold, and the options that stand for them until a call."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

from fertdb.messages import listed
from fertdb.rendering import options
from fertdb.rendering.deferred import Sometimes, Truth, all_of, any_of, choose, flag, none_of
from fertdb.rendering.options import Options

# SQL reserves the word.
_RENAMED = {"to": "to_"}
_ANY_TEXT = "(?s).+"
_WHOLE = r"\d{1,4}"
_PICKS = "a value, or a list in square brackets"


@dataclass(frozen=True)
class Argument:
    """A parameter of a macro. sql/options/assembled.sql checks and reads it.

    option: the option that it gives, or the key whose values it picks
    takes: what it may hold, in words
    pattern: what its value must look like as text
    part: what each value within that text looks like
    limits: the lowest and highest of its numbers, which must not fall
    picks: whether it is a value of a key, or a list of them
    """

    name: str
    option: str
    takes: str
    pattern: str = _ANY_TEXT
    part: str = _ANY_TEXT
    limits: tuple[float, float] | None = None
    picks: bool = False


def _listing(first: str, further: str) -> str:
    return rf"[\[(]? *(?:{first}){further} *[\])]?"


def of_options(dimensions: Sequence[str]) -> dict[str, Argument]:
    """The argument for each option that a macro can take."""
    return {argument.option: argument for argument in _of_options(("region", "year", *dimensions))}


def _of_options(keys: Sequence[str]) -> Iterator[Argument]:
    for name, (example, highest) in options.SPANS.items():
        takes = f"the first and the last, in order, such as [{example.replace('-', ', ')}]"
        yield Argument(name, name, takes, _listing(_WHOLE, f"(?: *[-:,] *{_WHOLE})?"), _WHOLE, (0, highest))
    for name, limits in options.WHOLE_NUMBERS.items():
        yield Argument(name, name, "a whole number from {} to {}".format(*limits), _WHOLE, limits=limits)
    for name, bounds in options.NUMBERS.items():
        yield Argument(name, name, "a number from {:g} to {:g}".format(*bounds), r"\d*\.?\d+", limits=bounds)
    for name, choices in (options.CHOICES | dict.fromkeys(options.SWITCHES, ("true", "false"))).items():
        yield Argument(name, name, " or ".join(choices), "|".join(choices).replace("ised", "i[sz]ed"))
    key = "|".join(keys)
    yield Argument(
        "pool", "pool", f"one or more of {listed(keys)}", _listing(key, f"(?:, *(?:{key}))*"), r"[^\[\](), ]+"
    )
    yield Argument("compare", "compare", f"one of {listed(keys)}", key)
    for name in ("from_", "to"):
        yield Argument(_RENAMED.get(name, name), name, "a year, or with compare a group")
    yield Argument("dataset", "dataset", "a dataset's name")
    yield Argument(
        name="cohabitation_groups",
        option="cohabitation_groups",
        takes="each group's first year, rising from 1, such as [1, 2, 4]",
        pattern=_listing("1", f"(?:, *{_WHOLE})*"),
        part=_WHOLE,
        limits=(1, options.LAST_COHABITATION_GROUP),
    )


def of_measure(taken: Sequence[str], dimensions: Sequence[str]) -> list[Argument]:
    """The arguments of a macro with these options. A dimension that has an option's name takes a _ after it."""
    known = of_options(dimensions)
    arguments = [known[option] for option in (*taken, "dataset")]
    if "pool" in taken:
        arguments.insert(taken.index("pool") + 1, Argument("members", "members", _PICKS, picks=True))
    for key in ("region", "year", *dimensions):
        name = key
        while name.lower() in (argument.name.lower() for argument in arguments):
            name += "_"
        pattern = rf"{_WHOLE}|\[{_WHOLE}(?:, {_WHOLE})*\]" if key == "year" else _ANY_TEXT
        takes = "a year, or a list of years; period adds a run of them up" if key == "year" else _PICKS
        arguments.append(Argument(name, picking(key), takes, pattern, picks=True))
    return arguments


def flags(dimensions: Sequence[str]) -> list[str]:
    """Every flag that a condition can name."""
    keys = ("region", "year", *dimensions)
    values = options.CHOICES | dict.fromkeys(options.SWITCHES, ("true",)) | {"pool": keys, "compare": keys}
    values |= {picking(key): ("all",) for key in keys}
    with_values = [f"{option}={value}" for option, choices in values.items() for value in choices]
    return ["members", *of_options(dimensions), *map(picking, keys), *with_values]


def picking(key: str) -> str:
    """The option by which a macro picks values of a key."""
    return f"where:{key}"


def _value(option: str, part: str = "*") -> Sometimes:
    """The mark that a call replaces with all of an argument's values, or with the first (<) or the last (>)."""
    return Sometimes(f"¦{part}{option}¦", flag(option))


@dataclass(frozen=True)
class Arguments(Options):
    """Options whose values come with a macro's call."""

    @classmethod
    def of_database(cls, dimensions: Sequence[str]) -> "Arguments":
        keys = ("region", "year", *dimensions)
        values: dict[str, Any] = {option.name: _value(option.name) for option in fields(Options)}
        values |= {name: (_value(name, "<"), _value(name, ">")) for name in options.SPANS}
        values |= {name: flag(f"{name}=true") for name in options.SWITCHES}
        values["se"] = any_of(values["se"], values["se_method"])
        values["cohabitation_groups"] = (values["cohabitation_groups"],)
        values["pool"] = tuple(Sometimes(key, flag(f"pool={key}")) for key in keys)
        values["compare"] = tuple(Sometimes(key, flag(f"compare={key}")) for key in keys)
        values["where"] = {}
        for key in keys:
            own, as_members = picking(key), all_of(flag("members"), flag(f"pool={key}"))
            picked = Sometimes(key, any_of(flag(own), as_members))
            values["where"][picked] = (str(choose(flag(own), _value(own), _value("members"))),)
        return cls(**values)

    @property
    def compared_keys(self) -> list[str]:
        return [key for key in self.compare or () if key != "year"]

    def has(self, option: str, value: str) -> Truth:
        return flag(f"{option}={value}")

    @property
    def is_pooled(self) -> Truth:
        """This is in every list of keys, so it is kept short."""
        return any_of(flag("pool"), self.period, self.last_months)

    def asks_for_all(self, key: str) -> Truth:
        return flag(f"{picking(key)}=all")

    def spelled(self, option: str) -> str:
        return _RENAMED.get(option, option)

    def conflicts(self) -> Iterator[tuple[Truth, str]]:
        yield from super().conflicts()
        members, mend = flag("members"), "Name them by their key, as in region := ['North', 'South']."
        several = any_of(*(all_of(one, other) for one in self.pool for other in self.pool if one < other))
        yield all_of(members, any_of(several, none_of(self.pool))), f"members needs a pool of one key. {mend}"
        for key in self.pool:
            yield all_of(members, key, flag(picking(key))), f"members and {key} both pick the members. Give one."
