"""The kernel parameters that a constrained problem adds. In its state, the threshold ν replaces the costate of f."""

from explorer.optimal.model import layout

# The constants: see `settings.Constraints`.
CONSTANTS = ("smoothing", "dither", "dither_turns", "dimming", "twilight", "radius", "floor_weight")
# The kernel updates the rest. The zones are flags, 0 or 1: full throttle, partial throttle, shadow, its smoothed edge.
ZONES = ("full", "part", "dark", "dusk")
MOVING = ("sun_x", "sun_y", "sun_z", "floor")  # functions of time: the Sun's direction and the periapsis bound
RATES = tuple(f"{name}_rate" for name in MOVING)
WOBBLES = ("wobble", "wobble_slope")  # the dither's relative change of the threshold, and its derivative in L

INDEX = {name: index for index, name in enumerate((*CONSTANTS, *ZONES, *MOVING, *RATES, *WOBBLES), layout.WORKSPACE)}
SMOOTHING, DITHER, DITHER_TURNS, DIMMING, TWILIGHT, RADIUS, _ = (INDEX[name] for name in CONSTANTS)
FULL, PART, DARK, DUSK = (INDEX[name] for name in ZONES)
MOVING_AT, RATES_AT = INDEX[MOVING[0]], INDEX[RATES[0]]
WOBBLE, WOBBLE_SLOPE = (INDEX[name] for name in WOBBLES)

# Three work arrays of WORK_SIZE entries follow, and then a table for each function of time: its length, its spacing in
# time, and its B-spline coefficients.
WORK_SIZE = 64
EDGES = layout.WORKSPACE + len(INDEX)
ANGLES, VALUES, TABLES = EDGES + WORK_SIZE, EDGES + 2 * WORK_SIZE, EDGES + 3 * WORK_SIZE

# The periapsis penalty smooths e below this value, since a kink at e = 0 would make a circular trajectory unstable.
ROUND = 0.06
