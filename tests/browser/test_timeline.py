import json

import pandas as pd
import shapely
from playwright.sync_api import expect

from tests.browser.actions import (
    check_screen,
    download,
    fold_round,
    format_button,
    keyed,
    open_downloads,
    settle,
    show_curve,
    upload,
)

AREAS = ["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak"]
GRADIENTS = {2010: 0.02, 2011: 0.1, 2012: 0.2, 2013: 0.3}
# Notes which period was showing at each message to the server.
NOTE_MESSAGES = """{
    window.sentAt = [];
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (message) {
        window.sentAt.push(document.querySelector(".lz-slider b")?.textContent);
        send.call(this, message);
    };
}"""


def table():
    rows = [
        (area, year, round(2000 * (1 + gradient * (n - 2.5))), 500_000)
        for year, gradient in GRADIENTS.items()
        for n, area in enumerate(AREAS)
    ]
    return pd.DataFrame(rows, columns=["area", "year", "cases", "population"]).to_csv(index=False).encode()


def boundaries():
    features = [
        {
            "type": "Feature",
            "properties": {"name": area},
            "geometry": shapely.box(n, 50, n + 1, 52).__geo_interface__,
        }
        for n, area in enumerate(AREAS)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def colours(page):
    return page.locator(".lz-area").evaluate_all("areas => areas.map(area => area.style.fill)")


def drag_and_play(page, wait):
    period, key = page.locator(".lz-slider b"), page.locator(".lz-map-key")
    expect(period).to_have_text("2013")
    latest, its_key, before = colours(page), key.inner_text(), page.evaluate("window.sentAt.length")
    line = page.locator(".lz-movable .nsewdrag")
    line.scroll_into_view_if_needed()
    box = line.bounding_box()
    page.mouse.move(box["x"] + box["width"] - 5, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + 5, box["y"] + 20, steps=4)
    expect(period).to_have_text("2010")
    expect(page.locator(".lz-readouts")).to_contain_text("Overall rate, 2010")
    assert len(set(colours(page))) < len(set(latest)) and key.inner_text() == its_key
    assert page.evaluate("window.sentAt.length") == before
    page.mouse.up()
    wait()

    before = page.evaluate("window.sentAt.length")
    page.locator(".lz-play").click()
    expect(period).to_have_text("2013")
    wait()
    assert set(page.evaluate("window.sentAt")[before:]) <= {"2013"}
    assert colours(page) == latest and key.inner_text() == its_key


def test_the_timeline_is_dragged_and_played_without_the_server_on_the_page_and_offline(page, tmp_path):
    page.add_init_script(NOTE_MESSAGES)
    page.goto("/grouped_lorenz")
    upload(page, "years.csv", table())
    if check_screen(page).count():
        show_curve(page)
    file_box = keyed(page, "file/boundaries/")
    fold_round(page, file_box).click()
    file_box.locator("input").set_input_files(
        {"name": "areas.geojson", "mimeType": "application/json", "buffer": boundaries()}
    )
    expect(page.locator(".lz-area")).to_have_count(len(AREAS))
    settle(page)
    drag_and_play(page, wait=lambda: settle(page))
    assert page.evaluate("window.sentAt.at(-1)") == "2013" and "2010" in page.evaluate("window.sentAt")

    open_downloads(page)
    report = tmp_path / "report.html"
    report.write_bytes(download(page, format_button(page, "html")))
    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.locator(".lz-area")).to_have_count(len(AREAS))
    drag_and_play(page, wait=lambda: None)
