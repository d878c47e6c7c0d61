"""Screening whole groups, such as districts or age bands."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from lorenz_core.checks import FRACTIONAL, Column, check_share, whole
from lorenz_core.curve import rank
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.counts import count_rows, group_names
from lorenz_core.inputs.ranks import exposure_ranks
from lorenz_core.models.shrinkage import shrink_rates
from lorenz_core.results import Note

from .ranking import make_rule
from .rule import Screening
from .sampling import Sample


def screening_groups(
    cases: Column,
    population: Column,
    *,
    labels: Column = None,
    alternatives: pd.DataFrame | Mapping[str, Column] | None = None,
    groups: Column = None,
    prevalence: float | None = None,
    shrink: bool = True,
    level: float = 0.95,
    resamples: int = 0,
    rng: Seed = 0,
    progress: Progress = None,
) -> Screening:
    """Rank whole groups, such as districts or age bands, by their rate, which is taken as each member's risk.

    Groups picked for their high counts are partly unlucky, and will yield less next time. `shrink` corrects
    for that by pulling each rate towards the mean (empirical Bayes). `table` lists the groups, highest first.
    """
    plan = Resampling.checked(level, resamples, rng, progress)
    others = {
        f"score {name}": values for name, values in ({} if alternatives is None else alternatives).items()
    }
    rows = count_rows(cases, population, "people", {"labels": labels, "groups": groups, **others})
    for role in others:
        exposure_ranks(rows, role, None)
    rows.require_some("cases", "there are no cases at all")
    counts, size, notes = rows["cases"], rows["population"], rows.notes
    mass, observed = size / size.sum(), counts / size
    flattery = "Groups chosen by the same counts that judge them look better than they will prove"
    sample = Sample("counts", mass, observed, observed / size)
    if not whole(counts):
        sample = Sample("exact", mass, observed)
        notes.append(FRACTIONAL)
    elif shrink and len(rows) > 2:
        sample = Sample("counts", mass, *shrink_rates(counts, size))
        gini = [rank(rates, mass, mass * rates).curve.index for rates in (observed, sample.outcome)]
        notes.append(
            Note(
                "shrunk",
                f"{flattery}, so each rate is pulled towards the mean. That takes the Gini from {gini[0]:.3f}"
                f" to {gini[1]:.3f}.",
            )
        )
    if sample.outcome is observed:
        notes.append(Note("flattered", f"{flattery}, and these rates are not corrected for that.", "warning"))
    if prevalence is not None:
        factor = check_share(prevalence, "the prevalence") / sample.prevalence
        rows.require(
            "cases",
            sample.outcome * factor <= 1,
            "rescaled to this prevalence, a risk is above 100%",
            "Lower the prevalence.",
        )
        scaled: dict[str, Any] = {
            name: part * factor**power
            for name, power in (("outcome", 1), ("noise", 2), ("doubts", 1))
            if (part := getattr(sample, name)) is not None
        }
        sample = replace(sample, **scaled)
        notes.append(Note("rescaled", f"To match the prevalence, every rate is multiplied by {factor:.4g}."))
    subgroups = rows.series("groups") if "groups" in rows else None
    main, _ = make_rule(sample.outcome, sample, True, subgroups, plan)
    rules = {
        role.removeprefix("score "): make_rule(rows[role], sample, False, subgroups, plan)[0]
        for role in others
    }
    table = pd.DataFrame(
        {
            "group": group_names(rows),
            "cases": counts,
            "population": size,
            "rate": observed,
            "risk": sample.outcome,
        }
    )
    plan.report(1)
    return replace(
        main,
        alternatives=rules,
        table=table.sort_values("risk", ascending=False, ignore_index=True),
        notes=tuple(notes),
    )
