"""The places where the primer's length may kink, compiled, and how the Jacobi fields move them."""

from explorer.optimal.model import coordinates
from explorer.optimal.model.layout import ARC_LENGTH, ARC_START, LANES, SIZE, SPARE_STATE
from explorer.optimal.propagation.compiler import inner
from explorer.orbits.kepler import Array

_NUDGE = 1e-7

kinks = inner(coordinates.kinks)


@inner
def move_kinks(y: Array, start: float, span: float, parameters: Array) -> None:
    """How each field moves the kinks, by a forward difference. At a sharp one, that is most of the field's effect."""
    nudged, size = parameters[SPARE_STATE:], abs(y[6]) + abs(y[7]) + abs(y[8]) + abs(y[9]) + abs(y[10]) + 1e-100
    for lane in range(LANES):
        length = 1e-100
        for i in range(5):
            length += abs(y[SIZE + LANES * i + lane]) + abs(y[SIZE + LANES * (6 + i) + lane]) / size
        if length < 1e-90:  # a field that leaves the primer as it is
            parameters[ARC_START + lane] = parameters[ARC_LENGTH + lane] = 0.0
            continue
        for i in range(11):
            nudged[i] = y[i] + _NUDGE / length * y[SIZE + LANES * i + lane]
        moved, stretched = kinks(nudged)
        # A jump means that the primer has no kink, and then it does not matter where the arcs meet.
        rate = length / _NUDGE if abs(moved - start) < 1e4 * _NUDGE else 0.0
        parameters[ARC_START + lane], parameters[ARC_LENGTH + lane] = (moved - start) * rate, (stretched - span) * rate
