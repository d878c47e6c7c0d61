"""Outside references, the standards' end bands, margins of error, and populations from rates."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc

ROLES = {"cases": "cases", "population": "people", "group": "town", "age": "age"}
TOWNS = pd.DataFrame(
    {
        "town": list("AAABBB"),
        "age": ["0-44", "45-64", "65+"] * 2,
        "people": [5000, 3000, 2000, 8000, 1000, 1000],
        "cases": [4, 16, 70, 6, 4, 20],
    }
)
NATION = pd.Series({"65+": 0.02, "0-44": 0.001, "45-64": 0.005})
EXPECTED = [5 + 15 + 40, 8 + 5 + 20]
SEEN = [141, 245, 210, 59, 402, 127, 266, 84]
DUE = [100.2, 199.5, 150.7, 50.1, 300.3, 104.9, 195.2, 70.4]


def codes(result):
    return {note.code: note.severity for note in result.notes}


def test_reference_rates_give_the_expected_cases_and_exact_limits():
    rates = lc.standardize_rates(TOWNS, **ROLES, reference_rates=NATION)
    assert list(rates.table.expected) == approx(EXPECTED)
    # R: poisson.test(90, 60)
    assert list(rates.table.loc[0, ["ratio", "ratio_low", "ratio_high"]]) == approx(
        [1.5, 1.206177, 1.843755], abs=1e-6
    )
    assert rates.table.rate.equals(lc.standardize_rates(TOWNS, **ROLES).table.rate)


@pytest.mark.parametrize("cases", [[90] * 3 + [30] * 3, [None, 90, None, 30, None, None]])
def test_cases_known_only_in_total_count_once_and_give_no_direct_rate(cases):
    rates = lc.standardize_rates(TOWNS.assign(cases=cases), **ROLES, reference_rates=NATION)
    assert list(rates.table.ratio) == approx([90 / 60, 30 / 33])
    assert rates.table.rate.isna().all() and "cases-in-total" in codes(rates)


def test_totals_of_smaller_areas_are_added_within_a_group():
    table = TOWNS.assign(cases=30, region="North")
    roles = ROLES | {"group": "region", "reference_rates": NATION}
    assert lc.standardize_rates(table, **roles, totals_by=["town"]).table.cases[0] == 60
    assert lc.standardize_rates(table, **roles, totals_by=[]).table.cases[0] == 180
    with pytest.raises(lc.DataError, match="different totals"):
        lc.standardize_rates(TOWNS, **ROLES, reference_rates=NATION, totals_by=["town"])
    with pytest.raises(lc.DataError, match="shared by several groups"):
        lc.standardize_rates(table, **ROLES, reference_rates=NATION, totals_by=["region"])
    with pytest.raises(lc.DataError, match="only in total"):
        lc.standardize_rates(table, **ROLES, totals_by=["town"])


def test_reference_bands_are_matched_by_their_ages():
    for reference in (NATION.set_axis([65, 0, 45]), NATION.set_axis(["65 and over", "<45", "45 to 64"])):
        rates = lc.standardize_rates(TOWNS, **ROLES, reference_rates=reference)
        assert list(rates.table.expected) == approx(EXPECTED)
    wider = pd.Series({"All ages": 0.5, "0-64": 0.002, "65+": 0.02})
    assert list(lc.standardize_rates(TOWNS, **ROLES, reference_rates=wider).table.expected) == [56, 38]
    finer = pd.Series(0.01, range(0, 90, 5))
    with pytest.raises(lc.DataError, match='no rate for "0", "45" and "65"'):
        lc.standardize_rates(TOWNS.assign(age=[0, 45, 65] * 2), **ROLES, reference_rates=finer)


def test_reference_rates_by_age_and_sex():
    table = pd.concat([TOWNS.assign(sex="Female"), TOWNS.assign(sex="Male")], ignore_index=True)
    reference = pd.concat({"male": 2 * NATION, "female": NATION}, names=["sex", "age"])
    rates = lc.standardize_rates(table, **ROLES, strata=["sex"], reference_rates=reference)
    assert list(rates.table.expected) == approx([180, 99])
    with pytest.raises(lc.DataError, match="not split by the same columns"):
        lc.standardize_rates(table, **ROLES, strata=["sex"], reference_rates=NATION)


def test_a_faulty_reference_is_refused_and_a_wrong_unit_warned_of():
    for reference, cause in (
        (pd.concat([NATION] * 2), "several"),
        (-NATION, "negative"),
        (0 * NATION, "no exp"),
    ):
        with pytest.raises(lc.DataError, match=cause):
            lc.standardize_rates(TOWNS, **ROLES, reference_rates=reference)
    per_thousand = lc.standardize_rates(TOWNS, **ROLES, reference_rates=1000 * NATION)
    assert codes(per_thousand)["reference-rates"] == "warning"


def test_the_funnel_can_keep_outside_expected_cases():
    own, outside = lc.compare_areas(SEEN, DUE), lc.compare_areas(SEEN, DUE, rescale=False)
    assert (own.table.ratio[4], outside.table.ratio[4]) == approx((1.02, 1.34), abs=0.005)
    # R: ppois(SEEN - 1, DUE, lower.tail = FALSE) < 0.001
    assert list(outside.table.outside_chance == 2) == [True, False, True, False, True, False, True, False]
    assert outside.dispersion == own.dispersion
    assert list(outside.table.shrunken) == approx(list(own.table.shrunken * sum(SEEN) / sum(DUE)))


@pytest.mark.parametrize(
    ("standard", "people"),
    [
        ("ESP2013", [1000, 4000, 92_500, 1500, 800, 200]),
        ("WHO2000-2025", [17_917, 70_652, 905_083, 4398, 1500, 450]),
        ("US2000", [3_794_901, 15_191_619, 251_387_949, 2_678_567, 1_152_555, 428_051]),
    ],
)
def test_the_standards_have_their_published_end_bands(standard, people):
    cases = np.array([50, 3, 20, 100, 200, 400])
    ages = ["<1", "1-4", "5-84", "85-89", "90-94", "95+"]
    table = pd.DataFrame({"town": "A", "age": ages, "cases": cases, "people": 1000})
    rate = lc.standardize_rates(table, **ROLES, standard=standard).table.rate[0]
    assert rate == approx(np.average(cases / 1000, weights=people), rel=1e-12)


def test_bands_that_run_across_the_end_bands_are_pooled():
    ages = ["0-84", "85-86", "87-94", "95+"]
    table = pd.DataFrame({"town": "A", "age": ages, "cases": [10, 20, 60, 300], "people": 1000})
    assert lc.standardize_rates(table, **ROLES).table.rate[0] == approx(0.975 * 0.01 + 0.023 * 0.04 + 0.0006)


def test_a_margin_of_error_is_a_standard_error_times_its_quantile():
    groups = {"estimates": [70, 80], "population": [500, 500], "margin": [1.644854 * 0.6, 1.644854 * 0.8]}
    slope = lc.concentration_of_estimates(**groups, margin_level=0.9).slope_index
    assert (slope.low, slope.high) == approx((20 - 2 * 1.959964, 20 + 2 * 1.959964), abs=1e-5)
    mean = lc.lorenz_of_estimates(**groups, margin_level=0.9, resamples=0).mean
    assert mean.high == approx(75 + 0.5 * 1.959964, abs=1e-5)
    with pytest.raises(lc.DataError, match="need their confidence level"):
        lc.lorenz_of_estimates(**groups)


@pytest.mark.parametrize(
    ("name", "cases", "rates", "caveats"),
    [
        ("rate", [6, 30], [12.5, 37.5], set()),
        ("rate", [6, 0], [12.5, 0], {"unknown-population"}),
        ("rate", [6, 30], [0.3, 37.5], {"rough-population"}),
        ("EASR", [6, 30], [12.5, 37.5], {"standardized-rate"}),
    ],
)
def test_a_population_from_a_rate_has_only_the_caveats_that_apply(name, cases, rates, caveats):
    found = lc.population_from_rates(pd.DataFrame({"n": cases, name: rates}), cases="n", rate=name, per=1e5)
    assert codes(found).keys() == {"population-from-rate", *caveats}
    assert found.frame.iloc[0, -1] == approx(6e5 / rates[0])


def test_rows_about_the_same_people_share_one_population():
    table = pd.DataFrame({"area": list("AAAB"), "n": [10, 20, 0, 0], "rate": [33.3, 66.7, 0, 0]})
    found = lc.population_from_rates(table, cases="n", rate="rate", per=1e5, same_within=["area"])
    assert list(found.frame.iloc[:, -1]) == approx([30_000] * 3 + [np.nan], nan_ok=True)
