"""A split by a column of codes names its groups so that they cannot be read as figures."""

import pandas as pd
import pytest

from tests.pages.plain import choices_for, confirm, report_of


@pytest.mark.parametrize(
    ("values", "names"), [((0, 1), ("wave 0", "wave 1")), ((2003, 2004), ("2003", "2004")), ("ab", "ab")]
)
def test_only_a_code_takes_its_columns_name(values, names):
    equal, unequal = values
    table = pd.DataFrame({"wave": [equal] * 4 + [unequal] * 4, "bmi": [20, 20.5, 20, 20.5, 11, 22, 33, 44]})
    settings = {"layout": "values", "value": "bmi", "split": "wave"}
    report = report_of(confirm(choices_for("grouped_lorenz", table, settings)))
    assert f"higher for {names[1]}:" in report.finding and f"above {names[0]}" in report.finding
