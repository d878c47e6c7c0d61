import pytest
from playwright.sync_api import expect

from tests.browser.actions import choose, unfold, upload


@pytest.mark.parametrize("earlier", [[], ["2003"]])
def test_a_late_redraw_does_not_undo_a_choice_made_meanwhile(page, earlier):
    sockets, held, holding = [], [], []

    def relay(browser):
        sockets.append(browser)
        browser.connect_to_server().on_message(lambda m: held.append(m) if holding else browser.send(m))

    def pick(label, option):
        page.get_by_role("combobox", name=label).click()
        page.get_by_role("option", name=option, exact=True).click()
        page.get_by_role("heading", level=1, include_hidden=True).click()

    page.route_web_socket("**/stream", relay)
    page.goto("/lognormal")
    upload(page, "tuberculosis.csv")
    unfold(page, "Filter or reshape")
    choose(page, "Keep only some rows", "year")
    for year in earlier:
        choose(page, "Keep year", year)

    holding.append(True)
    pick("Keep only some rows", "sex")
    assert any(page.wait_for_timeout(200) or b"Keep sex" in b"".join(held) for _ in range(100))
    late = list(held)
    pick("Keep year", "2004")
    for message in late:
        sockets[0].send(message)
    expect(page.get_by_role("combobox", name="Keep sex")).to_be_visible()
    page.wait_for_timeout(500)
    assert "2004" in page.get_by_test_id("stMultiSelect").filter(has_text="Keep year").inner_text()
