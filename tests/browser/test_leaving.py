"""A reload: the question before it, and the notice after it."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import (
    button,
    download,
    drag,
    format_button,
    go,
    open_downloads,
    readout,
    save_button,
    settle,
    upload,
)

TABLE = b"area,cases,people\nsecret,9,900\nb,10,100\nc,30,600\n"


@pytest.fixture
def questions(page):
    """What the browser has asked. The visitor always agrees to leave."""
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    return asked


def would_ask(page):
    settle(page)
    return not page.evaluate("dispatchEvent(new Event('beforeunload', {cancelable: true}))")


def notice(page):
    return page.get_by_text("Your table was cleared")


def save(page, control):
    open_downloads(page)
    content = download(page, control)
    settle(page)
    page.keyboard.press("Escape")
    settle(page)
    return content


def test_a_reload_asks_first_and_then_says_what_was_lost(page, questions):
    page.goto("/concentration")
    drag(page, 0.3)
    page.reload()
    expect(readout(page, "Concentration index")).to_be_visible()
    settle(page)
    assert questions == [] and notice(page).count() == 0

    upload(page, "secret.csv", TABLE)
    go(page, "grouped_lorenz")
    save(page, format_button(page, "html"))
    assert questions == []
    assert "secret" not in page.url + page.evaluate("JSON.stringify([sessionStorage, localStorage])")

    page.reload()
    expect(notice(page)).to_be_visible()
    assert questions == ["beforeunload"] and not would_ask(page)
    upload(page, "secret.csv", TABLE)
    expect(notice(page)).to_have_count(0)


def test_saved_work_is_left_without_a_question(page):
    page.goto("/grouped_lorenz")
    upload(page, "secret.csv", TABLE)
    assert would_ask(page)
    save(page, save_button(page))
    assert not would_ask(page)
    drag(page, 0.9)
    assert would_ask(page)
    saved = save(page, save_button(page, with_data=True))
    assert not would_ask(page)

    page.goto("/")
    expect(notice(page)).to_be_visible()
    button(page, "close-loss").click()
    expect(notice(page)).to_have_count(0)
    file = {"name": "a.json", "mimeType": "application/json", "buffer": saved}
    page.locator("input[type=file]").set_input_files(file)
    expect(readout(page, "Gini, observed")).to_be_visible()
    assert not would_ask(page)
