"""Showing what was read from a file, with every decision and a way to overrule it."""

from collections.abc import Sequence

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.visit.source import NO_TABLE, Source
from lorenz_dashboard.widgets.tables import displayable
from lorenz_dashboard.widgets.text import escape_markdown

_ROWS, _COLUMNS, _DECISIONS = 200, 60, 24


def _decide(source: Source, decision: lc.Decision, place: str) -> None:
    key = f"decision/{place}/{source.digest[:8]}/{decision.key}"
    st.session_state[key] = decision.value or None

    def keep() -> None:
        # The browser also reports boxes that no one has touched. As choices, they would silence warnings.
        if st.session_state[key] == decision.value:
            return
        source.choices = {name: option for name, option in source.choices.items() if name != decision.key}
        if st.session_state[key] is not None:
            source.choices[decision.key] = st.session_state[key]

    named = decision.column is None or decision.column in decision.label
    label = escape_markdown(decision.label if named else f"{decision.label}: {decision.column}")
    st.selectbox(
        label,
        decision.options,
        None if decision.question else 0,
        key=key,
        on_change=keep,
        placeholder="Choose",
    )


def ask(source: Source, questions: Sequence[lc.Decision]) -> None:
    """Put the questions that the file leaves open."""
    for decision in questions:
        st.warning(escape_markdown(decision.question or ""), icon=":material/help:")
        _decide(source, decision, "question")


def offer_remainder(source: Source, table: lc.Table) -> None:
    """Where a total exceeds its rows, keeping the rest can change the finding, so it is offered beside it."""
    _offer(source, table, "remainder")


def offer_encoding(source: Source, table: lc.Table) -> None:
    """Where the encoding is in doubt, the visitor need not search for its control."""
    unsure = any(note.code == "encoding" and note.severity == "warning" for note in table.notes)
    if unsure or "encoding" in source.choices:
        _offer(source, table, "encoding")


def _offer(source: Source, table: lc.Table, key: str) -> None:
    for decision in table.decisions:
        if decision.key == key:
            with st.container(width=320):
                _decide(source, decision, "offer")


def offer_reset(source: Source) -> None:
    if source.choices:
        st.button("Undo my reading choices", key=f"undo/{source.digest[:8]}", on_click=source.choices.clear)


def preview(
    source: Source, table: lc.Table, *, title: str = "The table, as it was read", opened: bool = False
) -> None:
    if source is NO_TABLE:
        return
    fold = st.expander(
        title, opened, key=f"fold/{title}/{opened}", icon=":material/table_view:", on_change="rerun"
    )
    if not fold.open:
        return
    with fold:
        rows, columns = table.frame.shape
        caption = f"{source.name}: {rows:,} rows and {columns:,} columns, numbered as in the file."
        if rows > _ROWS or columns > _COLUMNS:
            caption += f" The first {_ROWS} rows and {_COLUMNS} columns at most are shown."
        st.caption(escape_markdown(caption))
        st.dataframe(
            displayable(table.numbered().iloc[:_ROWS, :_COLUMNS]),
            height=250,
            alt="The first rows of the table",
        )
        if source.example:
            name = f"{source.example}.csv"
            st.download_button(
                name, source.content, name, "text/csv", icon=":material/download:", on_click="ignore"
            )
            return
        decisions = list(table.decisions)
        if len(decisions) > _DECISIONS:
            names = list(dict.fromkeys(d.column for d in decisions if d.column is not None))
            column = st.selectbox("Show the decisions about the column", names, key=f"decided/{title}")
            decisions = [d for d in decisions if d.column in (None, column)]
        with st.grid(min_column_width=260):
            for decision in decisions:
                _decide(source, decision, "preview")
        offer_reset(source)
