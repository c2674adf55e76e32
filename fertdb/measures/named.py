"""One method for each measure. Generated from sql/measures/ by `make docs`: edit the SQL files' headers, not this."""

# mypy: disable-error-code="empty-body"

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from fertdb.measures.by_name import ByName, measure_method

if TYPE_CHECKING:
    from pandas import DataFrame


class Measures(ByName):
    """The measures of a database. docs/measures.md describes their rows and columns."""

    @measure_method
    def ratio_changes(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        from_: int | str | None = None,
        to: int | str | None = None,
        compare: str | None = None,
    ) -> "DataFrame":
        """The change in the marital ratio at each age, and its three first-order terms.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        from_: the year to compare with; by default each year is compared with the one before it
        to: the year to compare
        compare: the dimension whose two values from_ and to name, if they are not years
        """

    @measure_method
    def ratio_decomposition(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        from_: int | str | None = None,
        to: int | str | None = None,
        compare: str | None = None,
    ) -> "DataFrame":
        """Das Gupta's split of a change in the nonmarital ratio into four factors.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        from_: the year to compare with; by default each year is compared with the one before it
        to: the year to compare
        compare: the dimension whose two values from_ and to name, if they are not years
        """

    @measure_method
    def ratio_decomposition_by_age(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        from_: int | str | None = None,
        to: int | str | None = None,
        compare: str | None = None,
    ) -> "DataFrame":
        """Each age's part in the effects of ratio_decomposition.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        from_: the year to compare with; by default each year is compared with the one before it
        to: the year to compare
        compare: the dimension whose two values from_ and to name, if they are not years
        """

    @measure_method
    def relative_changes(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        from_: int | str | None = None,
        to: int | str | None = None,
        compare: str | None = None,
    ) -> "DataFrame":
        """Relative changes in the ASFR, the marital rate and the proportion married.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        from_: the year to compare with; by default each year is compared with the one before it
        to: the year to compare
        compare: the dimension whose two values from_ and to name, if they are not years
        """

    @measure_method
    def state_decomposition(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        from_: int | str | None = None,
        to: int | str | None = None,
        compare: str | None = None,
    ) -> "DataFrame":
        """Kitagawa's split of a change in the TFR by conjugal state, into each state's share of women and its rates.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        from_: the year to compare with; by default each year is compared with the one before it
        to: the year to compare
        compare: the dimension whose two values from_ and to name, if they are not years
        """

    @measure_method
    def tfr_decomposition(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        from_: int | str | None = None,
        to: int | str | None = None,
        compare: str | None = None,
    ) -> "DataFrame":
        """Kitagawa's split of a change in the TFR into marriage, marital rates and nonmarital rates.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        from_: the year to compare with; by default each year is compared with the one before it
        to: the year to compare
        compare: the dimension whose two values from_ and to name, if they are not years
        """

    @measure_method
    def cohabitation(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
    ) -> "DataFrame":
        """The proportion cohabiting by sex, legal marital status, and age or birth cohort.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        """

    @measure_method
    def cohabitation_estimates(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
    ) -> "DataFrame":
        """The initial and constrained estimates of `fertdb estimate-cohabitation`.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        """

    @measure_method
    def cohabitation_margins(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
    ) -> "DataFrame":
        """How closely the constrained estimates of `fertdb estimate-cohabitation` meet each margin.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        """

    @measure_method
    def couples(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
    ) -> "DataFrame":
        """The share of adults who live as a couple, and the unmarried share of couples.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        """

    @measure_method
    def asfr(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        infants: str | None = None,
        se: bool | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """Age-specific fertility rates.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        infants: of households, count "unique" births, as by default, or "multiple" ones
        se: add a standard error and a 95% interval
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def birth_ratios(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        infants: str | None = None,
        se: bool | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """Shares of births inside and outside marriage, and the rates behind them.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        infants: of households, count "unique" births, as by default, or "multiple" ones
        se: add a standard error and a 95% interval
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def casfr(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        infants: str | None = None,
        se: bool | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """Contribution of each conjugal state to the age-specific fertility rates.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        infants: of households, count "unique" births, as by default, or "multiple" ones
        se: add a standard error and a 95% interval
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def ctfr(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        infants: str | None = None,
        se: bool | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """Contribution of each conjugal state to the total fertility rate.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        infants: of households, count "unique" births, as by default, or "multiple" ones
        se: add a standard error and a 95% interval
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def marital_fertility(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        infants: str | None = None,
    ) -> "DataFrame":
        """Marital and nonmarital fertility by age.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        infants: of households, count "unique" births, as by default, or "multiple" ones
        """

    @measure_method
    def reproduction(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        infants: str | None = None,
        share_of_girls: float | None = None,
        se: bool | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """Gross and net reproduction rates, and the intrinsic rate of natural increase.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        infants: of households, count "unique" births, as by default, or "multiple" ones
        share_of_girls: the share of births that are of girls; 100 in 205 by default
        se: add a standard error and a 95% interval
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def tfr(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        infants: str | None = None,
        se: bool | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """Total fertility rate, general fertility rate and mean age at childbearing.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        infants: of households, count "unique" births, as by default, or "multiple" ones
        se: add a standard error and a 95% interval
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def duration_rates(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        censor_age: int | None = None,
        by_union_order: bool | None = None,
        cohabitation_groups: str | Iterable[int] | None = None,
    ) -> "DataFrame":
        """Fertility rates by union status and its duration.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        censor_age: the age at which duration-based rates end; 45 by default
        by_union_order: tell first unions from later ones
        cohabitation_groups: the first year of each group of premarital cohabitation, as [1, 2, 4] for 1, 2-3 and 4+
        """

    @measure_method
    def duration_tfr(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        se: bool | None = None,
        horizon: int | None = None,
        censor_age: int | None = None,
        by_union_order: bool | None = None,
        cohabitation_groups: str | Iterable[int] | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """Duration-based TFRs: the children of a woman who stays in one union status.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        se: add a standard error and a 95% interval
        horizon: the number of durations that a duration-based TFR sums; 15 by default
        censor_age: the age at which duration-based rates end; 45 by default
        by_union_order: tell first unions from later ones
        cohabitation_groups: the first year of each group of premarital cohabitation, as [1, 2, 4] for 1, 2-3 and 4+
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def event_table(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        cohorts: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        se: bool | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """The chance of a first union, marriage or birth by each age, and of what follows them by each duration.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        cohorts: only the women born from the first of these years to the last
        pool: a dimension, or several, whose counts are added up
        se: add a standard error and a 95% interval
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def exposure(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
    ) -> "DataFrame":
        """Person-years and births by age, union status and duration.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        """

    @measure_method
    def median_ages(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        pool: str | Iterable[str] | None = None,
    ) -> "DataFrame":
        """Median ages at first union, first marriage and first birth, by age at exit.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        pool: a dimension, or several, whose counts are added up
        """

    @measure_method
    def parity_progression(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        period: tuple[int, int] | str | int | None = None,
        last_months: int | None = None,
        pool: str | Iterable[str] | None = None,
        se: bool | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """Period parity progression ratios: the chance of another birth, at the rates of a period by time since the
        last.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        period: first and last year, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        pool: a dimension, or several, whose counts are added up
        se: add a standard error and a 95% interval
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def standardized_duration_tfr(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        horizon: int | None = None,
        censor_age: int | None = None,
        cohabitation_groups: str | Iterable[int] | None = None,
    ) -> "DataFrame":
        """Duration-based TFRs of first and later unions, at the same age and parity at union formation.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        horizon: the number of durations that a duration-based TFR sums; 15 by default
        censor_age: the age at which duration-based rates end; 45 by default
        cohabitation_groups: the first year of each group of premarital cohabitation, as [1, 2, 4] for 1, 2-3 and 4+
        """

    @measure_method
    def own_children(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
    ) -> "DataFrame":
        """Age-specific fertility rates for the years before a census, by the own-children method.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        """

    @measure_method
    def own_children_tfr(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
    ) -> "DataFrame":
        """Total fertility rates for the years before a census, by the own-children method.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        """

    @measure_method
    def unique_and_multiple(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
    ) -> "DataFrame":
        """Census CTFRs from unique births beside those from multiple births.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        """

    @measure_method
    def coale_mcneil(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
    ) -> "DataFrame":
        """The Coale-McNeil model of first marriage, fitted to a period's first-marriage rates.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        """

    @measure_method
    def coale_trussell(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        least_squares: bool | None = None,
    ) -> "DataFrame":
        """The Coale-Trussell model of marital fertility: its level M and degree of control m.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        least_squares: fit coale_trussell by least squares even to counts
        """

    @measure_method
    def implied_marriage(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
    ) -> "DataFrame":
        """The proportion married that three rates imply.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        """

    @measure_method
    def pick_two(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        marriage_age: float | None = None,
        target_tfr: float | None = None,
        ever_marrying: float | None = None,
    ) -> "DataFrame":
        """The share of births outside marriage that a target TFR needs, at a given mean age at marriage.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        marriage_age: the mean age at first marriage
        target_tfr: the TFR to reach
        ever_marrying: the share who ever marry; 1 by default
        """

    @measure_method
    def predicted_ratios(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
    ) -> "DataFrame":
        """Birth ratios predicted from rates and the proportion married, beside the observed ones.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        """

    @measure_method
    def princeton(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
    ) -> "DataFrame":
        """Coale's Princeton indices: births as a share of what Hutterite wives would bear.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        """

    @measure_method
    def ratio_fit(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
    ) -> "DataFrame":
        """How well predicted birth ratios follow observed ones over the years, by age group.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        """

    @measure_method
    def atfr(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        lag_months: float | None = None,
        se: bool | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """TFR, total marital fertility rate and "another total fertility rate".

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        lag_months: for aTFR, the months from marriage to first exposure
        se: add a standard error and a 95% interval
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def atfr_projection(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
    ) -> "DataFrame":
        """The marital TFR over the next 35 years, if first-marriage and marital rates stay as they are.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        """

    @measure_method
    def atfr_weights(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        lag_months: float | None = None,
    ) -> "DataFrame":
        """The weights that turn marital fertility rates into the marital TFR and into aTFR.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        lag_months: for aTFR, the months from marriage to first exposure
        """

    @measure_method
    def nuptiality(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        se: bool | None = None,
        se_method: str | None = None,
    ) -> "DataFrame":
        """Summary measures of first marriage.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        se: add a standard error and a 95% interval
        se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
        """

    @measure_method
    def nuptiality_table(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
    ) -> "DataFrame":
        """Gross nuptiality table: a cohort that marries at the year's first-marriage rates.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        """

    @measure_method
    def union_summary(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
    ) -> "DataFrame":
        """The years that a woman spends in each state of the union table, her chance of ever entering it, and her
        children there.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        """

    @measure_method
    def union_table(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
    ) -> "DataFrame":
        """Union table: a cohort of women who enter and leave unions, and have children, at the year's rates.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        """

    @measure_method
    def cohort_parity(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        pool: str | Iterable[str] | None = None,
        cohort_rule: str | None = None,
    ) -> "DataFrame":
        """Childlessness and family sizes of birth cohorts. `year` is the year of birth.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        pool: a dimension, or several, whose counts are added up
        cohort_rule: "lexis" follows women by their year of birth; "year_minus_age" takes that for it, as ONS does
        """

    @measure_method
    def parity_table(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        cohort_rule: str | None = None,
    ) -> "DataFrame":
        """Period fertility table: women who have each child at the year's rates for their age and parity.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        cohort_rule: "lexis" follows women by their year of birth; "year_minus_age" takes that for it, as ONS does
        """

    @measure_method
    def patfr(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
        cohort_rule: str | None = None,
    ) -> "DataFrame":
        """The parity- and age-adjusted TFR: the births of the period fertility table, by order.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        cohort_rule: "lexis" follows women by their year of birth; "year_minus_age" takes that for it, as ONS does
        """

    @measure_method
    def checks(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
    ) -> "DataFrame":
        """Findings about the data: what was left out, spread, missing or inconsistent.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        """

    @measure_method
    def birth_orders(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        period: tuple[int, int] | str | int | None = None,
        pool: str | Iterable[str] | None = None,
        last_months: int | None = None,
    ) -> "DataFrame":
        """The TFR and the mean age at birth for each birth order.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        period: first and last year, whose counts are added up
        pool: a dimension, or several, whose counts are added up
        last_months: of histories, only the months before each woman's exit month
        """

    @measure_method
    def cohort_fertility(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        pool: str | Iterable[str] | None = None,
        complete: str | None = None,
        cohort_rule: str | None = None,
    ) -> "DataFrame":
        """Completed fertility of birth cohorts. `year` is the year of birth.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        pool: a dimension, or several, whose counts are added up
        complete: forecast the ages that a cohort has not reached: "freeze" keeps the last rates, "trend" follows their
            slope
        cohort_rule: "lexis" follows women by their year of birth; "year_minus_age" takes that for it, as ONS does
        """

    @measure_method
    def tempo(
        self,
        *,
        dataset: str | None = None,
        where: Mapping[str, object] | None = None,
        ages: tuple[int, int] | str | None = None,
        age_width: int | None = None,
        pool: str | Iterable[str] | None = None,
    ) -> "DataFrame":
        """The Bongaarts-Feeney TFR, adjusted for changes in the age at childbearing.

        dataset: only this dataset
        where: column -> a value, or a list of values, that rows must have
        ages: first and last age, as (15, 44) or "15-44"
        age_width: add ages up to groups this wide
        pool: a dimension, or several, whose counts are added up
        """
