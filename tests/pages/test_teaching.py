import re

import pytest
from pytest import approx

import lorenz_core as lc
from lorenz_dashboard.methods.learn import ages, building, curves, evidence
from tests.helpers import HEART, ROOT, example
from tests.pages.driver import Visitor

LESSONS = (building.LESSON, *curves.LESSONS, *evidence.LESSONS, ages.LESSON)


@pytest.mark.parametrize(
    ("query", "answer"),
    [
        ({"lesson": "1"}, 75),  # 45 + 30 of 100 cases
        ({"lesson": "1", "cases": "[0,0,0,1,1]", "setting1": "Shade"}, 100),
        ({"lesson": "2", "setting2": "1"}, 50),
        ({"lesson": "3", "setting3": "5"}, 100),
        ({"lesson": "4"}, (10 / 38) / (21_780 / 61_931)),
        ({"lesson": "6", "setting6": "50"}, 0.3),
        ({"lesson": "7"}, 2.17),  # by the normal tables, 36.8% are invited
        ({"lesson": "8", "setting8": "5"}, 34),  # 4,000 at 1 in 1,000, and 6,000 at 5
    ],
)
def test_a_lessons_answer_follows_the_screen(query, answer):
    page = Visitor("learn", query)
    assert "too high" in page.set_keyed("answer/*", answer * 1.2).text
    assert "Right." in page.set_keyed("answer/*", answer).text


def test_every_setting_of_every_lesson_draws():
    page = Visitor("learn")
    for number, lesson in enumerate(LESSONS, start=1):
        page.set_named("lesson", number)
        if page.explorer:
            page.drag(page.explorer["stops"][-1]["text"])
        else:
            page.set_named(f"setting{number}", lesson.options[-1])
        page.set_keyed("reveal/*", True)
        assert lesson.scene(lesson.options[-1]).working in page.text and page.link[f"setting{number}"] == str(
            lesson.options[-1]
        )
        assert all(0 <= lesson.scene(option).answer <= 100 for option in lesson.options)


@pytest.mark.parametrize("lesson", LESSONS[1:], ids=lambda lesson: lesson.title)
def test_a_lessons_handle_moves_one_way_so_that_it_can_be_dragged(lesson):
    marks = [lesson.scene(option).figure.marks[0] for option in lesson.options]
    places = [(round(mark.x, 9), mark.y) for mark in marks]
    assert len(set(places)) == len(places) and places in (sorted(places), sorted(places, reverse=True))


def test_the_teachers_plan_has_the_right_answers():
    rows = re.findall(r"\| (\d)\. .*\*\*([\d.]+)", (ROOT / "docs/teaching.md").read_text("utf-8"))
    for lesson, (_, answer) in zip(LESSONS, rows, strict=True):
        scene = lesson.scene(lesson.start)
        assert float(answer) == approx(scene.answer, abs=scene.tolerance / 2)


def test_the_simulation_page_reproduces_the_first_row_of_table_1():
    page = Visitor("simulation", {"runs": "1000", "prevalence": "10"}).unfold()
    assert page.stop["aside"].startswith("The true Gini is 0.262. In 1,000 studies")
    assert float(page.readouts["Standard error of A"]) == approx(0.047, abs=0.004)
    means = page.table("Useless predictors").set_index(["Useless predictors", "Figure"]).Mean[20]
    assert means["Gini, Method B"] > 0.262 + 0.05 and means["Gini in new people"] < 0.262 - 0.04
    assert means["Validated Gini"] == approx(means["Gini in new people"], abs=0.03)


def test_about_two_thirds_of_the_studies_come_within_one_standard_error():
    page = Visitor("simulation", {"runs": "1000", "prevalence": "10"}).drag("± 0.045")
    # By the normal tables, 66% lie within 0.045/0.047 standard errors.
    assert int(re.search(r"(\d+)%", page.finding)[1]) == approx(66, abs=5)
    assert Visitor("simulation", page.link).finding == page.finding
    assert "100% of the studies" in page.explorer["stops"][-1]["finding"]


def test_the_cohort_experiment_is_seeded_and_its_truth_is_method_a():
    def simulate():
        return lc.simulate_from_study(
            example("heart_disease_cohort"),
            outcome="chd",
            predictors=HEART,
            cases=1000,
            controls=2500,
            runs=40,
        )

    result = simulate()
    assert result.true_gini == approx(0.455186, abs=1e-6) and result.runs.equals(simulate().runs)
    assert result.runs.gini_b.mean() == approx(0.455186, abs=0.01)  # three Monte Carlo errors
