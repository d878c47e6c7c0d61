"""The curve that the reader drags: by mouse, finger and key, on a quick network and on a slow one."""

import json
import re

import pytest
from playwright.sync_api import expect
from pytest import approx

from tests.browser.actions import (
    Network,
    choose,
    curve,
    download,
    drag,
    finding,
    fold_round,
    format_button,
    go,
    named,
    open_downloads,
    point_on_curve,
    readout,
    save_button,
    settle,
    slider,
    upload,
)
from tests.helpers import eventually

LEUKAEMIA = "/grouped_lorenz?example=leukaemia"  # its share is counted from the right, and starts at 20%
COSTS = b"cost\n" + b"1\n3\n" * 20  # the top 40% hold 16 x 3 of 80, which is 60%


@pytest.fixture(autouse=True)
def no_script_errors(page):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    yield
    assert errors == []


def visit(page, address=LEUKAEMIA):
    page.goto(address)
    curve(page).wait_for()
    settle(page)


def expect_share(page, share):
    """The slider, the sentence and the marker all stand at this share."""
    expect(page.locator(".lz-slider b")).to_have_text(f"{share}%")
    expect(finding(page)).to_contain_text(f" {share}% of")
    handle = curve(page).locator(".lz-handle").first
    across = "(handle, wanted) => Math.abs(handle.getBoundingClientRect().x + 7 - wanted) < 2.5"
    assert eventually(lambda: handle.evaluate(across, point_on_curve(page, 1 - share / 100)[0]))


def expect_link(page, share):
    expect(page).to_have_url(re.compile(f"[?&]at={share}(&|$)"))


def swipe(page, start, right=0, down=0):
    screen = page.context.new_cdp_session(page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    points = [[{"x": start[0] + right * step / 8, "y": start[1] + down * step / 8}] for step in range(9)]
    moves = [("touchMove", point) for point in points[1:] if right or down]
    for kind, touching in [("touchStart", points[0]), *moves, ("touchEnd", [])]:
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touching})
    settle(page)


def test_a_drag_needs_no_server_and_letting_go_settles_the_link_and_the_files(page):
    network = Network(page)
    visit(page)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    sent, top = network.sent, slider(page).bounding_box()["y"]
    for share in (70, 2, 45):
        page.mouse.move(*point_on_curve(page, 1 - share / 100))
        if share == 70:
            page.mouse.down()
        expect_share(page, share)
        assert slider(page).bounding_box()["y"] == top
    settle(page)
    assert (network.sent, asked) == (sent, []) and "at=" not in page.url
    page.mouse.up()
    expect_link(page, 45)
    settle(page)
    open_downloads(page)
    saved = download(page, save_button(page))
    assert json.loads(saved)["settings"]["at"] == 45


def test_the_keys_move_the_marker_and_the_slider_says_where_it_is(page):
    visit(page)
    curve(page).focus()
    for key, share in (("ArrowRight", 19), ("PageDown", 29), ("End", 1), ("ArrowRight", 1), ("Home", 99)):
        page.keyboard.press(key)
        expect_share(page, share)
    expect_link(page, 99)
    expect(curve(page)).to_be_focused()
    labelled = page.get_by_role("slider", name=page.locator(".lz-slider span").inner_text(), exact=True)
    labelled.press("ArrowLeft")
    expect_share(page, 98)
    expect(labelled).to_have_attribute("aria-valuetext", f"98%. {finding(page).text_content()}")
    expect_link(page, 98)
    expect(labelled).to_be_focused()


def test_a_finger_drags_sideways_taps_and_still_scrolls(page):
    network = Network(page)
    page.set_viewport_size({"width": 390, "height": 700})
    visit(page)
    start = point_on_curve(page, 0.8)
    swipe(page, start, right=point_on_curve(page, 0.4)[0] - start[0])
    expect_share(page, 60)
    expect_link(page, 60)
    swipe(page, point_on_curve(page, 0.7))
    expect_link(page, 30)
    settle(page)
    start, sent, top = point_on_curve(page, 0.2), network.sent, curve(page).bounding_box()["y"]
    swipe(page, start, right=6, down=-150)
    assert curve(page).bounding_box()["y"] < top - 80 and network.sent == sent
    expect(page.locator(".lz-slider b")).to_have_text("30%")


def test_a_finger_on_the_marker_drags_it_up_and_down(page):
    page.set_viewport_size({"width": 390, "height": 700})
    visit(page, "/learn?lesson=2")
    curve(page).scroll_into_view_if_needed()
    before, top = curve(page).locator(".lz-handle").bounding_box(), curve(page).bounding_box()["y"]
    swipe(page, (before["x"] + 7, before["y"] + 7), down=-40)
    assert curve(page).locator(".lz-handle").bounding_box()["y"] < before["y"] - 20
    assert curve(page).bounding_box()["y"] == top


def test_late_replies_never_move_the_marker_back(page):
    network = Network(page)
    visit(page)
    network.hold()
    drag(page, 0.6, release=False)
    page.mouse.up()
    reply = network.await_reply(b"lorenz_explorer")
    drag(page, 0.3, release=False)
    page.mouse.up()
    network.await_reply(b"lorenz_explorer")
    network.deliver(reply)
    expect_link(page, 40)
    page.wait_for_timeout(200)
    expect_share(page, 70)

    drag(page, 0.9, release=False)
    network.release()
    expect_link(page, 70)
    settle(page)
    expect_share(page, 10)
    page.mouse.up()
    expect_link(page, 10)


def test_intervals_that_arrive_during_a_drag_join_it(page):
    network = Network(page)
    visit(page, f"{LEUKAEMIA}&level=90")
    drag(page, 0.6)
    at_90 = finding(page).inner_text()
    drag(page, 0.8)
    network.hold()
    fold_round(page, named(page, "level")).click()
    named(page, "level").get_by_role("radio", name="99%").click()
    network.await_reply(b"lorenz_explorer")
    drag(page, 0.6, release=False)
    expect(finding(page)).to_have_text(at_90)
    network.release()
    expect(page.locator(".lz-legend").first).to_contain_text("99% interval")
    settle(page)
    expect_share(page, 40)
    assert finding(page).inner_text() != at_90
    page.mouse.up()
    expect_link(page, 40)


def test_the_figure_follows_the_theme_the_window_and_the_page(page):
    def ink():
        return curve(page).locator(".xtick text").first

    visit(page)
    drag(page, 0.6)
    light = ink().evaluate("text => getComputedStyle(text).fill")
    page.emulate_media(color_scheme="dark")
    expect(ink()).not_to_have_css("fill", light)
    expect(ink()).to_have_css("fill", finding(page).evaluate("text => getComputedStyle(text).color"))

    wide = curve(page).bounding_box()["width"]
    page.set_viewport_size({"width": 1000, "height": 1000})
    page.wait_for_function(f"document.querySelector('.lz-plot svg').clientWidth !== {round(wide)}")
    settle(page)
    expect_share(page, 40)
    page.set_viewport_size({"width": 1366, "height": 768})

    lines, box = curve(page).locator(".scatterlayer .trace"), page.locator(".lz-legend input:not(:checked)")
    before = lines.count()
    box.first.click()
    expect(lines).not_to_have_count(before)

    go(page, "diagnostic")
    go(page, "grouped_lorenz")
    expect_share(page, 40)
    drag(page, 0.5)
    expect_link(page, 50)
    fetched = page.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)")
    assert len([address for address in fetched if "plotly" in address.lower()]) == 1


def test_each_group_of_a_split_has_a_marker_on_its_own_curve(page):
    visit(page)
    upload(page, "costs.csv", b"ward,cost\n" + b"a,1\na,3\nb,1\nb,4\n" * 20)
    choose(page, "split", "ward")
    drag(page, 0.5)
    boxes = [handle.bounding_box() for handle in curve(page).locator(".lz-handle").all()]
    centres = [(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes]
    # The lower half holds 1/4 of the costs in one ward, and 1/5 in the other.
    assert centres == [approx(point_on_curve(page, 0.5, held), abs=2) for held in (1 / 4, 1 / 5)]


def test_a_report_can_be_dragged_offline_and_prints_without_its_controls(page, tmp_path):
    visit(page)
    upload(page, "costs.csv", COSTS)
    drag(page, 0.75)
    open_downloads(page)
    content = download(page, format_button(page, "html"))
    (report := tmp_path / "report.html").write_bytes(content)
    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect_share(page, 25)
    drag(page, 0.6, release=False)
    page.mouse.up()
    page.keyboard.press("ArrowLeft")
    expect_share(page, 41)
    slider(page).press("ArrowLeft")
    expect(finding(page)).to_contain_text(re.compile("40%.* 60%"))
    expect(curve(page).locator(".lz-marks text")).to_contain_text(["40%", "60%"])
    expect(readout(page, "Gini")).to_have_text(re.compile(r"0\.250?$"))
    page.emulate_media(media="print")
    expect(slider(page)).to_be_hidden()
    expect(curve(page).locator(".lz-handle")).to_be_visible()
