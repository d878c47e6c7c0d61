"""How quickly a table's structure is found, and its keys settled."""

from functools import partial

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_core.structure.account import settle_keys

from .timing import Row, best_seconds

ROWS = 1_000_000


def people(rows: int, columns: int) -> pd.DataFrame:
    """An identifier, and then labels, answer codes, counts and measurements in turn."""
    rng = np.random.default_rng(0)
    table = {"id": np.arange(rows)}
    for number in range(1, columns):
        if number % 4 == 0:
            values = rng.choice([f"label {letter}" for letter in "abcdefgh"[: 2 + number % 7]], rows)
        elif number % 4 == 1:
            values = rng.choice([1, 2, 7, 9], rows, p=[0.45, 0.5, 0.02, 0.03])
        else:
            values = rng.poisson(40, rows) if number % 4 == 2 else rng.lognormal(3, 0.3, rows).round(3)
        table[f"v{number}"] = values
    return pd.DataFrame(table)


def cube() -> pd.DataFrame:
    """Areas by year, age, sex and cause, with codes, a repeated population, a rate and its limits."""
    rng = np.random.default_rng(0)
    keys = {
        "area": [f"Area {number}" for number in range(500)],
        "year": range(2011, 2021),
        "age": [f"{start}-{start + 9}" for start in range(0, 100, 10)],
        "sex": ["female", "male"],
        "cause": [f"Cause {letter}" for letter in "ABCDEFGHIJ"],
    }
    table = pd.MultiIndex.from_product(list(keys.values()), names=list(keys)).to_frame(index=False)
    for key in ("area", "age", "sex", "cause"):
        table[f"{key} code"] = "K" + pd.Series(pd.factorize(table[key])[0]).astype(str)
    table["population"] = np.repeat(rng.integers(5000, 90_000, ROWS // 10), 10)
    table["deaths"] = rng.poisson(table["population"] / 1000)
    table["rate"] = (1e5 * table["deaths"] / table["population"]).round(1)
    table = table.assign(lower=0.8 * table["rate"], upper=1.25 * table["rate"], unit="people", note=np.nan)
    return table.assign(**{f"v{n}": rng.lognormal(3, 0.3, ROWS).round(2) for n in range(30 - table.shape[1])})


def indicators(rows: int, number: int) -> pd.DataFrame:
    """Areas with a population, and for each indicator a rate, its limits and a count."""
    rng = np.random.default_rng(0)
    population = rng.integers(5000, 900_000, rows)
    table = {"area": [f"Area {row}" for row in range(rows)], "population": population}
    for n in range(number):
        cases = rng.poisson(population * rng.lognormal(-5, 0.3, rows))
        rate = (1e5 * cases / population).round(1)
        table |= {f"rate {n}": rate, f"low {n}": 0.8 * rate, f"high {n}": 1.25 * rate, f"cases {n}": cases}
    return pd.DataFrame(table)


def describe_and_settle(table: pd.DataFrame, group: str, cases: str, population: str | None) -> None:
    settle_keys(table, lc.describe_table(table), groups=[group], counts=[cases], population=population)


def measure() -> list[Row]:
    jobs = {
        "a million people, 30 columns": (1.5, people(ROWS, 30), "v4", "v2", None),
        "a cube of a million rows, 30 columns": (1.5, cube(), "area", "deaths", "population"),
        "1,000 people, 2,000 columns": (2, people(1000, 2000), "v4", "v2", None),
        "90 areas, 270 columns": (0.7, indicators(90, 67), "area", "cases 0", "population"),
    }
    times = best_seconds(*(partial(describe_and_settle, *job[1:]) for job in jobs.values()))
    return [
        Row(f"Describe and settle {name}", f"{target} s", f"{seconds:.2f} s", seconds < target)
        for (name, (target, *_)), seconds in zip(jobs.items(), times, strict=True)
    ]
