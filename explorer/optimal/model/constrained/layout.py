"""What a restricted flight adds to the kernel's parameters. In its state, the threshold ν replaces the costate of f."""

from explorer.optimal.model import layout

# The constants: see `Restrictions`.
CONSTANTS = ("smoothing", "dither", "dither_turns", "dimming", "twilight", "radius", "floor_weight")
# Kept up to date by the kernel. The zones are 0 or 1: full or part throttle, and the shadow or its rounded edge.
ZONES = ("full", "part", "dark", "dusk")
MOVING = ("sun_x", "sun_y", "sun_z", "floor")
RATES = tuple(f"{name}_rate" for name in MOVING)
WOBBLES = ("wobble", "wobble_slope")  # the share that the dither adds to the threshold, and its slope in L

INDEX = {name: index for index, name in enumerate((*CONSTANTS, *ZONES, *MOVING, *RATES, *WOBBLES), layout.WORKSPACE)}
SMOOTHING, DITHER, DITHER_TURNS, DIMMING, TWILIGHT, RADIUS, _ = (INDEX[name] for name in CONSTANTS)
FULL, PART, DARK, DUSK = (INDEX[name] for name in ZONES)
MOVING_AT, RATES_AT = INDEX[MOVING[0]], INDEX[RATES[0]]
WOBBLE, WOBBLE_SLOPE = (INDEX[name] for name in WOBBLES)

# Room to work in, and then a table for each moving value: its length, its spacing in time, and its B-spline.
ROOM = 64
EDGES = layout.WORKSPACE + len(INDEX)
ANGLES, VALUES, TABLES = EDGES + ROOM, EDGES + 2 * ROOM, EDGES + 3 * ROOM

ROUND = 0.06  # the floor's penalty rounds e off below this: a kink at e = 0 would make a circular flight unstable
