"""Writes a release's fixtures, with that release's own code.

In a folder named for the release, write `inputs/` and `lessons/` that use its new features, and list its new cases
below. Then run `PYTHONPATH=. python tests/released/record.py FOLDER` from a checkout of the release, and raise the
version. A recorded folder is never edited.
"""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlencode

import interface

import explorer
from explorer import Scenario, flight_check, methods, solve, sweep
from explorer.app.lessons import values as lesson_values
from explorer.app.lessons.files import built_in, load_lessons
from explorer.app.plots.catalogue import PLOTS, TAB_PLOTS
from explorer.app.state.links import query_of
from explorer.cli.sweeping import axes as _axes
from explorer.problem.fields import NUMERIC_FIELDS
from tests.browser.driver import Tab, chromium, serving

SAVED_PRESETS = ("mission-electric-geo-shadow", "mission-geo-relocation", "mission-raise-satellite")
SOLVED = {
    "coaxial-maneuver-3": ("coaxial-secular", "complete", "exact"),
    "mission-bryson-ho": ("exact",),
    "mission-electric-geo-shadow": ("averaged",),
    "mission-mars-rendezvous": ("exact",),
    "mission-raise-satellite": ("edelbaum", "averaged", "complete"),
    "mission-venus-rendezvous": ("exact",),
}
# The scenario (a preset or an input), the method, what it is held against, and the axes.
SWEEPS = {
    "free-and-mean": ("free-and-mean.toml", "edelbaum", "averaged", "target.altitude=500:800:4"),
    "porkchop": ("planets.toml", "exact", None, "epoch=2028-10-01:2028-12-01:2", "engine.duration=300 d:400 d:2"),
    "plain": ("state-message.toml", "averaged", None, "engine.acceleration=1e-6:4e-6:4"),
}
_PINNED = "version=1&body=canonical&initial.a=1&initial.e=0.1&initial.i=10&target.a=1&target.e=0.1&target.i=70"
_PINNED += "&engine.kind=limited-power&engine.duration=200&pick=coaxial-secular:1"
LINKS = {
    "pinned": "?preset=coaxial-maneuver-3&methods=coaxial-secular&table=full&present=1&" + urlencode({"pin": _PINNED}),
    "averaging": "?preset=coaxial-maneuver-3&methods=averaged,complete&tab=averaging&element=e",
    "free": "?preset=mission-raise-satellite&methods=averaged&target.altitude=600&view.trajectory=1.200,0.300,1.500",
    "rendezvous": "?preset=mission-mars-rendezvous&epoch=2028-11-15&tab=elements",
    "porkchop": "maps?preset=mission-mars-rendezvous&map.method=exact&map.result=consumption"
    "&map.x=epoch:2028-10-01:2028-12-01:2&map.y=engine.duration:25920000:34560000:2",
    "story": "conjugate?step=3",
    "steer": "steer?challenge=circularise",
}
# Each step's numbers are recorded too.
LESSON_LINKS = (
    "lessons?lesson=teacher&step=1&target.altitude=20000",
    "lessons?lesson=teacher&step=2&initial.i=45",
    "lessons?lesson=teacher&step=3&push.s=0.3",
    "lessons?lesson=launch&step=1&epoch=2028-12-01",
)


def write(path, value):
    path.write_text(json.dumps(value, indent=1, ensure_ascii=False) + "\n", "utf-8")


def scenario_of(folder, name):
    return Scenario.load(folder / "inputs" / name) if name.endswith(".toml") else Scenario.preset(name)


def record_interface(folder):
    solved = {
        f"{preset} {method}": interface.results(solve(Scenario.preset(preset), method))
        for preset, names in SOLVED.items()
        for method in names
    }
    described = {
        "names": explorer.__all__,
        "parameters": {name: interface.parameters(name) for name in interface.CALLABLES},
        "commands": interface.commands(),
        "methods": methods.names(),
        "presets": Scenario.presets(),
        "fields": list(NUMERIC_FIELDS),
        "tabs": list(TAB_PLOTS),
        "plots": list(PLOTS),
        "lessons": [lesson.key for lesson in built_in()],
        "lesson quantities": list(lesson_values._DIMENSIONS),
        "flight check": list(flight_check(solve(Scenario.preset("coaxial-direct-1-t25"), "coaxial-complete"))),
        "results": solved,
    }
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in described.items())
    (folder / "interface.json").write_text(f"{{\n{lines}\n}}\n", "utf-8")


def record_scenarios(folder):
    (folder / "saved").mkdir(exist_ok=True)
    queries = {}
    for name in (*SAVED_PRESETS, *sorted(path.name for path in folder.glob("inputs/*.toml"))):
        scenario, stem = scenario_of(folder, name), name.removesuffix(".toml")
        for suffix in ("toml", "json"):
            scenario.save(folder / "saved" / f"{stem}.{suffix}")
        queries[stem] = query_of(scenario)
    write(folder / "scenario-links.json", queries)


class Interrupting(ThreadPoolExecutor):
    """Finishes the first two cases that it is given."""

    left = 2

    def submit(self, work, cases):
        taken, self.left = cases[: self.left], max(0, self.left - len(cases))
        return super().submit(work, taken)


def record_sweeps(folder):
    (folder / "sweeps").mkdir(exist_ok=True)
    commands = {}
    for name, (source, method, against, *spans) in SWEEPS.items():
        scenario, path = scenario_of(folder, source), folder / "sweeps" / f"{name}.csv"
        path.unlink(missing_ok=True)
        plain = name == "plain"
        with Interrupting(1) as executor, suppress(KeyError):  # the rows that it lacks
            sweep(scenario, method, _axes(scenario, spans), against=against, csv=path, plain=plain, executor=executor)
        flags = [f"--method={method}", *(f"--vary={span}" for span in spans), *["--plain"] * plain]
        commands[name] = [source, *flags, *([f"--against={against}"] if against else [])]
    write(folder / "sweeps" / "commands.json", commands)


def record_pages(folder):
    """The address that each page wrote, and the numbers and plots that each step of a lesson showed."""
    with chromium() as browser, serving("--lessons", str(folder / "lessons")) as server:
        tab = Tab(browser.new_context(), server.url)

        def address(link):
            tab.open(link + "&utm_source=mail").until(lambda: "utm_source" not in tab.page.url)
            return tab.page.url.removeprefix(server.url)

        write(folder / "page-links.json", {name: address(link) for name, link in LINKS.items()})
        steps = {}
        for link in LESSON_LINKS:
            written, slots = address(link), tab.page.locator("article [data-value]")
            tab.until(lambda slots=slots: "…" not in slots.all_text_contents())
            steps[written] = {"numbers": slots.all_text_contents(), "plots": tab.plots()}
        write(folder / "lesson-steps.json", steps)


def record_progress(folder):
    """The browser's storage after a student has read every step and made every prediction, and the choices made."""
    choices = {}
    with chromium() as browser, serving("--lessons", str(folder / "lessons")) as server:
        tab = Tab(browser.new_context(), server.url)
        for lesson in (*load_lessons(folder / "lessons"), *built_in()):
            choices[lesson.key] = []
            for number, step in enumerate(lesson.steps, 1):
                tab.page.goto(f"{server.url}lessons?lesson={lesson.key}&step={number}")
                tab.page.wait_for_selector("body.ready")
                tab.page.locator("article[data-marks]").wait_for()
                choice = number % len(step.text.choices) if step.text.choices else None
                if choice is not None:
                    tab.page.locator(".prediction input").nth(choice).check()
                    tab.page.locator(".prediction button").click()
                choices[lesson.key].append(choice)
        write(
            folder / "lesson-progress.json", {"storage": tab.page.evaluate("({...localStorage})"), "choices": choices}
        )


if __name__ == "__main__":
    for record in (record_scenarios, record_sweeps, record_interface, record_pages, record_progress):
        record(Path(sys.argv[1]).resolve())
