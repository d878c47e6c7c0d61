"""The first lesson, with the numbers that a student might type."""

import pytest

import lorenz_core as lc
from lorenz_dashboard.methods.learn.building import LESSON


@pytest.mark.parametrize(
    ("cases", "people", "message"),
    [
        ([0] * 5, [100] * 5, "Give at least one district some cases"),
        ([1, -1, 1, 1, 1], [100] * 5, "Beech has a negative number of cases"),
        ([5, 1, 1, 1, 1], [0, 9, 9, 9, 9], "Ash has no people"),
        ([1, 1, 0, 1, 1], [9, 9, 0, 9, 9], "Cedar has no people"),
    ],
)
def test_a_refusal_speaks_of_the_districts(cases, people, message):
    with pytest.raises(lc.DataError, match=message):
        LESSON.scene("Rates", cases=cases, people=people)


def test_the_question_has_one_answer_when_rates_are_equal():
    scene = LESSON.scene("Sort", cases=[10, 20, 30, 20, 5], people=[100, 200, 300, 400, 500])
    assert "take the last two districts" in scene.question
    assert list(scene.table.frame["District"][-2:]) == ["Beech", "Cedar"]
    assert scene.answer == pytest.approx(100 * 50 / 85)
    assert "equal" not in LESSON.scene("Sort").question


def test_large_counts_are_written_in_full():
    scene = LESSON.scene("Rates", cases=[1_200_000, 34_567, 1, 1, 1], people=[1e7] * 5)
    assert "1,234,567 of the 1,234,570 cases" in scene.working
