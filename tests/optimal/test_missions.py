"""Everyday missions through `exact`. The benchmark `missions` also flies those of many hundred revolutions."""

import pytest

from explorer import flight_check, solve
from tests.missions import MISSIONS, SATELLITE

DAY = 86400
MOST_FLOWN = 100  # revolutions
# By a separate calculation: Cartesian shooting, or Edelbaum's formula for the raise that was meant.
KNOWN = {
    "coplanar LEO to GEO": ("duration", 53.84188 * DAY, 5e-6 * DAY),
    "graveyard": ("duration", 3.1816 * DAY, 5e-5 * DAY),
    "textbook Mars": ("duration", 192.90 * DAY, 5e-3 * DAY),
    "mean circles, free node": ("delta_v", 0.158, 5e-4),
    "TLE, free node": ("delta_v", 0.063, 5e-4),
    "node left out": ("delta_v", 4.88, 5e-3),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", MISSIONS)
def test_exact_solves_it(name):
    transfer = solve(MISSIONS[name], "exact")
    summary = transfer.summary()
    assert summary["verdict"] == "local minimum" and summary["miss"] < 1e-8
    assert any("was left out" in warning for warning in summary["warnings"]) == ("left out" in name)
    if name in KNOWN:
        key, value, tolerance = KNOWN[name]
        assert summary[key] == pytest.approx(value, abs=tolerance)
    if summary["revolutions"] < MOST_FLOWN:
        check = flight_check(transfer)
        assert check["miss"] < 1e-8 and abs(check["cost_error"]) < 1e-8


@pytest.mark.parametrize(("first", "last"), [(0, 0), (53, 53), (89.9, 90), (97.4, 97.6), (89.5, 90.4), (180, 180)])
def test_a_mean_target_is_met_at_any_inclination(first, last):
    scenario = SATELLITE.replace({"initial.i": first, "target.i": last, "target.altitude": 300, "engine.thrust": 0.5})
    transfer = solve(scenario, "exact")
    summary = transfer.summary()
    assert summary["elements"] == {"initial": "mean", "final": "mean"}
    assert (summary["achieved"]["a"], summary["achieved"]["e"]) == pytest.approx((scenario.target.a, 0), abs=1e-6)
    assert transfer.table()["e"][-1] > 1e-4
    assert max(summary["miss"], flight_check(transfer)["miss"]) < 1e-9
