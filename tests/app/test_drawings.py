import ast
from pathlib import Path

import holoviews as hv
import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

from explorer import Scenario, ScenarioError, methods, plot, solve
from explorer.app.plots.catalogue import PLOTS, drawings
from explorer.app.plots.palette import style_of
from explorer.app.plots.shown_transfers import Showing
from explorer.app.rendering.timeline import timeline_message

ROOT = Path(__file__).resolve().parents[2]


def assert_drawable(transfers):
    for name, drawing in drawings(PLOTS, Showing.of(transfers)).items():
        if drawing is None:
            continue
        limits = (
            [(-drawing.extent, drawing.extent)]
            if PLOTS[name][0].kind == "scene"
            else [drawing.limits(0), drawing.limits(1)]
        )
        assert all(np.isfinite(high - low) and high > low for low, high in limits), name
        assert "none:" in drawing.title or any(np.isfinite(line.points).all(axis=0).any() for line in drawing.lines), (
            name
        )


@pytest.mark.parametrize("name", [name for name in Scenario.presets() if name != "mission-leo-geo-j2"])
def test_every_preset_draws_every_plot(name):
    scenario = Scenario.preset(name)
    assert_drawable([solve(scenario, method) for method in scenario.view.methods])


def test_every_method_draws_every_plot_in_a_style_of_its_own():
    scenarios = [
        Scenario.preset(name)
        for name in ("circular-general", "coplanar-low-eccentricity", "coaxial-maneuver-1-t25", "edelbaum-polar")
    ]
    for method in methods.names():
        assert_drawable([solve(next(each for each in scenarios if not methods.why_not(each, method)), method)])
    assert len({style_of(method)[:2] for method in methods.names()}) == len(methods.names())


@pytest.mark.parametrize(("size", "acceleration"), [(1.525, 10), (1.525, 1), (6.6, 1), (6.6, 0.1)])
def test_a_short_transfer_is_drawn_whole_and_a_hyperbola_only_where_it_has_points(size, acceleration):
    engine = {"kind": "constant-acceleration", "acceleration": acceleration}
    document = {"body": "canonical", "initial": {"a": 1}, "target": {"a": size}, "engine": engine}
    transfer = solve(Scenario.from_dict(document), "exact")
    assert_drawable([transfer])
    showing = Showing.of([transfer])
    drawn = drawings(["a", "e", "trajectory"], showing)
    (times, a), (_, e) = drawn["a"].lines[0].points, drawn["e"].lines[0].points
    assert np.isfinite([times, e]).all() and e.max() == pytest.approx(transfer.table()["e"].max(), rel=1e-2)
    assert np.isnan(a[e >= 1]).all() and a[[0, -1]] == pytest.approx([1, size])
    assert drawn["a"].limits(1)[1] < 5 * size
    assert np.isfinite(drawn["trajectory"].lines[2].points).all()

    state, locus = showing.frames[0][1].state, showing.loci[0][0]
    longitudes = (np.arange(locus.shape[1])[:, np.newaxis] + 0.5) * 2 * np.pi / locus.shape[1]
    missing = np.isnan(locus[..., 0].T)
    assert missing[state.radius_at(longitudes) < 0].all() and not missing[:, state.e < 1].any()
    assert np.isfinite(timeline_message(showing, moving=True)["tracks"][0]["orbit"].rows).all()


def test_a_free_target_is_drawn_where_the_flight_ends():
    scenario = Scenario.preset("mission-raise-satellite")
    transfer = solve(scenario, "averaged")
    drawn = drawings(["trajectory", "plane-vector"], Showing.of([transfer]))
    end, target = transfer.table([transfer.duration]), drawn["trajectory"].lines[1].points
    normal = np.cross(*([end[kind + axis][0] for axis in "xyz"] for kind in ("", "v")))
    assert abs(end["raan"][0] - scenario.initial.raan) > 10
    assert np.abs(normal @ target).max() < 1e-6 * np.linalg.norm(normal) * scenario.target.a
    assert drawn["plane-vector"].dots[1][:2] == pytest.approx(drawn["plane-vector"].paths[0].points[:, -1])


def test_an_envelope_holds_the_densely_sampled_history():
    transfer = solve(
        Scenario.preset("coaxial-maneuver-3").replace({"engine.duration": 10000, "target.e": 0.7}), "coaxial-complete"
    )
    (band,) = drawings(["thrust"], Showing.of([transfer]))["thrust"].areas
    dense = transfer.table(np.linspace(9900, 10000, 20000))["thrust"] * 1e6
    last = band.points[1, band.points[0] > 9890]
    assert (last.min(), last.max()) == pytest.approx((dense.min(), dense.max()), rel=0.04)


def test_a_notebook_gets_a_summary_and_holoviews_plots():
    transfer = solve(Scenario.preset("coaxial-maneuver-3"), "coaxial-complete")
    assert "0.0004096585" in transfer._repr_html_()
    (curve,) = plot(transfer, view="e").traverse(specs=[lambda element: type(element) is hv.Contours])
    np.testing.assert_allclose(curve.dimension_values("y"), transfer.table(curve.dimension_values("x"))["e"])
    with pytest.raises(ScenarioError, match="Did you mean 'thrust'"):
        plot(transfer, view="trust")


@pytest.mark.slow
def test_the_example_notebook_runs(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, kernel_name="python3").execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("0.00040232967" in data.get("text/html", "") for data in shown)
    [swept] = (cell.outputs[-1]["data"]["text/plain"] for cell in notebook.cells if "= sweep(" in cell.source)
    short, middle, long = ast.literal_eval(swept).values()
    assert short > 3 * middle > 9 * long > 0  # the notebook says that the error of averaging falls
    assert (
        sum(
            "application/vnd.holoviews_exec.v0+json" in data and "Layout" in data.get("text/plain", "")
            for data in shown
        )
        == 3
    )
