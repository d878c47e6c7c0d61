import json
import time
from functools import cache
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
HEART = ["age_years", "cholesterol_mg_dl", "systolic_bp", "cigarettes_per_day"]


def example(name):
    return pd.read_csv(ROOT / "data" / f"{name}.csv")


@cache
def from_r(name):
    """A value that tests/reference/values.R computed."""
    return json.loads((ROOT / "tests/reference/values.json").read_text())[name]


def codes(result):
    return {note.code for note in result.notes}


def limits(estimate):
    return [estimate.low, estimate.high]


def eventually(condition):
    """Whether it comes true within a minute."""
    return any(condition() or time.sleep(0.1) for _ in range(600))
