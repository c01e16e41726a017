"""The layout of the integrator's arrays.

A state holds six coordinates, their six costates, the engine's acceleration f with its costate, the time and the cost
J. With the variational equations it is followed by a SIZE × LANES matrix. Each column, or lane, is one Jacobi field,
laid out so that one vector instruction advances several fields.

The exact systems have the coordinates (ℓ, h, k, p, q, L), with ℓ the semi-latus rectum, so that they can pass through
hyperbolas. The averaged system has (a, h, k, p, q, M), with M the mean longitude.
"""

from typing import NamedTuple

SIZE = 16
LANES = 8

ELEMENTS = slice(0, 5)
LONGITUDE = 5
COORDINATES = slice(0, 6)
ELEMENT_COSTATES = slice(6, 11)
LONGITUDE_COSTATE = 11
COSTATES = slice(6, 12)
CANONICAL = slice(0, 12)
ACCELERATION = 12
THRESHOLD = 13  # ν in a constrained problem; otherwise the costate of f, which has no effect
TIME = 14
CONSUMPTION = 15

# The systems that can be propagated.
EXACT_IN_TIME = 0
EXACT_IN_LONGITUDE = 1
AVERAGED = 2
FEEDBACK = 3  # the osculating state, followed by the averaged one whose costates steer it


class Parameters(NamedTuple):
    """The constants of the Hamiltonian, in the order in which the compiled code reads them."""

    homotopy: float = 0.0  # τ: 0 for a power-limited engine, 1 for bounded thrust, and a blend in between
    oblateness: float = 0.0  # J₂R²
    burn: float = 0.0  # 1/(exhaust speed)
    primer_smoothing: float = 1e-60  # added to |primer|², to smooth the kink of |primer| at 0
    oblateness_squared: float = 0.0  # (J₂R²)², or 0 to leave the second-order secular rates out


HOMOTOPY, OBLATENESS = Parameters._fields.index("homotopy"), Parameters._fields.index("oblateness")

# A kernel's own copy of the parameters is followed by workspace: each lane's variation of the start and of the length
# of the current quadrature arc, and then one spare state.
ARC_START, ARC_LENGTH, SPARE_STATE = LANES, 2 * LANES, 3 * LANES
WORKSPACE = SPARE_STATE + SIZE
