"""The keys `shadow` and `least_altitude` of a scenario document."""

from decimal import ROUND_FLOOR, Context

from explorer.orbits.bodies import Body, identify
from explorer.orbits.planets import YEARS
from explorer.orbits.reference_frames import default_frame, rotation
from explorer.orbits.sun import LIT_BODIES, Sun
from explorer.problem import checks
from explorer.problem.errors import ScenarioError
from explorer.problem.parts import LIMITED_POWER, Engine, Orbit
from explorer.problem.units import quantity


def sun_of(body: Body, frame: str, epoch: str) -> Sun:
    name = identify(body.mu)
    return Sun(name, frame or default_frame(name), epoch)


def parse_shadow(value: object, body: Body, frame: str, epoch: str, engine: Engine, initial_value: bool) -> bool:
    if not checks.switch(value, "shadow"):
        return False
    sun = sun_of(body, frame, epoch)
    if sun.body not in LIT_BODIES or not body.radius:
        raise ScenarioError(
            f"the Sun's position is known from {', '.join(LIT_BODIES)}. Choose one as the body.", "shadow"
        )
    if engine.kind == LIMITED_POWER:
        raise ScenarioError("eclipses need a constant thrust or acceleration. Change engine.kind.", "shadow")
    if initial_value:
        raise ScenarioError("an initial-value problem has no eclipses. Give a target, or remove this key.", "shadow")
    if not epoch:
        raise ScenarioError('eclipses need the date of departure. Give one, such as "2030-01-31".', "epoch")
    if int(epoch[:4]) not in YEARS:
        raise ScenarioError(
            f"the Sun's position is known from the year {YEARS[0]} to {YEARS[-1]}. Give such a date.", "epoch"
        )
    if rotation("ICRF", sun.frame, sun.body, epoch) is None:
        raise ScenarioError(
            f'the Sun\'s position is not known in {frame}. Write "EQUATOR", or remove this key.', "frame"
        )
    return True


def parse_least_altitude(value: object, body: Body, initial: Orbit, target: Orbit | None) -> float:
    field = "least_altitude"
    altitude = checks.within(quantity(value, "length", field, body.canonical), 0, checks.LARGEST, field)
    if target is None:
        raise ScenarioError("an initial-value problem has no constraints. Give a target, or remove this key.", field)
    ends = {"initial": initial, "target": target}
    heights = {name: each.a * (1 - each.e * ("e" not in each.free)) - body.radius for name, each in ends.items()}
    section = min(heights, key=heights.__getitem__)
    highest, unit = heights[section] + 1e-12 * ends[section].a, "" if body.canonical else " km"
    if highest < 0:
        reason = f"the {section} orbit's periapsis is {-highest:g}{unit} under the surface"
        raise ScenarioError(f"{reason}. Raise that periapsis above {altitude:g}{unit} first.", field)
    if highest < altitude:
        shown = float(Context(6, ROUND_FLOOR).create_decimal_from_float(highest))  # so that it is accepted if typed
        reason = f"{altitude:.10g}{unit} is above the {section} orbit's periapsis altitude, {shown:g}{unit}"
        raise ScenarioError(f"{reason}. Give at most that.", field)
    return altitude
