"""Take the manual's pictures by following the tutorial: `python -m tests.browser.manual_pictures`."""

from io import BytesIO

from PIL import Image

from tests.browser.driver import ROOT, Tab, chromium, serving


def save(tab, path):
    """Save the window with 256 colours, which keeps the file small."""
    tab.page.mouse.move(0, 0)
    picture = Image.open(BytesIO(tab.settle().page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(path, optimize=True)


def follow_tutorial(tab):
    """Do what docs/tutorial.md says, and yield the name of each picture when the page shows it."""
    tab.open()
    tab.until(lambda: tab.short_row("exact"), 300)  # the solver may have to be compiled
    yield "screenshot.png"
    tab.page.set_viewport_size({"width": 1440, "height": 960})  # room for the table's further rows
    tab.page.get_by_role("button", name="Pin to compare").click()
    tab.settle().type("engine.duration", 5)
    tab.page.evaluate("document.activeElement.blur()")
    yield "tutorial-comparison.png"
    tab.click("tab:averaging")
    yield "tutorial-averaging.png"


if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        window = Tab(browser.new_context(viewport={"width": 1440, "height": 900}, color_scheme="light"), server.url)
        for name in follow_tutorial(window):
            save(window, ROOT / "docs" / name)
