"""How large a table may be."""

from lorenz_core.results import DataError

MEGABYTE = 2**20
MAX_BYTES = 200 * MEGABYTE
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_UNPACKED_BYTES = 1024 * MEGABYTE
# For the process that unpacks any file that is not plain text.
MAX_UNPACKING_MEMORY = 3072 * MEGABYTE
MAX_UNPACKING_SECONDS = 120
# Titles and footnotes are looked for this far from either end, and do not count towards MAX_ROWS.
MARGIN_ROWS = 200

SMALLER = "Keep only the rows and columns that you need, and save the file again."


def check_shape(rows: int, columns: int, *, spare_rows: int = 0) -> None:
    """Refuse a table past the limits."""
    if rows > MAX_ROWS + spare_rows:
        raise DataError(f"the table has {rows:,} rows, and the limit is {MAX_ROWS:,}", SMALLER)
    if columns > MAX_COLUMNS:
        raise DataError(f"the table has {columns:,} columns, and the limit is {MAX_COLUMNS:,}", SMALLER)
    if rows * columns > MAX_CELLS:
        raise DataError(f"the table has {rows * columns:,} cells, and the limit is {MAX_CELLS:,}", SMALLER)


def check_unpacked(size: int) -> None:
    """Refuse a compressed file that unpacks past the limit."""
    if size > MAX_UNPACKED_BYTES:
        raise DataError(
            f"the file unpacks to {size // MEGABYTE:,} MB, "
            f"and the limit is {MAX_UNPACKED_BYTES // MEGABYTE:,} MB",
            SMALLER,
        )
