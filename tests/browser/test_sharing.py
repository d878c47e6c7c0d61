import io
import json
import re
import sys
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from lorenz_dashboard.catalogue import EXAMPLES
from tests.browser.actions import (
    button,
    choose,
    download,
    enter,
    format_button,
    home_link,
    named,
    open_downloads,
    readout,
    save_button,
    settle,
    slider,
    upload,
)


def test_a_shared_link_opens_the_same_view(page):
    page.goto("/concentration")
    choose(page, "example", EXAMPLES["polyps"].title)
    slider(page).press("ArrowRight")
    expect(page).to_have_url(re.compile("example=polyps&at=21"))
    student = page.context.new_page()
    student.goto(page.url)
    expect(student.get_by_role("heading", name="The 21% of people with the lowest servings")).to_be_visible()
    upload(student, "polyps.csv")
    expect(student).to_have_url(re.compile(r"/concentration\??$"))


def test_back_leaves_the_page_however_many_settings_changed(page):
    page.goto("/")
    home_link(page, "concentration").click()
    expect(readout(page, "Concentration index")).to_be_visible()
    settle(page)
    for share in (21, 22):
        slider(page).press("ArrowRight")
        expect(page).to_have_url(re.compile(f"at={share}"))
    page.go_back()
    expect(page.get_by_role("heading", level=1)).to_have_text("Lorenz Lab")
    page.go_forward()
    expect(page.get_by_role("heading", name="The 22% of")).to_be_visible()


def test_a_report_works_with_the_network_off(page, tmp_path):
    page.goto("/diagnostic?example=ct_ratings")
    expect(readout(page, "AUC")).to_have_text("0.893")
    settle(page)
    open_downloads(page)
    for extension, inside in (
        ("xlsx", "xl/workbook.xml"),
        ("zip", "_roc_curve_in_the_order_given.svg"),
    ):
        content = download(page, format_button(page, extension))
        assert any(name.endswith(inside) for name in zipfile.ZipFile(io.BytesIO(content)).namelist())
    (report := tmp_path / "report.html").write_bytes(download(page, format_button(page, "html")))
    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.locator("figure .main-svg .cartesianlayer .subplot.xy")).to_have_count(4)
    expect(page.get_by_text("0.786", exact=True).first).to_be_visible()
    page.locator(".barlayer .point").last.hover(force=True)
    expect(page.locator(".hovertext")).to_contain_text("Definitely abnormal")


def test_save_reload_and_reopen(page):
    page.goto("/screening")
    upload(page, "diabetes_screening.csv")
    enter(page, "test_cost", 35)
    page.get_by_test_id("stFormSubmitButton").get_by_role("button").first.click()
    settle(page)
    cost = readout(page, "Total cost").inner_text()
    open_downloads(page)
    bare, saved = (download(page, save_button(page, with_data=with_data)) for with_data in (False, True))
    assert json.loads(bare)["table"]["base64"] is None
    page.goto("/")
    page.locator("input[type=file]").set_input_files(
        {"name": "a.json", "mimeType": "application/json", "buffer": saved}
    )
    expect(readout(page, "Total cost")).to_have_text(cost)
    expect(page.get_by_role("button", name="predicted_risk ≥").first).to_be_visible()
    expect(named(page, "test_cost").locator("input")).to_have_value("35")


@pytest.mark.skipif(sys.platform != "linux", reason="reads the server's counters from /proc")
def test_a_large_upload_is_never_written_to_disk(page, server):
    def written():
        return int(re.search(r"wchar: (\d+)", Path(f"/proc/{server.pid}/io").read_text())[1])

    page.goto("/grouped_lorenz")
    settle(page)
    before = written()
    upload(page, "large.csv", b"cost\n" + b"1000000\n3000000\n" * 500_000)
    expect(readout(page, "Gini")).to_have_text("0.250")
    assert written() - before < 1_000_000  # sockets are not counted, and the file has 8 MB
    expect(button(page, "intervals")).to_be_visible()
