"""A setting of a saved analysis that cannot be used is named, and never falls back to a default unsaid."""

import json

import pytest

from tests.pages.plain import choices_for, reopened, report_of, saved_file, set_named
from tests.released.releases import FOLDERS, entries

TABLE = b"district,cases,population\nNorth,12,15000\nEast,30,22000\nCentre,85,31000\nSouth,21,18000\n"


def passed_over(choices):
    return [note.message for note in report_of(choices).notes if note.code == "setting-passed-over"]


def edited(settings, rows=None):
    document = json.loads(saved_file(choices_for("grouped_lorenz", TABLE)))
    document["settings"] |= settings
    document["table"]["settings"] |= rows or {}
    return reopened(json.dumps(document).encode())


@pytest.mark.parametrize(
    ("settings", "rows", "said"),
    [
        (
            {"level": "ninety"},
            None,
            '"level" to "ninety", which is not one of its choices. 95 is used instead.',
        ),
        ({"levle": 90}, None, '"levle" to 90, but this analysis has no such setting.'),
        ({"cases": "Cases"}, None, '"cases" is used instead.'),
        ({"at": 150}, None, "20 is used instead."),
        (
            {},
            {"filter": ["district"], "keep.district": ["North", "East", "Sooth"]},
            '["North", "East"] is used',
        ),
    ],
)
def test_a_mistyped_setting_is_named_with_what_is_used(settings, rows, said):
    (message,) = passed_over(edited(settings, rows))
    assert said in message


def test_the_warning_goes_once_the_setting_is_chosen():
    assert passed_over(set_named(edited({"level": "ninety"}), "level", 90)) == []


@pytest.mark.parametrize(("release", "name", "case"), entries("saved.json"))
def test_no_setting_of_a_released_analysis_is_passed_over(release, name, case):
    folder, table = FOLDERS[release], case.get("asks_for")
    content = (folder / "saved" / f"{name}.lorenz.json").read_bytes()
    given = (folder / "tables" / table).read_bytes() if table else None
    assert passed_over(reopened(content, given, name=table)) == []
