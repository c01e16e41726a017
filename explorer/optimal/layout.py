"""How the integrator's arrays are laid out.

A state is (a, h, k, p, q, L, their six costates, t, J). With variations it is followed by a SIZE × LANES matrix,
one Jacobi field a column, laid out so that one vector instruction advances several fields.
"""

SIZE = 14
LANES = 8

LONGITUDE = 5
COSTATE = 6
LONGITUDE_COSTATE = 11
TIME = 12
CONSUMPTION = 13

# The systems that can be flown.
EXACT_IN_TIME = 0
EXACT_IN_LONGITUDE = 1
AVERAGED = 2
FEEDBACK = 3  # the real state, then the averaged one that steers it
