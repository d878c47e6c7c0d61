"""Any table, written in any of the ways that people save one, reads back equal."""

import csv
import io

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from pandas.testing import assert_frame_equal

from lorenz_core.tables.read import read_table

LABELS = [
    "Zürich",
    "São Paulo",
    "a, b",
    "c; d",
    'the "old" town',
    "e|f",
    "none",
    "0-4",
    "85+",
    "<b>x</b>",
    "two\nlines",
]


def random_table(rng):
    rows = rng.integers(3, 25)
    frame = pd.DataFrame(
        {
            "place": rng.choice(LABELS, rows),
            "cases": rng.integers(0, 900, rows),
            "people": rng.integers(1, 10 ** rng.integers(2, 9), rows),
            "change": rng.normal(0, 10 ** rng.uniform(0, 4), rows).round(rng.integers(1, 5)),
            "code": [f"{code:04}" for code in rng.integers(0, 999, rows)],
            "onset": pd.Timestamp("2001-01-01") + pd.to_timedelta(rng.integers(0, 9000, rows), unit="D"),
        }
    )
    # One decimal and one date that can be read only one way; without them the reader rightly asks.
    frame.loc[0, ["change", "onset"]] = [0.25, pd.Timestamp("2020-03-31")]
    frame.loc[rng.integers(1, rows), "change"] = np.nan
    return frame[rng.permutation(frame.columns)].astype({"onset": "datetime64[us]"})


def as_text(frame, rng):
    def pick(*options):
        return options[rng.integers(len(options))]

    decimal, thousands = pick((".", ""), (".", ","), (",", "."), (",", " "), (",", "\xa0"), (".", "'"))
    dates = pick("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%Y", "%B %d, %Y")
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    minus, missing, pad = (
        pick("-", "–" if encoding == "cp1252" else "−"),
        pick("", "NA", ".", "-"),
        pick("", " "),
    )

    def spell(cell):
        if isinstance(cell, str | pd.Timestamp):
            return cell if isinstance(cell, str) else cell.strftime(dates)
        marks = str.maketrans({",": thousands, ".": decimal, "-": minus})
        return missing if np.isnan(cell) else pad + f"{cell:,}".translate(marks)

    rows = [list(frame.columns), *([spell(cell) for cell in row] for row in frame.itertuples(index=False))]
    total = {"place": "Total", "cases": spell(frame["cases"].sum())}
    rows += pick([], [[total.get(name, "") for name in frame.columns]])
    rows = [
        *pick([], [["Table 2. Cases, by place"], []]),
        *rows,
        *pick([], [[], ["Source: the registry, 2024"]]),
    ]
    if pick(False, True):
        rows = [["", *row, *[""] * (7 - len(row))] for row in rows]
    file = io.StringIO()
    delimiter, end = pick(",", ";", "\t", "|"), pick("\n", "\r\n", "\r")
    file.write(pick("", f"sep={delimiter}{end}"))
    for row in rows:
        line = io.StringIO()
        csv.writer(line, delimiter=delimiter, quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)).writerow(row)
        file.write(line.getvalue().removesuffix("\r\n") + end)
    return file.getvalue().encode(encoding)


@pytest.mark.parametrize("seed", range(120))
def test_text(seed):
    rng = np.random.default_rng(seed)
    frame = random_table(rng)
    table = read_table(as_text(frame, rng))
    assert_frame_equal(table.frame, frame, check_exact=True)
    assert not any(decision.question for decision in table.decisions)


WRITERS = {
    "xlsx": lambda frame, path: frame.to_excel(
        path, index=False, engine="xlsxwriter", startrow=2, startcol=1
    ),
    "ods": lambda frame, path: frame.to_excel(path, index=False, engine="odf"),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "dta": pyreadstat.write_dta,
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "xpt": pyreadstat.write_xport,
}


@pytest.mark.parametrize(("seed", "ending"), list(enumerate(WRITERS)))
def test_binary_formats(seed, ending, tmp_path):
    frame = random_table(np.random.default_rng(seed))
    path = tmp_path / f"table.{ending}"
    WRITERS[ending](frame, path)
    table = read_table(path.read_bytes())
    assert_frame_equal(table.frame, frame, check_exact=True)
    assert table.notes == ()
