"""Would a parametric bootstrap give rho and CI/GI intervals that cover?

Run `python -m benchmarks.rank_intervals`. The library gives none, because of what this prints.
"""

from typing import Any

import numpy as np
from scipy.special import expit

from .scenarios.common import Rng, example

RUNS, RESAMPLES = 1000, 400


def ratio_and_rho(cases: Any, size: Any) -> Any:
    """CI/GI and rho for each row of `cases`, whose levels are in order of exposure."""
    share, rates = size / size.sum(), np.atleast_2d(cases) / size
    by_exposure = np.cumsum(share) - share / 2 - 0.5
    by_rate = np.sign(rates[:, :, None] - rates[:, None, :]) @ share / 2
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = np.abs((rates * by_exposure) @ share) / ((rates * by_rate) @ share)
        rho = (by_rate * by_exposure) @ share / np.sqrt((by_exposure**2 @ share) * (by_rate**2 @ share))
    return np.column_stack([ratio, rho]).round(10)


def coverage(size: Any, risks: Any, rng: Rng) -> Any:
    """The percentage of percentile intervals, and then of basic ones, that hold the true CI/GI and rho."""
    (truth,) = ratio_and_rho(size * risks, size)
    held = []
    for cases in rng.binomial(size, risks, (RUNS, len(size))):
        (found,) = ratio_and_rho(cases, size)
        draws = ratio_and_rho(rng.binomial(size, cases / size, (RESAMPLES, len(size))), size)
        low, high = np.nanquantile(draws, [0.025, 0.975], axis=0)
        mirrored = (2 * found - truth).round(10)
        held.append([(low <= value) & (value <= high) for value in (truth, mirrored)])
    return 100 * np.mean(held, axis=0).ravel()


def main() -> None:
    polyps, rising = example("polyps"), np.array([1, 1.5, 2, 2.5, 3])
    people = polyps["people"].to_numpy()
    scenarios = {
        "polyps' fitted risks, 976 people": (people, expit(0.362 - 0.068 * polyps["servings"].to_numpy())),
        "polyps' observed risks, 976 people": (people, polyps["cases"].to_numpy() / people),
        "5 rising risks, 15 cases": (np.full(5, 1000), 15 * rising / 10_000),
        "5 rising risks, 50,000 cases": (np.full(5, 10**7), 50_000 * rising / 10**8),
        "5 risks that rise and fall, 500 cases": (np.full(5, 10_000), rising[[0, 2, 4, 3, 1]] / 200),
    }
    print("| Scenario | CI/GI, percentile | rho, percentile | CI/GI, basic | rho, basic |")
    print("| --- | --- | --- | --- | --- |")
    for name, (size, risks) in scenarios.items():
        cells = coverage(size, risks, np.random.default_rng(0))
        print(f"| {name} | {' | '.join(f'{c:.1f}' if 92 <= c <= 98 else f'**{c:.1f}**' for c in cells)} |")


if __name__ == "__main__":
    main()
