"""A second table, of a standard population or of reference rates: its filter and its columns."""

from collections.abc import Callable

import lorenz_core as lc
from lorenz_core.proposal.reading import Reading
from lorenz_dashboard.visit.source import Source

from . import preview
from .picker import Picker
from .reading import load
from .requests import Request
from .shaping import Shaped, keep_rows


def read_standard(
    pick: Picker, source: Source, read: Callable[[Reading], None], slot: str = "standard"
) -> tuple[Shaped, Reading] | None:
    """Add the table's controls. `read` chooses its columns. After a fault, None."""
    form = pick.controls.form
    try:
        data = load(source)
        # Settings that name an upload's columns stay out of the page's own, which a link may carry.
        controls = (
            pick.controls.part(slot) if source.example else pick.controls.for_scope(f"{slot}:{data.scope}")
        )
        table = keep_rows(data, controls)
    except lc.DataError as error:
        pick.problem = error
        preview.offer_reset(form, source)
        return None
    reading = Reading("standard", table.data.inspected, controls.given, lenient=True)
    read(reading)
    for choice in reading.choices.values():
        controls.show(choice)
    pick.requests += [Request(each.message, controls, each.remedies) for each in reading.questions]
    if questions := reading.table.questions({*reading.used, *table.columns_read}):
        preview.ask(form, source, questions)
        pick.need(None, f"The side panel has a question about the {slot} table.")
    if not source.example:
        preview.preview(form, controls.visit, source, data.table, title=f"The {slot} table, as it was read")
    return table, reading
