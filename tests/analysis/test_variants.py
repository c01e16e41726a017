from dataclasses import asdict
from itertools import combinations

import pytest

from explorer import Scenario, ScenarioError
from explorer.analysis.variants import Variants


def outcome(replace, changes):
    try:
        return asdict(replace(changes))
    except ScenarioError as error:
        return str(error)


@pytest.mark.parametrize("preset", Scenario.presets())
def test_a_grid_has_the_scenarios_and_refusals_of_the_reader(preset):
    scenario = Scenario.preset(preset)
    variants, a = Variants(scenario), scenario.initial.a
    good = {"initial.e": 0.3, "initial.i": 12.0, "target.a": 1.7 * a, "target.e": 0.6, "target.i": 40.0}
    good |= {"engine.duration": 3e6, "initial.a": 1.1 * a, "target.raan": 5.0}
    assert outcome(variants.replace, {"initial.i": 12.0})["initial"]["i"] == 12
    for (one, x), (other, y) in combinations(good.items(), 2):
        for changes in ({one: x, other: y}, {other: -y, one: -x}):
            assert outcome(variants.replace, changes) == outcome(scenario.replace, changes)
