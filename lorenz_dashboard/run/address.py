"""A method page's address: it names an example and its settings, and never anything from an upload."""

from typing import Any

from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES
from lorenz_dashboard.data_step.chooser import switch_source
from lorenz_dashboard.pipeline import Choices
from lorenz_dashboard.visit.source import NO_TABLE
from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.session import current_visit


def _linked(example: str) -> dict[str, Any]:
    return EXAMPLES[example].linked if example in EXAMPLES else {}


def follow_link(page: str) -> None:
    """A link that names an unknown example is ignored."""
    entry, settings = PAGE_ENTRIES[page], links.incoming(page)
    example = settings.get("example", entry.linked_example or entry.first_example)
    known = [*EXAMPLES, NO_TABLE.example] if entry.tableless else list(EXAMPLES)
    if settings and example in known:
        switch_source(current_visit(), page, example)
        current_visit().settings_of(f"{page}:{example}").update(_linked(example) | settings)


def publish_link(choices: Choices) -> None:
    example, changed = choices.table.data.source.example, choices.pick.controls.changed
    if example and (changed or example != PAGE_ENTRIES[choices.page].first_example):
        effective, implied = choices.pick.controls.effective, _linked(example)
        settings = changed | {name: effective[name] for name in implied if name in effective}
        needed = {name: value for name, value in settings.items() if (name, value) not in implied.items()}
        links.publish({"example": example} | needed)
    else:
        links.publish({})
