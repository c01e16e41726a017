"""From an exact flight with a soft switch to one with a sharp switch, at a minimum in its choices."""

import math
from collections.abc import Iterator

from explorer.optimal.formulation import exact
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import ROUGH_GAIN, Minimum, balanced, descend
from explorer.optimal.formulation.path_following import newton
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.homotopies import periapsis, stalls, throttle
from explorer.optimal.homotopies.throttle import Stage
from explorer.orbits.kepler import TURN

_FLAT, _MANY = 0.01, 15  # with so small a swing over so many revolutions, ripples would decide every switch
_DITHER = 0.8  # times the softness that it stands in for
_DESCENT, _BRISK = (3e5, 500.0), (4e5, 2000.0)  # see `Shooting.allowing`
# Above this softness, the arrival is chosen again each time that it has shrunk to this share.
_WIDE, _STRIDE = 0.06, 0.35
_PROGRESS = 0.8  # a softness that has not shrunk to this share has stalled
_NARROW = 1e-3  # steps that stall under this softness have met a flat cost, where a sharp switch cannot be aimed
_ROUGHEST_PULSE = 0.4  # the softness beyond which pulses would cost several percent
_DECAY = 5.0  # the softness falls nearly geometrically, by e to this power, and then to 0


def _wasteful(stage: Stage) -> bool:
    """With a threshold under 0 the engine never rests, and the extremal spends all that it can."""
    return stage.system.dynamics.coasts and stage.system.price(stage.shot) <= 0


def _downhill(stage: Stage, gain: float = ROUGH_GAIN) -> Minimum | None:
    """To a minimum in its choices or, if that takes too long, where it is."""
    system, shot = stage
    with system.within_budget(_DESCENT, shot):
        if minimum := descend(system, shot, gain, system.regularisation):
            return minimum
    solved = newton(system.but(centres=shot.variables), shot)
    return solved and Minimum(system.but(centres=shot.variables), solved, system.cost(solved), settled=False)


def _held(stage: Stage) -> Minimum | None:
    """With its longitudes where they are. At the shadow's edge the cost has a corner, and no slope vanishes."""
    for held in ((v.DEPARTURE,), (v.DEPARTURE, v.ARRIVAL)):
        system = balanced(stage.system.holding(*held), stage.shot)
        if shot := newton(system, stage.shot):
            return Minimum(system, shot, system.cost(shot), settled=False)
    return None


def _pulsed(stage: Stage) -> Stage | None:
    """Where the cost is too flat for the switch to be sharpened, what is left of the part throttle becomes pulses."""
    system, smoothing = stage.system, stage.constraints.smoothing
    system = system.with_dynamics(dither_turns=min(6, max(3, math.ceil(60 * TURN / abs(stage.shot.span)))))

    def system_at(share: float) -> Shooting:
        return system.with_dynamics(smoothing=(1 - share) * smoothing, dither=share * (2 - share) * _DITHER * smoothing)

    return throttle.continued(stage, "the depth of the pulses", system_at, step=0.5, least=0.02)


def _by_multiple_shooting(stage: Stage) -> Stage | None:
    """All the way to a sharp switch."""
    system, smoothing = exact.steadier(stage.system), stage.constraints.smoothing

    def system_at(share: float) -> Shooting:
        return system.with_dynamics(smoothing=smoothing * math.expm1(_DECAY * (1 - share)) / math.expm1(_DECAY))

    ended = stalls.by_multiple_shooting(system_at, stage.shot)
    return ended and Stage(*ended).recentred()


def _round_folds(stage: Stage, wanted: float) -> Stage | None:
    smoothing = stage.constraints.smoothing

    def system_at(share: float) -> Shooting:
        return stage.system.with_dynamics(smoothing=wanted + (1 - share) * (smoothing - wanted))

    ended = stalls.round_folds(system_at, stage.shot)
    return ended and Stage(*ended).recentred()


def _sharper(stage: Stage) -> Stage | None:
    """By plain steps while they are quick, and otherwise by whatever gets on. None if it has stalled."""
    smoothing, stepped = stage.constraints.smoothing, None
    wanted = _STRIDE * smoothing * (smoothing > _WIDE)

    def ahead(found: Stage | None) -> Stage | None:
        return found if found and found.constraints.smoothing < _PROGRESS * smoothing else None

    if stage.is_linear:  # it has no instability and no fold
        return ahead(throttle.with_smoothing(stage, wanted))
    with stage.system.within_budget(_BRISK, stage.shot):
        stepped = throttle.with_smoothing(stage, wanted)
    flat = smoothing < _NARROW
    if found := ahead(stepped) or (None if flat else _by_multiple_shooting(stage)):
        return found
    # Plain steps that only ran out of time are given all that they need.
    found = ahead(stepped or throttle.with_smoothing(stage, wanted))
    return found if found or flat else _round_folds(stage, _STRIDE * smoothing)


def _sharp(stage: Stage) -> Stage | None:
    """The cheapest arrival moves as the switch sharpens, and a continuation that falls behind it comes to a wall."""
    flat = stage.constraints.smoothing and stage.shot.span > _MANY * TURN and throttle.swing(stage) < _FLAT
    flat = flat and not stage.system.ends.meeting  # the phase makes the primer grow and shrink along the flight
    if flat and stage.constraints.smoothing < _ROUGHEST_PULSE and (pulsed := _pulsed(stage)):
        return pulsed
    stages: list[Stage] = []
    while stage.constraints.smoothing:
        if _wasteful(stage):
            return None
        minimum = _downhill(stage, gain=1e-5)
        stages.append(Stage(minimum.system, minimum.shot) if minimum else stage)
        if (sharper := _sharper(stages[-1])) is None:
            narrow = [each for each in stages if each.constraints.smoothing < _ROUGHEST_PULSE]
            return next(filter(None, map(_pulsed, reversed(narrow))), None)
        stage = sharper
    return stage


def finished(stage: Stage, setting: Setting) -> Iterator[Minimum]:
    """With a sharp switch, above the floor, and at a minimum in its choices."""
    sharp = _sharp(stage)
    if sharp and sharp.system.choices != stage.system.choices:
        sharp = sharp.freeing(stage.system.choices)
    minimum = sharp and (_downhill(sharp) or _held(sharp))
    if minimum and _wasteful(Stage(minimum.system, minimum.shot)):
        return
    if minimum and not periapsis.breaks(minimum):
        yield minimum
        if not minimum.system.dynamics.has_minimum_altitude:  # otherwise it may stay higher than it must
            return
    raised = minimum and periapsis.held_up(Stage(minimum.system, minimum.shot), setting)
    if raised and (minimum := periapsis.settled(raised)):
        yield minimum._replace(settled=True)
