"""Writes the tutorial's table: the Pennsylvania example, laid out as an agency would publish it.

python docs/tutorial/make_export.py
"""

import csv
from pathlib import Path

import pandas as pd

HERE = Path(__file__).resolve().parent
AGE_GROUPS = {0: "Under 40", 40: "40-59", 60: "60-69", 70: "70+"}
TITLES = ["Lung cancer cases by county and age group, Pennsylvania", "Cases of 2002; population of 2000"]
NOTES = [
    "Notes:",
    "1. Both sexes and all races are combined.",
    "2. Crude rates are not adjusted for age.",
    "Source: Pennsylvania Department of Health and the US census, by way of the R package SpatialEpi.",
    "This layout was made for the Lorenz Lab tutorial. It is not an official publication.",
]


def with_totals(cells: pd.DataFrame) -> pd.DataFrame:
    """Each county by age group, with a row for all its ages, and the whole state at the top."""
    cells = cells.assign(age=cells["age_from"].map(AGE_GROUPS))
    cells = pd.concat([cells.assign(county="Pennsylvania"), cells])
    cells = pd.concat([cells, cells.assign(age="All ages")])
    sums = cells.groupby(["county", "age"])[["cases", "population"]].sum()
    return sums.reindex(pd.MultiIndex.from_product([cells["county"].unique(), cells["age"].unique()]))


def main() -> None:
    table = with_totals(pd.read_csv(HERE.parents[1] / "data/pennsylvania_lung_cancer.csv"))
    with (HERE / "lung_cancer_export.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([[title] for title in TITLES])
        writer.writerows([[], ["County", "Age group", "Cases", "Population", "Crude rate per 100,000"]])
        for (county, age), cases, people in table.itertuples():
            writer.writerow([county, age, f"{cases:,}", f"{people:,}", f"{100_000 * cases / people:.1f}"])
        writer.writerows([[], *([note] for note in NOTES)])


if __name__ == "__main__":
    main()
