"""What agencies' exports do to cells and layouts: flags, dashes, totals and titles."""

from pathlib import Path

import numpy as np
import pytest

import lorenz_core as lc
from lorenz_core.tables import FORMAT_1_CHOICES
from tests.tables.test_text import codes, column, questions, read, values

CASES = Path(__file__).parents[1] / "cases"


def gini(cases, people):
    """The mean difference between two people's rates, over twice the mean rate."""
    cases, people = np.asarray(cases, float), np.asarray(people, float)
    rates, shares = cases / people, people / people.sum()
    return shares @ np.abs(rates[:, None] - rates) @ shares / (2 * shares @ rates)


def test_flagged_counts_are_numbers():
    table = lc.read_table(CASES / "09_flagged_numbers.tsv")
    assert (table.frame["deaths"].sum(), codes(table), questions(table)) == (8670, ["flags"], {})
    assert table.flags["deaths"].fillna("").tolist() == [""] * 9 + ["p"] * 3


def test_unreliable_rates_are_numbers():
    frame = lc.read_table(CASES / "09b_unreliable_rates.txt").frame
    people = frame["Population"]
    assert gini(frame["Age Adjusted Rate"] * people, people) == pytest.approx(0.1285, abs=5e-5)


def test_flags_are_settled_once_for_a_wide_file():
    table = lc.read_table(CASES / "09c_wide_weeks.tsv")
    assert values(table)["2022W06"] == [210, 95, None, 101, 430, 196]
    assert (codes(table), questions(table)) == (["flags", "missing_signs"], {})
    assert table.flags.columns.tolist() == ["2022W06", "2022W05"]


@pytest.mark.parametrize(
    ("cells", "numbers", "flags"),
    [
        (["12 [e]", "3", "4[note 2]"], [12, 3, 4], ["[e]", "", "[note 2]"]),
        (["153 p", "160 p"], [153, 160], ["p", "p"]),
        (["1 234,5 bp", "2,5", ": c", ":"], [1234.5, 2.5, None, None], ["bp", "", "c", ""]),
        (["12*", "1e3", "-4 (p)"], [12, 1000, -4], ["*", "", "(p)"]),
    ],
)
def test_flags_are_kept(cells, numbers, flags):
    table = column(cells)
    assert (values(table)["x"], table.flags["x"].fillna("").tolist()) == (numbers, flags)


@pytest.mark.parametrize(
    "cells",
    [["5 years", "7 years", "1"], ["1", "1b", "2b"], ["1", "2 a", "2 b"], ["0", "5 d", "9 d"],
     ["1 (low)", "2", "3 (high)"], ["5 [mg]", "6 [mg]"], ["3 p", "north", "south"], ["30 sec", "5 sec", "2"]],
)  # fmt: skip
def test_units_and_labels_are_not_flags(cells):
    table = column(cells)
    assert (values(table)["x"], table.flags.shape) == (cells, (len(cells), 0))


def test_a_flag_is_known_from_another_column():
    assert values(read("g,a,b\nx,1,5 d\ny,2 d,7 d"))["b"] == [5, 7]


def test_flags_follow_the_rows_that_are_kept():
    table = read("g,n\nTotal,12 p\nA,5\nB,7 p")
    assert (values(table)["n"], table.flags["n"].fillna("").tolist()) == ([5, 7], ["", "p"])


def test_a_stray_word_is_settled_without_losing_flagged_numbers():
    cells = ["1", "2 p", "oops"]
    (key,) = questions(column(cells))
    assert values(column(cells, {key: "treat as missing"}))["x"] == [1, 2, None]


@pytest.mark.parametrize("choices", [{}, FORMAT_1_CHOICES])
def test_a_released_answer_about_flagged_numbers_holds(choices):
    table = column(["1", "2 p", "3"], {**choices, "stray:x": "treat as missing"})
    assert (values(table)["x"], questions(table)) == ([1, None, 3], {})


@pytest.mark.parametrize(
    ("rows", "key", "answer", "first"),
    [
        ("<5;<5;<3\n9;8;7", "suppressed", "use half the limit", [2.5, 2.5, 1.5]),
        ("no;no;no\n9;8;7\n1;2;3", "stray", "treat as missing", [None] * 3),
        ("1,234;2,000;3,500\n9;8;7", "decimal", "point", [1234, 2000, 3500]),
        ("10%;20%;30%\n0.5;0.5;0.5", "percent", "divide by 100", [0.1, 0.2, 0.3]),
    ],
)
def test_one_question_for_a_file(rows, key, answer, first):
    text = "a;b;c\n" + rows
    table = read(text)
    (asked,) = (decision for decision in table.decisions if decision.question)
    assert (asked.key, asked.columns, codes(table)) == (key, ("a", "b", "c"), ["open_question"])
    for choices in ({key: answer}, {f"{key}:{name}": answer for name in "abc"}):
        answered = read(text, choices)
        assert ([cells[0] for cells in values(answered).values()], questions(answered)) == (first, {})
        assert len(answered.notes) <= 1


def test_a_column_may_differ_from_the_answer_for_the_file():
    text = "a;b;c\n<5;<5;*\n9;8;7"
    table = read(text, {"suppressed": "use half the limit", "suppressed:b": "use 0"})
    assert (values(table)["a"], values(table)["b"]) == ([2.5, 9], [0, 8])
    assert list(questions(table)) == ["suppressed:c"]


def test_totals_show_that_a_dash_is_zero():
    path = CASES / "14_dash_is_zero.csv"
    table = lc.read_table(path)
    assert gini(table.frame["2020"], np.ones(8)) == pytest.approx(0.667, abs=5e-4)
    assert {note.severity for note in table.notes} == {"info"}
    assert lc.read_table(path, choices=FORMAT_1_CHOICES).frame["2020"].isna().sum() == 5


@pytest.mark.parametrize(
    ("text", "a"),
    [
        ("g,a,b,sum,rate\nx,-,3,3,-\ny,4,5,9,1.5", [0, 4]),
        ("g,sum,a,b,rate\nx,3,-,3,-\ny,9,4,5,1.5", [0, 4]),
        ("g,a,rate\nx,-,-\ny,4,1.5\nz,5,2.5\nTotal,9,2.0", [0, 4, 5]),
        ("g,a,b,sum,rate\nx,-,3,5,-\ny,4,5,9,1.5", [None, 4]),
        ("g,a,rate\nx,-,-\ny,4,1.5\nz,5,2.5\nTotal,11,2.0", [None, 4, 5]),
    ],
)
def test_a_dash_is_zero_only_in_columns_that_add_up(text, a):
    found = values(read(text))
    assert (found["a"], found["rate"][0]) == (a, None)


def test_a_total_that_exceeds_its_rows():
    path = CASES / "06_total_exceeds_rows.txt"
    (warning,) = (note for note in lc.read_table(path).notes if note.severity == "warning")
    assert '30 of "Deaths" (13%) and 3,000,000 of "Population" (43%)' in warning.message
    frame = lc.read_table(path, choices={"remainder": "keep as one group"}).numbered()
    assert frame.loc[7, ["State", "Deaths", "Population"]].tolist() == ["Not listed", 30, 3_000_000]
    assert gini(frame["Deaths"], frame["Population"]) == pytest.approx(0.335, abs=5e-4)


def test_no_remainder_is_offered_where_withheld_cells_may_hold_it():
    table = read("g,n\nA,20\nB,<5\nC,30\nTotal,53")
    assert "total-exceeds-rows" in codes(table)
    assert "remainder" not in [decision.key for decision in table.decisions]


def test_a_recurring_total_level_is_kept_with_a_warning():
    text = "area,age,n\nA,All ages,70\nB,All ages,90\nA,0-9,10\nB,0-9,30"
    table = read(text)
    assert (len(table.frame), codes(table), questions(table)) == (4, ["total-level"], {})
    assert values(read(text, {"possible_total": "leave out"}))["n"] == [10, 30]


def test_a_titles_commas_do_not_choose_the_separator():
    frame = lc.read_table(CASES / "10_titled_life_table.txt").frame
    assert frame.columns.tolist() == ["Year", "Age", "lx", "Lx", "ex"]
    assert frame["Lx"].sum() / frame["lx"][0] == pytest.approx(78.69, abs=5e-3)


@pytest.mark.parametrize("mark", [",", ";", "\t", "|", "  "])
@pytest.mark.parametrize(
    "title", ["Deaths, by age, 2020\n\n", "Deaths, by age, women, 2020; final\n", "A, B\nC, D\n"]
)
def test_titles_with_separators_in_them(title, mark):
    rows = ["age cases people", "0-4 3 100", "5-9 4 200", "10-14 5 300", "15-19 6 400", "20+ 7 500"]
    table = read(title + "\n".join(row.replace(" ", mark) for row in rows))
    assert (table.frame.columns.tolist(), values(table)["cases"]) == (rows[0].split(), [3, 4, 5, 6, 7])


def test_two_tables_side_by_side():
    table = read(
        "Lives,,,,,\n\nAge,Males,,,Females,\nx,lx,ex,,lx,ex\n0,1000,79.4,,1000,83.1\n1,995,78.7,,996,82.4"
    )
    assert table.frame.columns.tolist() == ["Age x", "Males lx", "Males ex", "Females lx", "Females ex"]


def test_no_break_spaces_pad_columns():
    text = "age\xa0\xa0n\n0-4 \xa012\n5-9  7\n10+  8\n"
    assert values(read(text))["n"] == [12, 7, 8]


def test_points_that_may_mark_thousands_are_warned_of():
    table = read("people;rate\n15.000;0.8\n9.000;2.5")
    assert [(note.code, note.severity) for note in table.notes] == [("thousands", "warning")]
