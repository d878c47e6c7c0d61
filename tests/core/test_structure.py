"""What a row means. The right answers come from the tidy tables that the cubes were built from."""

import itertools

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.helpers import ROOT, codes, example


def case(name):
    return lc.read_table(next((ROOT / "tests/cases").glob(f"{name}_*"))).numbered()


def gini(cases, population):
    """Half the mean difference between two people's rates, over the mean rate."""
    share, rate = np.asarray(population) / np.sum(population), np.asarray(cases) / np.asarray(population)
    return share @ np.abs(rate[:, None] - rate) @ share / (2 * share @ rate)


def gini_by(rows, group, cases, population):
    summed = rows.frame.groupby(group)[[cases, population]].sum()
    return gini(summed[cases], summed[population])


def account(frame, group, cases, population, **more):
    return lc.account_for_keys(frame, groups=[group], counts=[cases], population=population, **more)


def nonsense(rng, count):
    names = set()
    while len(names) < count:
        names.add("".join(rng.choice(list("bdgkqvwxz"), 5)))
    return [str(name) for name in rng.permutation(sorted(names))]


def with_sums(cube, key, parent_of, **marks):
    """The cube and, under new levels of `key`, the sums of its levels."""
    others = [name for name in cube if name not in (key, "cases", "people", "tier")]
    lowest = cube[cube[key].isin(list(parent_of))]
    sums = lowest.assign(**{key: lowest[key].map(parent_of)}).groupby([key, *others], as_index=False)
    return pd.concat([cube, sums[["cases", "people"]].sum().assign(**marks)], ignore_index=True)


def random_cube(rng):
    """An export with random keys, tiers, totals and repeats; its column names; the tidy table's Gini."""
    areas = nonsense(rng, rng.integers(6, 40))
    strata = {f"stratum{i}": nonsense(rng, rng.integers(2, 5)) for i in range(rng.integers(0, 3))}
    if rng.random() < 0.5:
        strata["year"] = list(range(2010, 2010 + rng.integers(2, 5)))
    cube = pd.DataFrame(itertools.product(areas, *strata.values()), columns=["area", *strata])
    cube["people"] = rng.lognormal(10, 0.8, len(cube)).astype(int) + 500
    people = cube.groupby("area")["people"].sum()
    by_cause = rng.random() < 0.6
    if by_cause:
        cube = cube.merge(pd.DataFrame({"cause": nonsense(rng, rng.integers(2, 5))}), how="cross")
    risk = dict(zip(areas, rng.lognormal(-5.5, 0.5, len(areas)), strict=True))
    cube["cases"] = rng.poisson(cube["people"] * cube["area"].map(risk))
    truth = gini(cube.groupby("area")["cases"].sum(), people)

    if "stratum0" in strata and rng.random() < 0.5:
        cube = with_sums(cube, "stratum0", dict.fromkeys(strata["stratum0"], "jjj"))
    tiers = rng.choice(["none", "nation", "marked", "coded"])
    regions = {area: f"r{'abc'[i % 3]}" for i, area in enumerate(areas)}
    if tiers == "nation":
        cube = with_sums(cube, "area", dict.fromkeys(areas, "whole"))
    elif tiers == "marked":
        cube = with_sums(cube.assign(tier="p"), "area", regions, tier="q")
        cube = with_sums(cube, "area", dict.fromkeys(areas, "whole"), tier="s")
    elif tiers == "coded":
        cube = with_sums(with_sums(cube, "area", regions), "area", dict.fromkeys(areas, "r"))
        cube["area"] = [regions.get(area, "") + area for area in cube["area"]]
    if rng.random() < 0.5:
        cube["rate"] = (1e5 * cube["cases"] / cube["people"]).round(1)
    if rng.random() < 0.5:
        cube = cube.assign(constant="x", empty=np.nan)
    names = dict(zip(cube, nonsense(rng, cube.shape[1]), strict=True))
    shuffled = cube.sample(frac=1, random_state=rng)[rng.permutation(list(cube))]
    return shuffled.rename(columns=names).reset_index(drop=True), names, truth


def test_a_random_cube_gives_the_tidy_tables_answer_or_a_question():
    asked = 0
    for seed in range(120):
        cube, names, truth = random_cube(np.random.default_rng(seed))
        columns = names["area"], names["cases"], names["people"]
        rows = account(cube, *columns)
        if rows.question:
            asked += 1
        else:
            assert gini_by(rows, *columns) == pytest.approx(truth), seed
    assert asked <= 6


def test_a_tidy_table_of_areas_is_left_alone():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        people = rng.lognormal(10, 1, rng.integers(3, 200)).astype(int) + 100
        table = pd.DataFrame({"a": nonsense(rng, len(people)), "c": rng.poisson(people / 500), "p": people})
        table["region"] = rng.choice(list("uvw"), len(people))
        rows = account(table, "a", "c", "p")
        assert not rows.decisions and len(rows.frame) == len(table), seed


@pytest.mark.parametrize(
    "name", ["diabetes_screening", "heart_disease_cohort", "nhanes_2009_weighted", "oesophageal_cancer"]
)
def test_a_table_of_people_has_no_keys_however_short(name):
    table = example(name)
    for rows in (30, 200, len(table)):
        assert lc.describe_table(table.sample(rows, random_state=1)).keys == ()


def test_a_population_repeated_by_cause_counts_once():
    rows = account(case("02"), "District", "Deaths", "Population")
    assert gini_by(rows, "District", "Deaths", "Population") == pytest.approx(0)
    assert '"Population" is counted once for each "District" and "Age group"' in rows.summary
    overruled = account(
        case("02"), "District", "Deaths", "Population", choices={"population:Population": "on every row"}
    )
    assert gini_by(overruled, "District", "Deaths", "Population") == pytest.approx(0.244, abs=5e-4)


def test_one_tier_of_areas_is_kept():
    columns = "Area Name", "Count", "Denominator"
    assert gini_by(account(case("03"), *columns), *columns) == pytest.approx(0.394, abs=5e-4)
    regions = account(case("03"), *columns, choices={"tier:Area Type": "only Region"})
    assert set(regions.frame["Area Name"]) == {"North region", "South region"}


def test_parents_are_found_by_their_place_or_by_a_column_that_names_them():
    names = ["North", "Ash", "Elm", "Oak", "South", "Bay", "Cove"]
    table = pd.DataFrame({"x": names, "c": [148, 31, 70, 47, 131, 52, 79]})
    table["p"] = [60_711, 20_417, 31_006, 9288, 45_530, 18_151, 27_379]
    assert lc.describe_table(table).parents["x"].levels == ("North", "South")
    means = pd.DataFrame({"x": names, "in": [None, *["North"] * 3, None, "South", "South"], "v": table.c / 7})
    assert lc.describe_table(means).parents["x"].levels == ("North", "South")


def test_the_world_and_its_income_groups_are_no_countries():
    rows = lc.account_for_keys(case("03b"), groups=["Country Name"], values=["Life expectancy"])
    assert gini(rows.frame["Life expectancy"], np.ones(5)) == pytest.approx(0.0808, abs=5e-5)


def test_a_total_level_stands_in_for_parts_that_do_not_add_up_to_it():
    columns = "Area Name", "Count", "Denominator"
    rows = account(pd.read_csv(ROOT / "tests/cases/11_all_ages_and_indicator.csv"), *columns)
    assert gini_by(rows, *columns) == pytest.approx(0.263, abs=5e-4) and '"Age" is All ages' in rows.summary


def test_limits_are_no_measures_and_constants_no_keys():
    structure = lc.describe_table(case("07").rename(columns={"upper": "a", "lower": "b"}))
    assert (structure.keys, structure.measures) == (("location", "age", "year"), ("val",))
    assert lc.describe_table(case("12b")).measures == ("Infections # Cases", "Teen births Rate")


def two_levels(levels, second):
    table = pd.DataFrame({"x": list("ABCD") * 2, "k": np.repeat(levels, 4), "c": [31, 52, 17, 44, *second]})
    return table.assign(p=[5003, 8011, 2999, 7020] * 2)


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (two_levels(["u", "v"], [6.2, 6.5, 5.7, 6.3]), "different measures"),
        (two_levels(["0-14", "0-64"], [90, 140, 61, 133]), "overlap"),
        (two_levels(["u", "v"], [40, 41, 33, 30]), "the same cases"),
    ],
)
def test_levels_that_cannot_be_summed_are_asked_about(table, reason):
    rows = account(table, "x", "c", "p")
    assert reason in rows.question.question
    with pytest.raises(lc.DataError, match="across:k"):
        _ = rows.frame
    answered = account(table, "x", "c", "p", choices={"across:k": rows.question.options[0]})
    assert answered.frame["c"].tolist() == [31, 52, 17, 44]


def test_overlapping_periods_and_means_are_held_at_the_latest_full_period():
    rolling = account(two_levels(["2015-17", "2016-18"], [33, 50, 21, 47]), "x", "c", "p")
    assert rolling.frame["c"].tolist() == [33, 50, 21, 47]
    means = pd.DataFrame({"x": list("ABC") * 3, "y": np.repeat([2013, 2014, 2015], 3)})
    means["v"] = [70.1, 60.2, 80.3, 70.4, 60.5, 80.6, None, None, 80.9]
    assert lc.account_for_keys(means, groups=["x"], values=["v"]).frame["v"].tolist() == [70.4, 60.5, 80.6]


def test_rates_of_causes_add_up_and_a_blank_cause_is_said():
    table = two_levels(["u", "v"], [9, None, 4, 12])
    rows = lc.account_for_keys(table, groups=["x"], rates=["c"], population="p")
    assert rows.frame["c"].tolist() == [40, 52, 21, 56] and "blank-in-sum" in codes(rows)
    assert "not be comparable" in lc.account_for_keys(table, groups=["x"], counts=["c"]).question.question


def test_a_countrys_population_is_not_an_age_bands():
    rows = account(example("tuberculosis"), "age_from", "cases", "country_population_all_ages")
    assert "shared-population" in codes(rows)


def test_what_a_sample_misses_is_found_in_the_whole():
    table = pd.DataFrame(itertools.product(range(15_000), "uvwx"), columns=["a", "k"]).astype(str)
    table["c"] = np.random.default_rng(0).poisson(30, len(table))
    table["p"] = np.repeat(np.arange(15_000) * 7 + 9000, 4)
    assert lc.describe_table(table).depends_on["p"] == ("a",)
    table.loc[41_234, "p"] += 1
    assert "p" not in lc.describe_table(table).depends_on
    assert "repeated-keys" in codes(lc.describe_table(pd.concat([table, table.iloc[[50_001]]])))


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(),
        pd.DataFrame({"a": [], "b": []}),
        pd.DataFrame({"a": ["x"], "b": [1]}),
        pd.DataFrame({0: [np.inf, -np.inf, 1e308, None], 1: pd.array([1, None, 3, 4]), 2: [True, False] * 2}),
        pd.DataFrame({"a": pd.Categorical([None] * 2), "b": pd.to_timedelta([1, 2]), "c": [1, "x"]}),
    ],
)
def test_an_odd_table_is_described(table):
    assert list(lc.describe_table(table).columns) == [str(name) for name in table]
