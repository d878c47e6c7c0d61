"""The planner's score for groups has a plain name, while its stored setting stays as it was released."""

import json

from tests.pages.plain import choices_for, field_named, reopened, report_of, saved_file


def test_the_ratio_has_a_plain_name_and_keeps_its_stored_value():
    choices = choices_for("screening", "pennsylvania_lung_cancer", {"invite_by": "age-adjusted ratio"})
    saved = saved_file(choices)
    assert json.loads(saved)["settings"]["invite_by"] == "age-adjusted ratio"

    choices = reopened(saved)
    assert "with ratio (adjusted for age)" in report_of(choices).finding
    field = field_named(choices, "invite_by")
    assert field.options == ["age-adjusted ratio", "crude risk"]
    assert field.wording(field.value) == "ratio (adjusted for age)"
