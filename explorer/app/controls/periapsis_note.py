"""The sentence that says whether the constraint on the periapsis altitude is active."""

import numpy as np

from explorer.app.controls.sentence import rounded
from explorer.app.plots.display_units import unit_of
from explorer.problem.survey import PERIAPSIS_SLACK
from explorer.problem.transfer import Transfer


def periapsis_note(transfer: Transfer) -> str:
    problem, state = transfer.problem, transfer.outline.state
    periapses, unit = state.a * (1 - state.e), unit_of("least_altitude", transfer.scenario, False)
    lowest = float(periapses.min())
    ends = {"departure": periapses[0], "arrival": periapses[-1]}
    when = next((f", at {name}" for name, end in ends.items() if np.isclose(end, lowest, rtol=1e-7)), "")
    altitude = (lowest - problem.radius) * problem.scale.length / unit.size
    said = f"The lowest periapsis is at {rounded(altitude)} {unit.name}{when}"
    if lowest < problem.minimum_periapsis * (1 - PERIAPSIS_SLACK):
        return f"{said}: this solution violates the constraint."
    if lowest > problem.minimum_periapsis * (1 + PERIAPSIS_SLACK):
        return f"{said}, so the constraint is inactive."
    return f"{said}, just at the minimum altitude." if when else f"{said}: the constraint is active."
