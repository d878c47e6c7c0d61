"""How quickly a table's structure is found."""

from functools import partial

import numpy as np
import pandas as pd

import lorenz_core as lc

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


def measure() -> list[Row]:
    tables = {
        "a million people, 30 columns": people(ROWS, 30),
        "a cube of a million rows, 30 columns": cube(),
        "1,000 people, 2,000 columns": people(1000, 2000),
    }
    times = best_seconds(*(partial(lc.describe_table, table) for table in tables.values()))
    return [
        Row(f"Describe {name}", "2 s", f"{seconds:.2f} s", seconds < 2)
        for name, seconds in zip(tables, times, strict=True)
    ]
