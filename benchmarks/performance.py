"""Is it quick enough? Measures each target beside its peer, and fills docs/performance.md.

python -m benchmarks.performance [part ...] [--write]
"""

import argparse
import os
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from . import browsing, classroom, computing, describing, maps, periods, proposing, reading, stops
from .pages import markdown, publish

PARTS = {
    "computing": computing.measure,
    "reading": reading.measure,
    "describing": describing.measure,
    "proposing": proposing.measure,
    "browsing": browsing.measure,
    "dragging": browsing.measure_drags,
    "stops": stops.measure,
    "maps": maps.measure,
    "periods": periods.measure,
    "classroom": classroom.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(PARTS)}")
    parser.add_argument("--write", action="store_true", help="put the tables in docs/performance.md")
    arguments = parser.parse_args()
    for part in arguments.parts or PARTS:
        start = time.monotonic()
        rows = [
            (*row[:3], "" if row.met is None else "met" if row.met else "**missed**") for row in PARTS[part]()
        ]
        publish(
            "performance.md",
            part,
            markdown(["Work", "Target", "Measured", "Result"], rows),
            write=arguments.write,
        )
        print(f"\nThat took {time.monotonic() - start:.0f} s.", flush=True)


if __name__ == "__main__":
    main()
