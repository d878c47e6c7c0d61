"""A page that opens paints its curve first, and then builds everything else."""

from playwright.sync_api import expect

from tests.browser.actions import tab

# Counts the side panel's boxes at the moment when each new main curve appears.
COUNT_AT_FIRST_CURVE = """window.counts = [];
const seen = new WeakSet();
new MutationObserver(() => {
    const curve = document.querySelector(".lz-explorer > .lz-chart .scatterlayer");
    if (!curve || seen.has(curve)) return;
    seen.add(curve);
    window.counts.push(document.querySelectorAll("[data-testid=stSidebar] input").length);
}).observe(document, {subtree: true, childList: true});"""
# On a busy machine the page would rightly tire of waiting, and show its controls.
BE_PATIENT = """{
    const set = window.setTimeout;
    window.setTimeout = (act, wait, ...more) =>
        set(act, `${act}`.includes("#release") && wait ? 50000 : wait, ...more);
}"""


def test_the_curve_comes_before_the_controls_by_address_and_by_link(page):
    page.add_init_script(COUNT_AT_FIRST_CURVE + BE_PATIENT)
    page.goto("/screening")
    expect(page.get_by_label("Cost of a test")).to_be_visible()
    expect(tab(page, "Options")).to_be_visible()
    page.get_by_role("link", name="Lorenz Lab").click()
    page.locator("[data-testid=stMain] a[href$=screening]").click()
    expect(page.get_by_label("Cost of a test")).to_be_visible()
    assert page.evaluate("window.counts") == [1, 0, 1]  # the one switch that opens the side panel
