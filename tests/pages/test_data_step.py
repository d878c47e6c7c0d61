"""Getting a table in: what the visitor is asked, told, and never made to enter twice."""

import psutil
import pytest

from lorenz_dashboard.analysis.compute import compute
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.processes.delegating import delegate
from tests.helpers import eventually
from tests.pages.driver import Visitor
from tests.work import endless, ignore, process_id

CLEAN = b"area,cases,people\na,9,900\nb,10,100\n"


def test_an_upload_and_its_settings_survive_a_move_between_pages():
    page = (
        Visitor("grouped_lorenz")
        .upload("tuberculosis.csv")
        .set_named("filter", ["year"])
        .set_named("keep.year", ["2012"])
        .confirm()
    )
    before = page.drag(35).finding
    assert page.go("lognormal").named("keep.year").value == ["2012"]
    assert page.go("home").go("grouped_lorenz").finding == before and "35%" in before


def test_bad_input_names_column_row_and_remedy_and_the_upload_stays():
    page = Visitor("grouped_lorenz").upload("bad.csv", b"area,cases,deaths,people\na,9,9,900\nb,-3,10,100\n")
    assert page.confirm({"cases": "cases"}).errors == [
        'In column "cases", row 3: a value is negative. Correct it, or empty the cell if it is a code for a'
        " missing value."
    ]
    assert page.confirm({"cases": "deaths"}).readouts["Gini, observed"] == "0.426"


def test_one_changed_cell_changes_the_result_and_no_one_else_sees_the_upload():
    page = Visitor("grouped_lorenz").upload("t.csv", CLEAN)
    assert page.upload("t.csv", CLEAN.replace(b"b,10", b"b,1")).readouts["Gini, observed"] == "0.000"
    assert "Upload a table" in Visitor("grouped_lorenz").set_named("mode", "upload").text


def test_a_suppressed_count_waits_for_the_visitors_choice():
    page = Visitor("grouped_lorenz").upload("t.csv", b"area;cases;people\na;18;900\nb;20;100\nc;<5;100\n")
    assert not page.readouts and "<5" in page.text
    (question,) = page.questions_about_the_file
    question.set_value(next(option for option in question.options if "missing" in option))
    assert page.run().confirm().readouts["Gini, observed"] == "0.426"
    assert "left out" in page.text


def test_a_stray_word_is_named_by_row_only_where_its_column_is_used():
    rows = "".join(f"a{i},{i},{'oops' if i == 3 else i},100\n" for i in range(1, 12))
    page = Visitor("grouped_lorenz").upload("t.csv", f"area,cases,deaths,people\n{rows}".encode())
    assert "oops" not in page.confirm({"cases": "cases"}).text and page.readouts
    assert "oops" in page.choose({"cases": "deaths"}).text and "row 4" in page.text and not page.can_confirm


def test_a_total_row_is_left_out_and_the_preview_can_overrule_that():
    page = Visitor("grouped_lorenz").upload("t.csv", b"Report 7\n\n" + CLEAN + b"Total,19,1000\n")
    assert page.readouts["Gini, observed"] == "0.426" and "Total" in page.text
    decision = page.unfold().decision("total_row")
    decision.set_value(next(option for option in decision.options if option != decision.value))
    assert page.run().readouts["Gini, observed"] == "0.320"


def test_a_wide_table_turns_long():
    page = Visitor("grouped_lorenz").upload("t.csv", b"area,people,2010,2011\na,900,9,18\nb,100,10,2\n")
    page.set_named("wide", True).set_named("filter", ["year"]).set_named("keep.year", ["2010"]).confirm()
    assert page.readouts["Gini, observed"] == "0.426"


def test_the_order_of_labels_is_shown_and_can_be_changed():
    page = Visitor("concentration").upload(
        "t.csv", b"income,cases,people\nhigh,10,100\nlow,9,900\nUnknown,5,50\n"
    )
    assert page.named("order.income").value == ["low", "high"]
    assert (
        page.values["Concentration index (CI)"] == pytest.approx(0.426, abs=5e-4) and "Unknown" in page.text
    )
    assert page.set_named("order.income", ["high", "low"]).values[
        "Concentration index (CI)"
    ] == pytest.approx(-0.426, abs=5e-4)


def test_an_outcome_of_1_and_2_is_asked_about():
    page = Visitor("concentration").upload("t.csv", b"status,income\n1,10\n1,20\n1,30\n2,40\n")
    assert 'Which value of "status" means a case?' in page.text and not page.readouts
    assert page.confirm({"case.status": "2"}).values["Concentration index (CI)"] == pytest.approx(
        0.750, abs=5e-4
    )


def test_a_band_saved_as_a_date_is_named():
    page = Visitor("lognormal").upload("t.csv", b"age,cases\n0-4,3\n05-Sep,8\n10-14,9\n15+,2\n")
    assert "05-Sep" in page.errors[0] and "row 3" in page.errors[0] and "date" in page.errors[0]


@pytest.mark.parametrize("content", [b"", bytes(range(256)) * 20])
def test_a_file_that_is_no_table_is_refused(content):
    page = Visitor("grouped_lorenz").upload("t.csv", content)
    assert len(page.errors) == 1 and not page.readouts


def test_pasted_cells_serve_every_page():
    page = Visitor("grouped_lorenz").set_named("mode", "typed")
    page.paste("dose\tcases\tpeople\n1\t9\t900\n2\t10\t100\n")
    assert page.readouts["Gini, observed"] == "0.426"
    assert page.go("home").go("concentration").values["Concentration index (CI)"] == pytest.approx(
        0.426, abs=5e-4
    )


@pytest.mark.parametrize("name", [name for name, entry in PAGE_ENTRIES.items() if entry.template])
def test_every_template_can_be_analysed(name):
    page = Visitor(name).set_named("mode", "typed")
    assert page.readouts and not page.errors


def endless_at_90(analysis, frames, progress):
    """Stands in for `compute`, so that only being stopped can end the job for a level of 90%."""
    return endless(progress) if analysis.level == 0.9 else compute(analysis, frames, progress)


@pytest.fixture
def waiting_page(monkeypatch):
    page = Visitor("case_control").upload("oesophageal_cancer.csv").confirm()
    monkeypatch.setattr("lorenz_dashboard.run.computing.compute", endless_at_90)
    page.named("level").set_value(90)
    page.run_once()
    assert page.readouts["Gini, Method A"] and not page.intervals["Gini, Method A"]
    return page


def test_changing_a_setting_stops_the_job_for_the_old_one(waiting_page):
    (old,) = waiting_page.jobs
    waiting_page.set_named("level", 95)
    assert old.finished.wait(60) and old.stopped and waiting_page.intervals["Gini, Method A"]


def test_a_dead_worker_leaves_the_estimates_with_a_message_and_a_way_to_try_again(waiting_page, monkeypatch):
    page, (job,) = waiting_page, waiting_page.jobs
    assert eventually(lambda: job.progress)
    psutil.Process(delegate(process_id, ignore)).kill()
    page.run()
    assert "stopped before it was done" in page.errors[0] and page.readouts["Gini, Method A"]

    monkeypatch.undo()
    page.press("try-again/intervals")
    assert not page.errors and page.intervals["Gini, Method A"]


def test_a_total_named_after_its_place_is_asked_about():
    page = Visitor("grouped_lorenz").upload(
        "t.csv", b"county,deaths,population\nOhio,38,2000\na,9,900\nb,10,100\nc,9,900\nd,10,100\n"
    )
    assert "row 2 are the sums" in page.text and not page.readouts
    (question,) = page.questions_about_the_file
    question.set_value(question.options[0])
    assert page.run().confirm().readouts["Gini, observed"] == "0.426"


def test_names_in_another_language_and_missing_codes():
    page = Visitor("grouped_lorenz").upload("t.csv", "Kreis;Fälle;Einwohner\na;9;900\nb;10;100\n".encode())
    assert page.readouts["Gini, observed"] == "0.426"
    assert '"bmi" holds 999' in page.upload("t.csv", b"bmi\n22\n31\n999\n27\n").text


def test_a_tests_results_are_ordered_by_meaning():
    page = Visitor("diagnostic").upload(
        "t.csv", b"result,diseased,healthy\nHigh,50,5\nLow,10,80\nMedium,20,30\n"
    )
    assert page.readouts["AUC"] == "0.861"  # (50 x 112.5 + 20 x 95 + 10 x 40) / (80 x 115)
