"""One method for each measure. docs/measures.md describes their rows and columns."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Unpack

from fertdb.rendering.options import MeasureOptions

if TYPE_CHECKING:
    from pandas import DataFrame


class Measures(ABC):
    """The measures of a database. Each takes the keyword arguments of `MeasureOptions`."""

    @abstractmethod
    def measure(self, name: str, **options: Unpack[MeasureOptions]) -> "DataFrame": ...

    def asfr(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """Age-specific fertility rates, with their births, exposure and running total."""
        return self.measure("asfr", **options)

    def tfr(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """The total and general fertility rates and the mean age at childbearing."""
        return self.measure("tfr", **options)

    def casfr(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """Each conjugal state's contribution to the age-specific rates, and its conditional rates."""
        return self.measure("casfr", **options)

    def ctfr(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """Each conjugal state's contribution to the TFR, and its conditional TFR."""
        return self.measure("ctfr", **options)

    def marital_fertility(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """The proportion married, the marital and nonmarital rates and the birth ratios, by age."""
        return self.measure("marital_fertility", **options)

    def birth_ratios(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """The shares of births inside and outside marriage, and the rates behind them."""
        return self.measure("birth_ratios", **options)

    def nuptiality_table(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """The first-marriage table by sex and single age."""
        return self.measure("nuptiality_table", **options)

    def nuptiality(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """The share ever marrying, the mean age at first marriage, the total first marriage rate and SMAM."""
        return self.measure("nuptiality", **options)

    def atfr_weights(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """The marital rate at each age, with its weights in the TFR and in aTFR."""
        return self.measure("atfr_weights", **options)

    def atfr(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """The TFR, the total marital fertility rate and aTFR."""
        return self.measure("atfr", **options)

    def checks(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """Findings about the data: what was left out, spread, missing or inconsistent."""
        return self.measure("checks", **options)

    def exposure(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """Person-years and births of histories by age, union status and duration."""
        return self.measure("exposure", **options)

    def duration_rates(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """Fertility rates by union status and its duration."""
        return self.measure("duration_rates", **options)

    def duration_tfr(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """Duration-based TFRs by union status, with and without premarital births."""
        return self.measure("duration_tfr", **options)

    def standardized_duration_tfr(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """Duration-based TFRs of first and later unions, at the same age and parity at union formation."""
        return self.measure("standardized_duration_tfr", **options)

    def own_children(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """Age-specific rates for the years before a census, by the own-children method."""
        return self.measure("own_children", **options)

    def own_children_tfr(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """TFRs for the years before a census, by the own-children method."""
        return self.measure("own_children_tfr", **options)

    def unique_and_multiple(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """Census CTFRs from unique births beside those from multiple births."""
        return self.measure("unique_and_multiple", **options)

    def couples(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """The share of adults who live as a couple, and the unmarried share of couples."""
        return self.measure("couples", **options)

    def cohabitation(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """The proportion cohabiting by sex, legal status, and age or birth cohort."""
        return self.measure("cohabitation", **options)

    def cohabitation_estimates(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """The initial and constrained estimates of `estimate_cohabitation`."""
        return self.measure("cohabitation_estimates", **options)

    def cohabitation_margins(self, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """How closely the constrained estimates meet each margin."""
        return self.measure("cohabitation_margins", **options)
