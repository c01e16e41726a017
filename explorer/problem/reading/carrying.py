"""Bringing an imported orbit from its own date to another: that of a rendezvous, or of a departure with eclipses."""

import cmath
import math

import numpy as np
from sgp4.earth_gravity import wgs72

from explorer.orbits import oblateness
from explorer.orbits.bodies import BODIES, Body, identify
from explorer.orbits.cartesian import coast
from explorer.orbits.elements import Elements, State
from explorer.orbits.kepler import TURN, mean_from_true, true_from_mean
from explorer.orbits.reference_frames import EQUATOR, default_frame, rotation
from explorer.orbits.timescales import seconds_between
from explorer.problem.errors import ScenarioError
from explorer.problem.reading.element_set import Imported, at_epoch, elements_of
from explorer.problem.units import DAY

_MOST_PROPAGATED = 500  # revolutions with J2, which take a few seconds
_OLDEST = 366 * DAY  # of an element set; a greater age is more likely a mistyped year
PRECESSED = "It was carried to that date at J2's secular rates, without drag, and is now in mean elements."


def carried(imported: Imported, date: str, body: Body, oblate: bool, field: str) -> Imported:
    """Propagate an imported orbit to a date: by SGP4 for its own elements, or else by a coast, with J2 if `oblate`."""
    if not (seconds := seconds_between(imported.epoch, date)):
        return imported
    moved = f"carried {seconds / DAY:+.4g} d from its own date"
    if imported.satellite and abs(seconds) > _OLDEST:
        raise ScenarioError(
            f"this element set is of {imported.epoch[:10]}, and cannot tell the satellite's position on {date[:10]}. "
            "Use a set within a year of that date, or change epoch.",
            field,
        )
    if imported.satellite:
        there = at_epoch(imported.satellite, date, body.mu, field, seconds)
        return there._replace(kind=f"{there.kind}, {moved}{' without drag' * (not imported.satellite.bstar)}")
    orbit, anomaly = imported.orbit()
    a = float(orbit.a)
    if not a > 0:  # the scenario's reader refuses it
        return imported
    orbit, time, j2_term = orbit._replace(a=1.0), seconds * math.sqrt(body.mu / a**3), body.j2 * (body.radius / a) ** 2
    if oblate and not imported.mean:
        state = _propagated(orbit.at(anomaly), time, j2_term, field)
    else:
        state = _drifted(orbit, anomaly, time, j2_term * oblate)
    elements = elements_of(state._replace(a=state.a * a))
    return imported._replace(elements=elements, epoch=date, kind=f"{imported.kind}, {moved}")


def precessed(imported: Imported, date: str, body: Body) -> Imported:
    """Return the mean elements at another date, by J2's secular rates about the body's true pole.

    A real orbit precesses whether or not the transfer is modelled with J2. The orbit is returned as it is if it is of
    that date already, or is not an ellipse in known axes about a built-in body.
    """
    name, seconds = identify(body.mu), seconds_between(imported.epoch, date)
    frame = imported.frame or default_frame(name)
    to_equator, back = rotation(frame, EQUATOR, name, imported.epoch), rotation(EQUATOR, frame, name, date)
    if abs(seconds) < 1 or to_equator is None or back is None or not imported.elements["a"] > body.radius:
        return imported
    orbit, anomaly = imported.turned(to_equator, EQUATOR).orbit()
    a = float(orbit.a)
    orbit, j2_term = orbit._replace(a=1.0), BODIES[name].j2 * (BODIES[name].radius / a) ** 2
    if not imported.mean:
        orbit, anomaly = oblateness.mean_with_anomaly(orbit, anomaly, j2_term)
    if not (orbit.a > 0 and orbit.e < 0.99):
        return imported
    a, j2_term = a * float(orbit.a), j2_term / float(orbit.a) ** 2
    # The Earth's J3 makes the eccentricity vector circle that of a frozen orbit, which is as large as many orbits' own.
    frozen = -wgs72.j3oj2 / 2 * BODIES[name].radius / a * math.sin(orbit.i) * (name == "earth")
    orbit, anomaly = _with_eccentricity_added(orbit._replace(a=1.0), anomaly, -frozen)
    orbit, place = _drifted(orbit, anomaly, seconds * math.sqrt(body.mu / a**3), j2_term).classical()
    state = Elements.at(*_with_eccentricity_added(orbit, float(place), frozen))
    elements = elements_of(state._replace(a=a, axes=state.axes @ back.T))
    return imported._replace(elements=elements, epoch=date, mean=True, satellite=None)


def _with_eccentricity_added(orbit: Elements, anomaly: float, amount: float) -> tuple[Elements, float]:
    """Add to the eccentricity vector at 90° from the node, and keep the mean argument of latitude."""
    e, argp = cmath.polar(cmath.rect(float(orbit.e), float(orbit.argp)) + 1j * amount)
    mean = mean_from_true(anomaly, orbit.e) + orbit.argp - argp
    return orbit._replace(e=e, argp=argp), float(true_from_mean(mean % TURN, e))


def _drifted(orbit: Elements, anomaly: float, time: float, j2_term: float) -> State:
    """Propagate mean elements at J2's secular rates."""
    node, argp = oblateness.drift_rates(1.0, orbit.e, math.cos(orbit.i), j2_term)
    mean = mean_from_true(anomaly, orbit.e) + time * oblateness.anomaly_rate(1.0, orbit.e, math.cos(orbit.i), j2_term)
    turned = orbit._replace(raan=orbit.raan + node * time, argp=orbit.argp + argp * time)
    return turned.at(true_from_mean(mean % TURN, orbit.e))


def _propagated(state: State, time: float, j2_term: float, field: str) -> State:
    try:
        if abs(time) > _MOST_PROPAGATED * TURN:
            raise ArithmeticError
        with np.errstate(all="ignore"):
            return State.from_cartesian(*coast(*state.cartesian(), time, j2_term))
    except ArithmeticError:
        raise ScenarioError(
            f"this state is {abs(time) / TURN:.0f} revolutions from the date at which it is wanted, and cannot be "
            f"propagated there with J2 (the limit is {_MOST_PROPAGATED}). Give a state nearer that date, "
            "or change epoch.",
            field,
        ) from None
