"""The trajectory that follows from a locus shaped by hand, beside its target and the optimum."""

import numpy as np

from explorer.analysis.challenges import Challenge
from explorer.analysis.steering import SteeredTrajectory
from explorer.app.plots.drawing import GREY, INK, Chart, Dot, Drawing, Key, Line, Style
from explorer.app.plots.steering import EARTH, OPTIMUM, YOURS
from explorer.orbits.elements import Elements, State
from explorer.orbits.kepler import TURN, Array, true_from_eccentric

TRAJECTORY = Chart("flight", "scene", 330, ghost=False)
HISTORIES = tuple(Chart(f"steered-{name}", height=150, layers=("lines", "dots"), ghost=False) for name in "aei")
START, TARGET = Style(GREY, width=2.0), Style(INK, "dashed", 2.0)

_TITLES = ("Semi-major axis a (1000 km)", "Eccentricity e", "Inclination i (°)")
_LEAST_TOPS = (0.0, 0.4, 10.0)  # of the axes, so that they hold still for any fair attempt
_SPIRAL_POINTS = 2400


def _outline(orbit: State) -> Array:
    """Return the points of one orbit, whose axes have a last dimension of one."""
    around = np.arctan2(orbit.ey, orbit.ex) + true_from_eccentric(np.linspace(0.0, TURN, 121), orbit.e)
    return orbit._replace(longitude=around).cartesian()[0]


def _end(orbit: Elements) -> State:
    return orbit.at(0.0)._replace(axes=orbit.axes[..., np.newaxis])


def trajectory(steered: SteeredTrajectory, challenge: Challenge) -> Drawing:
    problem = challenge.optimum.problem
    start, target = (_outline(_end(orbit)) for orbit in (problem.initial, problem.require_target()))
    # Crowded where the spacecraft is fast, or the periapsis of a long ellipse would have corners.
    times = np.linspace(0.0, steered.duration, _SPIRAL_POINTS)
    angles = steered.at(times).longitude
    spiral = steered.at(np.interp(np.linspace(0.0, angles[-1], _SPIRAL_POINTS), angles, times)).cartesian()[0]
    last = _outline(steered.at(times[-1:]))
    farthest = [float(np.linalg.norm(points, axis=0).max()) for points in (start, target, spiral)]
    return Drawing(
        "Your trajectory",
        lines=[
            Line(spiral, YOURS._replace(width=0.8, alpha=0.45), "yours"),
            Line(start, START, "start"),
            Line(last, YOURS, "yours"),
            Line(target, TARGET, "target"),
        ],
        key=[Key("start", START), Key("you end", YOURS), Key("target", TARGET)],
        extent=max(1.1 * max(farthest[:2]), farthest[2]),
        tilt=0.3,
        angles=(-0.9, 0.55),
        body=problem.radius,
        body_color=EARTH,
    )


def histories(steered: SteeredTrajectory, challenge: Challenge, with_optimum: bool) -> dict[Chart, Drawing]:
    problem, shares = challenge.optimum.problem, np.linspace(0.0, 1.0, 61)
    paths = [(steered.at(shares * steered.duration), steered.duration / problem.duration, YOURS, "yours")]
    if with_optimum:
        paths.append((challenge.optimum.solution.sample(shares * problem.duration).state, 1.0, OPTIMUM, "optimum"))
    ends = np.array([challenge.initial, challenge.target]) / [1000, 1, 1]
    drawings = {}
    for index, chart in enumerate(HISTORIES):
        goal = ends[1, index]
        drawing = Drawing(_TITLES[index], "days", x_range=(0.0, 1.04 * challenge.days))
        drawing.lines = [Line(np.array([[0.0, challenge.days], [goal, goal]]), TARGET._replace(width=1.2), "target")]
        for state, share, style, label in paths:
            orbits = state.classical()[0]
            values = (orbits.a * problem.scale.length / 1000, orbits.e, np.degrees(orbits.i))[index]
            drawing.lines.append(Line(np.array([shares * share * challenge.days, values]), style, label))
        drawing.dots = [Dot(challenge.days, goal, INK, "target")]
        top = max(
            _LEAST_TOPS[index], 1.3 * ends[:, index].max(), *(1.05 * line.points[1].max() for line in drawing.lines)
        )
        drawing.y_range = (-0.07 * top, top)
        drawings[chart] = drawing
    return drawings
