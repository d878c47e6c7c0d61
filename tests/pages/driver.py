"""Drives the dashboard without a browser. Controls are found by name or key, never by their wording."""

import json
import re
from fnmatch import fnmatchcase
from functools import cached_property
from unittest.mock import ANY, patch

from streamlit.testing.v1 import AppTest

from lorenz_dashboard.paths import PAGES, SHELL
from lorenz_dashboard.pipeline import Takeaway, scale_of
from lorenz_dashboard.reports.browser.payload import unpacked
from lorenz_dashboard.reports.report import Readout
from lorenz_dashboard.run.downloads import DOWNLOAD_MENU
from lorenz_dashboard.widgets import explorer, form, results
from lorenz_dashboard.widgets.session import SESSION_KEY
from tests.helpers import ROOT
from tests.pages.plain import CONFIRM, REOPEN, button_that_makes, few_stops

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


def _only(elements, pattern):
    keys = [element.key or "" for element in elements]
    found = [element for element, key in zip(elements, keys, strict=True) if fnmatchcase(key, pattern)]
    assert len(found) == 1, f"{len(found)} keys match {pattern!r} among {keys}"
    return found[0]


class Visitor:
    """Until it drags, or unless given `every_stop`, a curve has only its ends and every twentieth stop.

    Building a hundred reports that no test reads would be a third of the cost of a page.
    """

    def __init__(self, page=None, query=None, *, every_stop=False):
        self.every_stop = every_stop
        self.app = AppTest.from_file(str(SHELL), default_timeout=60)
        # Each AppTest would search every installed package for components, which is slow and finds none.
        with patch("streamlit.components.v2.manifest_scanner.scan_component_manifests", return_value=[]):
            self.run()
        if page:
            self.app.switch_page(str(PAGES / f"{page}.py"))
            self.app.query_params.update(query or {})
            self.run()

    def run_once(self):
        vars(self).pop("drawn", None)
        with (
            patch.object(explorer, "_keeper", side_effect=explorer._keeper) as keeper,
            patch.object(form, "_draw_button", side_effect=form._draw_button) as draw_button,
            patch("lorenz_dashboard.run.page.scale_of", scale_of if self.every_stop else few_stops),
        ):
            self.app.run()
        self._on_settle = keeper.call_args.args[1] if keeper.called else None
        self._form_buttons = [call.args[0] for call in draw_button.call_args_list]

    def run(self):
        """Run the page, and again once its background work is done."""
        self.run_once()
        while self.app.get("progress"):
            for job in self.jobs:
                assert job.finished.wait(60)
            self.run_once()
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

    @property
    def _controls(self):
        return [control for kind in WIDGETS for control in self.app.get(kind)]

    def named(self, name, scope=""):
        """The control of the setting `name`. Where two tables have one, give the start of its `scope`."""
        scopes = self.app.session_state[SESSION_KEY].settings
        keys = {f"{each}/{name}" for each in scopes if each.startswith(scope)}
        found = [control for control in self._controls if control.key in keys]
        assert len(found) == 1, f"{len(found)} controls set {name!r}"
        return found[0]

    def set_named(self, name, value, scope=""):
        self.named(name, scope).set_value(value)
        return self.run()

    def keyed(self, pattern):
        """A control that has no setting, by its key. In the `pattern`, * stands for anything."""
        return _only(self._controls, pattern)

    def set_keyed(self, pattern, value):
        self.keyed(pattern).set_value(value)
        return self.run()

    def decision(self, key):
        """The box for one of the table reader's decisions."""
        return self.keyed(f"decision/*/{key}")

    def decide(self, key, option):
        self.decision(key).set_value(option)
        return self.run()

    def _button(self, key):
        return next((button for button in self.app.button if button.key == key), None)

    @property
    def is_checking(self):
        """Whether the check of the reading stands in place of the result."""
        return self._button(CONFIRM) is not None

    @property
    def can_confirm(self):
        return not self._button(CONFIRM).disabled

    @property
    def questions_about_the_file(self):
        """The boxes above the result that set no choice of the reading."""
        scopes = tuple(f"{scope}/" for scope in self.app.session_state[SESSION_KEY].settings)
        return [box for box in self.app.main.selectbox if not box.key.startswith(scopes)]

    def check(self):
        """Open the check of the reading, unless it is open."""
        if self.is_checking:
            return self
        self._button(REOPEN).click()
        return self.run()

    def choose(self, settings):
        """Set choices of the reading by name, on the check. It stays open."""
        for name, value in settings.items():
            self.check().set_named(name, value)
        return self

    def confirm(self, settings=None):
        """Make any such choices, and show the curve if the check is open. No doubt may be left."""
        if not self.choose(settings or {}).is_checking:
            return self
        assert self.can_confirm, self.text
        self._button(CONFIRM).click()
        return self.run()

    def drag(self, to):
        """Let go of the marker at the stop that reads `to`, or `to` percent."""
        if not self.every_stop:
            self.every_stop = True
            self.run()
        stop = next(stop for stop in self.explorer["stops"] if stop["text"] in (str(to), f"{to}%"))
        self._on_settle(stop["setting"])
        return self.run()

    def press(self, pattern):
        """Press a button, by a pattern for its key."""
        _only(self.app.button, pattern).click()
        return self.run()

    def answer(self, settings):
        """Press the answer to a question or a doubt that makes these settings."""
        self._button(button_that_makes(settings, self._form_buttons).key).click()
        return self.run()

    def pin(self):
        """Pin the planner's rule."""
        return self.press("FormSubmitter:*/pin-*")

    def is_offered(self, page):
        """Whether the home page says that the uploaded table fits this page."""
        return self._button(f"open/{page}").proto.type == "primary"

    def press_button_to(self, page):
        return self.press(f"open/{page}")

    def upload(self, name, content=None, *, slot="upload"):
        """The main table, unless the `slot` of a further file is given."""
        if slot == "upload" and any(control.key == "visitor/mode" for control in self._controls):
            self.set_named("mode", "upload")
        content = (ROOT / "data" / name).read_bytes() if content is None else content
        _only(self.app.file_uploader, f"file/{slot}/*").set_value((name, content, "text/plain"))
        return self.run()

    def paste(self, text):
        return self.set_keyed("pasted/*", text)

    def open_tabs(self):
        """Open every tab at once. They close again at the next action."""
        with patch.object(results, "_choose_view", return_value=ANY):
            return self.run()

    def unfold(self):
        """Open every tab, and the folds that show a table as it was read."""
        for fold in self.app.main.get("expander") + self.app.main.get("status"):
            if fold.key:
                self.app.session_state[fold.key] = True
        return self.open_tabs()

    @property
    def tabs(self):
        return self.keyed("views/*").options

    @cached_property
    def drawn(self):
        """What the page hands to its script, for each figure."""
        parts = [element.proto for element in self.app.get("bidi_component")]
        ours = [part for part in parts if part.component_name == explorer.COMPONENT]
        return [unpacked(json.loads(part.json)) for part in ours]

    @property
    def explorer(self):
        return next((payload for payload in self.drawn if "stops" in payload), None)

    @property
    def stop(self):
        return self.explorer["stops"][self.explorer["at"]]

    @property
    def finding(self):
        return self.stop["finding"]

    @property
    def warnings(self):
        above_finding = [self.explorer["warnings"][n] for n in self.stop["warnings"]] if self.explorer else []
        return [*above_finding, *(shown(warning.value) for warning in self.app.main.warning)]

    def _all_readouts(self):
        """Each one's label, value and interval."""
        if self.explorer:
            for common, own in zip(self.explorer["readouts"], self.stop["readouts"], strict=True):
                yield tuple((common | own)[part] for part in ("label", "text", "detail"))
        for metric in self.app.metric:
            yield shown(metric.label), shown(metric.value), shown(metric.proto.delta_description)

    @property
    def readouts(self):
        return {label: value for label, value, _ in self._all_readouts()}

    @property
    def values(self):
        """Each readout's estimate in full, since the screen rounds it to suit its interval."""
        readouts = self.takeaway().document.blocks(Readout)
        return {readout.label: readout.estimate.value for readout in readouts if readout.estimate}

    @property
    def intervals(self):
        return {label: interval for label, _, interval in self._all_readouts()}

    @property
    def errors(self):
        return [shown(error.value) for error in self.app.error]

    @property
    def text(self):
        kinds = ("markdown", "caption", "info", "error", "subheader", "success")
        lines = [shown(element.value) for kind in kinds for element in self.app.main.get(kind)]
        if self.explorer:
            lines += [self.explorer["origin"], *(self.stop[part] for part in ("finding", "aside", "named"))]
        return "\n".join([*lines, *self.warnings])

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
            "lorenz_dashboard.pipeline.Takeaway.__init__",
            autospec=True,
            side_effect=Takeaway.__init__,
        ) as made:
            self.app.session_state[DOWNLOAD_MENU] = True
            self.run()
        return made.call_args.args[0]

    def reopen(self, content):
        self.go("home").app.file_uploader[0].set_value(("saved.json", content, "application/json"))
        return self.run()
