"""Variable labels, and groups that several columns name."""

import pandas as pd
import pyreadstat
import pytest

import lorenz_core as lc


@pytest.mark.parametrize("kind", ["dta", "sav", "xport"])
def test_variable_labels_are_read(kind, tmp_path):
    frame = pd.DataFrame({"iron": [80.0, 95.0], "tibc": [310.0, 350.0]})
    path = tmp_path / "table"
    getattr(pyreadstat, f"write_{kind}")(frame, str(path), column_labels=["Serum  iron (mcg/dL)", None])
    assert lc.read_table(path).labels == {"iron": "Serum iron (mcg/dL)"}


def test_text_has_no_variable_labels():
    assert lc.read_table(b"a,b\n1,2\n3,4").labels == {}


def test_a_name_is_blank_only_if_its_first_part_is():
    table = pd.DataFrame({"county": ["Adams", None, "Clay", "Adams"], "code": [39, 19, None, 39]})
    names = lc.name_groups(table, ["county", "code"], name="place").frame["place"]
    assert names.fillna("none").tolist() == ["Adams, 39", "none", "Clay", "Adams, 39"]


def test_different_combinations_never_share_a_name():
    table = pd.DataFrame(
        {"a": ["x, y", "x", "x, y, z", "x", "x"], "b": ["z", "y, z", None, "y, z 2", "y, z"]}
    )
    named = lc.name_groups(table, ["a", "b"])
    assert pd.factorize(named.frame["a, b"])[0].tolist() == [0, 1, 2, 3, 1]
    assert "numbered" in named.notes[0].message


@pytest.mark.parametrize(
    ("columns", "name", "cause"),
    [([], None, "o column names"), (["a", "c"], None, 'no column "c"'), (["a", "b"], "b", "already has")],
)
def test_naming_refuses_what_it_cannot_do(columns, name, cause):
    with pytest.raises(lc.DataError, match=cause):
        lc.name_groups(pd.DataFrame({"a": ["x"], "b": ["y"]}), columns, name=name)
