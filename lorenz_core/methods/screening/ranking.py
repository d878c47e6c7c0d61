"""From scores and a sample to the rule that ranks them."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from lorenz_core.checks import Column, Floats, Rows
from lorenz_core.curve import Ranking, rank
from lorenz_core.inference.resampling import Resampling
from lorenz_core.results import Estimate

from .eligibility import Source
from .rule import Screening
from .sampling import Sample, Sampling
from .subgroups import Subgroups


def make_rule(
    scores: Floats,
    sample: Sample,
    subgroup_names: pd.Series | None,
    resampling: Resampling,
    *,
    absolute: bool,
) -> tuple[Screening, Ranking]:
    """The rule that invites high `scores` first, and its ranking. `absolute` scores are real risks."""
    ranking = rank(scores, sample.mass, sample.mass * sample.outcome)
    subgroups = None if subgroup_names is None else Subgroups(subgroup_names, sample, ranking.group)
    rule = Screening(
        curve=ranking.curve,
        gini=Estimate(ranking.curve.index),
        prevalence=sample.prevalence,
        absolute=absolute,
        _thresholds=ranking.ranks,
        _sampling=Sampling(sample, ranking.group),
        _z=resampling.z,
        _subgroups=subgroups,
    )
    return rule._with_band(), ranking


def alternative_roles(alternatives: pd.DataFrame | Mapping[str, Column] | None) -> dict[str, Column]:
    """The further scores, under roles that cannot clash with those of the other columns."""
    if alternatives is None:
        return {}
    return {f"score {name}": values for name, values in alternatives.items()}


def rule_of_rows(source: Source, sample: Sample, resampling: Resampling, *, absolute: bool) -> Screening:
    """The rule by the scores of `source`, which can say who is invited and be held to the eligible."""
    rule, _ = make_rule(source.scores, sample, source.subgroups, resampling, absolute=absolute)
    return replace(rule, _source=source)


def alternative_rules(
    roles: Mapping[str, Column], rows: Rows, source: Source, sample: Sample, resampling: Resampling
) -> dict[str, Screening]:
    """The rule for each of the `alternative_roles`, under the score's own name."""
    return {
        role.removeprefix("score "): rule_of_rows(
            replace(source, scores=rows[role]), sample, resampling, absolute=False
        )
        for role in roles
    }
