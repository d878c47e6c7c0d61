"""What the readers share for files that store each column's type."""

import re
import zoneinfo

import numpy as np
import pandas as pd
import pyarrow as pa

from lorenz_core.results import DataError, first_few

from .table import ReadingLog


def tell_of_left_out(names: list[str], others_remain: bool, log: ReadingLog) -> None:
    if names and not others_remain:
        raise DataError(
            "every column holds binary data, lists or records", "Save a table with one value in each cell."
        )
    if names:
        message = (
            "Left out, since the cells hold binary data, lists or records and not single values: "
            f"{first_few(names, quote=True)}."
        )
        log.note("left_out_columns", message)


def number_rows(height: int, width: int) -> np.ndarray:
    if not height or not width:
        raise DataError("the table has no rows of data", "Choose a file that holds data.")
    return np.arange(1, height + 1)


def widened(singles: pa.Array) -> pa.Array:
    """Single precision as the decimals that its owner sees: 0.3, not 0.30000001."""
    return singles.cast(pa.float32()).cast(pa.string()).cast(pa.float64())


def on_local_clock(name: str, moments: pa.Array, zone: str, log: ReadingLog) -> pa.Array:
    """Times in UTC as a clock in their zone showed them. Arrow's own way needs files that Windows lacks."""
    utc = pd.DatetimeIndex(moments.to_numpy(zero_copy_only=False), tz="UTC")
    try:
        local = utc.tz_convert(zone if re.fullmatch(r"UTC|[-+]\d\d:\d\d", zone) else zoneinfo.ZoneInfo(zone))
    except (KeyError, ValueError, OSError):
        message = f'In column "{name}", the time zone "{zone}" is not known, so the times are in UTC.'
        log.note("time_zones", message, "warning", name)
        return moments
    return pa.array(local.tz_localize(None).to_numpy())
