from playwright.sync_api import expect

from tests.helpers import ROOT


def readout(page, label):
    return page.get_by_test_id("stMetric").filter(has_text=label).first.get_by_test_id("stMetricValue")


def settle(page):
    page.wait_for_timeout(400)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.get_by_test_id("stProgress")).to_have_count(0)


def upload(page, name, content=None):
    page.get_by_test_id("stSidebar").get_by_text("Upload", exact=True).first.click()
    content = (ROOT / "data" / name).read_bytes() if content is None else content
    field = page.get_by_label("Table file").locator("input[type=file]")
    field.set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
    expect(page.get_by_test_id("stMain")).to_contain_text(f"{name}, ")
    settle(page)


def choose(page, label, option):
    box = page.get_by_role("combobox", name=label)
    box.scroll_into_view_if_needed()
    page.wait_for_timeout(200)  # a scroll that is still under way would close the list
    box.click()
    page.get_by_role("option", name=option, exact=True).click()
    page.get_by_role("heading", level=1, include_hidden=True).click()
    settle(page)


def enter(page, label, text):
    field = page.get_by_label(label, exact=True)
    field.fill(str(text))
    field.press("Enter")
    settle(page)


def unfold(page, title):
    page.locator("summary", has_text=title).click()
    settle(page)


def download(page, button):
    with page.expect_download() as started:
        button.click()
    return started.value.path().read_bytes()
