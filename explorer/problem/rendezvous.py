"""The keys `rendezvous` and `at` of a target, and what a rendezvous asks of the rest of a scenario."""

import math
from collections.abc import Mapping

import numpy as np

from explorer.orbits.kepler import mean_from_true, true_from_mean
from explorer.orbits.timescales import epochs_after
from explorer.problem import checks
from explorer.problem.errors import ScenarioError
from explorer.problem.parts import ARRIVAL, DEPARTURE, Engine, Orbit

KEYS = ("rendezvous", "at")


def parse_moment(target: object) -> str:
    """Return when the target of a rendezvous has its given anomaly; "" if this table asks for no rendezvous."""
    table = {str(key).strip().lower(): value for key, value in target.items()} if isinstance(target, Mapping) else {}
    if checks.switch(table.get("rendezvous", False), "target.rendezvous"):
        return checks.choice(table.get("at", DEPARTURE), (DEPARTURE, ARRIVAL), "target.at")
    if "at" in table:
        raise ScenarioError("this belongs to a rendezvous. Add rendezvous = true, or remove it.", "target.at")
    return ""


def date_of_arrival(epoch: str, engine: Engine) -> str:
    """Return the date of arrival, or "" if it is not known before the solve."""
    if not (epoch and engine.duration):
        return ""
    try:
        return epochs_after(epoch, np.array([engine.duration]))[0]
    except OverflowError:
        raise ScenarioError("the transfer would end after the year 9999. Shorten it.", "engine.duration") from None


def require_fixed_ends(initial: Orbit, target: Orbit) -> None:
    if initial.anomaly is None:
        remedy = "Remove this key, to leave from the planet" if initial.planet else "Give an angle"
        raise ScenarioError(f"a rendezvous leaves from a known position. {remedy}.", "initial.anomaly")
    for key in (*target.free, *["anomaly"] * (target.anomaly is None)):
        raise ScenarioError(
            'a rendezvous fixes all six elements, so none can be "free". Give a number, or switch the rendezvous off.',
            f"target.{key}",
        )


def anomaly_after(orbit: Orbit, mu: float, seconds: float) -> float:
    """Return the true anomaly in degrees after a Keplerian coast of this many seconds."""
    mean = mean_from_true(math.radians(orbit.anomaly or 0.0), orbit.e) + math.sqrt(mu / orbit.a**3) * seconds
    return math.degrees(true_from_mean(mean % math.tau, orbit.e))
