"""An analysis as a Python script on the public API. A visitor's text enters it only through `literal`."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import literal
from lorenz_dashboard.analysis.compute import SURVEY, Analysis, Step


@dataclass(frozen=True)
class Reading:
    """How one table is read and prepared."""

    name: str
    choices: Mapping[str, str]
    steps: Sequence[Step]


def to_script(
    analysis: Analysis[object], tables: Mapping[str, Reading], closing: Sequence[str], *, complete: bool
) -> bytes:
    """`closing` prints the page's further figures from `result`. Unless `complete`, nothing is resampled."""
    settings: dict[str, object] = {"level": analysis.level} | ({} if complete else {"resamples": 0})
    usage = " ".join(f"[{variable} file]" for variable in tables)
    lines = [
        f'"""An analysis from Lorenz Lab {lc.__version__}. Run it with: python analysis.py {usage}"""',
        "",
        "import sys",
        "",
        "import lorenz_core as lc",
        "",
        "# A console that lacks a character, as on Windows, gets its code in place of an error.",
        'if hasattr(sys.stdout, "reconfigure"):',
        '    sys.stdout.reconfigure(errors="backslashreplace")',
    ]
    # The main table is read last, since its steps may use the others.
    for variable in sorted(tables, key=lambda name: name == "data"):
        table, number = tables[variable], list(tables).index(variable) + 1
        choices = f", choices={literal(dict(table.choices))}" if table.choices else ""
        lines += [
            "",
            (
                f"table = lc.read_table(sys.argv[{number}] if sys.argv[{number}:] else"
                f" {literal(table.name)}{choices})"
            ),
            'print(*table.notes, sep="\\n")',
            "data = table.numbered()",
        ]
        keep_survey = [f"{SURVEY} = data"] if variable == "data" and analysis.reads_survey else []
        for step in table.steps:
            if step.function is lc.filter_rows:
                lines, keep_survey = lines + keep_survey, []
            lines += [f"step = {step.source()}", 'print(*step.notes, sep="\\n")', "data = step.frame"]
        lines += keep_survey
        if variable != "data":
            lines.append(f"{variable} = data")
        elif analysis.split or analysis.extras:
            lines.append("rows = data")
    steps = [f"data = {step.source()}.frame" for step in analysis.steps]
    body = [*steps, f"result = {analysis.main.source(**settings)}", "print(result)", *closing]
    if analysis.split:
        lines += [
            "",
            "results = {}",
            f"for group, data in lc.split_rows(rows, {literal(analysis.split)}).groups.items():",
            "    print(group)",
            "    try:",
            textwrap.indent("\n".join([*body, "results[group] = result"]), " " * 8),
            "    except lc.DataError as error:",
            "        print(error)",
        ]
        if analysis.over_time:
            lines += ["", f"over_time = lc.follow_periods(results, level={analysis.level})"]
            lines += ["print(over_time)", "print(over_time.trend)", "print(over_time.table.to_string())"]
    else:
        lines += ["", *body]
    if complete:
        for extra in analysis.extras:
            lines += ["", "data = rows"]
            if extra.after_steps:
                lines += steps
            lines += [f"{extra.name} = {extra.call.source(**settings)}", f"print({extra.name})"]
    return ("\n".join(lines) + "\n").encode()
