"""The views that compare `averaged`, `complete` and `exact`."""

from dataclasses import replace

import holoviews as hv
import numpy as np
import pytest

from explorer import Scenario, plot, solve
from explorer.app.pages.maps import EXAMPLES
from explorer.app.pages.report import report_html
from explorer.app.plots import sweep_map
from explorer.app.plots.averaging import ELEMENTS
from explorer.app.plots.catalogue import TAB_PLOTS, drawings
from explorer.app.plots.shown_transfers import Showing
from explorer.app.state.map_settings import MapSettings
from explorer.app.state.studies import cost_errors, lengthened

FIRST = Scenario.preset("coaxial-maneuver-3")
TURNED = FIRST.replace({"target.raan": 30, "target.argp": -20})


@pytest.fixture(scope="module")
def compared():
    return Showing.of([solve(TURNED, name) for name in ("averaged", "complete", "exact")])


@pytest.mark.parametrize("element", ELEMENTS)
def test_drift_ripple_and_remainder_add_up_to_the_exact_history(compared, element):
    drawn, times = drawings(TAB_PLOTS["averaging"], replace(compared, element=element)), np.linspace(0, 125, 400)

    def part(name):
        title, points = drawn[name].title, drawn[name].lines[0].points
        power = next((10.0**-n for n, mark in ((3, "⁻³"), (6, "⁻⁶"), (9, "⁻⁹")) if mark in title), 1.0)
        return power * np.interp(times, *points)

    drift, ripple, remainder = map(part, ("drift", "ripple", "remainder"))
    gap = drift + ripple + remainder - compared.transfers[-1].table(times)[element]
    assert np.abs((gap + 180) % 360 - 180).max() < 0.03 * np.ptp(ripple)
    assert np.ptp(remainder) < 0.5 * np.ptp(ripple)
    assert np.count_nonzero(np.diff(np.sign(np.diff(drift)))) <= 2 < np.count_nonzero(np.diff(np.sign(ripple)))


@pytest.mark.parametrize(
    "engine",
    [
        {"kind": "limited-power", "duration": 125},
        {"kind": "constant-acceleration", "acceleration": 2.5e-3},
    ],
    ids=lambda engine: engine["kind"],
)
def test_the_errors_in_cost_fall_along_their_guides(engine):
    scenario = TURNED.replace({"engine": engine})
    transfer = solve(scenario, "averaged")
    errors = [each for count in (170, 550) for each in cost_errors(lengthened(scenario, count / transfer.revolutions))]
    assert [each.revolutions for each in errors] == pytest.approx([170, 170, 550, 550], abs=1)
    drawing = drawings(["convergence"], Showing([transfer], errors=tuple(errors)))["convergence"]
    slopes = {line.label: np.divide(*np.diff(np.log(line.points[::-1])))[0] for line in drawing.lines[:4]}
    assert (slopes["slope −1"], slopes["slope −2"]) == pytest.approx((-1, -2))
    assert (slopes["averaged"], slopes["complete"]) == pytest.approx((-1, -2), abs=0.15)


def test_both_cost_curves_share_one_scale_and_none_is_worked_out_while_unswept(compared):
    averaged, complete, exact = compared.transfers
    drawing = drawings(["minima"], compared)["minima"]
    *curves, secular = drawing.lines
    assert secular.label == "averaged" and secular.points[0] == pytest.approx(averaged.revolutions)
    lowest = {line.label.partition(",")[0]: line.points[1].min() for line in curves}
    assert lowest == pytest.approx({"exact": 0, "complete": 100 * complete.excess_over(exact)}, abs=0.02)
    waiting = drawings(["minima"], replace(compared, unswept=frozenset(["complete"])))["minima"]
    assert {line.label.partition(",")[0] for line in waiting.lines[:-1]} == {"exact"} and waiting.dots == drawing.dots


def test_a_notebook_and_a_report_take_a_free_and_mean_scenario_apart():
    transfers = [solve(Scenario.preset("mission-raise-satellite"), name) for name in ("averaged", "complete")]
    for view in ("overview", "planes", "averaging"):
        assert len(plot(*transfers, view=view).traverse(specs=[hv.Contours])) >= 2
    html = report_html(transfers, "averaging", element="i")
    assert "Short-period terms in i" in html and "Secular and Complete read both orbits as mean." in html


@pytest.mark.slow
def test_the_map_of_where_averaging_can_be_trusted_has_no_islands():
    preset, *rest = EXAMPLES["Where averaging can be trusted"]
    scenario, keys = Scenario.preset(preset), ("map.method", "map.result", "map.against", "map.x", "map.y")
    settings, complaints = MapSettings.first(scenario, []).read(scenario, dict(zip(keys, rest, strict=True)))
    grid = settings.grid(scenario)
    worst = np.array([grid.row(case)[settings.result] for case in range(len(grid))]).reshape(settings.y.steps, -1)
    assert not complaints and (np.diff(worst) < 0).all()  # a longer flight is always safer
    axes = (sweep_map.Axis("", np.array(span.values)) for span in (settings.x, settings.y))
    contours = [line for line in sweep_map.heat(*axes, 100 * worst, {}, "", "%", True).lines if line.label]
    assert [line.label for line in contours] == ["1%", "10%"]
    assert all(np.all(np.diff(line.points[1]) > 0) or np.all(np.diff(line.points[1]) < 0) for line in contours)

    # Over a revolution's worth of durations, the true error stays under the map's and comes near it.
    shares = []
    for case in (scenario.replace({"engine.duration": duration}) for duration in np.linspace(200, 210, 7)):
        mapped = replace(grid, scenario=case, axes={"target.a": [2]}).row(0)[settings.result]
        shares.append(abs(solve(case, "averaged").excess_over(solve(case, "exact"))) / mapped)
    assert 0.8 < max(shares) < 1.1
