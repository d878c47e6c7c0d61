import numpy as np
import pytest
from pytest import approx

import lorenz_core as lc
from tests.helpers import example


def denmark(period="1983-1987"):
    return example("denmark_mortality").query("period == @period and sex == 'male'")


def life(table, **options):
    return lc.lifespan_lorenz(table.age_from, table.deaths, table.person_years, **{"resamples": 0} | options)


def test_a_constant_hazard_tends_to_the_exponential():
    results = []
    for width in (20, 4, 0.2):
        age = np.arange(0, 400, width)
        results.append(lc.lifespan_from_rates(age, np.full(len(age), 0.04)))
    errors = [abs(result.gini.value - 0.5) for result in results]
    assert errors == sorted(errors, reverse=True) and errors[-1] < 1e-5
    assert [results[-1].life_expectancy.value, results[-1].pietra.value] == approx([25, 1 / np.e], rel=1e-4)


def test_a_two_band_table_by_hand():
    # q = 10 x 0.02 / (1 + 5 x 0.02) = 2/11. They die at 5, and the rest at 10 + 1/0.1 = 20.
    result = lc.lifespan_lorenz([0, 10], [20, 100], [1000, 1000])
    assert [result.life_expectancy.value, result.variability_2.value] == approx(
        [190 / 11, 2 * 2 * 9 * 15 / 121]
    )
    # Without half of the deaths, q = 1 - sqrt(9/11), and the rest die at 30.
    halved = lc.lifespan_lorenz([0, 10], [20, 100], [1000, 1000], eliminated_deaths=[10, 50])
    assert halved.life_expectancy.value == approx(5 + 25 * np.sqrt(9 / 11))


@pytest.mark.parametrize("from_age", [0, 65])
def test_both_variabilities_by_direct_summation(from_age):
    result = life(denmark(), from_age=from_age)
    share, span = result.table.deaths.to_numpy(), result.table.age_at_death.to_numpy() - from_age
    assert result.life_expectancy.value == approx(share @ span)
    assert result.variability_1.value == approx(share @ np.abs(span - share @ span))
    assert result.variability_2.value == approx(share @ np.abs(span[:, None] - span) @ share)
    assert result.life_expectancy.value == approx(
        life(denmark()).table.set_index("age_from").life_expectancy[from_age]
    )


def test_lees_printed_variability_follows_from_his_gini_and_expectancy():
    gap = 2 * 0.1130 * 74.74  # two equally likely spans, twice this far apart, have that Gini
    result = lc.lifespan_from_table([0, 60], [2, 1], years_lived=[60 + 74.74 - gap, 74.74 + gap - 60])
    assert [result.gini.value, result.life_expectancy.value] == approx([0.1130, 74.74])
    assert result.variability_2.value == approx(16.90, abs=0.01)  # his Gini is rounded


def test_counts_rates_and_a_ready_table_agree():
    table = denmark()
    counted = life(table[::-1])
    made = counted.table
    assert lc.lifespan_from_rates(
        table.age_from, 1000 * table.deaths / table.person_years, per=1000
    ).gini.value == approx(counted.gini.value)
    assert lc.lifespan_from_table(
        made.age_from, made.survivors, years_lived=made.years_lived
    ).gini.value == approx(counted.gini.value)
    printed = lc.lifespan_from_table(
        made.age_from, (1e5 * made.survivors).round(), expectancy=made.life_expectancy.round(2)
    )
    assert printed.gini.value == approx(counted.gini.value, abs=1e-4)


def test_violent_deaths_make_lives_shorter_and_less_equal_and_periods_compare():
    table = denmark()
    causes = table[["rate_violent", "rate_cardiac"]]
    violent, cardiac = lc.eliminate_causes(
        table.age_from, table.deaths, table.person_years, causes, all_causes=table.rate_all_causes
    ).table.itertuples()
    assert violent.life_expectancy_low > 0 > violent.variability_2_high and cardiac.variability_2_low > 0
    alone = life(table, eliminated_deaths=table.deaths * table.rate_violent / table.rate_all_causes)
    assert violent.gini == approx(alone.gini.value)
    then, now = life(denmark("1943-1947"), resamples=200), life(table, resamples=200)
    change = lc.compare_lifespans({"then": then, "now": now}).table.iloc[1]
    assert change.life_expectancy_relative == approx(
        now.life_expectancy.value / then.life_expectancy.value - 1
    )
    assert change.variability_2_high < 0


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda t: life(t[t.age_from != 40]), "gap in the ages, between 35 and 45"),
        (
            lambda t: life(t[t.age_from != 85], age_to=t.age_to[t.age_from != 85]),
            "gap in the ages, between 85 and 90",
        ),
        (lambda t: life(t.assign(deaths=t.deaths.where(t.age_from != 5))), "needs every age band.*row 2"),
        (
            lambda t: life(t, eliminated_deaths=t.deaths + (t.age_from == 10)),
            "row 3: a cause has more deaths than the total",
        ),
        (lambda t: life(t, eliminated_deaths=t.deaths), "no one there would ever die"),
        (lambda t: life(t.assign(deaths=t.deaths * (t.age_from < 90))), "live for ever"),
        (lambda t: life(t, from_age=62), "cannot be counted from age 62"),
    ],
)
def test_bad_tables_are_named(attempt, message):
    with pytest.raises(lc.DataError, match=message):
        attempt(denmark())


def test_a_wide_old_band_has_a_constant_hazard():
    age, deaths, people = [65, 75, 85, 95], np.array([400, 900, 2010, 3600]), [10_000] * 4
    for kept in (1, 0.5):
        rate, last = 0.201 * kept, 0.36 * kept
        result = lc.lifespan_lorenz(age, deaths, people, from_age=85, eliminated_deaths=deaths * (1 - kept))
        alive = np.exp(-10 * rate)
        assert result.table.survivors.iloc[-1] == approx(alive)
        assert result.life_expectancy.value == approx((1 - alive) / rate + alive / last)
        # Half of the resampled rates are under 0.2, where the usual rule would give a Gini near 0.
        assert result.gini.low > 0.9 * result.gini.value
        found = {note.code for note in result.notes}
        assert {"constant-hazard", "few-bands"} <= found and "certain-death" not in found
    assert "few-bands" not in {note.code for note in life(denmark()).notes}
