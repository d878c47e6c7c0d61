import io

import pandas as pd
from playwright.sync_api import expect
from pytest import approx

from tests.browser.actions import button, choose, download, named, readout, settle, slider, unfold, upload
from tests.helpers import example


def pin(page, name):
    named(page, "pin_name").locator("input").fill(name)
    page.get_by_test_id("stFormSubmitButton").get_by_role("button").first.click()
    expect(page.get_by_role("button", name=name).first).to_be_visible()
    settle(page)


def test_from_an_upload_to_three_pinned_scenarios(page):
    page.goto("/screening")
    upload(page, "diabetes_screening.csv")
    unfold(page, "alternatives")
    choose(page, "alternatives", "age_years")
    pin(page, "A fifth")
    slider(page).press("ArrowRight")
    expect(readout(page, "People invited")).to_have_text("21,000")
    settle(page)
    pin(page, "<b>More</b>")
    unfold(page, "invite_by")
    choose(page, "invite_by", "age_years")
    pin(page, "=By age")
    expect(page.locator(".lz-explorer .lz-legend label", has_text="<b>More</b>")).to_have_count(1)

    content = download(page, button(page, "csv/"))
    table = pd.read_csv(io.BytesIO(content)).set_index("Scenario")
    assert set(table.index) == {"No one", "A fifth", "<b>More</b>", "'=By age", "Everyone"}
    assert table.Invited[["A fifth", "<b>More</b>", "'=By age"]].tolist() == approx([20_000, 21_000, 21_000])
    people = example("diabetes_screening").sort_values("predicted_risk", ascending=False)
    reached = people.undiagnosed_diabetes[:800].sum() + 0.4 * people.undiagnosed_diabetes.iloc[800]
    assert table.Found["A fifth"] == approx(100_000 * reached / 4002 * 0.7 * 0.9)
    assert table.Found["Everyone"] == approx(100_000 * 178 / 4002 * 0.7 * 0.9)


def test_the_slider_and_the_boxes_agree_after_quick_key_presses(page):
    page.goto("/screening")
    expect(readout(page, "People invited")).to_have_text("31,909")
    settle(page)
    slider(page).focus()
    for pause in (130, 300, 220, 260, 130, 300, 240, 210):
        page.keyboard.press("ArrowRight")
        page.wait_for_timeout(pause)
    expect(readout(page, "People invited")).to_have_text("39,000")  # the first press goes to 32%
    expect(named(page, "line/share").locator("input")).to_have_value("39")
    expect(slider(page)).to_be_focused()
