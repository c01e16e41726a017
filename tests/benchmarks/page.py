"""Bytes on the wire, slider to repaint, a cursor step and a map: measured in the browser."""

import sys
import time
from statistics import median

from tests.benchmarks.timing import report
from tests.browser.driver import PAPER, Tab, chromium, serving
from tests.browser.wire import bytes_sent

# Runs `act`, and waits until the plot of a ends at the new value and every plot has been painted.
_TIMED = """async (a) => {
    const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
    const find = () => [...Bokeh.index.all_views()].filter((view) => view.frame && view.model.renderers)
    let known = find() // searching is slow, and needed again only when a layout has been rebuilt
    const plots = () => (known = known.length && known.every((view) => view.el.isConnected) ? known : find())
    const ends = (ys) => Math.abs(ys.at(-1) - a) < 1e-5
    const shows = (view) => view.model.renderers.some((each) => each.data_source?.data.ys?.some(ends))
    const start = performance.now()
    ACT
    while (!plots().some(shows)) await new Promise((resolve) => setTimeout(resolve, 4))
    await frame()
    await Promise.all(plots().map((view) => view.ready))
    await frame()
    return performance.now() - start
}"""
_OURS = "window.box.value = a; window.box.onchange()"
_THEIRS = "Bokeh.documents[0].get_model_by_name('slider').value = a"
_FIND_STOCK_BOX = """() => {
    const row = [...Bokeh.documents[0].all_models].find((model) => model.css_classes?.includes?.("target-a"))
    window.box = row.children[0].children[1]
}"""
_STOCK = "window.box.value = String(a)"
# While the slider is held the page draws ghosts too, which the rival does not.
_PRESS = """(type) => window.box.parentNode.querySelector("[type=range]")
    .dispatchEvent(new PointerEvent(type, {bubbles: true, composed: true}))"""
_FRAMES = """async () => {
    const {moveCursor} = await import("lowthrust/clock.js")
    const {plot} = document.querySelector("[data-plot=trajectory]")
    const start = performance.now()
    for (let step = 0; step < 60; step++) {
        ACT
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
    }
    return (performance.now() - start) / 60
}"""
_FRAME_STEPS = {
    "a cursor step": "moveCursor(step / 60, false)",
    "a step in turning the 3-D view": "plot.turnBy(0.03, 0)",
}


def rival(kind):
    return [sys.executable, "-m", "tests.benchmarks.rival_apps", kind]


def timed(tab, act, a):
    taken = tab.page.evaluate(_TIMED.replace("ACT", act), a)
    tab.page.wait_for_timeout(400)
    return taken


def run():
    with chromium() as browser:

        def new_tab(server):
            return Tab(browser.new_context(viewport={"width": 1440, "height": 900}), server.url)

        with serving() as app, serving(command=rival("patch")) as patch, serving(command=rival("explore")) as stock:
            tabs = [
                new_tab(app).open("?methods=averaged").open(PAPER),
                new_tab(patch),
                new_tab(stock),
            ]  # the first waits for the compiler
            tabs[0].field("target.a").locator('input[type="text"]').evaluate("(box) => { window.box = box }")
            for tab in tabs[1:]:
                tab.page.goto(tab.base)
                tab.page.wait_for_function("() => window.Bokeh?.documents[0]?.is_idle")
            tabs[2].page.evaluate(_FIND_STOCK_BOX)
            visit, sent = bytes_sent(browser, app.url)
            report("a first visit, in MB on the wire", visit / 1e6, 2)
            report("a slider step with three methods, in kB on the wire", sent / 1e3, 150)
            steps = [[], [], [], []]
            for step in range(16):
                a = round(2.05 + 0.04 * step, 2)
                for tab, act, times in zip(tabs, (_OURS, _THEIRS, _STOCK), steps, strict=False):
                    times.append(timed(tab, act, a))
                tabs[0].page.evaluate(_PRESS, "pointerdown")
                steps[3].append(timed(tabs[0], _OURS, a + 0.02))
                tabs[0].page.evaluate(_PRESS, "pointerup")
                tabs[0].page.keyboard.press("Escape")
                tabs[0].page.wait_for_timeout(400)
            slider, floor, embedded, held = (median(times[1:]) for times in steps)
            for name, taken in (("slider to repaint", slider), ("the same, held and with its ghost", held)):
                report(f"{name}, in plain Bokeh's", taken / floor, 1.3, note=f"{taken:.0f} ms and {floor:.0f} ms")
            report("a slider step of explore(), in the page's", embedded / slider, note=f"{embedded:.0f} ms")
            for name, act in _FRAME_STEPS.items():
                taken = tabs[0].page.evaluate(_FRAMES.replace("ACT", act))
                report(f"{name}, in slider steps", taken / slider, 0.2, note=f"{taken:.1f} ms")

            maps = [("edelbaum-leo-geo", "edelbaum", "delta_v", "8000:60000")]
            maps += [
                ("coaxial-maneuver-3", "coaxial-secular", result, "1.1:4") for result in ("consumption", "delta_v")
            ]
            for preset, method, result, size in maps:
                times = []
                for last in (58, 59, 60):  # a map that was computed before would come from the cache
                    axes = f"map.x=target.a:{size}:50&map.y=target.i:0:{last}:2"
                    tab = tabs[0].open(f"maps?preset={preset}&map.method={method}&map.result={result}&{axes}")
                    tab.page.get_by_text("100 of 100").wait_for()
                    box = tab.field("map.y.steps").locator('input[type="text"]')
                    box.fill("50")
                    start = time.perf_counter()
                    box.press("Enter")
                    tab.page.get_by_text("2500 of 2500").wait_for()
                    times.append(1e3 * (time.perf_counter() - start))
                report(
                    f"a 50×50 map of {method} {result}, in slider steps",
                    median(times) / slider,
                    10,
                    note=f"{median(times):.0f} ms",
                )
