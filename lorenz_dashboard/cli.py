"""The `lorenz-lab` command. NumPy and Streamlit are imported only once it is known what is wanted."""

import argparse
import os
import sys
from pathlib import Path

_USAGE = """lorenz-lab [SERVER FLAGS]
       lorenz-lab report SAVED [TABLE] -o FILE"""
_DESCRIPTION = """Lorenz Lab: how much of the disease falls in how small a part of the population?

With no command, it starts the dashboard and opens it in a browser.

commands:
  report      repeat a saved analysis, with no browser or server; see lorenz-lab report --help"""
_SERVER_FLAGS = """server flags:
  --server.port 8600         listen on this port, in place of 8501
  --server.address 0.0.0.0   let other machines connect; by default only this one can
  --server.headless true     open no browser
  Every other flag that "streamlit run --help" lists works too."""


def _main_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "lorenz-lab",
        usage=_USAGE,
        description=_DESCRIPTION,
        epilog=_SERVER_FLAGS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    return parser


def _report_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "lorenz-lab report",
        description="Repeat a saved analysis, on its own table or a new one, and write its report.",
        epilog="If a new table lacks a column or raises a new doubt, nothing is written and the status is 1.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("saved", metavar="SAVED", type=Path, help='a file from "Save this analysis" or "Save with my data"')
    add("table", metavar="TABLE", type=Path, nargs="?", help="the table, in place of the saved one")
    kinds = "FILE.html is the report, FILE.xlsx the workbook, and FILE.zip the figures"
    add("-o", "--output", metavar="FILE", type=Path, required=True, help=kinds)
    add("--brief", action="store_true", help="write the screening planner's brief, to FILE.html")
    # Each flag is named after its slot in a saved analysis.
    add = parser.add_argument_group("further files, in place of the saved ones").add_argument
    add("--joined", metavar="FILE", type=Path, help="the second table, which is joined to the first")
    add("--standard", metavar="FILE", type=Path, help="the standard population")
    add("--reference", metavar="FILE", type=Path, help="the reference rates")
    add("--boundaries", metavar="FILE", type=Path, help="the map's boundaries")
    return parser


def main() -> None:
    # The matrices are small, so extra threads only take cores away from other visitors.
    # OpenBLAS reads this once, as NumPy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = sys.argv[1:]
    if arguments[:1] == ["report"]:
        options = _report_parser().parse_intermixed_args(arguments[1:])
        from .report_command import run

        sys.exit(run(options))

    parser = _main_parser()
    options, server_flags = parser.parse_known_args(arguments)
    if options.version:
        from lorenz_core import __version__

        print(f"lorenz-lab {__version__}")
    elif server_flags and not server_flags[0].startswith("-"):
        parser.error(f'there is no command {server_flags[0]!a}. The only one is "report".')
    else:
        from .server.launch import launch

        launch(arguments)


if __name__ == "__main__":
    main()
