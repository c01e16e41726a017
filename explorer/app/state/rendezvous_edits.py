"""Changes that make a scenario a rendezvous, or an end of it a planet."""

import math
from dataclasses import replace

import numpy as np

from explorer.app.plots.shown_transfers import chosen_target
from explorer.app.state.edits import USUAL_EPOCH, Changes
from explorer.problem.errors import ScenarioError
from explorer.problem.parts import DEPARTURE, LIMITED_POWER
from explorer.problem.rendezvous import anomaly_after
from explorer.problem.scenario import Scenario
from explorer.problem.transfer import Transfer
from explorer.problem.units import DAY


def with_planet(scenario: Scenario, section: str, name: str) -> Changes:
    """Return the changes that make an end a planet, with a suitable duration if the engine is power-limited.

    With no name, the end keeps the planet's elements as its own.
    """
    if not name:
        return {f"{section}.planet": None}
    changes: Changes = {f"{section}.planet": name} | ({} if scenario.epoch else {"epoch": USUAL_EPOCH})
    changes |= {"target.at": DEPARTURE} if section == "target" and scenario.rendezvous else {}
    duration = scenario.engine.duration
    if not (duration and scenario.target and scenario.engine.kind == LIMITED_POWER):
        return changes
    try:
        after = scenario.replace(changes)
    except ScenarioError:  # the edit itself will say why
        return changes
    days = duration / DAY * (_major_axis(after) / _major_axis(scenario)) ** 1.5
    return changes | {"engine.duration": DAY * float(f"{days:.3g}")}


def _major_axis(scenario: Scenario) -> float:
    """Return the major axis of the ellipse that touches both ends, whose period sets the natural time of flight."""
    return sum(orbit.a for orbit in (scenario.initial, scenario.target) if orbit)


def _anomaly_to_meet(scenario: Scenario, transfer: Transfer) -> float:
    """Return the true anomaly from which the target coasts to where this transfer arrives."""
    orbit = chosen_target(transfer)
    assert orbit and scenario.target
    position = transfer.outline.state.cartesian()[0][:, -1]
    arrival = math.degrees(np.arctan2(orbit.axes[1] @ position, orbit.axes[0] @ position))
    there = replace(scenario.target, e=float(orbit.e), anomaly=arrival)
    return round(anomaly_after(there, scenario.body.mu, -transfer.duration), 1) % 360


def with_rendezvous(scenario: Scenario, transfer: Transfer | None, chosen: Changes) -> Changes:
    """Return the changes that make a rendezvous of the transfer just solved, with free elements fixed as `chosen`."""
    initial, target = scenario.initial, scenario.target
    if target is None:
        return {}
    changes: Changes = {"target.rendezvous": True}
    if initial.anomaly is None:
        left_at = transfer.result("departure_anomaly") if transfer else None
        changes["initial.anomaly"] = None if initial.planet else round(left_at or 0.0, 1)
    if target.planet:
        return {"target": {"planet": target.planet}} | changes
    if target.origin and not target.free:  # the scenario itself finds an imported target's true anomaly
        return changes
    changes |= {f"target.{key}": chosen.get(f"target.{key}", getattr(target, key)) for key in target.free}
    return changes | {"target.anomaly": _anomaly_to_meet(scenario, transfer) if transfer else 0.0}
