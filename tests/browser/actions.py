"""What a visitor does in the browser. A control is found by its name or key, where it has one."""

import re

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step.check_screen import TITLE
from lorenz_dashboard.run.downloads import DOWNLOAD_MENU
from lorenz_dashboard.run.source_panel import MODES
from tests.helpers import ROOT
from tests.pages.plain import CONFIRM, REOPEN

# The page shows that it is running only once the server says so, which a busy server is slow to do.
WATCH_SOCKET = """{
    const send = WebSocket.prototype.send;
    const heard = () => { window.awaitingReply = false; window.lastHeard = performance.now(); };
    WebSocket.prototype.send = function (message) {
        window.awaitingReply = true;
        this.addEventListener("message", heard);
        send.call(this, message);
    };
}"""
IDLE = """() => !window.awaitingReply && performance.now() - (window.lastHeard ?? 0) > 100
    && document.querySelector("[data-testid=stApp][data-test-script-state=notRunning]")
    && !document.querySelector("[data-testid=stProgress]")"""

# A scroll closes an open list, and is announced only with the next frame. So let that frame pass.
SCROLL_TO_MIDDLE = """async (element) => {
    element.scrollIntoView({ block: "center", behavior: "instant" });
    await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
}"""


class Network:
    """Stands between a page and its server, to count what the page sends and to hold replies back."""

    def __init__(self, page):
        self.sent, self._page, self._held = 0, page, None
        page.route_web_socket("**/stream", self._relay)

    def _relay(self, browser):
        self._browser, server = browser, browser.connect_to_server()

        def send(message):
            self.sent += 1
            server.send(message)

        browser.on_message(send)
        server.on_message(
            lambda reply: browser.send(reply) if self._held is None else self._held.append(reply)
        )

    def hold(self):
        self._held, self._seen = [], 0

    def await_reply(self, text):
        """Wait for a whole new reply that holds `text`, and give the number of messages held so far."""
        for _ in range(600):
            new = self._held[self._seen :]
            if text in b"".join(new) and any(
                ForwardMsg.FromString(m).HasField("script_finished") for m in new
            ):
                self._seen = len(self._held)
                return self._seen
            self._page.wait_for_timeout(100)
        raise TimeoutError(f"no reply held {text}")

    def deliver(self, count):
        for message in self._held[:count]:
            self._browser.send(message)
        del self._held[:count]

    def release(self):
        while self._held:
            self._browser.send(self._held.pop(0))
        self._held = None


def _in_class(key):
    """Streamlit gives the box round a control the class "st-key-" and its key, spelt like this."""
    return re.sub(r"[^a-zA-Z0-9_-]", "-", key)


def keyed(page, start):
    """The boxes round the controls whose keys have this start."""
    return page.locator(f'[class*="st-key-{_in_class(start)}"]')


def named(page, name):
    """The box round the control of the setting `name`. The space is where its class ends."""
    return page.locator(f'[class*="st-key-"][class*="-{_in_class(name)} "]')


def button(page, start):
    """The first button whose key has this start."""
    return keyed(page, start).get_by_role("button").first


def readout(page, label):
    """The figure under a label, beside the curve or in the open tab."""
    labelled = page.locator(".lz-label, [data-testid=stMetricLabel]", has_text=label)
    whole = page.locator(".lz-readout, [data-testid=stMetric]", has=labelled).first
    return whole.locator(".lz-text, [data-testid=stMetricValue]")


def finding(page):
    return page.locator(".lz-finding h2").first


def curve(page):
    """The main figure, once it is drawn. It takes the pointer and the arrow keys."""
    return page.locator(".lz-explorer > .lz-chart .lz-frame:has(.lz-handle)").first


def slider(page):
    return page.locator(".lz-slider input").first


def point_on_curve(page, across, up=0.5):
    """Where on the screen a place in the plotting area is, given as shares of its width and height."""
    curve(page).scroll_into_view_if_needed()
    box = curve(page).locator(".nsewdrag").bounding_box()
    return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]


def drag(page, to, start=0.5, release=True):
    """Drag along the curve with the mouse, between two shares of the plotting area's width."""
    page.mouse.move(*point_on_curve(page, start))
    page.mouse.down()
    page.mouse.move(*point_on_curve(page, to), steps=4)
    if release:
        page.mouse.up()
        settle(page)


def settle(page):
    """Wait until the page has stopped running and no work goes on behind it."""
    # A control holds its change for up to 300 ms. A timer in the page cannot overtake that one, as ours can.
    page.evaluate("new Promise(done => setTimeout(done, 320))")
    page.wait_for_function(IDLE, polling=50)


def home_link(page, name):
    return page.get_by_test_id("stMain").get_by_role("link", name=PAGE_ENTRIES[name].title).first


def go(page, name):
    """Move to another page by the menu, which keeps the visitor's table and costs less than a new load."""
    entry = PAGE_ENTRIES[name]
    page.get_by_text(entry.menu, exact=True).first.click()
    page.get_by_role("menuitem", name=entry.title).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(entry.title)
    settle(page)


def data_from(page, mode):
    """The button in the side panel for one way of giving a table."""
    return keyed(page, "visitor/mode").get_by_role("radio", name=MODES[mode], exact=True)


def upload(page, name, content=None):
    data_from(page, "upload").click()
    content = (ROOT / "data" / name).read_bytes() if content is None else content
    field = keyed(page.get_by_test_id("stSidebar"), "file/upload/").locator("input[type=file]")
    field.set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
    # The line above a finding names the file, and so does the check of its reading.
    expect(page.get_by_test_id("stMain")).to_contain_text(re.compile(f"{re.escape(name)} (gives|has) "))
    settle(page)
    for table in page.get_by_test_id("stDataFrame").all():  # each scrolls as it is first drawn
        expect(table.locator("canvas").first).to_be_attached()
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)


def check_screen(page):
    return page.get_by_role("heading", name=TITLE)


def reopen_check(page):
    button(page, REOPEN).click()
    expect(check_screen(page)).to_be_visible()
    settle(page)


def show_curve(page):
    button(page, CONFIRM).click()
    expect(check_screen(page)).to_have_count(0)
    settle(page)


def pick(page, name, option):
    """Choose from a list, without waiting for the server's reply."""
    box = named(page, name).get_by_role("combobox")
    for tries_left in (2, 1, 0):  # any scroll closes the list, as when a table is drawn late
        box.evaluate(SCROLL_TO_MIDDLE)
        box.click()
        box.fill(option)  # a long list would have to scroll, and move under the pointer
        try:
            page.get_by_role("option", name=option, exact=True).click(timeout=8000)
            break
        except PlaywrightTimeout:
            if not tries_left:
                raise
            box.fill("")
    page.get_by_role("heading", level=1, include_hidden=True).click()
    expect(page.get_by_role("listbox")).to_have_count(0)


def choose(page, name, option):
    pick(page, name, option)
    settle(page)


def enter(page, name, text):
    """Type in the side panel. The page may ask for the same setting in place of its result."""
    field = named(page.get_by_test_id("stSidebar"), name).locator("input")
    field.fill(str(text))
    field.press("Enter")
    settle(page)


def fold_round(page, control):
    """What opens the fold that holds a control. A fold has no key of its own."""
    return page.get_by_test_id("stExpander").filter(has=control).locator("summary").first


def unfold(page, name):
    """Open the fold that holds the control of this setting."""
    fold_round(page, named(page, name)).click()
    settle(page)


def tab(page, title):
    return keyed(page, "views/").get_by_role("radio", name=title)


def open_tab(page, title):
    tab(page, title).click()
    settle(page)


def save_button(page, *, with_data=False):
    return button(page, "save/with-data" if with_data else "save/without-data")


def format_button(page, extension):
    return button(page, f"download/{extension}")


def open_downloads(page):
    button(page, DOWNLOAD_MENU).click()
    expect(save_button(page)).to_be_visible()
    settle(page)


def download(page, control):
    with page.expect_download() as started:
        control.click()
    return started.value.path().read_bytes()
