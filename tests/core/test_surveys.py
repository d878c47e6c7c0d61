"""Strata, clusters, subgroups and counts. R's values come from tests/reference/surveys.R."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc
from lorenz_core.methods.screening.sampling import Spread

R_ERRORS = {
    "psu": [0.1103343373, 0.1102667614, 0.01817137536, 0.01514515828, 0.08395821833, 0.1198930038],
    None: [0.02596029283, 0.05552585808, 0.03972161864, 0.02219269089, 0.04819753296, 0.07717931428],
}


@pytest.fixture
def survey():
    i = np.arange(600)
    d = pd.DataFrame({"stratum": i // 120, "psu": i // 20 % 6, "weight": 1 + i % 7 / 2, "half": i % 2})
    d["risk"] = 0.02 + 0.012 * (i // 20 * 7 % 30) + 0.004 * (i % 20)
    d["ill"] = ((i * 113 % 600 + 0.5) / 600 < d.risk) * 1
    return d.assign(inside=(d.psu != d.stratum) & (d.psu < 5), n=i * 5 % 4)


def codes(result):
    return {note.code for note in result.notes}


def wilson_error(value, low):
    """The standard error behind Wilson's lower limit, at a critical value of 1."""
    return (value - low) * np.sqrt(value * (1 - value) / (low * (1 - low)))


@pytest.mark.parametrize("clusters", R_ERRORS)
def test_the_planners_errors_in_a_subgroup_are_those_of_r(survey, clusters, monkeypatch):
    monkeypatch.setattr(Spread, "critical", lambda self, z: 1.0)
    d = survey
    design = {"weights": d.weight, "strata": d.stratum, "clusters": d.get(clusters), "subset": d.inside}
    rule = lc.screening(d.risk, d.ill, groups=d.half, alternatives={"same": d.risk}, **design)
    point = rule.at(threshold=0.251)
    gain, half = rule.at(threshold=0.151).gain_over(point), point.subgroups().iloc[0]
    errors = [wilson_error(e.value, e.low) for e in (point.share, point.capture, point.yield_rate)]
    net_benefit = point.per_person(invited=-0.251 / 0.749, reached=1 / 0.749)
    assert point.net_benefit.value == approx(net_benefit.value)
    errors += [e.high - e.value for e in (net_benefit, gain)]
    assert [*errors, wilson_error(half.capture, half.low)] == approx(R_ERRORS[clusters], rel=1e-6)
    assert rule.alternatives["same"].at(threshold=0.151).gain_over(point).high == approx(gain.high)


def test_every_way_to_give_a_subgroup_keeps_the_whole_design():
    i = np.arange(360)
    d = pd.DataFrame({"s": i // 36, "p": i // 12 % 3, "r": i * 37 % 101})
    d["y"] = 30 + (d.s - 4.5) * (d.r - 50) / 15 + i * 17 % 7
    inside, design = d.p < 2, {"strata": d.s, "clusters": d.p}
    part = d[inside]
    for result in (
        lc.concentration(d.y.where(inside | (d.p < 0), -1), d.r, subset=inside, **design),
        lc.concentration(d.y.where(inside), d.r, **design),
        lc.concentration(d.y, d.r, weights=inside * 1.0, **design),
        lc.concentration(part.y, part.r, strata=part.s, clusters=part.p, sampled_from=d),
    ):
        # R: a standard error of 0.01577 on 20 degrees of freedom.
        assert (result.index.low, result.index.high) == approx((-0.0327, 0.0331), abs=1e-4)


def figures(d, design, counts=None):
    options = {role: d[name] for role, name in design.items()} | {"counts": counts}
    rule = lc.screening(d.risk, d.ill, groups=d.half, alternatives={"psu": d.psu}, **options)
    point, spread = rule.at(share=0.3), lc.concentration(d.ill, d.risk, predictors=d[["half"]], **options)
    estimates = [point.capture, point.yield_rate, point.net_benefit, rule.at(capture=0.5).share]
    estimates += [point.gain_over(rule.alternatives["psu"].at(share=0.3)), spread.index, spread.slope_index]
    estimates += [result.curve.top_share_estimate(0.2) for result in (rule, spread)]
    tables = [point.subgroups().low, rule.calibration.high, spread.decomposition.contribution]
    return np.concatenate([*([e.value, e.low, e.high] for e in estimates), *tables, [spread.rows]])


@pytest.mark.parametrize(
    "design",
    [
        {},
        {"subset": "inside", "weights": "weight"},
        {"strata": "stratum", "subset": "inside"},
        {"strata": "stratum", "clusters": "psu", "weights": "weight", "subset": "inside"},
    ],
)
def test_counts_equal_the_rows_written_out(survey, design):
    written_out = survey.loc[survey.index.repeat(survey.n)]
    assert figures(survey, design, survey.n) == approx(figures(written_out, design))


def test_counts_give_wilsons_interval_and_are_noticed_among_weights():
    risk, case, count = [0.02, 0.02, 0.1, 0.1, 0.3, 0.3], [1, 0] * 3, [40, 1960, 70, 630, 90, 210]
    capture = lc.screening(risk, case, counts=count).at(threshold=0.1).capture
    assert (capture.low, capture.high) == approx((0.7391, 0.8495), abs=1e-4)  # R's prop.test(160, 200)
    assert "weights-like-counts" in codes(lc.screening(risk, case, weights=count))
    assert "weights-like-counts" in codes(lc.concentration(case, risk, weights=count))


def test_weights_without_clusters_get_a_note(survey):
    d = survey
    assert "no-clusters" in codes(lc.screening(d.risk, d.ill, weights=d.weight))
    assert "no-clusters" not in codes(lc.screening(d.risk, d.ill, weights=d.weight, clusters=d.psu))


@pytest.mark.parametrize("method", [lc.screening, lambda x, y, **more: lc.concentration(y, x, **more)])
@pytest.mark.parametrize(
    "options",
    [
        {"subset": ["a", "b", "a", "b"]},
        {"subset": [False] * 4},
        {"subset": [True] * 3},
        {"counts": [1, 2.5, 1, 1]},
        {"counts": [1, -2, 1, 1]},
        {"counts": [0] * 4},
        {"clusters": [1, 2, 3, 4], "sampled_from": pd.DataFrame({"clusters": [1, 2]})},
    ],
)
def test_a_bad_design_is_refused(method, options):
    with pytest.raises(lc.DataError):
        method([0.1, 0.2, 0.3, 0.4], [0, 1, 0, 1], **options)
