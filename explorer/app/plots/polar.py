"""The thrust against the true anomaly."""

import numpy as np

from explorer.app.plots.angles import about_their_middle
from explorer.app.plots.drawing import GUIDE, Drawing, Line, circle, joined, scaled
from explorer.app.plots.shown_transfers import Showing
from explorer.app.plots.traces import broken_at_jumps, thrust_round
from explorer.orbits.kepler import TURN, Array
from explorer.problem.transfer import Transfer

_ANOMALY = np.linspace(0.0, TURN, 121)
_SHOWN = 7


def _revolutions(showing: Showing, transfer: Transfer) -> tuple[Array, Array]:
    """Return the thrust round the orbits at a few even times, of shape (3, times, anomalies), and each orbit's e."""
    samples = transfer.sample(np.linspace(*showing.span, _SHOWN))
    state = samples.state
    thrust = thrust_round(samples, np.arctan2(state.ey, state.ex) * (state.e > 1e-9) + _ANOMALY[:, np.newaxis])
    return thrust.swapaxes(1, 2) * transfer.problem.scale.acceleration / showing.units["acceleration"].size, state.e


def _fading(showing: Showing, transfer: Transfer, curves: list[Array]) -> list[Line]:
    style, times = showing.style(transfer), np.linspace(*showing.span, _SHOWN) / showing.units["time"].size
    return [
        Line(
            points,
            style._replace(width=1.4, alpha=style.alpha * (0.2 + 0.8 * k / (_SHOWN - 1))),
            f"{transfer.method}, t = {time:.4g}",
            lingers=transfer is showing.focus and k == _SHOWN - 1,
        )
        for k, (points, time) in enumerate(zip(curves, times, strict=True))
    ]


def magnitude(showing: Showing) -> Drawing:
    sizes = [
        (transfer, np.linalg.norm(_revolutions(showing, transfer)[0], axis=0))
        for transfer in reversed(showing.transfers)
    ]
    power, label = scaled(largest := max(np.nanmax(size) for _, size in sizes), showing.units["acceleration"].name)
    rim = largest / power or 1.0
    drawing = Drawing(f"Thrust round the osculating orbit{label}", "periapsis to the right; fainter is earlier")
    step = power * showing.units["acceleration"].size
    drawing.units, drawing.powers = (step, step), (power, power)
    rings = np.stack([circle(rim * share) for share in (0.5, 1.0)], axis=1)
    drawing.lines.append(Line(joined(rings), GUIDE._replace(alpha=0.4), "ring"))
    for transfer, size in sizes:
        drawing.lines += _fading(showing, transfer, [row / power * circle(1.0, len(row)) for row in size])
    return drawing


def angle(showing: Showing) -> Drawing:
    drawing = Drawing(
        "Its angle, round the osculating orbit",
        "true anomaly (°); fainter is earlier",
        "to the velocity (°)",
        x_range=(0.0, 360.0),
    )
    for transfer in reversed(showing.transfers):
        (radial, along, _), e = _revolutions(showing, transfer)
        velocity = 1 + np.outer(e, np.exp(1j * _ANOMALY))
        angles = np.degrees(np.angle((along + 1j * radial) * velocity.conj()))
        if transfer.problem.stops:
            angles[(radial == 0) & (along == 0)] = np.nan
        (angles,) = about_their_middle([angles])
        drawing.lines += _fading(showing, transfer, [broken_at_jumps(np.degrees(_ANOMALY), row) for row in angles])
    drawing.y_range = drawing.limits(1, least_span=2.0)
    return drawing
