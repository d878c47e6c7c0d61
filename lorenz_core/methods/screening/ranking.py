"""From scores and a sample to the rule that ranks them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID, Ranking, rank
from lorenz_core.inference.resampling import Resampling
from lorenz_core.results import Estimate

from .rule import Screening
from .sampling import METHOD, Sample, Sampling
from .subgroups import Subgroups


def make_rule(
    scores: Floats, sample: Sample, absolute: bool, labels: pd.Series | None, plan: Resampling
) -> tuple[Screening, Ranking]:
    ranking = rank(scores, sample.mass, sample.mass * sample.outcome)
    subgroups = None if labels is None else Subgroups(labels, sample, ranking.group)
    rule = Screening(
        curve=ranking.curve,
        gini=Estimate(ranking.curve.index),
        prevalence=sample.prevalence,
        absolute=absolute,
        _thresholds=ranking.ranks,
        _sampling=Sampling(sample, ranking.group),
        _z=plan.z,
        _subgroups=subgroups,
    )
    if sample.kind != "exact":
        tops = [rule.at(share=1 - p).capture for p in GRID]
        high, low = 1 - np.array([(top.low, top.high) for top in tops], dtype=float).T
        rule = replace(rule, curve=rule.curve.with_band(low, high, METHOD))
    return rule, ranking
