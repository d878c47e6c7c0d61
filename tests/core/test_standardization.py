"""The Pennsylvania and Scotland values are from R, where epitools and PHEindicatormethods agree."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc
from tests.helpers import codes, example

PENNSYLVANIA, SCOTLAND = example("pennsylvania_lung_cancer"), example("scotland_lip_cancer")
RATIO, RATE = ["ratio", "ratio_low", "ratio_high"], ["rate", "rate_low", "rate_high"]


def counties(group="county", data=PENNSYLVANIA, **options):
    return lc.standardize_rates(
        data, cases="cases", population="population", group=group, age="age_from", **options
    )


def towns(ages, cases=None, people=None):
    """Two towns. In A, the bands' rates are 1, 2, 3 and so on in 1,000."""
    steps = np.arange(1, len(ages) + 1)
    return pd.DataFrame(
        {
            "town": np.repeat(["A", "B"], len(ages)),
            "x": [*ages, *ages],
            "cases": np.r_[10 * steps, 37 * steps + 4] if cases is None else cases,
            "people": np.r_[np.full(len(ages), 10_000), 9001 * steps] if people is None else people,
        }
    )


def adjust(table, **options):
    return lc.standardize_rates(table, cases="cases", population="people", group="town", age="x", **options)


def test_ratios_and_direct_rates_match_r():
    def row(name, standard):
        return counties(standard=standard).table.set_index("group").loc[name]

    city, forest = row("Philadelphia", "ESP2013"), row("Forest", "WHO2000-2025")
    assert [city.cases, city.expected] == approx([1415, 1141.562783])
    assert list(city[RATIO]) == approx([1.239529, 1.175778, 1.305838], abs=1e-6)
    assert list(1e5 * city[RATE]) == approx([125.675981, 119.176629, 132.451165])
    assert 1e5 * row("Philadelphia", "WHO2000-2025").rate == approx(65.792964)
    assert 1e5 * row("Philadelphia", "US2000").rate == approx(89.422044)
    assert list(forest[RATIO]) == approx([0.751729, 0.204821, 1.924725], abs=1e-6)
    assert list(1e5 * forest[RATE]) == approx([30.349353, 8.269177, 141.581786])
    assert forest.rate_caution and not city.rate_caution


def test_the_indices_match_r():
    by_age, by_all = (lc.standardized_lorenz(counties(strata=s), resamples=0) for s in ([], ["sex", "race"]))
    smoking = lc.standardized_concentration(counties("smoking"), resamples=0)
    found = [by_age.crude.gini, by_age.gini, by_all.gini, smoking.crude.index, smoking.index]
    assert list(map(float, found)) == approx([0.085527, 0.0773, 0.068435, 0.045085, 0.029276], abs=1e-6)
    assert smoking.logistic is None and "odds_ratio" not in smoking.table


def test_ready_made_expected_cases_match_r():
    def rates(group):
        return lc.standardize_rates(SCOTLAND, cases="cases", expected="expected", group=group)

    result = lc.standardized_lorenz(rates("district"), resamples=0)
    assert result.gini.value == approx(0.453143, abs=1e-6) and result.crude is None
    index = lc.standardized_concentration(rates("outdoor_work"), resamples=0).index
    assert index.value == approx(0.306532, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_age_alone_leaves_no_gini_whatever_the_order_of_rows(seed):
    rng = np.random.default_rng(seed)
    risks = dict(zip([0, 40, 60, 70], rng.uniform(0, 0.01, 4), strict=True))
    data = PENNSYLVANIA.assign(cases=PENNSYLVANIA.population * PENNSYLVANIA.age_from.map(risks))
    rates = counties(data=data.sample(frac=1, random_state=seed))
    assert lc.standardized_lorenz(rates).gini.value == approx(0, abs=1e-12)
    assert np.ptp(rates.table.rate) < 1e-12 and rates.table.rate_low.isna().all()


@pytest.mark.parametrize(
    "ages",
    [
        ["under 15", "15-39", "40-64", "65+"],
        ["unter 15 Jahre", "15 bis unter 40 Jahre", "40 bis unter 65 Jahre", "65 Jahre und mehr"],
        ["Até 14", "15 a 39", "40 a 64", "65 e mais"],
        ["Y_LT15", "Y15-39", "Y40-64", "Y_GE65"],
        ["14歳以下", "15～39歳", "40～64歳", "65歳以上"],
    ],
)
def test_bands_are_found_and_matched_in_any_language(ages):
    assert lc.describe_table(towns(ages)).age == "x"
    # The European standard has 16, 31, 33.5 and 19.5 in 100 at these ages.
    weights = np.array([16_000, 31_000, 33_500, 19_500])
    assert adjust(towns(ages[::-1])).table.rate[0] == approx(weights @ [4, 3, 2, 1] / 1e8)


def test_bare_starts_are_ages_only_where_they_run_through_a_life():
    assert lc.describe_table(towns([0, 1, *range(5, 90, 5)])).age == "x"
    for other in ([1, 2, 3, 4, 5], range(0, 101, 10), ["0-9", "10-19", "20+"], ["low", "mid", "high"]):
        assert lc.describe_table(towns(list(other))).age is None


def test_bands_finer_than_the_standards_are_pooled():
    rates = adjust(towns(["0-2", "3-4", "5+"]))
    assert rates.table.rate[0] == approx(0.05 * 30 / 20_000 + 0.95 * 0.003)


def test_unmatched_bands_are_named_and_leave_the_ratios_and_an_own_standard_fits_them():
    table = towns(["0-17", "18-64", "65+"])
    rates = adjust(table)
    (note,) = rates.notes
    assert note.code == "unmatched-bands" and '"0-17" and "18-64" cannot' in note.message
    assert rates.table.rate.isna().all() and rates.table.ratio.notna().all()
    own = pd.DataFrame({"band": ["65+", "0-17", "18-64"], "n": [1, 2, 7]})
    assert adjust(table, standard=own).table.rate[0] == approx((3 * 1 + 1 * 2 + 2 * 7) / 10_000)
    with pytest.raises(lc.DataError, match="repeats an age band"):
        adjust(table, standard=pd.concat([own, own]))


def test_some_ages_take_their_part_of_the_standard():
    rates = adjust(towns([40, 50]).assign(end=[49, 59] * 2), age_to="end")
    assert rates.table.rate[0] == approx((14_000 * 1 + 13_500 * 2) / 27_500 / 1000)
    assert "part-of-standard" in codes(rates)


@pytest.mark.parametrize("unknown", ["Not stated", "unbekannt", None])
def test_rows_of_unknown_age_are_left_out_and_counted(unknown):
    rates = adjust(towns(["0-64", "65+", unknown]))
    assert rates.table.equals(adjust(towns(["0-64", "65+"])).table)
    assert "145 of the 294 cases" in rates.notes[0].message


def test_a_hidden_cell_takes_its_people_with_it_and_withholds_the_rate():
    rates = adjust(towns(["0-64", "65+"], cases=[10, None, 30, 80], people=[1000] * 4))
    assert rates.table.expected.tolist() == approx([20, 100])
    assert rates.table.rate.isna().tolist() == [True, False]
    assert {"missing", "absent-strata", "no-direct-rate"} <= codes(rates)


def test_cases_in_an_empty_cell_still_count():
    rates = adjust(towns(["0-64", "65+"], cases=[10, 2, 30, 80], people=[1000, 0, 1000, 1000]))
    assert rates.table.cases.tolist() == [12, 110] and rates.table.expected.tolist() == approx([20, 102])
    assert "cases-without-people" in codes(rates) and np.isnan(rates.table.rate[0])


def test_the_planner_ranks_by_ratio_and_counts_real_cases():
    rates = counties()
    rule, table = lc.standardized_screening(rates, shrink=False), rates.table
    invited = table[table.ratio >= 1.1]
    point = rule.at(threshold=1.1)
    assert point.share.value == approx(invited.population.sum() / table.population.sum())
    assert point.capture.value == approx(invited.cases.sum() / table.cases.sum())
    assert rule.alternatives["crude risk"].gini.value == approx(0.085527, abs=1e-6)
    assert lc.standardized_screening(rates).prevalence == approx(table.cases.sum() / table.population.sum())
