"""Which file a page works on, and the boxes for further files."""

from lorenz_dashboard.catalogue import EXAMPLES
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import FileBox
from lorenz_dashboard.visit.source import NO_TABLE, Source
from lorenz_dashboard.visit.state import Visit

TABLE_FORMATS = "CSV or other text, Excel, OpenDocument, Stata, SPSS, SAS, R or Parquet, zipped or not."


def switch_source(visit: Visit, page: str, example: str | None) -> None:
    """Make a page open on this example, or with None on the visitor's upload."""
    visit.settings_of("visitor")["mode"] = "example" if example else "upload"
    settings = visit.settings_of(f"{page}:source")
    settings["tableless"] = example == NO_TABLE.example
    if example in EXAMPLES:
        settings["example"] = example


def upload(controls: Controls, slot: str, label: str, *, formats: str = TABLE_FORMATS) -> Source | None:
    """A box for a file. Gives the file that is in its slot."""
    controls.form.add(FileBox(slot, label, formats))
    return controls.visit.sources.get(slot)
