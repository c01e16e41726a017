"""The compiled search for the kinks of the primer's magnitude, and their variations along the Jacobi fields."""

from explorer.optimal.model import coordinates
from explorer.optimal.model.layout import ARC_LENGTH, ARC_START, LANES, SIZE, SPARE_STATE
from explorer.optimal.propagation.compiler import inner
from explorer.orbits.kepler import Array

_DIFFERENCE_STEP = 1e-7  # relative

kinks = inner(coordinates.kinks)


@inner
def move_kinks(y: Array, start: float, span: float, parameters: Array) -> None:
    """Store in `parameters` each Jacobi field's variation of the arc between the kinks, by a forward difference.

    At a sharp kink, that variation is most of the field's effect.
    """
    perturbed, size = parameters[SPARE_STATE:], abs(y[6]) + abs(y[7]) + abs(y[8]) + abs(y[9]) + abs(y[10]) + 1e-100
    for lane in range(LANES):
        norm = 1e-100
        for i in range(5):
            norm += abs(y[SIZE + LANES * i + lane]) + abs(y[SIZE + LANES * (6 + i) + lane]) / size
        if norm < 1e-90:  # a field that does not change the primer
            parameters[ARC_START + lane] = parameters[ARC_LENGTH + lane] = 0.0
            continue
        for i in range(11):
            perturbed[i] = y[i] + _DIFFERENCE_STEP / norm * y[SIZE + LANES * i + lane]
        start_2, span_2 = kinks(perturbed)
        # A jump means that the primer has no kink, and then it does not matter where the arcs meet.
        rate = norm / _DIFFERENCE_STEP if abs(start_2 - start) < 1e4 * _DIFFERENCE_STEP else 0.0
        parameters[ARC_START + lane], parameters[ARC_LENGTH + lane] = (start_2 - start) * rate, (span_2 - span) * rate
