"""The fullest page, with a timeline, a map and a curve, fits a laptop's screen."""

from playwright.sync_api import expect

from tests.browser.actions import settle


def test_the_legend_and_the_maps_caption_are_on_the_first_screen(page):
    page.goto("/grouped_lorenz?example=ohio_lung_cancer")
    legend, caption = page.locator(".lz-explorer > .lz-chart .lz-legend"), page.locator(".lz-map-caption")
    legend.get_by_text("95% interval").wait_for(timeout=120_000)  # each of 21 years is simulated first
    settle(page)
    expect(caption).to_contain_text("Boundaries")
    for part in (legend, caption):
        expect(part).to_be_in_viewport(ratio=1)
