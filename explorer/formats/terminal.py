"""Results as plain text."""

from collections.abc import Mapping, Sequence
from typing import Any

from explorer.problem.scenario import Scenario
from explorer.problem.transfer import flattened

_UNITS = {
    "s": ("duration", "first_conjugate_time"),
    "km/s": ("delta_v", "flight_check.delta_v"),
    "km2/s3": ("consumption", "consumption_central", "consumption_j2", "exact_consumption", "flight_check.consumption"),
    "km": ("achieved.a",),
    "kg": ("final_mass", "propellant"),
}
_ANGLES = (
    "achieved.i",
    "achieved.raan",
    "achieved.argp",
    "departure_anomaly",
    "initial_yaw",
    "final_yaw",
    "plane_change",
)


def unit_of(key: str, scenario: Scenario) -> str:
    if key in _ANGLES:
        return "deg"
    return "" if scenario.body.canonical else next((unit for unit, keys in _UNITS.items() if key in keys), "")


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def summary_text(summary: Mapping[str, Any], scenario: Scenario) -> str:
    rows = [
        [key, f"{value:.10g} {unit_of(key, scenario)}" if isinstance(value, float) else str(value or "none")]
        for key, value in flattened(summary)
        if key not in ("warnings", "version") and not key.startswith("scenario.")
    ]
    return "\n".join([aligned(rows), *(f"warning: {warning}" for warning in summary["warnings"])])


def comparison_text(results: Sequence[Mapping[str, Any]], scenario: Scenario) -> str:
    """Each result is a summary with "cost_error", or a method with its "error"."""
    keys = ("consumption", "delta_v", "duration", "revolutions", "propellant", "miss", "cost_error")
    styles = (".8g", ".7g", ".9g", ".2f", ".6g", ".1e", "+.3%")
    solved = [result for result in results if "error" not in result]
    columns = [
        (key, style) for key, style in zip(keys, styles, strict=True) if solved and solved[0].get(key) is not None
    ]
    rows = [["method", *(f"{key} {unit_of(key, scenario)}".strip() for key, _ in columns), "verdict"]]
    rows += [
        [each["method"], *(format(each[key], style) for key, style in columns), each["verdict"]] for each in solved
    ]
    notes = [f"{each['method']}: {note}" for each in results for note in each.get("warnings", [each.get("error")])]
    if solved:
        notes.insert(0, f"cost_error is the excess of J (or of the duration) over {solved[-1]['method']}.")
    return aligned(rows) + "\n\n" + "\n".join(notes)
