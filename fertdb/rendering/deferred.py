"""Choices that wait for the arguments of a table macro.

Where an option is known, each function here gives what plain Python would. Where it is not, the text of both branches
is kept, each between marks that say when it applies, and the macro picks among them when it is called.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, reduce
from itertools import product
from typing import Any, NoReturn, Self

_MARK = re.compile("⟦([^⟧]*)⟧")
_END = "⟦⟧"


@dataclass(frozen=True)
class Condition:
    """Holds if all the flags of any one term do. A flag is +name for "is set", or -name for "is not"."""

    terms: frozenset[frozenset[str]]

    def __bool__(self) -> NoReturn:
        raise TypeError(f"{self.text} is not known until the macro is called: use the functions of {__name__}")

    def __str__(self) -> NoReturn:
        raise TypeError(f"The condition {self.text} is no SQL")

    @property
    def text(self) -> str:
        return _text(self.terms)


Truth = bool | Condition


class Sometimes(str):
    """A member of a list, or a value, that is there only under a condition."""

    condition: Truth

    def __new__(cls, text: str, condition: Truth) -> Self:
        member = super().__new__(cls, text)
        member.condition = condition
        return member


def flag(name: str) -> Condition:
    return Condition(frozenset([frozenset([f"+{name}"])]))


def presence(member: object) -> Truth:
    return member.condition if isinstance(member, Sometimes) else True


def truth(value: Any) -> Truth:
    """A list is true if any member is there."""
    if isinstance(value, bool | Condition):
        return value
    if isinstance(value, Sometimes):
        return value.condition
    if isinstance(value, list | tuple | dict):
        return any_of(*map(presence, value))
    return bool(value)


def any_of(*values: object) -> Truth:
    never: Truth = False
    return reduce(_or, map(truth, values), never)


def all_of(*values: object) -> Truth:
    always: Truth = True
    return reduce(_and, map(truth, values), always)


def none_of(*values: object) -> Truth:
    return _not(any_of(*values))


def among(name: object, members: Iterable[object]) -> Truth:
    """`name in members`."""
    return any_of(*(presence(member) for member in members if member == name))


def only_if(condition: object, *names: str) -> list[str]:
    """These members, as far as the condition holds."""
    kept = [(name, all_of(condition, presence(name))) for name in names]
    return [str(name) if holds is True else Sometimes(name, holds) for name, holds in kept if holds is not False]


def like(member: str, text: str) -> str:
    """A text that is there whenever `member` is."""
    return Sometimes(text, member.condition) if isinstance(member, Sometimes) else text


def choose(condition: object, then: Any, otherwise: Any = "") -> Any:
    """`then if condition else otherwise`. Of two values that are not text, only the truth can be left open."""
    holds = truth(condition)
    if isinstance(holds, bool):
        return then if holds else otherwise
    if isinstance(then, tuple) and isinstance(otherwise, tuple) and len(then) == len(otherwise):
        return tuple(choose(holds, one, other) for one, other in zip(then, otherwise, strict=True))
    # The opposite of a long condition is longer by far, so it is worked out only for a branch that has something.
    fails = False if otherwise == "" else none_of(holds)
    either = any_of(all_of(holds, then), all_of(fails, otherwise))
    if all(isinstance(value, str | int) and not isinstance(value, bool) for value in (then, otherwise)):
        return Sometimes(_marked(holds, then) + _marked(fails, otherwise), either)
    return either


def joined(members: Iterable[object], separator: str = "") -> str:
    """`separator.join(members)`."""
    text = ""
    earlier: Truth = False
    for member in members:
        text += _marked(presence(member), f"{_marked(earlier, separator)}{member}")
        earlier = _or(earlier, presence(member))
    return text


def opening(condition: Truth) -> str:
    """The mark before a text that applies only under this condition."""
    return "" if isinstance(condition, bool) else f"⟦{condition.text}⟧"


def closing(condition: Truth) -> str:
    return "" if isinstance(condition, bool) else _END


def pieces(text: str) -> Iterator[tuple[Truth, str]]:
    """Each stretch of a marked text that can apply, with the whole condition for it."""
    conditions: list[Truth] = [True]
    for number, part in enumerate(_MARK.split(text)):
        if number % 2 and part:
            conditions.append(_and(conditions[-1], _parsed(part)))
        elif number % 2:
            conditions.pop()
        elif part and conditions[-1] is not False:
            yield conditions[-1], part


def _marked(condition: Truth, text: object) -> str:
    return "" if condition is False or text == "" else f"{opening(condition)}{text}{closing(condition)}"


@cache
def _text(terms: frozenset[frozenset[str]]) -> str:
    return ",".join(sorted("".join(sorted(term)) for term in terms))


@cache
def _parsed(text: str) -> Condition:
    return Condition(frozenset(frozenset(re.findall("[+-][^+-]+", term)) for term in text.split(",")))


def _opposite(flag: str) -> str:
    return ("-" if flag[0] == "+" else "+") + flag[1:]


def _simplest(terms: Iterable[frozenset[str]]) -> Truth:
    """Without the terms that can't hold, or that hold only when another does."""
    possible = {term for term in terms if term.isdisjoint(map(_opposite, term))}
    needed = frozenset(term for term in possible if not any(other < term for other in possible))
    for one, other in product(needed, repeat=2):
        if len(one - other) == 1 and (odd := _opposite(min(one - other))) in other:
            return _simplest([*needed, other - {odd}])
    return Condition(needed) if needed and frozenset() not in needed else bool(needed)


@cache
def _or(one: Truth, other: Truth) -> Truth:
    if isinstance(one, bool):
        return True if one else other
    if isinstance(other, bool):
        return True if other else one
    return _simplest(one.terms | other.terms)


@cache
def _and(one: Truth, other: Truth) -> Truth:
    if isinstance(one, bool):
        return other if one else False
    if isinstance(other, bool):
        return one if other else False
    return _simplest(left | right for left, right in product(one.terms, other.terms))


@cache
def _not(condition: Truth) -> Truth:
    if isinstance(condition, bool):
        return not condition
    return all_of(*(_simplest(frozenset([_opposite(flag)]) for flag in term) for term in condition.terms))
