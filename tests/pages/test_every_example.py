import json

import plotly.graph_objects as go
import pytest

from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES
from tests.pages.driver import Visitor


@pytest.mark.parametrize("name", [name for name, entry in PAGE_ENTRIES.items() if entry.examples])
def test_every_table_gives_a_result_or_a_message(name):
    page = Visitor(name)
    for table in EXAMPLES:
        page.set("Example table", table)
        if table in PAGE_ENTRIES[name].examples:
            assert page.unfold().readouts and not page.errors, table
            for chart in page.app.get("plotly_chart"):
                spec = json.loads(chart.proto.spec)
                go.Figure(spec)  # raises on any property that Plotly does not know
        else:
            assert page.readouts or page.errors or page.app.main.info or page.app.main.warning, table
        assert " nan" not in page.text
