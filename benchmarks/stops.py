"""What a drag costs the server: working out the report at every stop, once for each result."""

import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from unittest.mock import patch

from streamlit.testing.v1 import AppTest

from lorenz_dashboard.paths import PAGES as PAGE_SCRIPTS
from lorenz_dashboard.paths import SHELL
from lorenz_dashboard.run import exploring

from .large_tables import PAGES, large_table
from .timing import Row

_MOST_SECONDS = 0.15


def _seconds(app: AppTest) -> float | None:
    """The processor's time for the stops of the page, once its intervals are in; None if it has no curve."""
    times = []

    def timed(*arguments: Any) -> exploring.Explored:
        with patch.object(exploring._STOPS, "get", lambda key, make, shared: make()):
            start = time.thread_time()
            explored = exploring.explore(*arguments)
            times.append(time.thread_time() - start)
        return explored

    while app.run().get("progress"):
        time.sleep(0.5)
    with patch("lorenz_dashboard.run.page.explore", timed):
        app.run().run()
    return min(times, default=None)


def _split_seconds(app: AppTest) -> float | None:
    with suppress(StopIteration):
        box = next(box for box in app.selectbox if (box.key or "").endswith("/split") and box.options)
        box.set_value("sex" if "sex" in box.options else box.options[0])
        return _seconds(app)
    return None


def _written(seconds: float | None) -> str:
    return "none" if seconds is None else f"{1000 * seconds:.0f} ms"


def measure() -> Iterator[Row]:
    for page in PAGES:
        app = AppTest.from_file(str(SHELL), default_timeout=300).run()
        app.switch_page(str(PAGE_SCRIPTS / f"{page}.py"))
        small = _seconds(app), _split_seconds(app)
        next(buttons for buttons in app.segmented_control if "Upload" in buttons.options).set_value("upload")
        app.run().sidebar.file_uploader[0].set_value(("million.csv", large_table(page), "text/csv"))
        large = _seconds(app), _split_seconds(app)
        if small[0] is None or large[0] is None:
            raise RuntimeError(f"{page} drew no curve")
        yield Row(
            f"All the stops: {page}",
            f"{_written(_MOST_SECONDS)}",
            "example {}, split {}; a million rows {}, split {}".format(*map(_written, (*small, *large))),
            all(seconds <= _MOST_SECONDS for seconds in (*small, *large) if seconds),
        )
