"""The changes that put an imported orbit into a scenario."""

import math
import re
from typing import Any

from explorer.app.state.edits import Changes, with_body
from explorer.app.state.meeting import Source
from explorer.orbits.bodies import BODIES, identify
from explorer.problem.parts import FREE
from explorer.problem.redating import is_dated
from explorer.problem.scenario import Scenario


def _from_element_sets(scenario: Scenario, section: str, table: dict[str, Any]) -> Changes:
    """They take an object's orbit, and go to its body. An initial orbit brings its own date and frame."""
    centre, changes = table["omm"][-1].centre or "earth", {}
    if centre in BODIES and centre != identify(scenario.body.mu):
        changes = {key: value for key, value in with_body(scenario, centre).items() if not key.startswith(section)}
    if section == "initial":
        # A target that was imported first is in the frame that its origin names, and both must share one.
        shared = scenario.target and not changes and re.search(r", in ([A-Z0-9_-]+)[,.]", scenario.target.origin)
        changes |= {"epoch": None, "frame": shared[1] if shared else None}
    document = scenario.replace(changes | {section: table}).to_dict()
    return changes | {key: document.get(key) for key in (section, "epoch", "frame")}


def _same_orbit(scenario: Scenario) -> bool:
    """As when one satellite is used for both, to be raised from there."""
    orbits = scenario.initial, scenario.target
    return all(math.isclose(*(getattr(orbit, key) for orbit in orbits)) for key in ("a", "i", "raan"))


def import_changes(
    scenario: Scenario, section: str, table: dict[str, Any], source: Source | None
) -> tuple[Changes, str]:
    """With a remark on what else they do. `table` has element sets under "omm", a state vector, or altitudes."""
    target, real = scenario.target, "omm" in table or "position" in table
    meeting = {"rendezvous": True, "at": target.at} if target and target.rendezvous else {}
    table = table | meeting if section == "target" else table
    changes = _from_element_sets(scenario, section, table) if "omm" in table else {section: table}
    if target is None or not real:
        return changes, ""
    if section == "target" and (meeting or not _same_orbit(scenario.replace(changes))):
        return changes, " Its node is fixed; tick free Ω if any node will do." * (not meeting)
    if meeting and "omm" in table and target.origin and not target.planet:
        if source and source.of(scenario):
            return changes | {"target": source.table | meeting}, " The target is brought to its date."
        return changes, " The target has coasted to its date." * is_dated(target)
    # A real orbit's node is wherever it happens to be. Only another imported object has one to match.
    if section == "target" or not (meeting or target.origin):
        return changes | {"target.raan": FREE}, " The target's node is left free."
    return changes, ""
