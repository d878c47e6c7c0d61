"""The core's speed beside its peers, and how its time and memory grow."""

import shutil
import subprocess
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

import lorenz_core as lc

from .timing import Row, best_seconds, reported


def _in_r(package: str, table: pd.DataFrame, timed: str) -> float | None:
    """Seconds for one R expression on the table `d`, or None without R or the package."""
    if not shutil.which("Rscript"):
        return None
    code = f"""if (!suppressMessages(require({package}))) quit(status = 3)
    d <- read.csv(file("stdin")); cat(system.time({{{timed}}})[["elapsed"]])"""
    done = subprocess.run(
        ["Rscript", "-e", code], input=table.to_csv(index=False), capture_output=True, text=True
    )
    if done.returncode == 3:
        return None
    done.check_returncode()
    return float(done.stdout.split()[-1])


def _against(work: str, times: int, peer: str, ours: float, theirs: float | None) -> Row:
    target = f"{times} times faster than {peer}"
    if theirs is None:
        return Row(work, target, f"{ours:.2f} s; skipped, as {peer} is not installed", None)
    return Row(
        work,
        target,
        f"{ours:.2f} s against {theirs:.2f} s: {theirs / ours:.1f} times",
        theirs >= times * ours,
    )


def _values(size: int) -> Callable[..., object]:
    return partial(lc.lorenz, np.random.default_rng(0).lognormal(size=size), resamples=0)


def _study(size: int) -> pd.DataFrame:
    case = (np.arange(size) < size * 551 // 3541) * 1
    return (
        pd.DataFrame(np.random.default_rng(0).normal(size=(size, 13)) + 0.13 * case[:, None])
        .add_prefix("x")
        .assign(y=case)
    )


def _case_control(size: int) -> Callable[..., object]:
    table = _study(size)
    return partial(lc.case_control, table, outcome="y", predictors=list(table)[:-1], resamples=1000)


def cohort(size: int) -> pd.DataFrame:
    """Ten years of follow-up on the age scale, in days, with about 9% dying."""
    rng = np.random.default_rng(0)
    x, entry = rng.gamma(4, size=size).round(4), rng.integers(18_000, 26_000, size)
    days = np.ceil(365 * rng.exponential(1 / (0.004 * np.exp(0.2 * x))))
    return pd.DataFrame(
        {"exposure": x, "entry": entry, "exit": entry + np.minimum(days, 3650), "died": (days <= 3650) * 1}
    )


def _cox(size: int) -> Callable[..., object]:
    return partial(
        lc.risk_percentile,
        cohort(size),
        exposure="exposure",
        outcome="died",
        design="cohort",
        time="exit",
        entry="entry",
    )


def _areas(size: int) -> Callable[..., object]:
    rng = np.random.default_rng(0)
    people = 10_000 * rng.lognormal(0, 0.8, size)
    return partial(lc.grouped_lorenz, rng.poisson(people * rng.lognormal(-7, 0.3, size)), people)


def _gini() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    values, weights = rng.lognormal(size=10_000_000), rng.uniform(1, 2, 10_000_000)
    for name, peer, given in (
        ("Curve and Gini of 10 million values", np.sort, None),
        ("The same, weighted", np.argsort, weights),
    ):
        ours, theirs = best_seconds(
            partial(lc.lorenz, values, weights=given, resamples=0), partial(peer, values)
        )
        measured = f"{ours:.2f} s against {theirs:.2f} s for `np.{peer.__name__}`: {ours / theirs:.2f} times"
        yield reported(name, measured)
    try:
        from inequality.gini import Gini
    except ImportError:
        yield reported("The same, unweighted", "skipped, as PySAL inequality is not installed")
    else:
        ours, theirs = best_seconds(partial(lc.lorenz, values, resamples=0), partial(Gini, values))
        measured = f"{ours:.2f} s against {theirs:.2f} s for PySAL inequality's Gini alone"
        yield reported("The same, unweighted", measured)


def _refits() -> Iterator[Row]:
    from statsmodels.discrete.discrete_model import Logit

    table, rng = _study(3541), np.random.default_rng(0)
    matrix, case = np.column_stack([np.ones(len(table)), table.drop(columns="y")]), table["y"].to_numpy()

    def loop() -> None:
        for rows in rng.integers(len(case), size=(1000, len(case))):
            Logit(case[rows], matrix[rows]).fit(disp=0)

    ours, theirs = best_seconds(_case_control(3541), loop)
    work = "Case-control: 3,541 rows, 13 predictors, 1,000 refits with validation"
    yield _against(
        work,
        15,
        "R `rms::validate`",
        ours,
        _in_r("rms", table, "validate(lrm(y ~ ., d, x = TRUE, y = TRUE), B = 1000)"),
    )
    yield _against("The same", 3, "a statsmodels refit loop", ours, theirs)


def _survival() -> Iterator[Row]:
    fit = _cox(85_781)
    (ours,), (bands,) = best_seconds(partial(fit, resamples=0)), best_seconds(fit, runs=1)
    spline = (
        "splines::ns(exposure, knots = quantile(exposure, c(.25, .5, .75)), Boundary.knots ="
        " quantile(exposure, c(.05, .95)))"
    )
    theirs = _in_r("survival", cohort(85_781), f"coxph(Surv(entry, exit, died) ~ {spline}, d)")
    yield _against("Cox spline fit and its curves: 85,781 rows, delayed entry", 5, "R `coxph`", ours, theirs)
    yield Row("Its bands, from 500 resamples", "15 s", f"{bands:.1f} s", bands <= 15)


def _follow_up() -> Iterator[Row]:
    rng, size = np.random.default_rng(0), 1_000_000
    risk = rng.beta(2, 10, size)
    times = rng.exponential([np.full(size, 8), -5 / np.log1p(-risk), np.full(size, 30)])
    rank = partial(
        lc.screening, risk, times.argmin(axis=0), time=times.min(axis=0), horizon=5, case=1, censored=0
    )
    (seconds,) = best_seconds(lambda: lc.Programme().yields(rank().at(threshold=0.2)), runs=2)
    yield Row(
        "Screening: a million rows with follow-up, no two times alike",
        "3 s",
        f"{seconds:.1f} s",
        seconds <= 3,
    )


def _peak(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _time_growth(small: Callable[[], object], large: Callable[[], object], runs: int) -> float:
    before, after = best_seconds(small, large, runs=runs)
    return after / before


def _sort_growth(size: int) -> float:
    """How many times longer `np.sort` takes over ten times this many values."""
    rng = np.random.default_rng(0)
    small, large = (partial(np.sort, rng.lognormal(size=n)) for n in (size, 10 * size))
    return _time_growth(small, large, runs=2 if size > 1_000_000 else 50)


def _growth() -> Iterator[Row]:
    for name, make, size in (
        ("values", _values, 10_000_000),
        ("case-control refits", _case_control, 3541),
        ("Cox with bands", _cox, 85_781),
        ("areas", _areas, 3000),
    ):
        sort = _sort_growth(size)
        small, large = make(size), make(10 * size)
        seconds = _time_growth(small, large, runs=1 if make is _cox else 2)
        # Tracing is slow, and the peak comes early.
        fewer = {"resamples": 100} if make in (_case_control, _cox) else {}
        memory = _peak(partial(large, **fewer)) / _peak(partial(small, **fewer))
        yield reported(
            f"Ten times the size: {name}",
            f"{seconds:.1f} times the time and {memory:.1f} times the memory; `np.sort` {sort:.1f} times",
        )


def measure() -> Iterator[Row]:
    yield from _gini()
    yield from _refits()
    yield from _survival()
    yield from _follow_up()
    (seconds,) = best_seconds(_areas(3000))
    yield Row("Adjusted Gini with its interval, 3,000 areas", "3 s", f"{seconds:.1f} s", seconds <= 3)
    yield from _growth()
