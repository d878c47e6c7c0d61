"""Makes the README's animation and the tutorial's pictures, by using a real dashboard in Chromium.

python -m docs.pictures.make
"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.serving import CHROMIUM_FLAGS, ROOT, find_chromium, serve
from tests.browser import actions

HERE = Path(__file__).resolve().parent
WIDTH, HEIGHT = 1366, 900
# The page without its side panel and menu.
RESULTS = {"x": 375, "y": 60, "width": 930, "height": 800}


def photograph(page: Page, clip: dict[str, int] | None = None) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB")


def save(page: Page, name: str, clip: dict[str, int] | None = None) -> None:
    page.wait_for_timeout(800)  # menus fade in
    photograph(page, clip).quantize(method=Image.Quantize.FASTOCTREE).save(HERE / name, optimize=True)


def animate_drag(page: Page, url: str) -> None:
    """Drag the mark down the Scottish example's curve. The frames are then played back again, to loop."""
    page.set_viewport_size({"width": WIDTH, "height": 768})
    page.goto(f"{url}/grouped_lorenz?example=scotland_lip_cancer")
    actions.curve(page).wait_for()
    actions.settle(page)
    clip = {**RESULTS, "y": 140, "height": 618}
    page.mouse.move(*actions.point_on_curve(page, 0.95))
    page.mouse.down()
    frames = []
    for percent in range(95, 44, -3):
        page.mouse.move(*actions.point_on_curve(page, percent / 100))
        page.wait_for_timeout(200)
        frames.append(photograph(page, clip))
    page.mouse.up()
    palette = frames[len(frames) // 2].quantize(method=Image.Quantize.FASTOCTREE)
    frames = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    milliseconds = [1200, *[160] * (len(frames) - 2)] * 2
    first, *rest = frames + frames[-2:0:-1]
    first.save(HERE / "drag.gif", save_all=True, append_images=rest, duration=milliseconds, loop=0)


def follow_tutorial(page: Page, url: str) -> None:
    page.goto(url)
    page.locator("input[type=file]").first.set_input_files(ROOT / "docs/tutorial/lung_cancer_export.csv")
    method = page.get_by_role("button", name="Grouped Lorenz curve")
    method.wait_for()
    actions.settle(page)
    save(page, "upload.png", {"x": 0, "y": 0, "width": WIDTH, "height": 600})

    method.click()
    actions.curve(page).wait_for()
    actions.settle(page)
    expect(actions.finding(page)).to_contain_text("Allowing for age")
    save(page, "finding.png")

    actions.reopen_check(page)
    save(page, "check.png", RESULTS)
    actions.show_curve(page)

    actions.open_tab(page, "Funnel and ranking")
    actions.tab(page, "Funnel and ranking").evaluate("tab => tab.scrollIntoView()")
    page.get_by_test_id("stMain").evaluate("main => main.scrollBy(0, -80)")
    page.mouse.move(0, 0)
    page.wait_for_timeout(2000)  # a figure is drawn once it is in view
    save(page, "funnel.png", RESULTS)

    page.get_by_text("Partly in it").wait_for()
    actions.settle(page)
    page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")
    save(page, "map.png")

    actions.open_downloads(page)
    content = actions.download(page, page.get_by_role("button", name="Report (HTML)"))
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.html"
        report.write_bytes(content)
        reader = page.context.new_page()
        reader.goto(report.as_uri())
        actions.curve(reader).wait_for()
        save(reader, "report.png")


def main() -> None:
    with serve() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        for make in (animate_drag, follow_tutorial):
            context = browser.new_context(viewport={"width": WIDTH, "height": HEIGHT}, color_scheme="light")
            context.set_default_timeout(90_000)
            context.add_init_script(actions.WATCH_SOCKET)
            make(context.new_page(), server.url)
            context.close()


if __name__ == "__main__":
    main()
