"""For each page, an invented table of a million rows that raises no question or doubt."""

from functools import cache

import numpy as np
import pandas as pd

ROWS = 1_000_000
_COLUMNS = {
    "grouped_lorenz": ["area", "cases", "population"],
    "concentration": ["risk", "case"],
    "lognormal": ["area", "age", "cases"],
    "case_control": ["risk", "case"],
    "risk_percentile": ["risk", "case"],
    "screening": ["risk", "case"],
    "seasonality": ["date"],
    "lifespan": ["area", "age", "deaths", "population"],
    "diagnostic": ["risk", "case"],
}
PAGES = list(_COLUMNS)


@cache
def _frame() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    risk, population = rng.beta(1, 20, ROWS).round(7), rng.integers(500, 5000, ROWS)
    days = pd.date_range("2010-01-01", "2019-12-31").strftime("%Y-%m-%d")
    return pd.DataFrame(
        {
            "risk": risk,
            "case": (rng.random(ROWS) < risk) * 1,
            "area": np.arange(ROWS),
            "population": population,
            "cases": rng.poisson(population * risk / 10),
            "date": rng.choice(days, ROWS),
            "sex": rng.choice(["female", "male"], ROWS),
        }
    )


def large_table(page: str) -> bytes:
    """It can be split by its column "sex"."""
    frame = _frame()
    if page == "grouped_lorenz":
        frame = frame.assign(area="Area " + frame.area.astype(str))
    if page in ("lognormal", "lifespan"):
        area, age = np.divmod(np.arange(ROWS), 100)
        deaths = np.random.default_rng(0).poisson(frame.population * 5e-5 * np.exp(0.09 * age))
        frame = frame.assign(area=area, age=age, deaths=deaths, sex=np.where(area % 2, "female", "male"))
    if page == "lognormal":
        peak = (10 * np.exp(-(((frame.age - 35) / 15) ** 2))).round()
        frame = frame.assign(age=frame.age.map(lambda age: f"{age}-{age}"), cases=frame.cases * peak)
    return frame[[*_COLUMNS[page], "sex"]].to_csv(index=False).encode()
