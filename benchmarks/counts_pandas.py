"""The baseline: the core measures, hand-written in pandas for one tidy layout, with no checks.

Usage: python counts_pandas.py FOLDER
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

KEY = ["region", "year"]
AGE = [*KEY, "age"]


def measures(folder: Path) -> dict[str, pd.DataFrame]:
    births = pd.read_csv(folder / "births.csv")
    women = pd.read_csv(folder / "populations.csv")
    marriages = pd.read_csv(folder / "marriages.csv")

    def by_age(table: pd.DataFrame, column: str) -> pd.Series:
        return table.groupby(AGE)[column].sum()

    cells = pd.DataFrame(
        {
            "births": by_age(births, "births"),
            "exposure": by_age(women, "population"),
            "marital": by_age(births[births.marital_status == "married"], "births"),
            "wives": by_age(women[women.marital_status == "married"], "population"),
            "single": by_age(women[women.marital_status == "never_married"], "population"),
            "first": by_age(marriages[marriages.previous_status == "never_married"], "marriages"),
        }
    )
    age = cells.index.get_level_values("age").to_numpy()

    def total(values: pd.Series) -> pd.Series:
        return values.groupby(KEY).sum()

    def ratios(counts: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "proportion_married": counts.wives / counts.exposure,
                "marital_rate": counts.marital / counts.wives,
                "nonmarital_rate": (counts.births - counts.marital) / (counts.exposure - counts.wives),
                "marital_ratio": counts.marital / counts.births,
                "nonmarital_ratio": 1 - counts.marital / counts.births,
            }
        )

    asfr = cells[["births", "exposure"]].assign(asfr=cells.births / cells.exposure)
    asfr["cumulative"] = asfr.asfr.groupby(KEY).cumsum()
    sums = cells.groupby(KEY).sum()
    tfr = pd.DataFrame({"tfr": total(asfr.asfr), "gfr": sums.births / total(cells.exposure[age < 45])})
    tfr["mean_age"] = total(asfr.asfr * (age + 0.5)) / tfr.tfr

    state = [*KEY, "conjugal_state"]
    casfr = births.merge(women, on=[*AGE, "conjugal_state"]).join(cells.exposure, on=AGE).sort_values(AGE)
    casfr["casfr"] = casfr.births / casfr.exposure
    casfr["share_of_women"] = casfr.population / casfr.exposure
    casfr["conditional_asfr"] = casfr.births / casfr.population
    by_state = casfr.groupby(state)[["casfr", "conditional_asfr"]]
    ctfr = by_state.sum().set_axis(["ctfr", "conditional_tfr"], axis=1)
    casfr[["cumulative", "conditional_cumulative"]] = by_state.cumsum()
    ctfr["share"] = ctfr.ctfr / ctfr.ctfr.groupby(KEY).transform("sum")

    marital = ratios(cells)
    table = pd.DataFrame({"first_marriage_rate": cells["first"] / cells.single})
    table["probability"] = np.minimum(1, 2 * table.first_marriage_rate / (2 + table.first_marriage_rate))
    after = (1 - table.probability).groupby(KEY).cumprod()
    table["never_married"] = after.groupby(KEY).shift(fill_value=1)
    table["first_marriages"] = table.never_married - after
    nuptiality = pd.DataFrame({"ever_marrying": total(table.first_marriages)})
    nuptiality["mean_age"] = total(table.first_marriages * (age + 0.5)) / nuptiality.ever_marrying
    nuptiality["total_first_marriage_rate"] = total(cells["first"] / cells.exposure)
    single = cells.single / cells.exposure
    at_50 = single.xs(49, level="age")
    nuptiality["smam"] = (15 + total(single) - 50 * at_50) / (1 - at_50)

    weights = marital[["marital_rate"]].assign(
        tfr_weight=marital.proportion_married, atfr_weight=1 - (table.never_married + after) / 2
    )
    atfr = tfr[["tfr"]].assign(
        tmfr=total(marital.marital_rate[age >= 20]), atfr=total(weights.marital_rate * weights.atfr_weight)
    )
    return {
        "asfr": asfr,
        "tfr": tfr,
        "casfr": casfr,
        "ctfr": ctfr,
        "marital_fertility": marital,
        "birth_ratios": ratios(sums).assign(overall_rate=sums.births / sums.exposure),
        "nuptiality_table": table,
        "nuptiality": nuptiality,
        "atfr_weights": weights,
        "atfr": atfr,
    }


if __name__ == "__main__":
    print({name: len(table) for name, table in measures(Path(sys.argv[1])).items()})
