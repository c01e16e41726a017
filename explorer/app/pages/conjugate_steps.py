"""The story of conjugate points: each step's text, its figures, and a sentence on what they show now."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.analysis.bending import Bending, cost_of
from explorer.analysis.bifurcations import circular_arc
from explorer.app.controls.steps import curve_word
from explorer.app.plots import bifurcation, field, globe, neighbours, orbit_plane
from explorer.app.plots.drawing import Chart, Drawing
from explorer.app.plots.palette import BLUE, GREEN, ORANGE, PINK, SKY, VERMILION
from explorer.app.state.bounded import Numbers
from explorer.theories.sphere import cheapest_arc, every_arc

Point = tuple[float, float]
_MEETING, _SECOND_MEETING = neighbours.MEETINGS
_BIFURCATION_CHARTS = tuple(
    Chart(name, height=240, layers=("lines", "dots"), ghost=False) for name in ("power-cost", "power-e")
)


class Shown(NamedTuple):
    drawings: dict[Chart, Drawing]
    reading: str  # HTML


class Step(NamedTuple):
    text: str  # HTML
    fields: tuple[str, ...]
    show: Callable[[Numbers, Point | None], Shown]  # also given the point of the plane that is under the pointer


def _globe(numbers: Numbers, _pointed: Point | None) -> Shown:
    arc, lean = numbers["arc"], numbers["lean"]
    yours = globe.kilometres(arc)
    extra = globe.kilometres(arc, lean) - yours
    reading = f"{curve_word('Your path', 'yours', BLUE)} is {yours:,.0f} km long. "
    if arc == 180:
        reading += "It ends at the antipode, where all its neighbours meet it. Every one of them is just as long."
    elif lean:
        reading += f"{curve_word('Bent', 'bent', PINK)}, it is <b>{abs(extra):,.0f} km "
        reading += "shorter</b>. " if extra < 0 else "longer</b>. "
    if arc > 180:
        reading += f"{curve_word('The other way round', 'shortest', GREEN)} is {globe.kilometres(360 - arc):,.0f} km."
    elif arc < 180:
        reading += "No path is shorter than yours."
    return Shown({globe.CHART: globe.globe(arc, lean)}, reading)


def _map(numbers: Numbers, pointed: Point | None) -> Shown:
    turn, e = target = numbers["to.theta"], numbers["to.e"]
    arc = cheapest_arc(0.0, math.asin(e), math.radians(turn))
    path = orbit_plane.along(arc)
    drawings = {
        orbit_plane.PLANE: orbit_plane.plane(arc, target, pointed),
        orbit_plane.ORBIT: orbit_plane.one_orbit(*(pointed or target)),
        orbit_plane.TRANSFER: orbit_plane.transfer(
            "The transfer, as 13 of its orbits", path, np.linspace(0.0, arc.chi, len(path.e))
        ),
    }
    shape, greatest = f"an ellipse of e = {abs(e):g}" if e else "a circle", np.abs(path.e).max()
    reading = f"The target is {shape}, inclined by {turn:g}°. "
    if greatest > abs(e) + 0.01:
        reading += f"On the way, {curve_word('the cheapest transfer', 'transfer', GREEN)} stretches the orbit "
        reading += f"more than that, to <b>e&nbsp;=&nbsp;{greatest:.2f}</b>."
    return Shown(drawings, reading)


def _fan(numbers: Numbers, _pointed: Point | None) -> Shown:
    turn = numbers["turn"]
    if turn < _MEETING:
        reading = f"Your transfer ends at {turn:g}°, <b>before</b> its neighbours meet again. Drag its end further."
    elif turn >= _SECOND_MEETING:
        sign = "zero" if turn == _SECOND_MEETING else "positive"
        reading = f"The neighbours meet at {_MEETING:g}° and again at {_SECOND_MEETING:g}°. At {turn:g}° the "
        reading += f"determinant is {sign} again, but your transfer is <b>still past a conjugate point</b>."
    else:
        where = "just at" if turn == _MEETING else "past"
        reading = f"The neighbours meet at {_MEETING:g}°. Your transfer ends at {turn:g}°, "
        reading += f"<b>{where} its conjugate point</b>."
    drawings = {
        neighbours.PLAYED_FAN: neighbours.fan(turn, played=True),
        neighbours.DETERMINANT: neighbours.determinant(turn),
    }
    return Shown(drawings, reading)


def _bend(numbers: Numbers, _pointed: Point | None) -> Shown:
    turn, bend = numbers["turn"], numbers["bend"]
    bending = Bending.of(circular_arc(math.radians(turn)))
    if turn > _MEETING:
        reading = "The transfer ends past its conjugate point, so a small bend either way saves. "
    else:
        reading = f"The transfer ends {'at' if turn == _MEETING else 'before'} its conjugate point, so no bend saves. "
    if bend:
        saving = neighbours.in_words(bending.extra_cost(math.asin(bend)))
        reading += f"{curve_word('This bent path', 'bent', PINK)} is <b>{saving}</b>."
    drawings = {
        neighbours.BENT: neighbours.bent(bending, turn, bend),
        neighbours.BEND_COST: neighbours.bend_cost(bending, bend),
        neighbours.BENT_ORBITS: neighbours.bent_transfer(bending, bend),
    }
    return Shown(drawings, reading)


def _cut(numbers: Numbers, _pointed: Point | None) -> Shown:
    turn, e = target = numbers["cut.theta"], numbers["cut.e"]
    best, *others = every_arc(0.0, math.asin(e), math.radians(turn))
    rivals = [arc for arc in others if arc.circle.east > 0 and turn][:1]  # not those that turn the long way round
    cheapest = curve_word("The cheapest transfer", "transfer", GREEN)
    if not rivals:
        reading = f"{cheapest} has no rival here. Drag the target into the wedge on the right."
    elif (standing := field.standing(rivals[0], best)) == "cheapest":
        reading = f"The target is <b>on the cut locus</b>. {cheapest} and "
        reading += f"{curve_word('its rival', 'rival', ORANGE)} cost exactly the same."
    else:
        extra = cost_of(rivals[0].chi, 1.0) / cost_of(best.chi, 1.0) - 1
        rival = curve_word("Its rival", "rival", field.VERDICT_STYLES[standing].color)
        reading = f"{cheapest} goes {'above' if e > 0 else 'below'} the axis. {rival} has crossed the cut locus, "
        reading += f"and is <b>{neighbours.in_words(extra)}</b>."
    power = bifurcation.power_bifurcation(1.0)
    drawings = {
        orbit_plane.CUT: orbit_plane.cut_locus([best, *rivals], target),
        _BIFURCATION_CHARTS[0]: replace(bifurcation.branches(power, "Circle to circle"), y_label="cost"),
        _BIFURCATION_CHARTS[1]: replace(
            bifurcation.branches(power, "On the way", eccentricity=True), y_label="greatest e"
        ),
    }
    return Shown(drawings, reading)


_GLOBE = f"""
<p>A solver looks for a transfer along which every short stretch is as cheap as it can be. Such a path is called an
<b>extremal</b>. But is the whole of it the cheapest? Try that first on a globe, where the cost is the distance, and
the extremals go straight ahead: they are the great circles.</p>
<p>Leave the north pole on {curve_word("your great circle", "yours", BLUE)}. Its
{curve_word("neighbours", "neighbours", SKY)} leave in slightly different directions. They spread apart, and then all
meet again at the south pole, the antipode. A place where neighbours meet again is a <b>conjugate point</b>.</p>
<p class="try">Drag the end past the antipode, and watch {curve_word("the bent copy", "bent", PINK)} of your path.</p>
<p>Before the antipode, any bend makes your path longer. Past it, your path is as straight as ever, and yet the
slightest bend makes it shorter.</p>"""

_MAP = f"""
<p>Orbits have a map too. Start on a circle. An engine can turn its plane about the line of nodes, by the
<b>plane change</b> θ, and stretch it along that line, to the <b>eccentricity</b> e. A negative e is the same ellipse,
with its periapsis at the other end.</p>
<p>So each point of this map is a whole orbit. Each {curve_word("curve", "other transfers", GREEN)} is a slow transfer
of many revolutions, in which one orbit turns into the next.</p>
<p class="try">Point anywhere to see {curve_word("that orbit", "pointed", BLUE)}. Click or tap to make it the target,
and see {curve_word("the cheapest transfer", "transfer", GREEN)} to it.</p>
<p>The cost is the square of the thrust, added up over a fixed time: that is what a power-limited electric engine
pays in propellant. The map leaves out the semi-major axis. It ends as it began, but grows on the way, since the plane
of a slow orbit is cheaper to turn.</p>"""

_FAN = f"""
<p>The obvious way to change a circular orbit's plane is to {curve_word("keep it circular", "yours", BLUE)}. That is an
extremal, and on the map it runs straight along e = 0.</p>
<p>Its {curve_word("neighbours", "neighbours", SKY)} are extremals too. Each starts with slightly different
<b>costates</b>, the numbers that aim the thrust, and so stretches the orbit a little.</p>
<p class="try">Press Play. The neighbours spread, turn back, and meet again, as the great circles did at the
antipode.</p>
<p>A solver cannot look at a picture, so it computes the {curve_word("Jacobi determinant", "determinant", BLUE)}: how
far a small change of the costates moves you. It is zero just where the neighbours meet, and negative once they have
swapped sides.</p>
<p>Drag the end past {_SECOND_MEETING:g}°. The neighbours meet a second time and swap back, so the determinant is
positive again. That does not make the transfer a minimum again: each conjugate point adds another bend that saves. So
Explore says “past a conjugate point” if the sign has changed anywhere on the way, whatever it is at the end.</p>"""

_BEND = f"""
<p>On the globe, a path past its conjugate point was beaten by a slight bend. Is that so for orbits?</p>
<p>Hold both ends of {curve_word("the circular transfer", "yours", BLUE)}, and {curve_word("bend it", "bent", PINK)}:
the orbit now stretches on the way, and is round again at the end. The stretching costs something. But an ellipse is
slow at apoapsis, where its plane is cheap to turn.</p>
<p class="try">Move the bend, and watch the cost fall. Then drag the end back before {_MEETING:g}°, and try the same
bend.</p>
<p>Before the conjugate point, the circular transfer lies at the bottom of a valley of cost. Past it, it sits on a
hilltop. The ground is level in both places, so a solver that only looks for level ground cannot tell them apart.</p>"""

_CUT = f"""
<p>Keep bending, and you slide off the hilltop to a new extremal. There is one on each side, so two quite different
transfers reach the same orbit. The line of targets for which they tie in cost is the
{curve_word("cut locus", "cut locus", "var(--ink)")}.</p>
<p class="try">Drag the target above that line, then below it.
{curve_word("The cheapest transfer", "transfer", GREEN)} jumps from one side to the other.</p>
<p>Off the line, {curve_word("its rival", "rival", ORANGE)} is costlier, but still a <b>local minimum</b>: it beats
every path near it. Drag further, and the rival reaches its own conjugate point and is gone. Those points make the
wedge, the
{curve_word("conjugate locus", "conjugate locus", VERMILION)}.</p>
<p>Both begin at <b>{_MEETING:g}°</b>, a <b>bifurcation</b>: there one solution splits into several, as the two small
plots show. For a smaller plane change, keep the orbit circular. For a larger one,
{curve_word("go through ellipses", "cheapest", GREEN)}.</p>"""

RECAP = """<div class="card prose"><p><b>In short.</b> An extremal is the cheapest way up to the cut locus. It is still
a local minimum up to its conjugate point, where its neighbours meet it. After that it is no minimum at all. Step 6
is for exploring, and step 7 leaves averaging behind.</p></div>"""

STEPS = (
    Step(_GLOBE, ("arc", "lean"), _globe),
    Step(_MAP, ("to.theta", "to.e"), _map),
    Step(_FAN, ("turn",), _fan),
    Step(_BEND, ("turn", "bend"), _bend),
    Step(_CUT, ("cut.theta", "cut.e"), _cut),
)
