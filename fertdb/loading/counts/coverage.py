"""What each cell of a published table covers, as sets of bits that SQL can compare.

A cell is one combination of age, statuses and birth order. It contains another
if it covers all its ages, statuses and orders; that is how totals are known.
"""

from dataclasses import astuple, dataclass, replace
from itertools import product
from typing import ClassVar

from fertdb.vocabulary.ages import OPEN_END, limits_of
from fertdb.vocabulary.labels import ALL, UNKNOWN

# The remainder of a total, where no status names it. The measures treat it as not broken down.
OTHER = "other"

_LEGAL = ("never_married", "married", "separated", "divorced", "widowed", UNKNOWN, OTHER)
_LIVED = ("married", "cohabiting", "not_in_union", UNKNOWN, OTHER)
_UNMARRIED = ("never_married", "divorced", "widowed")
_LEGAL_GROUPS = {
    "previously_married": ("divorced", "widowed"),
    "unmarried": _UNMARRIED,
    "ever_married": ("married", "separated", "divorced", "widowed"),
    ALL: _LEGAL,
}
_LIVED_GROUPS = {"unmarried": ("cohabiting", "not_in_union"), ALL: _LIVED}
_ORDER_END = 50


def _bits(first: int, end: int) -> int:
    return (1 << end) - (1 << first) if first < end else 0


def statuses(legal: str, lived: str) -> int:
    pairs = product(_LEGAL_GROUPS.get(legal, (legal,)), _LIVED_GROUPS.get(lived, (lived,)))
    return sum(1 << (_LEGAL.index(one) * len(_LIVED) + _LIVED.index(other)) for one, other in pairs)


# A table is complete without the separated and the unknown.
WIVES = statuses("married", "married")
OTHER_WOMEN = statuses("unmarried", "unmarried")
NEVER_MARRIED = statuses("never_married", "unmarried")


@dataclass(frozen=True)
class Cell:
    age: str
    legal: str = ALL
    lived: str = ALL
    birth_order: str = ALL
    lowest_order: ClassVar[int] = 1

    @property
    def ages(self) -> int:
        limits = limits_of(self.age)
        return _bits(*limits) if limits else 1 << OPEN_END

    @property
    def statuses(self) -> int:
        return statuses(self.legal, self.lived)

    @property
    def orders(self) -> int:
        if self.birth_order in (ALL, UNKNOWN):
            return _bits(self.lowest_order if self.birth_order == ALL else _ORDER_END, _ORDER_END + 1)
        order = int(self.birth_order.rstrip("+"))
        return _bits(order, _ORDER_END if self.birth_order.endswith("+") else order + 1)

    @property
    def ages_needed(self) -> int:
        """The ages that its parts must cover for it to be their subtotal."""
        first, end = limits_of(self.age) or (0, 0)
        if self.age in (ALL, UNKNOWN):
            return 0
        if first == 0:
            return _bits(min(15, end - 1), end)
        return _bits(first, first + 1 if end == OPEN_END else end)

    @property
    def contradictory(self) -> bool:
        return self.lived == "married" and self.legal in (*_UNMARRIED, "previously_married", "unmarried")

    def row(self) -> tuple[object, ...]:
        """The cell as a row of the scratch table load_cells, after its id."""
        ages = self.ages | (1 << OPEN_END if self.age == ALL else 0)
        return (
            *astuple(self),
            *(limits_of(self.age) or (None, None)),
            ages,
            self.ages_needed,
            self.statuses,
            self.orders,
        )

    def remainder(self, covered_statuses: int, covered_orders: int, needed: int) -> "Cell | None":
        """The cell that this total has beyond its parts, if they cover only some of its statuses or orders."""
        if covered_orders == self.orders:
            rest = self.statuses & needed & ~covered_statuses
            if not rest:
                return None
            names = [(legal, self.lived) for legal in (*_LEGAL, *_LEGAL_GROUPS)]
            names += [(self.legal, lived) for lived in (*_LIVED, *_LIVED_GROUPS)]
            names += list(product((*_LEGAL, *_LEGAL_GROUPS), (*_LIVED, *_LIVED_GROUPS)))
            for legal, lived in names:
                bits = statuses(legal, lived)
                if bits & needed == rest and not bits & (covered_statuses | ~self.statuses):
                    return replace(self, legal=legal, lived=lived)
            others = (replace(self, legal=OTHER), replace(self, lived=OTHER))
            return next((cell for cell in others if not cell.statuses & (covered_statuses | ~self.statuses)), None)

        rest = self.orders & _bits(0, _ORDER_END) & ~covered_orders
        if covered_statuses != self.statuses or not rest:
            return None
        lowest = (rest & -rest).bit_length() - 1
        for order in (str(lowest), f"{lowest}+", UNKNOWN):
            cell = replace(self, birth_order=order)
            if cell.orders == rest or (order == UNKNOWN and cell.orders & self.orders & ~covered_orders):
                return cell
        return None


class ParityCell(Cell):
    """Its birth_order is the women's parity."""

    lowest_order = 0
