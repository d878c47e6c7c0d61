"""The worked notebook runs in a real kernel, and is kept without its outputs."""

import nbformat
from nbclient import NotebookClient

from tests.helpers import ROOT

NOTEBOOK = ROOT / "docs/notebook.ipynb"


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def test_the_notebook_is_kept_without_outputs():
    assert outputs(nbformat.read(NOTEBOOK, as_version=4)) == []


def test_the_notebook_shows_its_tables_and_curves(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": NOTEBOOK.parent}}).execute()
    shown = [output.get("data", {}) for output in outputs(notebook)]
    assert [output.text for output in outputs(notebook) if output.get("name") == "stderr"] == []
    assert sum("image/png" in data for data in shown) == 2
    (lorenz,) = (data["text/html"] for data in shown if ">GroupedLorenz<" in data.get("text/html", ""))
    assert ">0.0773" in lorenz  # the tutorial's Gini index, adjusted for age
