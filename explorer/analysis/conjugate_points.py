"""The Jacobi fields and conjugate points of a transfer's extremal, which may be followed past its arrival."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.analysis.coaxial_fields import CoaxialExtremal
from explorer.optimal.model.field_scales import scaled
from explorer.orbits.kepler import Array
from explorer.problem.errors import NotApplicable, NotConverged, ScenarioError
from explorer.problem.pickling import CallbackError
from explorer.problem.solution import JacobiFields, Progress, silent
from explorer.problem.transfer import Transfer
from explorer.problem.units import quantity
from explorer.problem.verdict import why_untested
from explorer.theories.secular import Extremal as ClosedForm

REACH, _GREATEST_REACH = 4, 100  # in durations: how far an extremal is followed by default, and at most
_STRETCHES = 8  # in one duration
_PAST = 1.1  # times the first conjugate time: by default, the stretch that holds this is the last


@dataclass(frozen=True, eq=False)
class Jacobi:
    """The Jacobi fields along an extremal, as `jacobi` returns them, in the units of its transfer.

    Attributes
    ----------
    t : ndarray, shape (n,)
        Times from departure, in s. They are some of the integrator's steps, so they are not evenly spaced.
    fields : ndarray, shape (n, m, m)
        X(t): `fields[:, i, j]` is the derivative of element i with respect to the initial costate of element j. Angles
        are in radians.
    elements : tuple of str
        The names of those m elements: a, h, k, p, q and, for "exact", L; or a, e and theta. For minimum time with solar
        power the last is "mass", over that at departure.
    determinant, sigma_min : ndarray, shape (n,)
        The determinant and the least singular value of X, scaled by the greatest size that it has had so far. Both are
        0 until X has full rank.
    conjugate_times : ndarray
        The times at which X loses rank, in s. A double root is listed twice, and a fold has its switch's time.
    limit : str
        Why the data end at `t[-1]`. An orbit that degenerates, or a mass that falls to 1%, ends them early.
    events : dict
        The first sampled times of any "escape" and "impact" (the periapsis goes under the surface), in s.
    """

    t: Array
    determinant: Array
    sigma_min: Array
    fields: Array = field(repr=False)
    conjugate_times: Array
    elements: tuple[str, ...]
    limit: str
    transfer: Transfer = field(repr=False)
    a: Array = field(repr=False)  # the extremal's own semi-major axis, which is negative on a hyperbola
    e: Array = field(repr=False)
    revolutions: Array = field(repr=False)  # of its true longitude since departure; 0 if it is secular
    # A change of the initial costates whose field vanishes at the first conjugate time or, if there is none, is the
    # largest at the end.
    change: Array = field(repr=False)

    @property
    def events(self) -> dict[str, float]:
        """The first sampled times of "escape" and of "impact", when the periapsis goes under the body's surface."""
        escaping = (self.a < 0) & (self.transfer.problem.c3 != 0)  # or else it escapes just as it arrives
        under = (self.a > 0) & (self.a * (1 - self.e) < self.transfer.scenario.body.radius)
        found = {"escape": self.t[escaping], "impact": self.t[under & ~under[0]]}
        return {event: float(times[0]) for event, times in found.items() if times.size}

    def __repr__(self) -> str:
        times = ", ".join(f"{time:.7g}" for time in self.conjugate_times) or "none"
        return f"<Jacobi fields up to t = {self.t[-1]:.7g}, conjugate times: {times}>"


def extremal_of(transfer: Transfer) -> Any:
    """Return the object that propagates a transfer's Jacobi fields, or raise `NotApplicable`."""
    extremal = transfer.solution.extremal
    if extremal is None or not transfer.duration:
        reason = why_untested(transfer.solution) if transfer.duration else "it needs no thrust"
        raise NotApplicable(f"this transfer has no Jacobi fields: {reason}.")
    return CoaxialExtremal(extremal) if isinstance(extremal, ClosedForm) else extremal


def _reach(transfer: Transfer, until: object) -> float:
    """Read `until` as a multiple of the duration."""
    time, greatest = quantity(until, "time", "until", transfer.scenario.body.canonical), _GREATEST_REACH
    if not 0 < time <= greatest * transfer.duration:
        remedy = f"Give a time above 0 and up to {greatest * transfer.duration:.7g}, which is {greatest} durations."
        raise ScenarioError(f"{time:.7g} is out of range. {remedy}", "until")
    return time / transfer.duration


def _assembled(transfer: Transfer, elements: tuple[str, ...], parts: list[JacobiFields], limit: str) -> Jacobi:
    scale, since = transfer.problem.scale, parts[-1].tested_from
    times, kept = np.unique(np.concatenate([part.times for part in parts]), return_index=True)
    fields = np.concatenate([part.fields for part in parts])[kept]
    matrices = scaled(np.concatenate([part.matrices for part in parts])[kept], len(elements))
    regular, points = times >= (math.inf if since is None else since), [each for part in parts for each in part.points]
    lengths = np.array([scale.length if name == "a" else 1.0 for name in elements])
    change = points[0][1] if points else np.linalg.svd(fields[-1, 1:5])[2][0]
    return Jacobi(
        t=times * scale.time,
        determinant=np.where(regular, np.linalg.det(matrices), 0.0),
        sigma_min=np.where(regular, np.linalg.svd(matrices, compute_uv=False)[:, -1], 0.0),
        fields=fields * np.outer(lengths, lengths) / scale.cost,
        conjugate_times=np.array([time for time, _ in points]) * scale.time,
        elements=elements,
        limit=limit,
        transfer=transfer,
        a=np.concatenate([part.a for part in parts])[kept] * scale.length,
        e=np.concatenate([part.e for part in parts])[kept],
        revolutions=np.concatenate([part.revolutions for part in parts])[kept],
        change=change / lengths,
    )


def jacobi(transfer: Transfer, until: object = None, *, progress: Progress | None = None) -> Jacobi:
    """Follow a transfer's extremal with its Jacobi fields, past arrival if need be, and find its conjugate points.

    Past the first conjugate time the extremal is not a local minimum between fixed end states. For minimum fuel, a
    switch at which the determinant changes its sign counts as one too.

    Parameters
    ----------
    transfer : Transfer
        A solution by "averaged", "exact" or "coaxial-secular".
    until : float, str or timedelta, optional
        The time to stop at, in s or with its unit, up to 100 durations. By default it stops soon after the first
        conjugate point but not before arrival, or else at 4 durations.
    progress : callable, optional
        Called as `progress(fraction, text)`. An exception that it raises stops the work.

    Returns
    -------
    Jacobi
        It has the arrays `t`, `determinant`, `sigma_min`, `fields` and `conjugate_times`, the names of the fields'
        `elements`, and `limit`, which says why the data end where they do.

    Raises
    ------
    NotApplicable
        For another method, and with eclipses, an active minimum altitude or pulsed thrust.

    Examples
    --------
    >>> from explorer import Scenario, solve
    >>> found = jacobi(solve(Scenario.preset("coaxial-maneuver-3"), "coaxial-secular"))
    >>> found.conjugate_times.round(1).tolist()
    [399.3]
    """
    if not isinstance(transfer, Transfer):
        raise ScenarioError("expected a Transfer. Make one with solve.", "transfer")
    extremal, report = extremal_of(transfer), progress or silent
    reach = REACH if until is None else _reach(transfer, until)
    shares = np.append(np.arange(1, math.ceil(_STRETCHES * reach - 1e-9)) / _STRETCHES, reach)
    parts: list[JacobiFields] = []
    short = ", and so not as far as arrival" * (reach < 1 - 1e-9)
    limit, first = f"It was followed for {reach:.4g} times the duration{short}.", math.inf

    def reported(_fraction: float, _doing: str) -> None:
        try:
            report(len(parts) / len(shares), "Propagating the Jacobi fields")
        except (NotConverged, ArithmeticError) as error:  # the caller's own, and no end of the extremal
            raise CallbackError(error) from None

    with np.errstate(all="ignore"):
        try:
            for part in extremal.fields(shares * transfer.solution.duration, reported):
                parts.append(part)
                first = min([first, *(time for time, _ in part.points)])
                if until is None and len(parts) >= _STRETCHES and part.times[-1] > _PAST * first:
                    limit = "It was followed past its first conjugate point."
                    break
        except CallbackError as carrier:
            raise carrier.args[0] from None
        except NotConverged as end:
            if not parts:
                raise NotConverged(f"the Jacobi fields could not be propagated: {end}. Try another method.") from None
            reached = parts[-1].times[-1] / transfer.solution.duration
            limit = f"It could be followed for only {reached:.3g} times the duration: beyond that {end}."
        return _assembled(transfer, extremal.elements, parts, limit)
