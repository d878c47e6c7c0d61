"""Age windows, and who is invited, in a ranking of groups."""

import numpy as np
import pytest
from pytest import approx

import lorenz_core as lc
from tests.helpers import example

TABLE = example("pennsylvania_lung_cancer")
RATES = lc.standardize_rates(TABLE, cases="cases", population="population", group="county", age="age_from")


def test_a_window_counts_the_tables_own_people_and_cases():
    inside = TABLE.age_from.isin([40, 60])
    sums = TABLE.groupby("age_from")[["cases", "population"]].transform("sum")
    expected = (TABLE.population * sums.cases / sums.population).groupby(TABLE.county).transform("sum")
    invited = inside & (TABLE.groupby("county").cases.transform("sum") / expected >= 1.1)
    rule = lc.standardized_screening(RATES, shrink=False).aged(40, 69)
    point = rule.at(threshold=1.1)
    assert point.invited_rows().tolist() == invited.tolist()
    assert point.share.value == approx(TABLE.population[invited].sum() / TABLE.population.sum())
    assert point.capture.value == approx(TABLE.cases[invited].sum() / TABLE.cases.sum())
    assert set(rule.table["group"][point.invited_groups()]) == set(TABLE.county[invited])
    # The cases reached are a Poisson count.
    reached = point.per_person(reached=TABLE.population.sum())
    assert reached.high - reached.value == approx(1.959964 * np.sqrt(TABLE.cases[invited].sum()))


def test_dividing_by_age_changes_no_figure_until_ages_are_left_out():
    table = RATES.table
    whole = lc.screening_groups(table["cases"], table["population"], expected=table["expected"])
    before, after = (rule.at(share=0.3).capture for rule in (whole, lc.standardized_screening(RATES)))
    assert (after.value, after.low, after.high) == approx((before.value, before.low, before.high))


def test_bands_are_never_divided_and_keep_their_names():
    rule = lc.screening_groups([1, 2, 8, 9], [100] * 4, ages=["0-39", "40-59", "60+", None], shrink=False)
    change = lc.compare_rules(rule.aged(40).at(share=1), rule.aged(None, 59).at(share=1))
    assert change.new.invited_rows().tolist() == [0, 1, 1, 0]
    assert change.by_age().set_index("group").people_in.to_dict() == {
        "0 to 39": 0,
        "40 to 59": 0,
        "60 and over": 0.25,
        "(blank)": 0,
    }
    for window in ((50, None), (None, 74)):
        with pytest.raises(lc.DataError, match="inside the band"):
            rule.aged(*window)


@pytest.mark.parametrize(
    ("cases", "warnings"),
    [([50, 52, 47], ["could-be-equal"]), ([2, 10, 30], ["sparse-groups"]), ([20, 100, 300], [])],
)
def test_tables_whose_intervals_miss_their_level_get_a_warning(cases, warnings):
    notes = lc.screening_groups(cases, [10_000] * 3).notes
    assert [note.code for note in notes if note.severity == "warning"] == warnings
