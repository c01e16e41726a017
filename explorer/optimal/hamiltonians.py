"""The Hamiltonians, written once, in equinoctial elements with μ = 1. Only `derive` imports this (it needs SymPy).

Kechichian (2000): the true-longitude form of eqs. 63 and 89, and the averaged J2 rates of eqs. 95–99.
"""

from typing import NamedTuple

from sympy import Expr, Integer, Symbol, cos, sin, sqrt, symbols

a, h, k, p, q, L = ELEMENTS = symbols("a h k p q L")
p_a, p_h, p_k, p_p, p_q, p_L = COSTATES = symbols("p_a p_h p_k p_p p_q p_L")
TIME = Symbol("t")
STATE = (*ELEMENTS, *COSTATES, TIME)
# limited is 1 with limited power, and acceleration is then 0. flow is the share of the mass burnt per unit time.
limited, acceleration, flow, oblateness, softening = PARAMETERS = symbols(
    "limited acceleration flow oblateness softening"
)


class Steps(list):
    """A calculation as (name, expression) pairs."""

    def let(self, name: str, expression: Expr) -> Expr:
        if expression.is_Atom:
            return expression
        self.append((Symbol(name), expression))
        return Symbol(name)


class Primer(NamedTuple):
    vector: tuple[Expr, Expr, Expr]  # Bᵀλ in (R, S, W)
    per_radius: Expr
    momentum: Expr
    height: Expr  # Z
    per_tilt: Expr  # 1/K


def primer(steps: Steps, cosine: Expr, sine: Expr, p_longitude: Expr) -> Primer:
    let = steps.let
    c, s = let("c", cosine), let("s", sine)
    root = let("root", sqrt(let("squash", 1 - h**2 - k**2)))
    root_a, per_root = let("root_a", sqrt(a)), let("per_root", 1 / root)
    w = let("w", 1 + h * s + k * c)
    momentum = let("momentum", root * root_a)
    g = let("g", momentum * let("per_w", 1 / w))
    height, tilt = let("height", q * s - p * c), let("tilt", 1 + p**2 + q**2)
    size = let("size", 2 * a * root_a * per_root * p_a)
    radial = size * let("climb", k * s - h * c) + momentum * let("across", p_k * s - p_h * c)
    pull = let("pull", h * p_h + k * p_k + (1 + w) * let("ahead", p_h * s + p_k * c))
    twist = let("twist", k * p_h - h * p_k + p_longitude)
    hinge = let("hinge", height * twist + tilt * let("swing", p_p * s + p_q * c) / 2)
    vector = let("radial", radial), let("along", size * w + g * pull), let("normal", g * hinge)
    per_radius = let("per_radius", w * let("per_momentum", 1 / momentum) ** 2)
    return Primer(vector, per_radius, momentum, height, let("per_tilt", 1 / tilt))


def _thrust(steps: Steps, vector: tuple[Expr, Expr, Expr]) -> tuple[Expr, Expr]:
    """The engine's part of H, and dJ/dt."""
    squared = steps.let("squared", sum(component**2 for component in vector))
    length = steps.let("length", sqrt(steps.let("softened", squared + softening)))
    level = steps.let("level", acceleration / steps.let("mass", 1 - flow * TIME))
    return steps.let("thrust", limited * squared / 2 + level * length), (limited * squared + level**2) / 2


def exact(steps: Steps) -> tuple[Expr, Expr, Expr]:
    """H, dJ/dt and dt/dt."""
    let = steps.let
    (radial, along, normal), per_radius, momentum, height, per_tilt = primer(steps, cos(L), sin(L), p_L)
    thrust, burn = _thrust(steps, (radial, along, normal))
    z = let("z", height * per_tilt)
    z_rate = let("z_rate", (q * Symbol("c") + p * Symbol("s")) * per_tilt)
    bulge = let(
        "bulge", radial * (1 - 12 * z**2) * 3 / 2 + 12 * along * z * z_rate + 6 * normal * z * (2 * per_tilt - 1)
    )
    gravity = let("gravity", per_radius**2)
    return let("H", thrust - oblateness * gravity**2 * bulge + p_L * momentum * gravity), burn, Integer(1)


def averaged(steps: Steps) -> tuple[Expr, Expr, Expr]:
    """One quadrature node's share of H, dJ/dt and dt/dt. L is now the mean longitude, and its costate stays 0.

    The nodes are in the eccentric longitude F, where dt ∝ (r/a)dF and the limited-power integrand is a polynomial.
    The mean longitude also takes up the twist of the equinoctial frame as the plane turns, so that the phase does not
    depend on the axes chosen.
    """
    let = steps.let
    cos_f, sin_f, share = symbols("cos_f sin_f share")
    minor = let("minor", sqrt(let("minor_squared", 1 - h**2 - k**2)))
    shift = let("shift", let("e_sin", k * sin_f - h * cos_f) * let("beta", 1 / (1 + minor)))
    dwell = let("dwell", 1 - k * cos_f - h * sin_f)
    per_dwell = let("per_dwell", 1 / dwell)
    geometry = primer(steps, (cos_f - k + h * shift) * per_dwell, (sin_f - h - k * shift) * per_dwell, p_L)
    thrust, burn = _thrust(steps, geometry.vector)
    motion = let("motion", let("speed", 1 / Symbol("root_a")) ** 3)
    rate = let("rate", oblateness * motion * Symbol("per_momentum") ** 4 * 3 / 2)
    cos_i = let("cos_i", 2 * geometry.per_tilt - 1)
    apsides = let("apsides", (5 * cos_i**2 - 2 * cos_i - 1) / 2)
    drift = let("drift", apsides * (k * p_h - h * p_k + p_L) - cos_i * (q * p_p - p * p_q))
    phase = let("phase", motion + rate * minor * (3 * cos_i**2 - 1) / 2)
    return let("H", share * (dwell * thrust + rate * drift + p_L * phase)), share * dwell * burn, share
