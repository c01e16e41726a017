"""A sweep's CSV names its units, and says when it is partial."""

import io
import json
import re

import pytest

from explorer import Scenario, methods, sweep
from explorer.analysis.sweep import Grid
from explorer.formats.column_units import column_units
from explorer.formats.sweep_file import rows_csv
from explorer.problem.fields import NUMERIC_FIELDS

LONGER, SLOWER = 2.0, 4.0


def head(text):
    lines = (line[2:].partition(": ") for line in text.splitlines() if line.startswith("# "))
    return {key: json.loads(value) for key, _, value in lines}


def similar(engine, length=1.0, time=1.0):
    """One transfer, with every length and every time multiplied by these."""
    sizes = {"duration": time, "acceleration": length / time**2}
    return Scenario.from_dict(
        {
            "body": {"mu": 4e5 * length**3 / time**2, "radius": 6000 * length, "j2": 0},
            "initial": {"a": 7000 * length, "i": 10},
            "target": {"a": 7300 * length, "i": 11},
            "engine": {key: value * sizes[key] if key in sizes else value for key, value in engine.items()},
        }
    )


def factor(unit):
    """By which a number in this unit grows in the similar transfer."""
    sizes = {"km": LONGER, "s": SLOWER}
    parts = re.findall(r"(/?)(\w+)(?:\^(\d))?", unit)
    growth = 1.0
    for below, name, power in parts:
        growth *= sizes.get(name, 1.0) ** (int(power or 1) * (-1 if below else 1))
    return growth


@pytest.mark.parametrize(
    ("engine", "names"),
    [
        ({"kind": "limited-power", "duration": 4e4}, None),
        ({"kind": "constant-acceleration", "acceleration": 5e-6}, None),
        pytest.param(
            {"kind": "constant-acceleration", "acceleration": 5e-6, "duration": 9e4},
            ["averaged"],
            marks=pytest.mark.slow,
        ),
    ],
)
def test_every_number_scales_as_its_stated_unit_does(engine, names):
    first, second = similar(engine), similar(engine, LONGER, SLOWER)
    for method in names or methods.applicable(first):
        grids = [Grid.of(each, method, {"target.a": [each.target.a]}, method) for each in (first, second)]
        row, scaled = (grid.row(0) for grid in grids)
        units = head(rows_csv(grids[0].record, {0: row}))["units"]
        numbers = {key: value for key, value in row.items() if isinstance(value, int | float)}
        assert not row["error"] and numbers.keys() <= units.keys(), method
        for key, value in numbers.items():
            assert scaled[key] == pytest.approx(value * factor(units[key]), rel=1e-6, abs=0), (method, key)


def test_the_units_that_do_not_scale_and_those_of_a_canonical_body():
    wanted = {"engine.thrust": "N", "engine.power": "W", "engine.isp": "s", "propellant": "kg", "target.i": "deg"}
    wanted |= {"epoch": "UTC", "cost_error": "fraction", "target.e": "1", "costate.i": "s/rad"}
    assert column_units(Scenario.preset("edelbaum-leo-geo"), [*wanted, "verdict"]) == wanted
    canonical = column_units(Scenario.preset("coaxial-maneuver-3"), ["consumption", *NUMERIC_FIELDS])
    assert (canonical["consumption"], canonical["engine.duration"]) == ("DU^2/TU^3", "TU")
    assert canonical.keys() >= NUMERIC_FIELDS.keys()


def test_a_file_is_marked_partial_until_it_is_finished(tmp_path):
    scenario, vary, path = Scenario.preset("coaxial-maneuver-3"), {"target.i": [10, 20, 30]}, tmp_path / "out.csv"
    grid = Grid.of(scenario, "coaxial-secular", vary)
    path.write_text(rows_csv(grid.record, grid.rows([1])), "utf-8")
    assert head(path.read_text("utf-8"))["partial"] == "1 of 3 cases"
    sweep(scenario, "coaxial-secular", vary, csv=path)
    sweep(scenario, "coaxial-secular", vary, csv=(fresh := io.StringIO()))
    assert "partial" not in head(fresh.getvalue()) and path.read_text("utf-8") == fresh.getvalue()
