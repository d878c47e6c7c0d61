import re
import subprocess
import sys
import tomllib

import pytest

import lorenz_core as lc
from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES
from tests.helpers import ROOT

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_importing_the_core_loads_no_slow_library():
    probe = "import sys, lorenz_core; print({'streamlit', 'plotly', 'statsmodels'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], cwd=ROOT, text=True).strip() == "set()"


def test_no_module_beside_the_shell_hides_the_standard_library():
    assert not {path.stem for path in (ROOT / "lorenz_dashboard").iterdir()} & sys.stdlib_module_names


def test_requirements_pin_what_the_project_declares():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lists = {
        "requirements.txt": project["dependencies"],
        "requirements-dev.txt": project["optional-dependencies"]["dev"],
    }
    for name, declared in lists.items():
        pinned = re.findall(r"^([\w-]+)==", (ROOT / name).read_text(), re.M)
        assert pinned == [re.match(r"[\w-]+", line)[0] for line in declared]


def test_every_table_is_catalogued_and_credited_and_every_page_is_listed():
    assert set(EXAMPLES) == {path.stem for path in (ROOT / "data").glob("*.csv")}
    assert all(f"| {name}.csv |" in (ROOT / "data/README.md").read_text() for name in EXAMPLES)
    assert {*PAGE_ENTRIES, "home"} == {path.stem for path in (ROOT / "pages").glob("*.py")}
    assert {*PAGE_ENTRIES, "mark"} == {
        path.stem for path in (ROOT / "lorenz_dashboard/pictures").glob("*.svg")
    }


def test_the_reference_names_every_public_function():
    reference = (ROOT / "docs/library.md").read_text("utf-8")
    assert [name for name in lc.__all__ if name.islower() and f"`{name}(" not in reference] == []


@pytest.mark.parametrize("page", DOCS, ids=lambda path: path.name)
def test_docs_examples_run_and_links_lead_somewhere(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    text, names = page.read_text("utf-8"), {}
    for code, shown in re.findall(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", text, re.S):
        exec(code, names)
        printed = capsys.readouterr().out
        assert not shown or printed == shown
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (page.parent / link).exists()] == []
