"""An orbit's classical elements, and the singularity-free state that every method reports."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from explorer.orbits.frames import angle_between, equinoctial_axes, perifocal_axes
from explorer.orbits.kepler import TURN, Array, Real

# Below this e or sin i, the periapsis or the node is rounding noise and its angle is reported as 0.
UNDEFINED_BELOW = 1e-9


@lru_cache(maxsize=256)
def _known_axes(i: float, raan: float, argp: float) -> Array:
    """Return cached perifocal axes. Every method's check asks for the same two frames on every slider step."""
    axes = perifocal_axes(i, raan, argp)
    axes.flags.writeable = False
    return axes


class Elements(NamedTuple):
    a: Real
    e: Real
    i: Real
    raan: Real
    argp: Real

    @property
    def axes(self) -> Array:
        angles = (self.i, self.raan, self.argp)
        return _known_axes(*angles) if all(type(angle) is float for angle in angles) else perifocal_axes(*angles)

    @property
    def normal(self) -> Array:
        return self.axes[2]

    @property
    def eccentricity_vector(self) -> Array:
        return self.e * self.axes[0]

    def at(self, anomaly: Real) -> "State":
        """Return the state at a true anomaly."""
        return State(self.a, self.e, 0.0 * self.e, anomaly, self.axes)

    def half_turned(self) -> "Elements":
        """Return the same orbit in axes rotated 180° about x. True anomalies are unchanged."""
        return Elements(self.a, self.e, np.pi - self.i, np.pi - self.raan, self.argp - np.pi)

    def equinoctial(self) -> Array:
        """Return the equinoctial elements (a, h, k, p, q), which are singular at i = 180°."""
        periapsis, tan_half_i = self.raan + self.argp, np.tan(self.i / 2)
        h, k = self.e * np.sin(periapsis), self.e * np.cos(periapsis)
        return np.array([self.a, h, k, tan_half_i * np.sin(self.raan), tan_half_i * np.cos(self.raan)])


class State(NamedTuple):
    """Osculating orbits and positions on them, in frames of the method's own choice.

    (ex, ey) is the eccentricity vector and `longitude` the true longitude, both from the frame's first axis.
    Nothing here is singular, and a signed eccentricity needs no special case.
    """

    a: Real
    ex: Real
    ey: Real
    longitude: Real
    axes: Array

    @classmethod
    def from_equinoctial(cls, a: Real, h: Real, k: Real, p: Real, q: Real, longitude: Real) -> "State":
        return cls(a, k, h, longitude, equinoctial_axes(p, q))

    @classmethod
    def from_cartesian(cls, position: Array, velocity: Array) -> "State":
        momentum = np.cross(position, velocity, axis=0)
        radius, h = np.linalg.norm(position, axis=0), np.linalg.norm(momentum, axis=0)
        radial, normal = position / radius, momentum / h
        a = 1 / (2 / radius - np.sum(velocity**2, axis=0))
        ex, ey = h * h / radius - 1, -h * np.sum(radial * velocity, axis=0)
        return cls(a, ex, ey, np.zeros_like(a), np.array([radial, np.cross(normal, radial, axis=0), normal]))

    @property
    def e(self) -> Real:
        return np.hypot(self.ex, self.ey)

    def radius_at(self, longitude: Real) -> Real:
        semilatus = self.a * (1 - self.ex**2 - self.ey**2)
        return semilatus / (1 + self.ex * np.cos(longitude) + self.ey * np.sin(longitude))

    def cartesian(self) -> tuple[Array, Array]:
        cos, sin = np.cos(self.longitude), np.sin(self.longitude)
        semilatus = self.a * (1 - self.ex**2 - self.ey**2)
        radius = semilatus / (1 + self.ex * cos + self.ey * sin)
        first, second = self.axes[0], self.axes[1]
        velocity = ((cos + self.ex) * second - (sin + self.ey) * first) / np.sqrt(semilatus)
        return radius * (cos * first + sin * second), velocity

    def classical(self) -> tuple[Elements, Real]:
        """Return the elements and the true anomaly, in [0, 2π). An undefined angle is 0, and the next absorbs it."""
        normal, e = self.axes[2], self.e
        sin_i = np.hypot(normal[0], normal[1])
        raan = np.where(sin_i > UNDEFINED_BELOW, np.arctan2(normal[0], -normal[1]), 0.0)
        along_node = self.axes[:2, 0] * np.cos(raan) + self.axes[:2, 1] * np.sin(raan)
        node = np.arctan2(along_node[1], along_node[0])
        periapsis = np.where(e > UNDEFINED_BELOW, np.arctan2(self.ey, self.ex), node)
        elements = Elements(self.a, e, np.arctan2(sin_i, normal[2]), _positive(raan), _positive(periapsis - node))
        return elements, _positive(self.longitude - periapsis)


def _positive(angle: Real) -> Real:
    angle = np.mod(angle, TURN)
    return np.where(angle > TURN - 1e-9, 0.0, angle)  # rounding must not turn 0° into 360°


def distance(orbit: Elements, target: Elements) -> float:
    """Return the largest of the relative error in a, the error in the eccentricity vector and the planes' angle."""
    return max(
        float(abs(orbit.a / target.a - 1)),
        float(np.linalg.norm(orbit.eccentricity_vector - target.eccentricity_vector)),
        angle_between(orbit.normal, target.normal),
    )
