import re
import subprocess
import sys
import tomllib

import pytest

import lorenz_core as lc
from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES
from tests.helpers import ROOT

DOCS = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_importing_the_core_loads_no_slow_library():
    slow = {"streamlit", "plotly", "statsmodels", "matplotlib", "scipy.stats"}
    probe = f"import sys, lorenz_core; print({slow} & set(sys.modules))"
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


each_page = pytest.mark.parametrize("page", DOCS, ids=lambda path: path.relative_to(ROOT).as_posix())


@each_page
def test_docs_examples_print_what_they_show(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    text, names = page.read_text("utf-8"), {}
    for code, shown in re.findall(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", text, re.S):
        exec(code, names)
        printed = capsys.readouterr().out
        assert not shown or printed == shown


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_to_a_file_and_a_heading_in_it(page):
    for file, anchor in re.findall(r'(?:\]\(|src=")([^)#"]*)#?([^)"]*)', page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_index_leads_to_every_page():
    index = ROOT / "docs/README.md"
    listed = re.findall(r"\]\((\w+\.md)", index.read_text("utf-8"))
    assert {index.name, *listed} == {page.name for page in index.parent.glob("*.md")}


def test_the_tutorials_export_gives_the_figures_that_it_quotes():
    table = lc.read_table(ROOT / "docs/tutorial/lung_cancer_export.csv").frame
    counties = table[table["County"] != "Pennsylvania"]
    rates = lc.standardize_rates(
        counties, cases="Cases", population="Population", group="County", age="Age group"
    )
    result = lc.standardized_lorenz(rates, resamples=0)
    tutorial = (ROOT / "docs/tutorial.md").read_text("utf-8")
    assert f"| Gini, crude | {result.crude.gini.value:.4f} |" in tutorial
    assert f"| Gini, adjusted for age | {result.gini.value:.4f} |" in tutorial
