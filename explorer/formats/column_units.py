"""The unit of each numeric column of a sweep, in ASCII, since spreadsheets guess a CSV's encoding."""

from collections.abc import Iterable

from explorer.problem.fields import DATE_FIELDS, NUMERIC_FIELDS, OTHER_FIELDS
from explorer.problem.parts import LIMITED_POWER
from explorer.problem.scenario import Scenario

# By dimension: its powers of length and time, or its unit if that is the same about every body.
_Dimension = tuple[int, int] | str
_DIMENSIONS: dict[str, _Dimension] = {
    "number": (0, 0),
    "length": (1, 0),
    "time": (0, 1),
    "speed": (1, -1),
    "acceleration": (1, -2),
    "consumption": (2, -3),
    "gravity": (3, -2),
    "energy": (2, -2),
    "specific mass": "kg/kW",
    "angle": "deg",
    "mass": "kg",
    "force": "N",
    "power": "W",
}
_RESULTS: dict[_Dimension, tuple[str, ...]] = {
    (0, 0): ("achieved.e", "miss", "switches", "conjugate_share", "relative_effectivity", "weight_e"),
    (1, 0): ("achieved.a", "ephemeris_offset"),
    (0, 1): ("duration", "first_conjugate_time", "thrust_time"),
    (1, -1): ("delta_v", "v_inf"),
    (2, -2): ("c3",),
    (1, -2): ("primer_locus.centre", "primer_locus.semi_major", "primer_locus.semi_minor"),
    (2, -3): ("consumption", "consumption_central", "consumption_j2", "exact_consumption"),
    (-1, 2): ("sensitivity.initial_speed", "sensitivity.target_speed"),
    (-1, 3): ("sensitivity.acceleration",),
    "deg": (
        *("achieved.i", "achieved.raan", "achieved.argp"),
        *("departure_anomaly", "initial_yaw", "final_yaw", "plane_change", "primer_locus.tilt"),
    ),
    "kg": ("final_mass", "propellant", "payload"),
    "s": ("engine.isp",),
    "rev": ("revolutions", "guidance.replan"),
    "fraction": ("cost_error", "averaging_error", "excess_over_exact"),
    "UTC": DATE_FIELDS,
}
_COLUMNS = {field: _DIMENSIONS[dimension] for field, dimension in (NUMERIC_FIELDS | OTHER_FIELDS).items()} | {
    column: dimension for dimension, columns in _RESULTS.items() for column in columns
}
SUMMARY_NUMBERS = [
    column
    for columns in _RESULTS.values()
    for column in columns
    if column not in (*NUMERIC_FIELDS, *OTHER_FIELDS, *DATE_FIELDS, "cost_error", "averaging_error", "conjugate_share")
]
_CANONICAL = {"kg": "MU", "N": "MU*DU/TU^2", "s": "TU"}
_PER_RADIAN = ("i", "theta", "argp", "L", "M")


def column_units(scenario: Scenario, columns: Iterable[str]) -> dict[str, str]:
    """Return the unit of each column that has one. A pure number's is "1"."""
    return {column: unit for column in columns if (unit := _unit(scenario, column))}


def _unit(scenario: Scenario, column: str) -> str:
    section, _, key = column.partition(".")
    if column == "sensitivity.plane_change":
        return _written(scenario, (0, 1)) + "/rad"
    if section != "costate":
        return _written(scenario, _COLUMNS.get(column, ""))
    # A costate is the cost per unit of its element.
    length, time = (2, -3) if scenario.engine.kind == LIMITED_POWER else (1, -1) if scenario.coasts else (0, 1)
    per_length, per_time = {"a": (1, 0), "v": (1, -1)}.get(key, (0, 0))
    return _written(scenario, (length - per_length, time - per_time)) + "/rad" * (key in _PER_RADIAN)


def _written(scenario: Scenario, dimension: _Dimension) -> str:
    if isinstance(dimension, str):
        return _CANONICAL.get(dimension, dimension) if scenario.body.canonical else dimension
    above, below = "", ""
    for name, power in zip(("DU", "TU") if scenario.body.canonical else ("km", "s"), dimension, strict=True):
        factor = name + f"^{abs(power)}" * (abs(power) > 1)
        above, below = above + factor * (power > 0), below + f"/{factor}" * (power < 0)
    return (above or "1") + below
