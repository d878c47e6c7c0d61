"""Delimited text: its encodings, its shapes and its cells."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from lorenz_core.results import DataError
from lorenz_core.tables import columns
from lorenz_core.tables.read import read_table

EXAMPLES = sorted((Path(__file__).parents[2] / "data").glob("*.csv"))
AGES = {"age": ["0-4", "5-9"], "cases": [3, 4], "people": [100, 200]}
BODY = "age,cases,people\n0-4,3,100\n5-9,4,200\n"


def read(text, choices=None):
    return read_table(text.encode(), choices=choices)


def values(table):
    return table.frame.astype(object).where(table.frame.notna(), None).to_dict("list")


def column(cells, choices=None):
    """The table whose column "x" holds these cells."""
    return read("id\tx\n" + "".join(f"r{at}\t{cell}\n" for at, cell in enumerate(cells)), choices)


def codes(table):
    return [note.code for note in table.notes]


def questions(table):
    return {decision.key: decision.question for decision in table.decisions if decision.question}


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_examples_read_as_in_pandas_and_without_notes(path):
    table = read_table(path)
    assert_frame_equal(table.frame, pd.read_csv(path), check_dtype=False, rtol=1e-15)
    assert (table.notes, table.name) == ((), path.name)


def test_sources():
    used = io.BytesIO(BODY.encode())
    used.read()
    for source in (BODY.encode(), used, io.StringIO(BODY)):
        assert values(read_table(source, name="misleading.xlsx")) == AGES


def test_the_frame_can_be_edited():
    frame = read(BODY).frame
    frame.loc[0, "cases"] = 9
    assert frame["cases"].tolist() == [9, 4]


@pytest.mark.parametrize(
    ("text", "rows", "noted"),
    [
        (BODY + "\n\n,,\n", [2, 3], []),
        ("sep=|\n" + BODY.replace(",", "|"), [3, 4], []),
        (' age , cases, people\n "0-4", 3, 100\n5-9 ,4,200', [2, 3], []),
        (",age,,cases,people,\n,0-4,,3,100,\n,5-9,,4,200,\n", [2, 3], []),
        ("age  cases people\n0-4      3    100\n5-9      4    200\n", [2, 3], ["delimiter"]),
        ("Table 1\n\n" + BODY, [4, 5], ["titles"]),
        ("Registry:,North\nYear:,2020\n" + BODY, [4, 5], ["titles"]),
        (BODY.replace("100\n", "100\n\n"), [2, 4], ["empty_rows"]),
        (BODY.replace("100\n", "100\nage,cases,people\n"), [2, 4], ["repeated_header"]),
        (BODY.replace("people\n", "people\n,(n),(n)\n"), [3, 4], ["units_row"]),
        (
            BODY + "Total,7,300\n\nSource: Registry, 2020, p. 4\n* provisional",
            [2, 3],
            ["footnotes", "total_row"],
        ),
        (BODY.replace("people\n", "people\nAll,7,300\n"), [3, 4], ["total_row"]),
        (BODY + "\nsex,deaths,births\nmale,1,2\n", [2, 3], ["second_table"]),
    ],
)
def test_shapes(text, rows, noted):
    table = read(text)
    assert (values(table), table.numbered().index.tolist(), codes(table)) == (AGES, rows, noted)
    assert table.numbered().index.name == "row"
    # Passing back the options in force changes nothing.
    assert values(read(text, {decision.key: decision.value for decision in table.decisions})) == AGES


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("a,a,,b\n1,2,3,4", ["a", "a (2)", "Column 3", "b"]),
        ("1,2\n3,4", ["Column 1", "Column 2"]),
        (",cases\nA,1\nB,2", ["Column 1", "cases"]),
        ("place,2019,2020\nA,1,2\nB,3,4", ["place", "2019", "2020"]),
        ("Year,2020\n\nage,cases\n0-4,1\n5-9,2", ["age", "cases"]),
        (
            "age,Men,,Women,\n,d,n,d,n\n0-4,1,9,2,8\n5-9,3,7,4,6",
            ["age", "Men d", "Men n", "Women d", "Women n"],
        ),
        ('"a","b"\n"1",5,6\n"2",7,8', ["Column 1", "a", "b"]),
        ("=1+1,<b>x</b>,**y**\n1,2,3", ["=1+1", "<b>x</b>", "**y**"]),
    ],
)
def test_names(text, names):
    assert read(text).frame.columns.tolist() == names


def test_one_column():
    assert values(read("rate\n1,5\n\n2,5\n")) == {"rate": [1.5, None, 2.5]}


def test_subtotals_and_a_grand_total():
    table = read("sex,age,n\nM,0,1\nM,1,2\nM,Total,3\nF,0,5\nF,1,6\nF,Total,11\nTotal,,14")
    assert values(table) == {"sex": ["M", "M", "F", "F"], "age": [0, 1, 0, 1], "n": [1, 2, 5, 6]}
    assert codes(table) == ["total_row"]
    assert values(read("g,n,p\nA,1,5\nB,2,5\nC,3,5\n,6,15"))["n"] == [1, 2, 3]
    assert len(read(BODY + "Total,7,300", {"total_row": "keep"}).frame) == 3


def test_labels_that_only_look_like_totals():
    assert read("type,n\nAML,5\nALL,9\nCML,3\nTotal cholesterol,4").notes == ()
    table = read("gastrectomy,age\ntotal,50\npartial,60\ntotal,55\npartial,70")
    assert (len(table.frame), list(questions(table))) == (4, ["possible_total"])


def test_ragged_rows():
    table = read(BODY + "10-14,5")
    assert values(table)["people"] == [100, 200, None]
    assert "row 4" in table.notes[0].message
    with pytest.raises(DataError, match="row 4: there are more cells"):
        read(BODY + "10-14,5,1,234")


def test_quotation_marks():
    assert values(read('a,b\n"x\ny, ""z""",1\n5" tall,2'))["a"] == ['x\ny, "z"', '5" tall']
    with pytest.raises(DataError, match="line 3"):
        read('a,b\n"w",1\n"x,2\n"y",3\n')
    dittos = 'a,b,c\nq,1,2\n",5,1\n",6,2\n'
    assert codes(read(dittos)) == ["swallowed_rows"]
    assert values(read(dittos, {"quotes": "are ordinary text"}))["b"] == [1, 5, 6]


@pytest.mark.parametrize(
    ("codec", "words"),
    [("big5", "性別 男 女"), ("big5", "縣市 臺北市 高雄市"), ("gbk", "地区 北京 上海"),
     ("cp932", "地域 東京 大阪"), ("cp949", "지역 서울 부산"),
     ("cp1251", "Регион Москва Казань"), ("cp1252", "âge 0–4 Zürich")],
)  # fmt: skip
def test_legacy_encodings(codec, words):
    name, first, second = words.split()
    table = read_table(f"{name},n\n{first},1\n{second},2".encode(codec))
    assert (values(table), codes(table)) == ({name: [first, second], "n": [1, 2]}, ["encoding"])


def test_encoding_can_be_overruled():
    data = "město,n\nPlzeň,1".encode("cp1250")
    assert values(read_table(data, choices={"encoding": "Windows-1250 (Central European)"}))["město"] == [
        "Plzeň"
    ]
    with pytest.raises(DataError, match="Line 1"):
        read_table(data, choices={"encoding": "UTF-8"})
    with pytest.raises(DataError, match="Line 3"):
        read_table("région,n\nGenève Zürich,1\n".encode() + b"\xeb,2")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,5", "−2,25", "1.234,5"], [1.5, -2.25, 1234.5]),
        (["1,234,567", "1,234", "12,34,567"], [1234567, 1234, 1234567]),
        (["1 234", "5\u202f678", "1'000", "+2", "１２"], [1234, 5678, 1000, 2, 12]),
        (["0.125", "1.234", "1e-3", ".5"], [0.125, 1.234, 0.001, 0.5]),
        (["12%", "5.5 %"], [12, 5.5]),
        (["1", "NA", ".", "-", "", "n/a"], [1, None, None, None, None, None]),
        (["007", "120"], ["007", "120"]),
        (["12345678901234567891", "1"], ["12345678901234567891", "1"]),
        (["<5", "5-9"], ["<5", "5-9"]),
        (["0", "1", "2", "3+"], ["0", "1", "2", "3+"]),
        (["none", "None", "none ", "Unknown", "NA"], ["none", "none", "none", "Unknown", None]),
        (["NA", "ZA"], ["NA", "ZA"]),
        (["+", "-"], ["+", "-"]),
        (["13/02/2020", "01/03/2020"], [pd.Timestamp("2020-02-13"), pd.Timestamp("2020-03-01")]),
    ],
)
def test_cells(cells, expected):
    table = column(cells)
    assert (values(table)["x"], questions(table)) == (expected, {})


@pytest.mark.parametrize(
    ("cells", "key", "answers"),
    [
        (["12", "<5", "<5"], "suppressed:x", {"treat as missing": [12, None, None], "use 0": [12, 0, 0],
            "use half the limit": [12, 2.5, 2.5], "use the largest possible count": [12, 4, 4]}),
        (["12", "*"], "suppressed:x", {"keep as text": ["12", "*"]}),
        (["12", "1,234"], "decimal:x", {"point": [12, 1234], "comma": [12, 1.234]}),
        (["12", "1.234"], "decimal:x", {"point": [12, 1.234], "comma": [12, 1234]}),
        (["1.5", "2,5", "3.5"], "decimal:x", {"either": [1.5, 2.5, 3.5]}),
        (["0.3", "12%"], "percent:x", {"divide by 100": [0.3, 0.12]}),
        (["2020-01-01", "01/02/2020"], "dates:x",
            {"day first": [pd.Timestamp("2020-01-01"), pd.Timestamp("2020-02-01")]}),
    ],
)  # fmt: skip
def test_open_questions_leave_text_until_answered(cells, key, answers):
    table = column(cells)
    assert values(table)["x"] == cells
    assert list(questions(table)) == [key]
    assert [(note.message, note.severity) for note in table.notes] == [(questions(table)[key], "warning")]
    assert "3" in questions(table)[key]
    for answer, expected in answers.items():
        answered = column(cells, {key: answer})
        assert (values(answered)["x"], questions(answered)) == (expected, {})


@pytest.mark.parametrize("word", ["two", "inf", "0x1F", "12²", "#DIV/0!", "1e999", "none"])
def test_a_stray_word_is_named(word):
    table = column(["1", word, "3"])
    assert values(table)["x"] == [1, None, 3]
    assert f'"{word}" in row 3' in questions(table)["stray:x"]


@pytest.mark.parametrize(
    ("cells", "choices", "expected"),
    [
        (["1", "two"], {"stray:x": "keep as text"}, ["1", "two"]),
        (["12%"], {"percent:x": "divide by 100"}, [0.12]),
        (["1", "-", "NA"], {"missing:x": "use 0"}, [1, 0, None]),
        (["007"], {"type:x": "numbers"}, [7]),
        (["a", "A"], {"spelling:x": "keep apart"}, ["a", "A"]),
        (["1.234"], {"decimal": "comma"}, [1234]),
        (["13/02/25"], {"century:x": "1900 to 1999"}, [pd.Timestamp("1925-02-13")]),
    ],
)
def test_overrides(cells, choices, expected):
    assert values(column(cells, choices))["x"] == expected


def test_other_columns_settle_a_decimal_mark():
    assert values(read("a,b\n1.234,2\n"))["a"] == [1.234]
    table = read("a;b\n1.234;2,5\n")
    assert (values(table)["a"], codes(table)) == ([1234], ["thousands"])
    assert list(questions(read('a,b\n"1,234",2\n'))) == ["decimal:a"]


@pytest.mark.parametrize("choices", [{"colour": "red"}, {"delimiter": "colon"}, {"suppressed:age": "use 0"}])
def test_unknown_choices_are_refused(choices):
    with pytest.raises(DataError, match=next(iter(choices))):
        read(BODY, choices)


def test_the_shortcut_for_plain_numbers_changes_nothing(monkeypatch):
    rng = np.random.default_rng(1)
    pool = [
        "1",
        "-2",
        "0",
        "0.5",
        "1.234",
        "007",
        "",
        "-",
        ".",
        "1e5",
        "1.5E-3",
        "5.",
        "+3",
        "1-2",
        "1,5",
        "9" * 17,
    ]
    samples = [rng.choice(pool, 2).tolist() for _ in range(50)]
    samples += [["1", "NA"], ["NA", "2.5"], ["NA", "NA"], ["1", "NAN"], ["1", "E"]]
    quick = [column(cells) for cells in samples]
    monkeypatch.setattr(columns, "plain_numbers", lambda cells: None)
    for cells, table in zip(samples, quick, strict=True):
        slow = column(cells)
        assert_frame_equal(table.frame, slow.frame)
        assert (table.notes, set(table.decisions)) == (slow.notes, set(slow.decisions))


def test_rows_keep_their_numbers_in_a_file_of_several_blocks():
    lines = [f'{at},{at}.5,"person {at}"' for at in range(90_000)]
    lines[80_000:80_002] = ["80000,oops,x", "80001,1.5"]
    table = read("Title\n\na,b,c\n" + "\n".join(lines))
    assert (table.numbered().index == table.frame["a"] + 4).all()
    assert "row 80004" in questions(table)["stray:b"]
    assert "row 80005" in next(note.message for note in table.notes if note.code == "short_rows")
