"""The cost of a rendezvous for each feasible number of revolutions."""

import numpy as np

from explorer.app.plots.display_units import Unit, display_units
from explorer.app.plots.drawing import GREY, GUIDE, Dot, Drawing, Key, Line, Style, padded, scaled
from explorer.app.plots.shown_transfers import Showing
from explorer.problem.transfer import Transfer


def extremals(showing: Showing) -> tuple[Transfer, ...]:
    """Return the rendezvous's extremals, cheapest first. They are solved here if no page has solved them."""
    return (showing.focus, *showing.focus.alternatives) if showing.by_revolutions is None else showing.by_revolutions


def spent(transfers: tuple[Transfer, ...], canonical: bool) -> tuple[str, Unit, list[float]]:
    """Return what transfers of one scenario minimise: its name, its unit, and each one's amount in that unit."""
    scenario, problem = transfers[0].scenario, transfers[0].problem
    units = display_units(scenario, canonical, transfers[0].duration)
    if scenario.engine.mass and scenario.engine.duration:
        return "propellant", units["mass"], [each.result("propellant") for each in transfers]
    name = "cost J" if problem.limited_power else "ΔV" if problem.coasts else "duration"
    return name, units["cost"], [each.cost / units["cost"].size for each in transfers]


def cost_by_count(showing: Showing) -> Drawing | None:
    """Draw the cost for each number of revolutions. The first dots are the `extremals`, in their order."""
    if not (found := extremals(showing)):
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
