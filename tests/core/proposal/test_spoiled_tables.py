"""Tidy tables with meaningless headings raise no doubt. A spoiled one raises the doubt that names why."""

import numpy as np
import pandas as pd
import pytest

from tests.core.proposal.doubting import Checked

SEEDS = range(4)
LETTERS = list("bcdfghjklmnpqrstvwxz")


def names(rng, count):
    return list(dict.fromkeys("".join(rng.choice(LETTERS, 6)).title() for _ in range(2 * count)))[:count]


def areas(rng):
    count = rng.integers(25, 70)
    people = np.exp(rng.normal(10, 0.8, count)).round().astype(int)
    cases = rng.poisson(people * rng.uniform(0.002, 0.01) * rng.lognormal(0, 0.25, count))
    table = pd.DataFrame({"area": names(rng, count), "cases": cases, "people": people})
    return table, "grouped_lorenz", {"group": ["area"], "cases": "cases", "population": "people"}


def areas_by_year(rng):
    table, method, given = areas(rng)
    table = table.merge(pd.DataFrame({"year": range(2008, 2020)}), how="cross")
    table["people"] = (table.people * rng.uniform(0.97, 1.03, len(table))).round().astype(int)
    return (
        table.assign(cases=rng.poisson(table.cases + 1))[["area", "year", "cases", "people"]],
        method,
        given,
    )


def daily_counts(rng):
    days = pd.DataFrame({"day": pd.date_range("2021-01-01", "2021-12-31")})
    table = days.merge(pd.DataFrame({"area": names(rng, rng.integers(1, 4))}), how="cross")
    table["cases"] = rng.poisson(30 + 10 * np.cos(table.day.dt.day_of_year / 58))
    return table, "seasonality", {"dates": "day", "count": "cases"}


def people(rng):
    count = rng.integers(500, 1200)
    table = pd.DataFrame({"age": rng.integers(30, 80, count), "male": rng.integers(0, 2, count)})
    table = table.assign(marker=rng.normal(120, 15, count).round(1), sport=rng.gamma(2, 20, count).round())
    risk = -1.3 + 0.04 * (table.age - 55) + 0.04 * (table.marker - 120) - 0.015 * (table.sport - 40)
    table["ill"] = (rng.random(count) < 1 / (1 + np.exp(-risk))) * 1
    return table, "case_control", {"outcome": "ill", "predictors": ["age", "male", "marker", "sport"]}


def survey(rng):
    return people(rng)[0], "concentration", {"outcome": "ill", "exposure": "marker"}


def scored(rng):
    return (
        people(rng)[0],
        "screening",
        {"score": "marker", "scale": "score", "outcome": "ill", "follow_up": "ignore"},
    )


def cohort(rng):
    table = people(rng)[0]
    event = rng.exponential(25 * np.exp(-0.04 * (table.marker - 120)))
    leaves = np.minimum(rng.exponential(30, len(table)), 10)
    table = table.assign(ill=(event < leaves) * 1, time=np.minimum(event, leaves).round(3))
    return table, "risk_percentile", {"outcome": "ill", "time": "time", "exposure": "marker"}


# Each of these spoils a tidy table, and gives it with any settings that change.


def namesakes(table, rng):
    table = table.assign(state=np.resize(names(rng, 4), len(table)))
    table.loc[[1, 2, 7], "area"] = table.area[[0, 0, 4]].to_numpy()
    return table, {}


def absent_rows(table, rng):
    return table[(table.year == 2019) | (rng.random(len(table)) < 0.8)], {"rows.across:year": "sum them"}


def running_total(table, rng):
    return table.assign(cases=table.groupby("area").cases.cumsum()), {}


def running_total_added(table, rng):
    return running_total(table, rng)[0], {"rows.across:year": "sum them"}


def rate_added(table, rng):
    return table.assign(rate=(1e5 * table.cases / table.people).round(1)), {"cases": "rate"}


def rate_alone_added(table, rng):
    return table.assign(cases=(1e5 * table.cases / table.people).round(1)), {}


def count_unused(table, rng):
    return table, {"count": None}


def another_denominator(table, rng):
    pupils = (table.cases.max() * rng.uniform(3, 30, len(table))).astype(int)
    return table.assign(pupils=pupils), {"population": "pupils"}


def rank_as_population(table, rng):
    return table.assign(people=(table.cases / table.people).rank(method="first").astype(int)), {}


def measurement_as_population(table, rng):
    return table.assign(people=rng.normal(1500, 150, len(table)).round(1)), {}


def swapped(table, rng):
    return table, {"cases": "people", "population": "cases"}


def people_as_groups(table, rng):
    return table, {"outcome": ..., "cases": "age", "population": "marker", "exposure": "sport"}


def total_among_areas(table, rng):
    total = pd.DataFrame({"area": ["Qqqqqq"], "cases": table.cases.sum(), "people": table.people.sum()})
    return pd.concat([table, total], ignore_index=True), {}


def region_with_another_code(table, rng):
    table = table.assign(code=[f"K{number}" for number in 100 + rng.permutation(900)[: len(table)]])
    some = table.sample(frac=0.4, random_state=0)[["cases", "people"]].sum() * 1.07
    region = pd.DataFrame({"area": ["Qqqqqq"], "code": "REG_1", **some.round().astype(int)})
    return pd.concat([table, region], ignore_index=True), {}


def visits(table, rng):
    table = table.assign(person=rng.permutation(9000)[: len(table)])
    table = table.loc[table.index.repeat(rng.integers(1, 4, len(table)))].reset_index(drop=True)
    return table.assign(marker=(table.marker + rng.normal(0, 5, len(table))).round(1)), {}


def shuffled_visits(table, rng):
    table = visits(table, rng)[0].sample(frac=1, random_state=0, ignore_index=True)
    return table.assign(person="P" + table.person.astype(str)), {}


def replicate_weights(table, rng):
    weight, half = rng.lognormal(5, 0.5, len(table)).round(1), rng.integers(0, 2, (16, len(table)))
    copies = {f"copy{at}": (weight * (0.5 + each)).round(1) for at, each in enumerate(half)}
    return table.assign(weight=weight, **copies), {}


def follow_up_as_predictor(table, rng):
    months = np.where(table.ill, rng.integers(1, 100, len(table)), rng.integers(60, 110, len(table)))
    return table.assign(sport=months), {}


def outcome_as_predictor(table, rng):
    return table.assign(sport=(10 * table.ill + rng.normal(20, 2, len(table))).round(1)), {}


def another_outcomes_time(table, rng):
    death = np.where(table.ill, np.minimum(table.time + rng.exponential(4, len(table)), 10), table.time)
    return table.assign(death=death.round(3)), {"time": "death"}


def event_reversed(table, rng):
    return table.assign(ill=1 - table.ill), {}


def score_reversed(table, rng):
    return table.assign(marker=250 - table.marker), {}


def missing_code(table, rng):
    code = rng.choice([-666666666, -999, 9999, 999.9, 8888888])
    return table.assign(marker=table.marker.mask(rng.random(len(table)) < 0.03, code)), {}


SPOILED = [
    (areas, namesakes, "namesakes"),
    (areas_by_year, absent_rows, "uneven-levels"),
    (areas_by_year, running_total_added, "running-total"),
    (daily_counts, running_total, "running-total"),
    (areas_by_year, rate_added, "rate-as-cases"),
    (areas_by_year, rate_alone_added, "rate-as-cases"),
    (daily_counts, count_unused, "rows-counted"),
    (areas, another_denominator, "rival-population"),
    (areas, rank_as_population, "not-a-population"),
    (areas, measurement_as_population, "not-a-population"),
    (areas, swapped, "swapped"),
    (survey, people_as_groups, "rows-are-people"),
    (areas, region_with_another_code, "odd-code"),
    (people, visits, "tied-rows"),
    (people, shuffled_visits, "tied-rows"),
    (survey, replicate_weights, "unused-weights"),
    (people, follow_up_as_predictor, "follow-up-as-predictor"),
    (people, outcome_as_predictor, "gives-outcome-away"),
    (cohort, another_outcomes_time, "time-of-another-outcome"),
    (cohort, event_reversed, "event-reversed"),
    (scored, score_reversed, "score-reversed"),
    (survey, missing_code, "missing-code"),
]


def checked(tidy, seed, spoil=lambda table, rng: (table, {})):
    """The headings become v0, v1 and so on. A setting that is changed to ... is left out."""
    rng = np.random.default_rng(seed)
    table, method, given = tidy(rng)
    table, changes = spoil(table, rng)
    heading = {name: f"v{at}" for at, name in enumerate(table)}

    def renamed(value):
        return [heading[each] for each in value] if isinstance(value, list) else heading.get(value, value)

    given = {
        name.replace(":year", f":{heading.get('year')}"): renamed(value)
        for name, value in (given | changes).items()
        if value is not ...
    }
    return Checked(table.rename(columns=heading), method, given)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("tidy", [areas, areas_by_year, daily_counts, people, survey, scored, cohort])
def test_a_tidy_table_raises_no_doubt(tidy, seed):
    assert checked(tidy, seed).codes == []


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("tidy", "spoil", "code"), SPOILED)
def test_a_spoiled_table_raises_the_doubt_that_names_the_cause(tidy, spoil, code, seed):
    spoiled = checked(tidy, seed, spoil)
    assert spoiled.codes == [code]
    if spoiled.doubt(code).remedies:
        assert code not in spoiled.mended(code).codes


@pytest.mark.parametrize("seed", SEEDS)
def test_a_total_among_the_areas_is_left_out_or_asked_about(seed):
    spoiled = checked(areas, seed, total_among_areas)
    if spoiled.codes:
        spoiled = spoiled.mended("rows.parents:v0")
    assert spoiled.facts.cases == checked(areas, seed).facts.cases
