"""The reader's questions and offers, as a page puts them."""

from pathlib import Path

from tests.pages.driver import Visitor

CASES = Path(__file__).parents[1] / "cases"


def test_the_remainder_of_a_total_is_one_choice_away():
    name = "06_total_exceeds_rows.txt"
    page = Visitor("grouped_lorenz").upload(name, (CASES / name).read_bytes())
    assert "3,000,000" in page.text
    assert page.decide("remainder", "keep as one group").readouts["Gini, observed"] == "0.335"


def test_a_question_about_several_columns_is_put_once_and_only_if_one_is_used():
    page = Visitor("grouped_lorenz").upload("t.csv", b"area;cases;people\na;18;900\nb;20;100\nc;<5;<5\n")
    (question,) = page.questions_about_the_file
    question.set_value("treat as missing")
    assert page.run().confirm().readouts["Gini, observed"] == "0.426"
    unused = b"area;cases;people;p;q\na;18;900;1;3\nb;20;100;<5;<5\n"
    assert Visitor("grouped_lorenz").upload("t.csv", unused).readouts["Gini, observed"] == "0.426"
