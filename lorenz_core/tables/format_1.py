"""The reading choices that analyses saved in format 1 took for granted."""

from collections.abc import Mapping

# Each brings back a default of release 1.0.0. `read_table` ignores one that a file does not call for.
FORMAT_1_CHOICES: Mapping[str, str] = {
    "flags": "treat as words",
    "dashes": "treat as missing",
    "date_formats": "stored numbers",
    "encoding_search": "first guess",
    "index": "as stored",
    "sheet_search": "first table",
}
