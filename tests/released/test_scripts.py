"""The scripts that each locked release exported print the same numbers with today's library."""

import re
import runpy
import sys

import numpy as np
import pandas as pd
import pytest

from tests.released.releases import FOLDERS

SCRIPTS = [
    (release, path.name.removesuffix(".py.txt"))
    for release, folder in FOLDERS.items()
    for path in sorted((folder / "scripts").glob("*.py.txt"))
]
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d*)?(?:e[-+]?\d+)?")
SIZE = re.compile(r"[\d,]+ (points|rows)")  # how finely a curve or a table is laid out is no result
# efd086e's limits of the cases missed were corrected, since they gave all the cases a second interval.
CORRECTED = re.compile(r"^missed_(?:low|high) .*|(missed=Estimate\([^,)]+), [^,]+ to [^,]+", re.MULTILINE)


def lost_numbers(released, today):
    """Each released number uses up one of today's. Today's text may have more, and in any order."""
    unused = np.array(NUMBER.findall(today), dtype=float)
    lost = []
    for line in SIZE.sub("", released).splitlines():
        for number in NUMBER.findall(line):
            matches = np.flatnonzero(np.isclose(unused, float(number), rtol=1e-5, atol=1e-12))
            if len(matches):
                unused[matches[0]] = np.nan
            else:
                lost.append(f"{number} in {line.strip()!r}")
    return lost


@pytest.mark.parametrize(("release", "name"), SCRIPTS)
def test_an_exported_script_prints_the_same_numbers(release, name, monkeypatch, capsys):
    folder = FOLDERS[release]
    monkeypatch.chdir(folder / "tables")
    monkeypatch.setattr(sys, "argv", ["analysis.py"])
    with pd.option_context("display.max_columns", None, "display.width", 10_000):
        runpy.run_path(str(folder / "scripts" / f"{name}.py.txt"), run_name="__main__")
    released = (folder / "scripts" / f"{name}.printed.txt").read_text("utf-8")
    if release == "efd086e":
        released = CORRECTED.sub(r"\1", released)
    assert lost_numbers(released, capsys.readouterr().out) == []
