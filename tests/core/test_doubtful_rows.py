"""Rows that only look like totals, and totals that only look like rows. Every table here is invented."""

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from lorenz_core.structure.account import settle_keys
from tests.core.test_structure import gini
from tests.helpers import ROOT

COUNTED = {"groups": ["area"], "counts": ["deaths"], "population": "population"}


def case(name):
    return lc.read_table(ROOT / "tests/cases" / f"{name}.csv").numbered()


def settle(frame, **keywords):
    return settle_keys(frame, lc.describe_table(frame), **keywords)


def questions(rows):
    return {decision.key: decision.question for decision in rows.decisions if decision.question}


def gini_of_areas(rows):
    areas = rows.frame.groupby("area")[["deaths", "population"]].sum()
    return gini(areas["deaths"], areas["population"])


def gini_of_values(values):
    return gini(values, np.ones(len(values)))


def test_a_small_area_that_sums_its_neighbours_by_luck_is_kept():
    rows = settle(case("small_area_taken_for_total"), **COUNTED)
    assert (rows.frame["area"].nunique(), questions(rows)) == (7, {})
    assert gini_of_areas(rows) == pytest.approx(0.105, abs=5e-4)


def test_a_serial_number_is_no_sum_of_the_next_one_alone():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        [(state, f"Town {town}") for town in range(60) for state in "ABC" if rng.random() < 0.6],
        columns=["state", "area"],
    )
    table["serial"] = 84_000_000 + 1000 * pd.factorize(table["state"])[0] + rng.permutation(len(table))
    assert lc.describe_table(table).parents == {}


def test_a_state_and_a_nation_are_known_by_their_round_codes():
    table = case("state_and_nation_among_counties")
    rate = table.columns[2]
    rows = settle(table, groups=["County"], values=[rate])
    assert '"Norland(7)" and "Nation (all registries)(1)"' in questions(rows)["parents:County"]
    assert gini_of_values(rows.frame[rate]) == pytest.approx(0.045, abs=5e-4)


def test_a_country_beside_its_nations_is_counted_once():
    table, roles = case("country_and_its_nations"), {"groups": ["Entity"], "values": ["deaths"]}
    rows = settle(table, **roles)
    assert '"United Kingdom" is the sum of "England"' in questions(rows)["parts:Entity"]
    assert len(rows.frame) == 5
    assert gini_of_values(rows.frame["deaths"]) == pytest.approx(0.612, abs=5e-4)

    for option, kept in {"keep its parts": 7, "keep both": 8}.items():
        frame = lc.account_for_keys(table, **roles, choices={"parts:Entity": option}).frame
        assert (len(frame), "England" in set(frame["Entity"])) == (kept, True)


def test_two_weeks_of_a_running_total_are_not_added():
    rows = settle(case("running_total_short_window"), **COUNTED)
    assert "running total" in questions(rows)["across:date"]
    assert gini_of_areas(rows) == pytest.approx(0.243, abs=5e-4)


def test_countries_with_opposite_seasons_are_not_added_unasked():
    table, roles = case("countries_summed_unsaid"), {"groups": ["week", "year"], "counts": ["deaths"]}
    asked = questions(settle(table, **roles))
    assert list(asked) == ["across:country"]
    assert all(words in asked["across:country"] for words in ("times of year", "Norland", "Sudland"))

    south = lc.account_for_keys(table, **roles, choices={"across:country": "only Sudland"}).frame
    weeks = lc.count_seasons(south["week"], south["deaths"], year=south["year"], unit="week").frame
    assert lc.seasonality(weeks["cases"], weeks["days"]).gini.value == pytest.approx(0.155, abs=5e-4)
    both = lc.account_for_keys(table, **roles, choices={"across:country": "sum them"}).frame
    assert set(both["country"]) == {"Norland", "Sudland"}


@pytest.mark.parametrize("spelling", ["%m", "%B", "%Y-%m", None])
@pytest.mark.parametrize(("months_apart", "asked"), [(0, False), (2, False), (6, True)])
def test_only_seasons_that_cancel_out_are_asked_about(spelling, months_apart, asked):
    dates = pd.date_range("2019-01-01", periods=12, freq="MS").repeat(2)
    lag = np.tile([0, months_apart], 12)
    deaths = np.random.default_rng(0).poisson(900 + 300 * np.cos((dates.month - lag) * np.pi / 6))
    months = dates.month if spelling == "%m" else dates.strftime(spelling) if spelling else dates
    table = pd.DataFrame({"land": ["Arn", "Bex"] * 12, "month": months, "deaths": deaths})
    assert bool(questions(settle(table, groups=["month"], counts=["deaths"]))) == asked


def test_each_of_many_indicators_has_its_limits():
    table = case("many_indicators_slow")
    structure = lc.describe_table(table)
    rates = [name for name in table if name.endswith(" rate")]
    assert structure.keys == ("County",)
    assert [limits.estimate for limits in structure.limits] == rates


def plain_table(rng):
    """Areas by time, with no total, no running total and no season. Counts may be tiny, or rounded."""
    areas, times, step = rng.integers(4, 40), rng.integers(1, 25), rng.choice([1, 1, 5])
    people = rng.lognormal(rng.uniform(8, 13), 1, areas).round().repeat(times) + 100
    risk = rng.lognormal(-6, 0.3, areas).repeat(times)
    names = ["".join(rng.choice(list("bcdfghjk"), 7)) for _ in range(areas)]
    return pd.DataFrame(
        {
            "area": np.repeat(names, times),
            "code": rng.choice(np.arange(1001, 99_999), areas, replace=False).repeat(times),
            "date": np.tile(pd.date_range("2019-01-01", periods=times, freq="MS"), areas),
            "deaths": step * (rng.poisson(people * risk) // step),
            "population": people,
        }
    )


def test_plain_tables_lose_no_area_and_raise_no_question():
    rng = np.random.default_rng(0)
    for _ in range(60):
        table = plain_table(rng)
        for roles in (COUNTED, {"groups": ["date"], "counts": ["deaths"]}):
            rows = settle(table, **roles)
            assert (questions(rows), rows.frame["deaths"].sum()) == ({}, table["deaths"].sum())
