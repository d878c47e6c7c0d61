"""A page's choices and Report without the page: far quicker than driver.py.

Each action gives the choices of the page's next run.
"""

from dataclasses import replace
from functools import partial

import pandas as pd

from lorenz_core.proposal.parts import ACCEPT
from lorenz_dashboard import pipeline
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.exports.saved import dump
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import Button, Field, Message
from lorenz_dashboard.reports.report import Readout
from lorenz_dashboard.visit.source import example_source
from lorenz_dashboard.visit.state import Visit
from tests.helpers import ROOT

CONFIRM, REOPEN = "check/confirm", "check/open"  # the keys of two buttons


def case_file(name):
    return (ROOT / "tests" / "cases" / name).read_bytes()


def data_file(name):
    return (ROOT / "data" / name).read_bytes()


def choices_for(page, table, settings=None, *, rows=None, name="table.csv"):
    """`table` is a DataFrame, a file's bytes or an example's name. `rows` are settings that reshape it."""
    visit = Visit()
    if isinstance(table, pd.DataFrame):
        table = table.to_csv(index=False).encode()
    source = example_source(table) if isinstance(table, str) else visit.add_file("upload", name, table)
    scope = load(source).scope
    visit.settings_of(f"{page}:{scope}").update(settings or {})
    visit.settings_of(f"rows:{scope}").update(rows or {})
    return pipeline.make_choices(visit, page, source)


def again(choices):
    """The next run of the page, after a setting has changed."""
    return pipeline.make_choices(choices.visit, choices.page, choices.table.data.source)


def _every(choices, kind):
    forms = choices.forms
    places = (forms.main, forms.side, forms.under_curve, forms.beside_title)
    return [item for form in places for item in form.every(kind)]


def _button(choices, key):
    return next((button for button in _every(choices, Button) if button.key == key), None)


def field_named(choices, name):
    (field,) = (field for field in _every(choices, Field) if field.name == name)
    return field


def set_named(choices, name, value):
    """Use a control that is now on the page. It takes only what it offers."""
    field = field_named(choices, name)
    if field.options and value is not None:
        assert set(value if isinstance(value, list) else [value]) <= set(field.options), field.options
    field.on_change(value)
    return again(choices)


def _settings_made_by(button):
    """An answer's action is `Controls.update` with its settings. Any other button gives none."""
    action = button.on_click
    is_answer = isinstance(action, partial) and action.func.__qualname__ == Controls.update.__qualname__
    return dict(action.args[0]) if is_answer else {}


def button_that_makes(settings, buttons):
    """The answer that makes these settings, and perhaps others too. They must tell it from the rest."""
    offered = [(button, _settings_made_by(button)) for button in buttons]
    found = [(button, made) for button, made in offered if settings.items() <= made.items()]
    assert found, f"no answer makes {settings} among {[made for _, made in offered if made]}"
    assert all(made == found[0][1] for _, made in found), f"several answers make {settings}"
    return found[0][0]


def answers(choices):
    """The settings that each answer to a question or a doubt would make, in the order of their buttons."""
    return [_settings_made_by(button) for button in choices.forms.main.every(Button) if button.key != CONFIRM]


def answer(choices, settings):
    """Press the answer that makes these settings."""
    button_that_makes(settings, _every(choices, Button)).on_click()
    return again(choices)


def wording_of_answer(choices, settings):
    return button_that_makes(settings, _every(choices, Button)).label


def _acceptance(choices, accepted):
    found = [
        made
        for made in answers(choices)
        if any(name.startswith(ACCEPT) and value is accepted for name, value in made.items())
    ]
    assert found, f"no such answer among {answers(choices)}"
    return found[0]


def accept(choices):
    """Answer the first doubt that can be accepted by saying that the reading is right as it is."""
    return answer(choices, _acceptance(choices, True))


def ask_again(choices):
    """Take back the first such answer."""
    return answer(choices, _acceptance(choices, False))


def is_checking(choices):
    """Whether the check of the reading stands in place of the result."""
    return _button(choices, CONFIRM) is not None


def can_confirm(choices):
    return not _button(choices, CONFIRM).look["disabled"]


def check(choices):
    """Open the check of the reading, unless it is open."""
    if is_checking(choices):
        return choices
    _button(choices, REOPEN).on_click()
    return again(choices)


def choose(choices, settings):
    """Set choices of the reading by name, on the check. It stays open."""
    for name, value in settings.items():
        choices = set_named(check(choices), name, value)
    return choices


def confirm(choices, settings=None):
    """Make any such choices, and show the curve if the check is open. No doubt may be left."""
    choices = choose(choices, settings or {})
    if not is_checking(choices):
        return choices
    assert can_confirm(choices), choices.obstacle
    _button(choices, CONFIRM).on_click()
    return again(choices)


def confirmed(page, table, settings=None, **more):
    """The choices once a table has been uploaded and its reading confirmed."""
    return confirm(choices_for(page, table, **more), settings)


def few_stops(choices, outcome):
    """The ends of the curve and every twentieth stop, for a test that reads only the present one."""
    scale = pipeline.scale_of(choices, outcome)
    if outcome.over_time:  # every period's report is built anyway
        return scale
    return replace(scale, notches=[*scale.notches[:-1:20], *scale.notches[-1:]])


def _explored(choices, outcome):
    return pipeline.explore(choices, outcome, few_stops(choices, outcome), choices.notes())


def report_of(choices, *, intervals=False):
    return _explored(choices, pipeline.work_out(choices) if intervals else pipeline.estimate(choices)).report


def takeaway_of(choices):
    return pipeline.take_away(choices, pipeline.work_out(choices))


def _quick_takeaway(choices):
    outcome = pipeline.estimate(choices)
    return pipeline.gather(choices, outcome, _explored(choices, outcome))


def values_of(choices):
    """Each readout's estimate, by its label."""
    readouts = _quick_takeaway(choices).document.blocks(Readout)
    return {readout.label: readout.estimate.value for readout in readouts if readout.estimate}


def text_of(choices):
    """What the page says in place of a result; or else its origin, caveats, finding and aside."""
    said = [message.text for message in choices.forms.main.every(Message)]
    if choices.ready:
        report = report_of(choices)
        said += [choices.origin(), *(note.message for note in report.notes), report.finding, report.aside]
    return "\n".join(said)


def saved_file(choices, *, with_data=True):
    return dump(_quick_takeaway(choices).saved, with_data=with_data)


def reopened(content, table=None, *, name="table.csv"):
    """A saved analysis in a new visit. Give its `table` if it was saved without."""
    visit = Visit()
    saved = pipeline.restore(visit, content)
    if table is not None:
        visit.add_file("upload", name, table)
    return pipeline.make_choices(visit, saved.page, pipeline.source_of(visit, saved))
