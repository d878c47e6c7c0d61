"""What a drag costs the server: working out the report at every stop, once for each result."""

import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any
from unittest.mock import patch

from streamlit.testing.v1 import AppTest

from lorenz_dashboard.paths import PAGES as PAGE_SCRIPTS
from lorenz_dashboard.paths import SHELL
from lorenz_dashboard.pipeline import exploring

from .large_tables import PAGES, large_table
from .timing import Row, slowest

_MOST_MILLISECONDS = 150
_TABLES = ("its example", "its example split", "a million rows", "a million rows split")


def _seconds(app: AppTest) -> float | None:
    """The processor's time for the page's notches and stops, the last time that its stops were new.

    It is never a second try, since a result remembers part of the work. None if there is no curve.
    The target is for at most two groups, so a split into more is scaled down to two.
    """
    notches: list[tuple[float, int]] = []  # the seconds, and the number of groups
    totals: list[float] = []
    remembered = exploring._STOPS.get

    def scale_of(choices: Any, outcome: Any) -> Any:
        start = time.thread_time()
        scale = exploring.scale_of(choices, outcome)
        notches.append((time.thread_time() - start, len(outcome.results)))
        return scale

    def get(key: object, make: Callable[[], Any], owner: Any) -> Any:
        def timed() -> Any:
            start = time.thread_time()
            stops = make()
            seconds, groups = notches[-1]
            totals.append((seconds + time.thread_time() - start) * min(2 / groups, 1))
            return stops

        return remembered(key, timed, owner=owner)

    with patch("lorenz_dashboard.run.page.scale_of", scale_of), patch.object(exploring._STOPS, "get", get):
        while app.run().get("progress"):
            time.sleep(0.5)
    return totals[-1] if totals else None


def _confirmed_seconds(app: AppTest) -> float | None:
    """For a table whose reading is not settled, and so has drawn nothing yet."""
    next(button for button in app.button if button.label == "Show the curve").click()
    return _seconds(app)


def _split_seconds(app: AppTest) -> float | None:
    with suppress(StopIteration):
        box = next(box for box in app.selectbox if (box.key or "").endswith("/split") and box.options)
        box.set_value("sex" if "sex" in box.options else box.options[0])
        return _seconds(app)
    return None


def measure() -> Iterator[Row]:
    times = {}
    for page in PAGES:
        app = AppTest.from_file(str(SHELL), default_timeout=300).run()
        app.switch_page(str(PAGE_SCRIPTS / f"{page}.py"))
        small = _seconds(app), _split_seconds(app)
        next(buttons for buttons in app.segmented_control if "Upload" in buttons.options).set_value("upload")
        app.run().sidebar.file_uploader[0].set_value(("million.csv", large_table(page), "text/csv"))
        large = _seconds(app) or _confirmed_seconds(app), _split_seconds(app)
        if small[0] is None or large[0] is None:
            raise RuntimeError(f"{page} drew no curve")
        for table, seconds in zip(_TABLES, (*small, *large), strict=True):
            if seconds is not None:
                times[f"{page}, {table}"] = 1000 * seconds
    name, longest = slowest(times)
    measured = f"slowest {longest:.0f} ms ({name}); median {statistics.median(times.values()):.0f} ms"
    yield Row("All the stops of a page", f"{_MOST_MILLISECONDS} ms", measured, longest <= _MOST_MILLISECONDS)
