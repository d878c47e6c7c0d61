"""Every example table on every page: a result, a question that can be answered, or a known refusal."""

import math

import plotly.graph_objects as go
import pytest

from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES
from tests.pages.driver import Visitor, shown
from tests.pages.plain import CONFIRM, REOPEN

# Tables that are not among a page's own examples, but hold all that it needs under names that it knows.
ALSO_SUITED = {
    "grouped_lorenz": {"polyps", "anencephaly", "denmark_mortality"},
    "concentration": {"testis_cancer", "oesophageal_cancer", "heart_disease_cohort", "diabetes_screening"},
    "lognormal": {"denmark_mortality"},
    "case_control": {"nhanes_2017_income_health", "haemorrhage_markers"},
    "risk_percentile": {"nhanes_2017_income_health", "diabetes_screening", "haemorrhage_markers"},
    "screening": {"leukaemia", "anencephaly"},
    "diagnostic": {"heart_disease_cohort", "light_chain_cohort", "diabetes_screening"},
}
# Only the dead have a cause of death, so with that among the predictors no one else is left.
REFUSALS = {("case_control", "light_chain_cohort"): ['"died"', "no controls", '"cause of death"']}


def check_result(page, table):
    assert page.readouts and page.finding and page.drawn, table
    assert page.errors == [], table
    headline = next(iter(page.readouts.values()))
    assert math.isfinite(float(headline.replace("−", "-").replace(",", "").removesuffix("%"))), table


def check_question(page, table):
    """The page asks for what it lacks, and has the means to answer in the main area."""
    assert page.errors == [], table
    main = page.app.main
    questions = [shown(message.value) for message in [*main.info, *main.warning] if "?" in message.value]
    boxes = [
        box for box in [*main.selectbox, *main.multiselect, *main.number_input] if box.value in (None, [])
    ]
    answers = [button for button in main.button if button.key not in (CONFIRM, REOPEN)]
    assert questions and (answers or boxes), (table, questions)
    assert not (page.is_checking and page.can_confirm), table


@pytest.mark.parametrize("name", [name for name, entry in PAGE_ENTRIES.items() if entry.examples])
def test_every_table_gives_a_result_or_says_what_is_missing(name):
    page, entry = Visitor(name), PAGE_ENTRIES[name]
    for table in EXAMPLES:
        page.every_stop = table in entry.examples
        page.set_named("example", table)
        if table in entry.examples:
            check_result(page.unfold(), table)
            for figure in (payload["figure"] for payload in page.drawn if "figure" in payload):
                go.Figure(figure["data"], figure["layout"])  # raises on a property that Plotly does not know
        elif (name, table) in REFUSALS:
            (error,) = page.errors
            assert all(part in error for part in REFUSALS[name, table]) and not page.readouts, error
        elif page.readouts or table in ALSO_SUITED.get(name, ()):
            check_result(page, table)
        else:
            check_question(page, table)
        assert " nan" not in page.text, table
