"""A page's choices and Report without the page: far quicker than driver.py, and by settings' names."""

from lorenz_dashboard import pipeline
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.forms.form import Button, Field
from lorenz_dashboard.visit.source import example_source
from lorenz_dashboard.visit.state import Visit


def choices_for(page, table, settings=None, *, rows=None, name="table.csv"):
    """`table` is a file's bytes or an example's name. `rows` are the settings that reshape an upload."""
    visit = Visit()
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
    return [item for form in (forms.main, forms.side, forms.under_curve) for item in form.every(kind)]


def field_named(choices, name):
    (field,) = (field for field in _every(choices, Field) if field.name == name)
    return field


def click(choices, label):
    next(button for button in _every(choices, Button) if button.label == label).on_click()
    return again(choices)


def report_of(choices, *, intervals=False):
    outcome = pipeline.work_out(choices) if intervals else pipeline.estimate(choices)
    return pipeline.explore(choices, outcome, pipeline.scale_of(choices, outcome), choices.notes()).report
