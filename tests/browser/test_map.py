import re

from playwright.sync_api import expect

from tests.browser.actions import curve, download, drag, format_button, open_downloads, settle


def named_count(page):
    """The page names four counties, and counts the rest."""
    return 4 + int(re.search(r"(\d+) more", page.locator(".lz-named p").inner_text())[1])


def test_the_map_stands_beside_the_curve_and_follows_a_drag_on_the_page_and_offline(page, tmp_path):
    page.goto("/grouped_lorenz")
    expect(page.locator(".lz-area")).to_have_count(56)
    settle(page)
    area_map, plot = page.locator(".lz-map").bounding_box(), curve(page).locator(".nsewdrag").bounding_box()
    assert area_map["x"] + area_map["width"] < plot["x"] and area_map["y"] + area_map["height"] <= 768
    assert plot["height"] >= 420 and plot["y"] + plot["height"] <= 768
    for part in (".lz-slider", ".lz-readouts"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 768
    assert box["y"] >= area_map["y"] + area_map["height"]  # the readouts take none of the map's room

    page.locator(".lz-area").first.hover()
    expect(page.locator(".lz-map-tip")).to_contain_text("Ratio allowing for chance")
    before = page.locator(".lz-lit").count()
    drag(page, 0.3)
    assert before < page.locator(".lz-lit").count() == named_count(page)

    open_downloads(page)
    report = tmp_path / "report.html"
    report.write_bytes(download(page, format_button(page, "html")))
    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.locator(".lz-lit")).to_have_count(named_count(page))
    before = named_count(page)
    drag(page, 0.6, release=False)
    assert before > page.locator(".lz-lit").count() == named_count(page)


def test_the_planners_map_follows_a_drag(page):
    page.goto("/screening?example=pennsylvania_lung_cancer")
    expect(page.locator(".lz-area")).to_have_count(67)
    settle(page)
    expect(page.locator(".lz-map-key")).to_contain_text("Not invited")
    before = page.locator(".lz-lit").count()
    drag(page, 0.8, release=False)
    assert 0 < before < page.locator(".lz-lit").count() < 67
