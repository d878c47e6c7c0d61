"""Drives the dashboard without a browser, by the labels that a visitor sees."""

import re
from unittest.mock import patch

from streamlit.testing.v1 import AppTest

from lorenz_dashboard.paths import PAGES, SHELL
from lorenz_dashboard.run.downloads import Downloads
from lorenz_dashboard.visit.state import SESSION_KEY
from tests.helpers import ROOT

WIDGETS = (
    "selectbox",
    "multiselect",
    "number_input",
    "slider",
    "toggle",
    "text_input",
    "text_area",
    "radio",
    "segmented_control",
    "checkbox",
    "select_slider",
)


def shown(markdown):
    return re.sub(r"\\(.)", r"\1", re.sub(r":color\[(\\.)\]\{\}", r"\1", markdown))


class Visitor:
    def __init__(self, page=None, query=None):
        self.app = AppTest.from_file(str(SHELL), default_timeout=60)
        # Each AppTest would search every installed package for components, which is slow and finds none.
        with patch("streamlit.components.v2.manifest_scanner.scan_component_manifests", return_value=[]):
            self.run()
        if page:
            self.app.switch_page(str(PAGES / f"{page}.py"))
            self.app.query_params.update(query or {})
            self.run()

    def run(self):
        """Run the page, and again once its background work is done."""
        self.app.run()
        while self.app.get("progress"):
            for job in self.jobs:
                assert job.finished.wait(60)
            self.app.run()
        assert not self.app.exception
        assert not any("fault of its own" in error for error in self.errors)
        return self

    @property
    def jobs(self):
        """The background work that the page's last run waits for."""
        return self.app.session_state[SESSION_KEY].jobs_of_this_run

    def go(self, page):
        self.app.switch_page(str(PAGES / f"{page}.py"))
        return self.run()

    def widget(self, label):
        found = [w for kind in WIDGETS for w in self.app.get(kind) if shown(w.label) == label]
        assert found, f"no control called {label!r}"
        return found[0]

    def set(self, label, value):
        self.widget(label).set_value(value)
        return self.run()

    def click(self, label):
        next(button for button in self.app.button if shown(button.label) == label).click()
        return self.run()

    def upload(self, name, content=None, into="Table file"):
        if into == "Table file":
            self.set("Your data", "upload")
        content = (ROOT / "data" / name).read_bytes() if content is None else content
        next(u for u in self.app.file_uploader if u.label == into).set_value((name, content, "text/plain"))
        return self.run()

    def unfold(self, *titles):
        """Open the named sections, or all of them. They close again at the next action."""
        for fold in self.app.main.get("expander") + self.app.main.get("status"):
            if fold.key and (not titles or shown(fold.label) in titles):
                self.app.session_state[fold.key] = True
        return self.run()

    @property
    def finding(self):
        return shown(self.app.subheader[0].value)

    @property
    def readouts(self):
        return {shown(metric.label): shown(metric.value) for metric in self.app.metric}

    @property
    def intervals(self):
        return {shown(metric.label): shown(metric.proto.delta_description) for metric in self.app.metric}

    @property
    def errors(self):
        return [shown(error.value) for error in self.app.error]

    @property
    def text(self):
        kinds = ("markdown", "caption", "warning", "info", "error", "subheader", "success")
        return "\n".join(shown(element.value) for kind in kinds for element in self.app.main.get(kind))

    def table(self, column):
        return next(table.value for table in self.app.dataframe if column in table.value)

    @property
    def link(self):
        return {
            name: value if isinstance(value, str) else value[0]
            for name, value in self.app.query_params.items()
        }

    def takeaway(self):
        """What the page hands to its download buttons."""
        with patch(
            "lorenz_dashboard.run.downloads.Downloads.__init__",
            autospec=True,
            side_effect=Downloads.__init__,
        ) as made:
            self.unfold("Download, save or reopen")
        return made.call_args.args[0]

    def reopen(self, content):
        self.go("home").app.file_uploader[0].set_value(("saved.json", content, "application/json"))
        return self.run()
