"""Whole tasks, done without a mouse."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.actions import home_link, readout, settle, slider, tab
from tests.helpers import ROOT


def tab_to(page, control, key="Tab"):
    expect(control).to_be_attached()
    settle(page)
    element = control.element_handle()  # found once, since a search by role reads the whole page
    for _ in range(150):
        page.keyboard.press(key)
        if element.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"the Tab key never reached {control}")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def test_from_the_home_page_to_a_downloaded_table(page):
    # Set early, since a key press can outrun a listener that is added just before it.
    page.on("filechooser", lambda chooser: chooser.set_files(ROOT / "data/leukaemia.csv"))
    page.goto("/")
    tab_to(page, home_link(page, "grouped_lorenz"))
    press(page, "Enter")
    tab_to(page, page.get_by_role("radio", name="Type or paste"), "Shift+Tab")
    press(page, "ArrowLeft", "Space")
    tab_to(page, page.get_by_label("Table file").locator("button", has_text="Upload"))
    press(page, "Enter")
    expect(page.get_by_test_id("stMain")).to_contain_text("leukaemia.csv gives 12 groups")
    expect(readout(page, "Gini, observed")).to_have_text("0.375")
    tab_to(page, slider(page))
    press(page, "ArrowRight")
    expect(page.get_by_role("heading", name="The 21% of person-time")).to_be_visible()
    expect(slider(page)).to_be_focused()
    tab_to(page, tab(page, "The groups"))
    for key, view in (("ArrowRight", "Funnel and ranking"), ("ArrowLeft", "The groups")):
        press(page, key, "Space")
        expect(tab(page, view)).to_be_checked()
    tab_to(page, page.get_by_test_id("stMain").get_by_role("button", name="CSV").first)
    with page.expect_download() as started:
        press(page, "Enter")
    assert pd.read_csv(io.BytesIO(started.value.path().read_bytes())).Cases.sum() == 38


def test_from_the_menu_to_a_lesson_and_its_answer(page):
    page.goto("/")
    tab_to(page, page.get_by_role("button", name="Teaching"))
    press(page, "Enter")
    expect(page.get_by_role("menuitem", name="Learn")).to_be_focused()
    press(page, "Enter")
    tab_to(page, page.get_by_label("Your answer"))
    page.keyboard.type("75\n")  # Cedar and Ash have 45 and 30 of the 100 cases
    expect(page.get_by_test_id("stAlertContentSuccess")).to_be_visible()


def test_a_budget_and_a_pinned_scenario(page):
    page.goto("/screening")
    tab_to(page, page.get_by_role("radio", name="Threshold or share"))
    press(page, "ArrowRight", "Space")
    tab_to(page, page.get_by_label("Most that we can spend"))
    page.keyboard.type("3000000\n")
    expect(readout(page, "Cases found")).to_have_text("2,802")  # all: 100,000 x 178/4,002 x 70% x 90%
    tab_to(page, page.get_by_placeholder("Name this scenario"))
    page.keyboard.type("No limit\n")
    expect(page.get_by_role("button", name="No limit").first).to_be_visible()
