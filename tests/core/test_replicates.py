"""Replicate weights against R's survey package: tests/reference/replicates.R."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import hadamard
from scipy.stats import t

import lorenz_core as lc

ROW = np.arange(600)
UNIT = ROW // 30
INCOME, WEIGHT = UNIT * 7 % 20 + ROW % 11, 1 + ROW % 7 / 2
ILL = (ROW * 113 % 600 + 0.5) / 600 < 0.6 - 0.012 * INCOME - 0.03 * (UNIT % 5)
JACKKNIFE = pd.DataFrame(WEIGHT[:, None] * (UNIT[:, None] != np.arange(20)) * 20 / 19).add_prefix("w")
FAY = WEIGHT[:, None] * (1 + 0.7 * hadamard(16)[UNIT // 2 + 1] * (1 - 2 * (UNIT % 2))[:, None])
FIGURES = ("index", "absolute_index", "wagstaff", "erreygers", "slope_index", "relative_index")
WHOLE = [-0.1690652374, -0.05848133088, -0.2584739082, -0.2339253235, -0.3515227227, -1.016226404]


def replicated(ill=ILL, **more):
    design = {"weights": WEIGHT, "replicate_weights": JACKKNIFE, "replicate_scale": 19 / 20}
    return lc.concentration(ill, INCOME, **design | more)


@pytest.mark.parametrize(
    ("design", "values", "errors", "freedom"),
    [
        (
            {},
            WHOLE,
            [0.03174806593, 0.01233426494, 0.0507318754, 0.04933705976, 0.07410164858, 0.1907397597],
            19,
        ),
        (
            {"subset": (UNIT < 15) & (ROW % 2 == 0)},
            [-0.124294694, -0.04420105427, -0.1928888612, -0.1768042171, -0.2657850577, -0.7473955759],
            [0.05104648882, 0.0185072131, 0.07943332358, 0.07402885242, 0.1112409614, 0.3068479484],
            14,
        ),
        (
            {"replicate_weights": FAY, "replicate_scale": 1 / (16 * 0.7**2)},
            WHOLE,
            [0.03486937521, 0.01262484489, 0.05334905504, 0.05049937957, 0.07581623291, 0.2093986936],
            10,
        ),
    ],
)
def test_every_index_has_the_interval_of_r(design, values, errors, freedom):
    result = replicated(**design)
    for name, value, error in zip(FIGURES, values, errors, strict=True):
        found, margin = getattr(result, name), t.ppf(0.975, freedom) * error
        assert (found.low, found.value, found.high) == pytest.approx((value - margin, value, value + margin))


def test_the_band_is_close_to_that_of_the_clusters_behind_a_jackknife():
    clustered = lc.concentration(ILL, INCOME, weights=WEIGHT, clusters=UNIT).curve.top_share_estimate(0.5)
    found = replicated().curve.top_share_estimate(0.5)
    assert found.high - found.low == pytest.approx(clustered.high - clustered.low, rel=0.25)


def test_counts_and_blanks_act_as_the_rows_written_out():
    counts, blank = ROW % 3, ROW % 50 == 1
    rows = np.repeat(ROW[~blank], counts[~blank])
    design = {"weights": WEIGHT[rows], "replicate_weights": JACKKNIFE.iloc[rows], "replicate_scale": 19 / 20}
    written_out = lc.concentration(ILL[rows], INCOME[rows], **design).index
    found = replicated(np.where(blank, np.nan, ILL), counts=counts).index
    assert (found.low, found.high) == pytest.approx((written_out.low, written_out.high))


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ({"replicate_scale": None}, "need a scale"),
        ({"replicate_scale": -1}, "need a scale"),
        ({"replicate_weights": None}, "needs replicate weights"),
        ({"weights": None}, "sampling weights too"),
        ({"clusters": UNIT}, "together with strata"),
        ({"replicate_weights": JACKKNIFE[["w0"]]}, "not enough"),
        ({"replicate_weights": JACKKNIFE[:50]}, "have 50 rows"),
        ({"replicate_weights": JACKKNIFE.assign(w3=np.where(ROW == 4, np.nan, 1))}, "w3.*row 5"),
        ({"replicate_weights": JACKKNIFE.assign(w3=1 - ILL)}, "w3.*no cases"),
        ({"replicate_weights": np.column_stack([WEIGHT, WEIGHT])}, "all alike"),
    ],
)
def test_a_faulty_design_is_refused(fault, said):
    with pytest.raises(lc.DataError, match=said):
        replicated(**fault)
