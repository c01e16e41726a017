"""The static site: its build, its size, and a slider step against the served app's.

Set LOWTHRUST_SITE to a folder to keep the site, or to measure one that is already built.
"""

import os
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from explorer.app.site.build import build_site
from tests.benchmarks.timing import report
from tests.browser.driver import Tab, chromium, serving
from tests.browser.sites import hosting

# By kind: a lesson, its step, a field, and two values that any grid has.
_SLIDERS = {
    "a demonstration in 3-D": ("0a-six-elements", 2, "orbit.i", (35, 90)),
    "a closed form, two plots": ("1-why-spiral", 4, "initial.i", (28.5, 90)),
    "a closed form, with a 3-D view": ("1-why-spiral", 1, "engine.acceleration", (20, 10)),
    "averaged, with a 3-D view": ("7-conjugate-points", 2, "target.i", (25, 60)),
    "exact, to its preview": ("4-secular-and-complete", 2, "engine.duration", (125, 500)),
}
# Enters a value, and waits until it has been answered and every plot has been painted. A view's own `ready` may
# never settle, since Bokeh drops the promise of a painting that a later one replaces.
_TIMED = """async (box, value) => {
    const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
    const start = performance.now()
    box.value = value
    box.onchange()
    while (box.closest(".busy")) await new Promise((resolve) => setTimeout(resolve, 1))
    const unpainted = (view) => view.is_displayed && (view._invalidate_all || view._invalidated_painters.size)
    do await frame()
    while (Bokeh.index.roots.filter((view) => view.model.tags[0]?.grids).some(unpainted))
    return performance.now() - start
}"""
_LOADED = """() => [...performance.getEntriesByType("navigation"), ...performance.getEntriesByType("resource")]
    .reduce((sum, {encodedBodySize}) => sum + encodedBodySize, 0)"""
_PAINTED = '() => [...document.querySelectorAll(".plot")].some((card) => card.plot.pixels)'


def _first_plot(tab):
    """MathJax is held back, to show that the plot does not wait for it."""
    held = []
    tab.page.route("**/bokeh-mathjax.min.js", lambda route: held.append(route))
    tab.page.goto(tab.base, wait_until="commit")
    tab.page.wait_for_function(_PAINTED)
    report("before the first plot, in MB, with no compression", tab.page.evaluate(_LOADED) / 1e6, 2)
    tab.until(lambda: held)[0].continue_()
    tab.page.unroute("**/bokeh-mathjax.min.js")
    report("the same with the equations and the nearby stops", tab.settle().page.evaluate(_LOADED) / 1e6)


def _step(tab, field, value, server):
    """Return the ms that a step takes, and the ms of CPU time in the page's process and in the server's."""
    devtools, box = tab.page.context.new_cdp_session(tab.page), tab.field(field).locator("[type=text]").element_handle()
    devtools.send("Performance.enable")

    def used():
        metrics = {each["name"]: each["value"] for each in devtools.send("Performance.getMetrics")["metrics"]}
        return 1e3 * (metrics["ProcessTime"] + (sum(server.cpu_times()[:2]) if server else 0))

    before, taken = used(), box.evaluate(_TIMED, str(value))
    spent = used() - before
    devtools.detach()
    tab.settle()
    return taken, spent


def _sliders(static, served, server):
    for kind, (lesson, step, field, values) in _SLIDERS.items():
        static.open(f"?lesson={lesson}&step={step}")
        served.open(f"lessons?lesson={lesson}&step={step}")
        steps = [(_step(static, field, each, None), _step(served, field, each, server)) for each in values[::-1] * 5]
        # The CPU's clocks tick only every 10 ms, so their readings are averaged.
        measures = {"time": np.median(steps[1:], axis=0)[:, 0], "CPU time": np.mean(steps[1:], axis=0)[:, 1]}
        for measure, (ours, theirs) in measures.items():
            report(f"{kind}: {measure}, in the app's", ours / theirs, 0.5, note=f"{ours:.0f} ms and {theirs:.0f} ms")


def run():
    with tempfile.TemporaryDirectory() as temporary:
        folder, began = Path(os.environ.get("LOWTHRUST_SITE", temporary)), time.perf_counter()
        built = build_site(folder)
        report("the build, in minutes", (time.perf_counter() - began) / 60, note=f"{built.solved} settings solved")
        report("the site, in MB", built.size / 1e6, 150, note=f"{built.files} files, {built.states} settings")
        with chromium() as browser, hosting(folder) as host, serving() as app:
            bases = (host, app.url)
            static, served = (Tab(browser.new_context(viewport={"width": 1440, "height": 900}), each) for each in bases)
            _first_plot(static)
            _sliders(static, served, psutil.Process(app.process.pid))
            assert not static.faults, static.faults
