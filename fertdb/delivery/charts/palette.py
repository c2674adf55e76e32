"""The colours of the charts and the dashboard."""

from collections.abc import Hashable

# Okabe and Ito's palette, "Color Universal Design".
BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
BLACK, GREY = "#222222", "#999999"
OTHERS = (BLACK, VERMILION, SKY, PURPLE, GREEN, ORANGE, BLUE, GREY)
STATES: dict[Hashable, str] = {
    "married": BLUE,
    "married_direct": BLUE,
    "married_after_cohabitation": SKY,
    "cohabiting": ORANGE,
    "not_in_union": GREEN,
    "never_in_union": GREEN,
    "after_union": PURPLE,
    "unmarried": VERMILION,
    "unknown": GREY,
}
