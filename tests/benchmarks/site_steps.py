"""Every step of the static site against the served page: at its start, after "Try it", and at seeded grid points.

The pointer crosses every plot, and any script error ends the run. LOWTHRUST_SITE names a site that is already built,
and LOWTHRUST_STEPS a regular expression for the addresses to check.
"""

import json
import os
import random
import re
import tempfile
from pathlib import Path

from explorer.app.site.build import FIRST_PAGE, build_site
from explorer.app.site.data_files import content_of
from explorer.app.site.grid import typed
from tests.benchmarks.timing import report
from tests.browser.driver import Tab, chromium, serving
from tests.browser.sites import differences, differences_from_served, hosting

_POINTS = 2  # of each grid


def _steps(folder):
    """Yield each step's address and outline."""
    catalogue = json.loads(re.search(r'id="catalogue">(.*?)</script>', (folder / FIRST_PAGE).read_text("utf-8"))[1])
    for course in catalogue["courses"]:
        for number, step in enumerate(course["steps"], 1):
            address = f"{step['page']}?step={number}" + f"&lesson={course['key']}" * bool(course["key"])
            if re.search(os.environ.get("LOWTHRUST_STEPS", ""), address):
                yield address, content_of((folder / "data" / f"{step['outline']}.js").read_text("utf-8"))


def _cross_plots(tab):
    for plot in tab.plots():
        box = tab.box(plot)
        for across, down, steps in ((0, 0, 1), (1, 1, 5), (0, 0.5, 3)):
            tab.page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"], steps=steps)
    tab.page.mouse.move(0, 0)


def _comparisons(static, served, address, outline):
    """Yield the differences at each setting of a step."""
    yield differences_from_served(static.open(address), served)
    _cross_plots(static)
    if static.page.locator('[data-action="try"]').count():
        for tab in (static, served):
            tab.page.locator(".prediction input").first.check()
            tab.page.locator('[data-action="try"]').click()
        yield differences(static.settle(), served.settle())
    points = [point for run in outline["files"].values() for point in run if point != outline["start"]]
    for point in random.Random(address).sample(points, min(_POINTS, len(points))):
        for axis, index in zip(outline["axes"], point, strict=True):
            if len(axis["stops"]) > 1:
                static.type(axis["field"], typed(axis["stops"][index], axis["day_one"]))
        yield differences_from_served(static, served)


def run():
    with tempfile.TemporaryDirectory() as temporary:
        if not ((folder := Path(os.environ.get("LOWTHRUST_SITE", temporary))) / FIRST_PAGE).exists():
            build_site(folder)
        steps, unequal = list(_steps(folder)), []
        with chromium() as browser, hosting(folder) as host, serving() as app:
            bases = (host, app.url)
            static, served = (Tab(browser.new_context(viewport={"width": 1440, "height": 900}), each) for each in bases)
            for address, outline in steps:
                for found in _comparisons(static, served, address, outline):
                    unequal.append(bool(found))
                    if found:
                        print(f"  {static.page.url}: {found}", flush=True)
        report("settings unlike the served page", sum(unequal), 0, note=f"of {len(unequal)}, in {len(steps)} steps")
