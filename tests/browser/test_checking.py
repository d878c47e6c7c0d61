"""The screen on which a table's owner checks how it is read."""

from playwright.sync_api import expect

from lorenz_core.proposal.shared.codes import MISSING
from tests.browser.actions import (
    button,
    check_screen,
    curve,
    named,
    readout,
    reopen_check,
    settle,
    show_curve,
    slider,
    upload,
)
from tests.pages.plain import CONFIRM

# Of 60 people in order of income, the richest 20 are ill. Three more have a code in place of an income.
PEOPLE = "ill,income\n" + "".join(f"{int(n >= 40)},{100 + 7 * n % 3 + 3 * n}\n" for n in range(60))
PEOPLE += "1,-999\n" * 3


def test_a_doubt_is_answered_before_the_curve_and_the_check_opens_again(page):
    main, confirm = page.get_by_test_id("stMain"), button(page, CONFIRM)
    page.goto("/concentration")
    upload(page, "people.csv", PEOPLE.encode())
    expect(check_screen(page)).to_be_visible()
    expect(main.get_by_test_id("stAlert")).to_contain_text('"income" holds -999')
    expect(confirm).to_be_disabled()
    expect(curve(page)).to_have_count(0)

    button(page, "doubt/").click()  # the first answer counts the code as missing
    expect(confirm).to_be_enabled()
    expect(main.get_by_test_id("stAlert")).to_have_count(0)
    expect(main).to_contain_text("60 people")
    settle(page)
    show_curve(page)
    # When the cases are the top third, the index is 1 - 1/3.
    expect(readout(page, "Concentration index")).to_contain_text("0.67")
    expect(page.locator(".lz-origin")).to_contain_text("60 people")

    slider(page).press("ArrowRight")  # the move is sent only with the next press, which must not be lost
    reopen_check(page)
    expect(curve(page)).to_have_count(0)
    expect(named(page, "missing.income").get_by_role("combobox")).to_have_value(MISSING["missing"])
    show_curve(page)
    expect(readout(page, "Concentration index")).to_contain_text("0.67")
