import io
import json

import pandas as pd
import pytest

from lorenz_dashboard.exports.formats import write_brief
from lorenz_dashboard.exports.own_rows import with_columns
from tests.pages.driver import Visitor


def read(content):
    return pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)


def test_the_currency_is_shown_with_money_and_is_linked():
    page = Visitor("screening", {"currency": "kr"}).unfold()
    assert page.readouts["Total cost"] == "912,000 kr" and "707 kr each" in page.text
    assert "Per extra case (kr)" in page.table("Passed over because") and page.link["currency"] == "kr"


def test_an_upload_comes_back_with_its_unusable_and_tied_rows_named():
    rows = ["007,=1+1,0.9,54,1", "008,b,,,0", *(f"1{n:02},c,0.1,60,{n % 2}" for n in range(19))]
    page = Visitor("screening").upload("mine.csv", "\n".join(["id,note,risk,age,outcome", *rows]).encode())
    table = read(page.set_named("line/share", 50.0).takeaway().invitations())
    assert len(table) == 21 and table.iloc[0].tolist() == ["007", "'=1+1", "0.9", "54", "1", "yes"]
    assert "missing" in table.iloc[1, -1] and "47% of this tie" in table.iloc[2, -1]


def test_filtered_rows_are_kept_and_summed_rows_are_not_passed_off_as_the_files():
    given = pd.DataFrame({"n": [1, 2, 3]}, index=[2, 3, 4])

    added = pd.DataFrame({"Invited": ["yes", "no"]})

    filtered = read(with_columns(given, given.loc[[2, 4]], added))
    assert filtered.Invited[[0, 2]].tolist() == ["yes", "no"] and "filter" in filtered.Invited[1]
    assert read(with_columns(given, pd.DataFrame({"n": [3, 3]}, index=[2, 4]), added)).n.tolist() == [
        "3",
        "3",
    ]


@pytest.mark.parametrize("share", [0, 1])
def test_a_brief_can_be_made_at_either_end_of_the_curve(share):
    taken = Visitor("screening", {"line": json.dumps(["", "share", share])}).takeaway()
    assert b"is the best if finding one case is worth" in write_brief(taken.document)
    assert (read(taken.invitations()).iloc[:, -1] == "yes").mean() == share
