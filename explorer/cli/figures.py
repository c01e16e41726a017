"""The commands `report` and `figure`."""

import argparse
import os
import re
import sys
from pathlib import Path

from explorer import methods
from explorer.cli.support import load, showing_progress, write
from explorer.cli.sweeping import axes
from explorer.problem.errors import ScenarioError
from explorer.problem.solution import Progress

_LINK = re.compile(r"\?|://")


def report(arguments: argparse.Namespace) -> int:
    # The app's modules take seconds to import, which the other commands must not wait for.
    from explorer.app.figures.embed import embed_html
    from explorer.app.figures.order import FILMS, STILLS
    from explorer.app.figures.views import compared_if_law
    from explorer.app.pages.report import report_html

    scenario = load(arguments.file, arguments.output)
    names = arguments.method or methods.shown_first(scenario)
    if (suffix := Path(arguments.output).suffix.lower()) in STILLS + FILMS:
        print(
            f"Warning: a report is HTML, whatever its name. Use `lowthrust figure` for a {suffix} file.",
            file=sys.stderr,
        )
    if arguments.vary and not arguments.plot:
        raise ScenarioError("--vary gives one plot a slider. Add --plot trajectory, for example.")
    with showing_progress() as progress:
        if arguments.plot:
            page, warning = embed_html(scenario, names, arguments.plot, axes(scenario, arguments.vary), progress)
        else:
            transfers = [compared_if_law(methods.solve(scenario, name, progress=progress), progress) for name in names]
            page, warning = report_html(transfers, scenario.view.tab), ""
    write(arguments.output, page)
    if warning:
        print(warning, file=sys.stderr)
    return 0


def _of_scenario(arguments: argparse.Namespace, progress: Progress) -> str:
    from explorer.app.figures.order import Order
    from explorer.app.figures.series import series_of
    from explorer.app.figures.views import FIRST_VIEW

    scenario, view = load(arguments.file, arguments.output), arguments.view or FIRST_VIEW
    order = Order.of(arguments.output, arguments.size, arguments.seconds, bool(arguments.vary))
    from explorer.app.figures.saving import save  # it needs matplotlib, which the order has checked for

    names = arguments.method or methods.shown_first(scenario)
    series = series_of(scenario, names, view, axes(scenario, arguments.vary), progress)
    save(order, view, series, progress)
    return series.warning


def _of_link(arguments: argparse.Namespace, progress: Progress) -> str:
    from explorer.app.figures.order import Order
    from explorer.app.lessons.files import load_lessons

    if arguments.method or arguments.vary:
        raise ScenarioError(
            "a link sets its own methods and values. Leave out --method and --vary, or give a scenario."
        )
    order = Order.of(arguments.output, arguments.size, arguments.seconds, False)
    from explorer.app.pages.linked_figure import save_link  # it, too, needs matplotlib

    teachers = load_lessons(arguments.lessons) if arguments.lessons else []
    return save_link(order, arguments.file, arguments.view, teachers, progress)


def figure(arguments: argparse.Namespace) -> int:
    is_link = bool(_LINK.search(arguments.file)) and not os.path.exists(arguments.file)
    with showing_progress() as progress:
        warning = (_of_link if is_link else _of_scenario)(arguments, progress)
    if warning:
        print(warning, file=sys.stderr)
    return 0
