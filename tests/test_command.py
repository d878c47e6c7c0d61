"""The `lorenz-lab` command, and repeating a saved analysis on next year's table."""

import io
import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from lorenz_dashboard import cli, pipeline
from lorenz_dashboard.exports.saved import load
from lorenz_dashboard.visit.source import Source
from tests.helpers import ROOT
from tests.pages import plain

GROUPED, YEAR = "grouped_lorenz", "rows.across:year"
RELEASED = ROOT / "tests" / "released"
SAVED, TABLES = RELEASED / "f14f9ef" / "saved", RELEASED / "f14f9ef" / "tables"
DISTRICTS = ["Ash", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Oak", "Yew"]


def deaths(*years):
    """A year's rows are the same in every table that has it."""
    tables = []
    for year in years:
        rng = np.random.default_rng(year)
        people = rng.integers(20_000, 60_000, len(DISTRICTS))
        died = rng.poisson(people * rng.uniform(0.001, 0.006, len(DISTRICTS)))
        tables.append(
            pd.DataFrame({"district": DISTRICTS, "year": year, "deaths": died, "population": people})
        )
    return pd.concat(tables, ignore_index=True)


def saved_for(year, *, with_data=False):
    choices = plain.confirmed(GROUPED, deaths(2019, 2020, 2021), {YEAR: f"only {year}"})
    return plain.saved_file(choices, with_data=with_data)


def repeated(saved, table):
    return pipeline.repeat(load(saved), {"upload": Source("new.csv", table.to_csv(index=False).encode())})


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs `lorenz-lab report` in an empty folder, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(saved, table=None, *flags, output="out.html"):
        if isinstance(saved, bytes):
            (tmp_path / "saved.json").write_bytes(saved)
            saved = "saved.json"
        if isinstance(table, pd.DataFrame):
            table.to_csv("new.csv", index=False)
            table = "new.csv"
        arguments = ["report", saved, "-o", output, *([table] if table else []), *flags]
        monkeypatch.setattr(sys, "argv", ["lorenz-lab", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        assert os.path.exists(output) == (stopped.value.code == 0) or output == table
        return stopped.value.code, *capsys.readouterr()

    return run


def python(code, *arguments, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}
    arguments = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(arguments, env=inherited | environment, cwd=ROOT, capture_output=True, check=True)


def test_the_latest_period_moves_on_whatever_the_order_of_the_columns(command, tmp_path):
    table = deaths(2020, 2021, 2022).iloc[:, ::-1].assign(source="registry")
    status, said, errors = command(saved_for(2021), table)
    assert (status, errors) == (0, "")
    assert f"{deaths(2022)['deaths'].sum():,} cases" in said
    for text in (said, (tmp_path / "out.html").read_text("utf-8")):
        assert "latest period, 2021. It moves on to this table" in text


@pytest.mark.parametrize(
    ("held", "years", "expected"),
    [(2020, (2020, 2021, 2022), 2020), (2021, (2022,), 2022), (2020, (2020,), 2020)],
)
def test_which_period_is_analysed(held, years, expected):
    assert repeated(saved_for(held), deaths(*years)).facts.cases == deaths(expected)["deaths"].sum()


def test_a_period_that_is_still_empty_is_not_the_latest():
    table = pd.concat([deaths(2021, 2022), deaths(2023).assign(deaths=None)])
    choices = repeated(saved_for(2021), table)
    assert choices.facts.cases == deaths(2022)["deaths"].sum()
    assert "Too few rows have figures for 2023" in plain.text_of(choices)


@pytest.mark.parametrize(("with_data", "expected"), [(True, 2022), (False, 2021)])
def test_a_file_that_does_not_record_the_latest_goes_by_its_table(with_data, expected):
    document = json.loads(saved_for(2021, with_data=with_data))
    del document["latest"]
    choices = repeated(json.dumps(document).encode(), deaths(2021, 2022))
    assert choices.facts.cases == deaths(expected)["deaths"].sum()
    assert "2022." in plain.text_of(choices)


def test_the_life_span_page_moves_on():
    saved = load((RELEASED / "saved" / "lifespan.lorenz.json").read_bytes())
    table, period = lc.read_table(saved.table.content).frame, saved.settings["period"]
    last = table[period].max()
    choices = plain.set_named(
        plain.reopened((RELEASED / "saved" / "lifespan.lorenz.json").read_bytes()), "shown", str(last)
    )
    later = pd.concat([table, table[table[period] == last].assign(**{period: last + 5})])
    assert repeated(plain.saved_file(choices, with_data=False), later).pick["shown"] == str(last + 5)


def test_a_wide_table_gains_a_year():
    def wide(*years):
        people = deaths(2019)[["district", "population"]]
        return people.assign(**{str(year): deaths(year)["deaths"] for year in years})

    choices = plain.confirmed(GROUPED, wide(2019, 2020, 2021), {YEAR: "only 2021"})
    choices = repeated(plain.saved_file(choices, with_data=False), wide(2019, 2020, 2021, 2022))
    assert choices.facts.cases == deaths(2022)["deaths"].sum()


def by_sex(table):
    return pd.concat([table.assign(sex="female"), table.assign(sex="male", deaths=table["deaths"] + 7)])


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (deaths(2020, 2021).rename(columns={"deaths": "cases"}), 'new.csv lacks "deaths"'),
        (deaths(2020).drop(columns="year"), 'new.csv lacks "year"'),
        (deaths(2021, 2022), '"only 2020"'),
        (deaths(2022), '"only 2020"'),
        (by_sex(deaths(2020, 2021)), '"sex"'),
        (deaths(2020, 2021).astype(str).replace({"deaths": {str(deaths(2020)["deaths"][0]): "<5"}}), "<5"),
    ],
)
def test_nothing_is_guessed(command, table, expected):
    status, said, errors = command(saved_for(2020), table)
    assert (status, said) == (1, "")
    assert expected in errors


def test_a_new_doubt_stops_it_and_an_accepted_one_does_not(command):
    def running_total(*years):
        table = deaths(*years)
        return table.assign(deaths=table.groupby("district")["deaths"].cumsum())

    years, pooled = range(2010, 2022), {YEAR: "sum them"}
    doubtful = plain.choices_for(GROUPED, running_total(*years), pooled)
    (doubt,) = doubtful.pick.reading.doubts
    undoubted = plain.saved_file(plain.confirmed(GROUPED, deaths(*years), pooled))
    status, _, errors = command(undoubted, running_total(*years))
    assert status == 1
    assert doubt.message in errors
    accepted = plain.saved_file(plain.confirm(plain.accept(doubtful)))
    assert repeated(accepted, running_total(*years, 2022)).pick.reading.accepted[0].code == doubt.code


def test_an_analysis_that_follows_the_periods_takes_them_all(command):
    saved = plain.saved_file(plain.confirmed(GROUPED, deaths(2019, 2020, 2021)), with_data=False)
    assert "From 2019 to 2022" in command(saved, deaths(2019, 2020, 2021, 2022))[1]


def test_saved_reading_choices_apply_to_the_new_table():
    def suppressed(year):
        table = deaths(year).astype(str)
        table.loc[0, "deaths"] = "<10"
        return table

    choices = plain.choices_for(GROUPED, suppressed(2020))
    choices.table.data.source.choices = {"suppressed:deaths": "use half the limit"}
    saved = plain.saved_file(plain.confirm(plain.again(choices)), with_data=False)
    assert repeated(saved, suppressed(2021)).facts.cases == deaths(2021)["deaths"][1:].sum() + 5
    assert repeated(saved, deaths(2021)).facts.cases == deaths(2021)["deaths"].sum()


@pytest.mark.parametrize(
    ("name", "slot"), [("join", "joined"), ("map", "boundaries"), ("own_standard", "standard")]
)
def test_further_files_are_asked_for_and_taken(command, tmp_path, name, slot):
    content = (SAVED / f"{name}.lorenz.json").read_bytes()
    saved, files = plain.saved_file(plain.reopened(content), with_data=False), load(content).files
    for each, file in files.items():
        (tmp_path / each).write_bytes(file.content + b"\n")
    status, _, errors = command(saved, "upload")
    assert status == 1
    assert f"{files[slot].name}, with --{slot}" in errors
    status, said, _ = command(saved, "upload", f"--{slot}", slot)
    assert status == 0
    assert plain.takeaway_of(plain.reopened(content)).document.report.finding in said


def test_an_analysis_of_an_example_takes_a_table():
    choices = plain.choices_for(GROUPED, "pennsylvania_lung_cancer")
    table = pd.read_csv(ROOT / "data" / "pennsylvania_lung_cancer.csv")
    again = repeated(plain.saved_file(choices), table.assign(cases=table["cases"] * 2))
    assert again.facts.cases == 2 * table["cases"].sum()


def test_the_workbook_and_the_brief(command, tmp_path):
    planner = RELEASED / "saved" / "screening_without_a_table.lorenz.json"
    finding = command(planner, output="out.XLSX")[1].splitlines()[-2]
    summary = pd.read_excel(tmp_path / "out.XLSX", header=None, index_col=0, engine="calamine")[1]
    assert "611 of the 2,000 cases" in finding
    assert summary["Finding"].startswith(finding)
    assert command(planner, None, "--brief")[0] == 0
    assert 'class="assumptions"' in (tmp_path / "out.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "output", "expected"),
    [
        (["nowhere.json"], "out.html", '"nowhere.json" cannot be read'),
        ([b"a,b"], "out.html", "not a saved analysis"),
        ([SAVED / "without_its_data.lorenz.json"], "out.html", "Give its table, causes.csv"),
        ([SAVED / "map.lorenz.json"], "out.pdf", ".html or .xlsx"),
        ([SAVED / "map.lorenz.json"], "no/out.html", 'no folder "no"'),
        ([SAVED / "map.lorenz.json", "."], "out.html", "cannot be read"),
        ([SAVED / "map.lorenz.json", None, "--brief"], "out.html", "only the screening planner"),
        ([SAVED / "map.lorenz.json", None, "--joined", TABLES / "ages.csv"], "out.html", "no second table"),
        ([SAVED / "map.lorenz.json", None, "--boundaries", TABLES / "ages.csv"], "out.html", "GeoJSON"),
    ],
)
def test_bad_input_gets_a_message(command, arguments, output, expected):
    status, _, errors = command(*arguments, output=output)
    assert status == 1
    assert expected.lower() in errors.lower()


def test_the_table_is_never_overwritten(command, tmp_path):
    (tmp_path / "table.xlsx").write_bytes(b"mine")
    assert "one of the files to be read" in command(saved_for(2021), "table.xlsx", output="table.xlsx")[2]
    assert (tmp_path / "table.xlsx").read_bytes() == b"mine"


def test_a_windows_terminal_gets_progress_and_plain_text(command, monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    saved = saved_for(2021)
    command(saved, deaths(2021).rename(columns={"deaths": "Łódź\x1b[2J"}))
    assert command(saved, deaths(2021))[0] == 0
    shown = terminal.buffer.getvalue().decode("cp1252")
    assert "\\u0141ód\\u017a" in shown
    assert "\x1b" not in shown
    assert "\rWorking out the intervals" in shown


WATCHED = """
import atexit, os, sys
def watch(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        print("threads:", os.environ.get("OPENBLAS_NUM_THREADS"))
sys.addaudithook(watch)
atexit.register(lambda: print("streamlit:", "streamlit" in sys.modules))
from lorenz_dashboard.cli import main
main()
"""


def test_a_report_needs_no_streamlit_and_numpy_loads_with_one_thread(tmp_path):
    said = python(WATCHED, "report", SAVED / "map.lorenz.json", "-o", tmp_path / "out.html").stdout.decode()
    assert said.splitlines()[0] == "threads: 1"
    assert said.splitlines()[-1] == "streamlit: False"


def test_help_and_version():
    assert b"lorenz-lab report SAVED" in python(WATCHED, "--help").stdout
    assert f"lorenz-lab {lc.__version__}".encode() in python(WATCHED, "--version").stdout


def test_server_flags_reach_streamlit_and_numpy_loads_with_one_thread():
    no_server = "import runpy, sys; runpy.run_module = lambda *_, **__: print(sys.argv[3:])"
    said = python(no_server + WATCHED, "--server.port", "8600", "--server.headless=true").stdout.decode()
    assert said.splitlines()[0] == "threads: 1"
    assert "['--server.port', '8600', '--server.headless=true']" in said
