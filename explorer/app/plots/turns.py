"""The cost of a rendezvous for each count of turns that can be flown."""

import numpy as np

from explorer.app.plots.display_units import Unit, display_units
from explorer.app.plots.drawing import GREY, GUIDE, Dot, Drawing, Key, Line, Style, padded, scaled
from explorer.app.plots.shown_transfers import Showing
from explorer.problem.transfer import Transfer


def flights(showing: Showing) -> tuple[Transfer, ...]:
    """Cheapest first. Where no page has them worked out in the background, they are worked out here."""
    return (showing.focus, *showing.focus.alternatives) if showing.turns is None else showing.turns


def spent(transfers: tuple[Transfer, ...], canonical: bool) -> tuple[str, Unit, list[float]]:
    """What these flights of one scenario make least: its name, its unit, and each one's amount in that unit."""
    scenario, problem = transfers[0].scenario, transfers[0].problem
    units = display_units(scenario, canonical, transfers[0].duration)
    if scenario.engine.mass and scenario.engine.duration:
        return "propellant", units["mass"], [each.result("propellant") for each in transfers]
    name = "cost J" if problem.limited_power else "ΔV" if problem.coasts else "duration"
    return name, units["cost"], [each.cost / units["cost"].size for each in transfers]


def turns(showing: Showing) -> Drawing | None:
    """Its first dots are the `flights`, in their order."""
    if not (found := flights(showing)):
        return None
    name, unit, amounts = spent(found, showing.canonical)
    power, label = scaled(max(amounts), unit.name)
    counts, heights = np.array([each.revolutions for each in found]), np.array(amounts) / power
    color = showing.style(showing.focus).color
    drawing = Drawing("A rendezvous for each number of revolutions: click one to show it", "revolutions")
    drawing.y_label, drawing.x_range = name + label, padded([counts], 3.0)
    drawing.y_range = 0.0, 1.2 * float(heights.max()) or 1.0
    drawing.key = [Key("a rendezvous", Style(GREY), "dot"), Key("the one shown", Style(GREY, width=1.6), "star")]
    for count, height, amount in zip(counts, heights, amounts, strict=True):
        text = f"{amount:.4g} {unit.name}"
        drawing.lines.append(Line(np.array([[count, count], [0.0, height]]), GUIDE._replace(color=color, width=2.0)))
        drawing.dots.append(Dot(count, height, color, f"{text} in {count:.2f} revolutions", 12))
        drawing.notes.append((text, count, height))
    shown = drawing.dots[int(np.argmin(np.abs(counts - showing.focus.revolutions)))]
    drawing.dots.append(shown._replace(size=24, marker="asterisk"))
    return drawing
