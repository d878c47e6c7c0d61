import pytest
from playwright.sync_api import expect

from tests.browser.actions import Network, choose, named, pick, settle, tab, unfold, upload


@pytest.mark.parametrize("earlier", [[], ["2003"]])
def test_a_late_redraw_does_not_undo_a_choice_made_meanwhile(page, earlier):
    network = Network(page)
    page.goto("/lognormal")
    upload(page, "tuberculosis.csv")
    unfold(page, "filter")
    choose(page, "filter", "year")
    expect(named(page, "keep.year").get_by_role("combobox")).to_be_visible()  # or its reply would be held too
    for year in earlier:
        choose(page, "keep.year", year)

    network.hold()
    pick(page, "filter", "sex")
    late = network.await_reply(b"keep.sex")
    pick(page, "keep.year", "2004")
    network.deliver(late)
    expect(named(page, "keep.sex").get_by_role("combobox")).to_be_visible()
    page.wait_for_timeout(500)
    assert "2004" in named(page, "keep.year").inner_text()


def test_a_late_reply_does_not_reopen_a_tab_that_was_left(page):
    network = Network(page)
    page.goto("/grouped_lorenz")
    expect(tab(page, "The groups")).to_be_checked()
    settle(page)

    network.hold()
    tab(page, "Funnel and ranking").click()
    late = network.await_reply(b"Funnel plot")
    tab(page, "Tables").click()
    network.deliver(late)
    expect(page.get_by_text("Funnel plot").first).to_be_visible()
    assert tab(page, "Tables").is_checked()
    network.release()
    expect(page.get_by_role("heading", name="More indices")).to_be_visible()
