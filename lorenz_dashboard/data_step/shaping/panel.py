"""The side panel's fold: the filter first, and then a switch for each other step."""

from lorenz_dashboard.data_step.reading import Prepared
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.visit.source import NO_TABLE

from .filtering import filter_rows
from .joining import join_second_table
from .recoding import cut_number, make_yes_no, mark_missing
from .shaper import Shaped, Shaper
from .spreading import spread_measures
from .tidying import split_key, stacks_unasked, turn_long

ROW_SETTINGS = ("wide", "stack", "filter", "keep.", "from.", "to.", "step.")
"""How the names of the fold's settings begin."""


def shape_rows(data: Prepared, page_controls: Controls, page: str) -> Shaped:
    """Add the controls that reshape and filter the table, and apply them."""
    if data.source is NO_TABLE:
        return Shaped(data, page_controls)
    # A visitor's own steps follow their table from page to page.
    table = Shaper(
        data, page_controls if data.source.example else page_controls.for_scope(f"rows:{data.scope}")
    )
    with page_controls.fold("Filter or reshape the rows", icon="filter_alt") as fold:
        filter_place = fold.place()
        split_key(table)
        turn_long(table, unasked=stacks_unasked(table.data, page))
        spread_measures(table)
        join_second_table(table, page)
        mark_missing(table)
        with page_controls.into(filter_place):
            filter_rows(table)
        # These follow the filter, so that their counts and quantiles are of the rows in use.
        make_yes_no(table)
        cut_number(table)
    return table.shaped()
