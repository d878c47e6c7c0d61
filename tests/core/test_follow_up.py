"""Follow-up times: ties, the horizon, events at the start, and several rows for one person."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc
from tests.helpers import codes


def spread(count, step):
    return (np.arange(count) * step % count + 0.5) / count


def cohort():
    x = np.round(4 * spread(400, 1) - 2, 2)
    wait = -12 * np.log(spread(400, 151)) * np.exp(-0.6 * x)
    return pd.DataFrame({"x": x, "t": np.minimum(np.ceil(wait), 10), "y": (wait <= 10) * 1})


def person_years():
    people = cohort().itertuples()
    rows = [(p.Index, p.x, k, k + 1, int(p.y and k + 1 == p.t)) for p in people for k in range(int(p.t))]
    return pd.DataFrame(rows, columns=["id", "x", "e", "t", "y"])


def cox(table, **options):
    settings = {"time": "t", "design": "cohort", "knots": 0, "reference": 0, "resamples": 0} | options
    return lc.risk_percentile(table, exposure="x", outcome="y", **settings)


def test_no_risk_is_given_past_the_last_time_observed():
    entry, wait = 55 + 20 * spread(2000, 1), -50 * np.log(spread(2000, 773))
    table = pd.DataFrame({"x": np.arange(2000) % 3, "e": entry, "t": np.minimum(entry + wait, 75)})
    result = cox(table.assign(y=(entry + wait < 75) * 1), entry="e", horizon=10)
    assert result.mean_risk.value == approx(1 - np.exp(-0.02 * 10), abs=0.01)
    assert "past-last-time" in codes(result)


@pytest.mark.parametrize("horizon", [1, 3])
def test_the_unit_of_time_changes_nothing(horizon):
    table = cohort().assign(e=np.arange(400) * 7 % 10)
    whole = cox(table.assign(t=table.e + table.t), entry="e", horizon=horizon)
    tenths = cox(table.assign(e=table.e / 10, t=table.e / 10 + table.t / 10), entry="e", horizon=horizon / 10)
    assert tenths.mean_risk.value == approx(whole.mean_risk.value)
    assert tenths.relative_risk(0.9) == approx(whole.relative_risk(0.9))


def test_events_at_time_zero_count():
    table = cohort()
    early, later = cox(table.assign(t=table.t - 1), horizon=4), cox(table, horizon=5)
    assert early.cases == table.y.sum() and "events-at-start" in codes(early)
    assert early.mean_risk.value == approx(later.mean_risk.value)


@pytest.mark.parametrize("no_time", [np.nan, 0])
def test_a_cohort_with_times_for_cases_alone_is_refused(no_time):
    table = cohort()
    with pytest.raises(lc.DataError, match="only the cases"):
        cox(table.assign(t=table.t.where(table.y == 1, no_time)))
    assert cox(table[table.y == 1]).rows == table.y.sum()


def test_the_cases_in_dropped_rows_are_counted():
    table = cohort()
    table.loc[table.index[table.y == 1][:15], "x"] = np.nan
    note = next(note for note in cox(table).notes if note.code == "missing")
    assert f"15 of the {table.y.sum()} cases" in note.message and note.severity == "warning"
    areas = lc.grouped_lorenz([10, 20, 70], [100, 100, None], resamples=0)
    assert any("70 of the 100 cases" in note.message for note in areas.notes)


@pytest.mark.parametrize("counts", [None, [40, 1960, 70, 630, 90, 210]])
def test_dropped_cases_are_counted_in_people(counts):
    risk, ill = [0.02, 0.02, 0.1, 0.1, None, 0.3], [1, 0, 1, 0, 1, 0]
    for result in (lc.screening(risk, ill, counts=counts), lc.concentration(ill, risk, counts=counts)):
        note = next(note for note in result.notes if note.code == "missing")
        assert ("90 of the 200 cases" if counts else "1 of the 3 cases") in note.message


def test_only_cases_are_called_cases():
    spending = lc.concentration([5, 1, 0, 7], [1, None, 3, 4])
    assert "cases" not in next(note for note in spending.notes if note.code == "missing").message
    ratings = lc.diagnostic_lorenz([5, 10, 35], [30, 10, None], resamples=0)
    assert any("35 of the 50 people with the disease" in note.message for note in ratings.notes)


def test_a_persons_rows_are_joined():
    joined = cox(person_years().sample(frac=1, random_state=0), entry="e", person="id", resamples=20)
    assert joined.rows == 400
    assert joined.attributable_risk == cox(cohort(), resamples=20).attributable_risk


def test_rows_that_chain_need_an_identifier():
    rows = person_years()
    age = 40 + 30 * spread(400, 77)[rows.id]
    changing = rows.assign(x=rows.x + rows.e / 7)
    for table in (rows, changing, changing.assign(e=rows.e + age, t=rows.t + age)):
        with pytest.raises(lc.DataError, match="several rows"):
            cox(table, entry="e")


@pytest.mark.parametrize("seed", range(10))
def test_separate_people_with_whole_ages_are_not_taken_for_a_chain(seed):
    rng = np.random.default_rng(seed)
    entry = rng.integers(40, 70, 500)
    table = pd.DataFrame({"x": rng.integers(0, 2 + 9 * seed, 500), "y": rng.random(500) < 0.2, "e": entry})
    assert cox(table.assign(t=entry + rng.integers(1, 12, 500)), entry="e").rows == 500


def test_rows_that_cannot_be_joined_are_refused():
    rows = person_years()
    faults = {
        "change": rows.assign(x=rows.x + rows.e),
        "gap": rows[rows.e != 3],
        "after": rows.assign(y=rows.t % 2),
    }
    for cause, table in faults.items():
        with pytest.raises(lc.DataError, match=cause):
            cox(table, entry="e", person="id")
    assert "repeated-identifier" in codes(cox(rows, time=None))


def test_an_open_cohort_that_loses_more_than_it_gains_is_warned_but_not_refused():
    rng = np.random.default_rng(0)
    entry = np.where(rng.random(3000) < 0.6, 2000, rng.integers(2001, 2010, 3000))
    table = pd.DataFrame({"x": rng.normal(size=3000), "y": rng.random(3000) < 0.1, "e": entry})
    table["t"] = np.minimum(entry + rng.geometric(0.2, 3000), 2010)
    result = cox(table, entry="e")
    assert result.rows == 3000 and "rows-may-chain" in codes(result)
    assert "rows-may-chain" not in codes(cox(table.assign(id=table.index), entry="e", person="id"))
