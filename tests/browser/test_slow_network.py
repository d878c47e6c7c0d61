import pytest
from playwright.sync_api import expect

from tests.browser.actions import Network, choose, unfold, upload


@pytest.mark.parametrize("earlier", [[], ["2003"]])
def test_a_late_redraw_does_not_undo_a_choice_made_meanwhile(page, earlier):
    def pick(label, option):
        page.get_by_role("combobox", name=label).click()
        page.get_by_role("option", name=option, exact=True).click()
        page.get_by_role("heading", level=1, include_hidden=True).click()

    network = Network(page)
    page.goto("/lognormal")
    upload(page, "tuberculosis.csv")
    unfold(page, "Filter or reshape")
    choose(page, "Keep only some rows", "year")
    for year in earlier:
        choose(page, "Keep year", year)

    network.hold()
    pick("Keep only some rows", "sex")
    late = network.await_reply(b"Keep sex")
    pick("Keep year", "2004")
    network.deliver(late)
    expect(page.get_by_role("combobox", name="Keep sex")).to_be_visible()
    page.wait_for_timeout(500)
    assert "2004" in page.get_by_test_id("stMultiSelect").filter(has_text="Keep year").inner_text()
