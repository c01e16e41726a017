"""Recorded flights as solutions."""

from collections.abc import Callable

import numpy as np

from explorer.optimal import generated
from explorer.optimal.dynamics import Dynamics, Effort
from explorer.optimal.layout import AVERAGED, CONSUMPTION, LONGITUDE, TIME
from explorer.optimal.setting import Setting, half_turn
from explorer.orbits.elements import State
from explorer.orbits.frames import half_turned
from explorer.orbits.kepler import Array, true_from_mean_longitude
from explorer.problem.errors import NotConverged
from explorer.problem.parts import COSTATE_KEYS
from explorer.problem.solution import Samples


def recorded(setting: Setting, dynamics: Dynamics, start: Array, stop: float) -> tuple[Array, Array]:
    """The steps of a flight that must arrive, and its last state."""
    record, end, arrived = dynamics.record(start, stop)
    if not arrived:
        raise NotConverged(
            f"the orbit escapes or falls straight in at t = {end[TIME] * setting.problem.scale.time:.6g}. "
            + ("Allow more time." if setting.problem.target else "Fly for less time, or use smaller costates."),
            "engine.duration",
        )
    return record, end


def sampler(setting: Setting, dynamics: Dynamics, record: Array, normalise: bool = False) -> Callable[[Array], Samples]:
    """With `normalise`, minimum-time costates are scaled so that H ends at 1, which makes them ∂t/∂(element)."""
    problem, turned, reports_turned = setting.problem, setting.turned, setting.reports_turned
    dynamics = dynamics.but(effort=Effort())  # a solution outlives its solve's progress callback
    averaged, unit = dynamics.system == AVERAGED, 1.0
    if normalise and not dynamics.limited and record[-1, -1]:
        unit = 1 / dynamics.hamiltonian(*dynamics.replay_end(record))

    def sample(times: Array) -> Samples:
        states, rates = dynamics.replay(record, times)
        a, h, k, p, q, longitude = states[:6]
        state = State.from_equinoctial(
            a, h, k, p, q, true_from_mean_longitude(longitude, k, h) if averaged else longitude
        )

        def steering(at: Array) -> Array:
            primer = np.array(generated.primer(a, h, k, p, q, at, *states[6:12]))
            if dynamics.limited:
                return primer
            return primer * problem.acceleration_after(times) / np.sqrt(np.sum(primer**2, axis=0) + 1e-60)

        shown = states if turned == reports_turned else half_turn(states)
        return Samples(
            state=state._replace(axes=half_turned(state.axes)) if turned else state,
            steering=steering,
            consumption=states[CONSUMPTION],
            costates=dict(zip(COSTATE_KEYS["equinoctial"][: 6 - averaged], unit * shown[6:12], strict=False)),
            hamiltonian=unit * dynamics.hamiltonian(states, rates),
            columns=dict(zip("hkpq", shown[1:LONGITUDE], strict=True)),
        )

    return sample
