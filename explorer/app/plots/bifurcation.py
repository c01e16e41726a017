"""The bifurcation in the cost of turning a circular orbit's plane."""

from functools import lru_cache

import numpy as np

from explorer.analysis.bifurcations import Bifurcation, power_limited_bifurcation
from explorer.app.plots.drawing import GREY, Dot, Drawing, Key, Line, Style
from explorer.app.plots.palette import GREEN, VERMILION
from explorer.app.plots.shown_transfers import Showing
from explorer.orbits.frames import angle_between

STYLES = {"cheapest": Style(GREEN, width=3.2), "circular": Style(VERMILION, "dotted", 2.2)}

power_bifurcation = lru_cache(maxsize=4)(power_limited_bifurcation)


def branches(bifurcation: Bifurcation, title: str, eccentricity: bool = False) -> Drawing:
    circular = 0 * bifurcation.greatest_e if eccentricity else bifurcation.circular_cost
    cheapest = bifurcation.greatest_e if eccentricity else bifurcation.cheapest_cost
    start = (bifurcation.threshold, float(np.interp(bifurcation.threshold, bifurcation.plane_change, circular)))
    beyond = bifurcation.plane_change > bifurcation.threshold
    past = np.column_stack([start, np.array([bifurcation.plane_change, circular])[:, beyond]])
    return Drawing(
        title,
        "plane change (°)",
        lines=[
            Line(past, STYLES["circular"], "circular, past a conjugate point"),
            Line(np.array([bifurcation.plane_change, cheapest]), STYLES["cheapest"], "cheapest"),
        ],
        dots=[Dot(*start, GREY, "the bifurcation")],
        notes=[(f"{bifurcation.threshold:.1f}°", *start)],
        key=[Key("cheapest", STYLES["cheapest"]), Key("staying circular", STYLES["circular"])],
    )


def of_scenario(showing: Showing) -> Drawing | None:
    problem = showing.focus.problem
    if problem.target is None or not problem.limited_power:
        return None
    drawing = branches(power_bifurcation(problem.target.a), "The cost 2TJ between circles")
    turn = np.degrees(angle_between(problem.initial.normal, problem.target.normal))
    cost = 2 * problem.duration * showing.focus.cost / problem.scale.cost
    drawing.dots.append(Dot(turn, cost, GREEN, "this transfer", 13, "star"))
    return drawing
