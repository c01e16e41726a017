"""Plots show what is so: angles, noise, references, held axes, and the handles on the target."""

import holoviews as hv
import numpy as np
import pytest

from explorer import Scenario, plot, solve
from explorer.app.plots import target_handles
from explorer.app.plots.catalogue import drawing_of, tab_charts, worth_showing
from explorer.app.plots.drawing import Drag, Hold
from explorer.app.plots.shown_transfers import Reference, Showing

PAPER = Scenario.preset("coaxial-maneuver-3")


def showing(scenario, method, **view):
    return Showing([solve(scenario, method)], **view)


def between(initial, target, days, **more):
    engine = {"kind": "limited-power", "duration": days * 86400}
    return Scenario.from_dict({"initial": initial, "target": target, "engine": engine, **more})


@pytest.mark.parametrize("days", [2, 30])
def test_a_circular_spiral_has_no_periapsis_and_an_ellipse_has_one(days):
    spiral = showing(between({"a": 7000, "i": 28}, {"a": 7300, "i": 28}, days), "complete")
    assert spiral.traces[0][1].columns["e"].max() > 1e-5  # the ripple, which does have a direction
    for name in ("argp", "mean-anomaly"):
        assert "none:" in drawing_of(name, spiral).title
    assert drawing_of("e-argp", spiral) is None
    ellipse = between({"a": 8000, "e": 0.02, "argp": 40, "i": 28}, {"a": 8300, "e": 0.02, "argp": 40, "i": 28}, days)
    assert drawing_of("argp", showing(ellipse, "complete")).lines[0].points[1] == pytest.approx(40, abs=3)


def test_the_node_and_periapsis_leave_off_as_the_orbit_becomes_an_equatorial_circle():
    shown = showing(between({"a": 28000, "e": 0.5, "i": 10}, {"a": 42164}, 10), "exact")
    for name in ("raan", "argp"):
        drawing = drawing_of(name, shown)
        days, angle = drawing.lines[0].points
        assert 8.5 < days[np.isfinite(angle)].max() < 9.7 and "near 0" in drawing.x_label


def test_a_node_that_regresses_for_turns_is_one_line_at_the_rate_of_j2():
    orbit = {"a": 7000, "i": 30, "raan": 20}
    drifting = between(orbit, orbit | {"raan": "free"}, 150, oblate=True)
    days, node = drawing_of("raan", showing(drifting, "averaged")).lines[0].points
    rate = -1.5 * 1.08263e-3 * (6378.137 / 7000) ** 2 * np.sqrt(398600.4418 / 7000**3) * np.cos(np.radians(30))
    assert node[-1] < -720 and node == pytest.approx(20 + np.degrees(rate) * 86400 * days, abs=0.01)


def test_the_mean_anomaly_counts_whole_turns_and_a_backward_thrust_is_not_torn():
    shown = showing(PAPER, "coaxial-secular")
    anomaly = drawing_of("mean-anomaly", shown).lines[0].points[1]
    assert (np.diff(anomaly) >= 0).all() and anomaly[-1] == pytest.approx(360 * shown.focus.revolutions)
    pitch = drawing_of("pitch", showing(PAPER.replace({"target.a": 0.6, "target.e": 0.12}), "coaxial-complete"))
    assert pitch.lines[0].points[1] == pytest.approx(180, abs=30)


def test_a_transfer_with_nothing_to_do_has_no_arrows_and_no_colours():
    idle = showing(PAPER.replace({"target.a": 1, "target.e": 0.1, "target.i": 10}), "coaxial-complete")
    drawing = drawing_of("trajectory", idle)
    assert drawing.thrust == 0 and not drawing.lines[2].shades.any()


def test_two_methods_that_agree_but_for_rounding_differ_by_a_flat_line():
    both = Showing.of([solve(PAPER, name) for name in ("coaxial-secular", "averaged")])
    for name in ("a", "e", "i", "consumption"):
        drawing = drawing_of(f"difference-{name}", both)
        assert 0 < np.ptp(drawing.lines[0].points[1]) < 0.05 * np.ptp(drawing.limits(1)), name


@pytest.mark.parametrize(
    ("preset", "method", "elements"),
    [
        ("coaxial-maneuver-3", "coaxial-complete", ["a", "e", "i"]),
        ("mission-graveyard", "exact", ["a", "e"]),
        ("edelbaum-leo-geo", "edelbaum", ["a", "i"]),
        ("coplanar-turn-060", "coplanar-secular", ["a", "e", "argp"]),
    ],
)
def test_the_overview_has_the_elements_that_change(preset, method, elements):
    charts = worth_showing(tab_charts("overview"), showing(Scenario.preset(preset), method))
    assert [chart.name for chart in charts] == ["trajectory", "locus", "thrust-profile", *elements]
    assert sum(chart.columns for chart in charts[3:]) == 6


def test_the_area_under_the_thrust_profile_is_the_delta_v():
    shown = showing(between({"a": 20000, "e": 0.4, "i": 15}, {"a": 42164}, 10), "coaxial-complete")
    (days, total), *parts = (line.points for line in drawing_of("thrust-profile", shown).lines)
    assert np.linalg.norm([part[1] for part in parts], axis=0) == pytest.approx(total)
    area = np.sum(np.diff(days) * (total[1:] + total[:-1]) / 2)
    assert area * 86400e-6 == pytest.approx(shown.focus.delta_v, rel=1e-3)


def test_a_reference_is_drawn_in_the_units_of_the_plot_and_a_hold_keeps_the_axes():
    quick, slow = (between({"a": 20000}, {"a": 24000}, days) for days in (2, 40))
    pinned = Reference("pinned", showing(slow, "coaxial-secular"))
    drawing = drawing_of("a", showing(quick, "coaxial-secular", references=(pinned,)))
    assert drawing.x_label == "t (h)" and drawing.ghost_label == "pinned"
    assert drawing.ghosts[0].points[:, -1] == pytest.approx([960, 24000]) and drawing.limits(0) == pytest.approx(
        (0, 960)
    )
    zoomed = drawing_of("a", showing(quick, "coaxial-secular", references=(pinned,), window=(0.25, 0.5)))
    assert zoomed.limits(0) == pytest.approx((12, 24)) == tuple(zoomed.ghosts[0].points[0, [0, -1]])
    over = (Reference("pinned", showing(quick, "coaxial-secular")),)
    assert not drawing_of("a", showing(slow, "coaxial-secular", references=over, window=(0.25, 0.5))).ghosts
    assert not drawing_of("a", showing(PAPER, "coaxial-secular", references=(pinned,))).ghosts

    ends = [showing(PAPER.replace({"target.a": a}), "coaxial-secular") for a in (1.2, 6)]
    free = [drawing_of("consumption", each) for each in ends]
    holds = {"consumption": Hold(y=(0, 1.05 * ends[1].focus.consumption))}
    first, last = (drawing_of("consumption", Showing(each.transfers, holds=holds)) for each in ends)
    assert free[0].title != free[1].title and (first.title, first.y_range) == (last.title, last.y_range)
    assert last.y_range[1] > last.lines[0].points[1, -1] > 0.9 * last.y_range[1]


@pytest.mark.parametrize("target", [{}, {"e": 0.3, "i": 40, "raan": 70, "argp": 100}])
def test_each_handle_is_on_the_target_and_its_track_is_where_an_edit_takes_it(target):
    scenario = between({"a": 20000, "e": 0.1, "i": 30}, {"a": 30000, **target}, 20)

    def drawn(scenario):
        drawing = drawing_of("trajectory", showing(scenario, "averaged", handles=True))
        return {handle.name: handle for handle in drawing.handles}, drawing.lines[1].points

    handles, orbit = drawn(scenario)
    for name, value in {"periapsis": 15000, "apoapsis": 45000, "inclination": 51}.items():
        assert np.linalg.norm(orbit.T - handles[name].point, axis=1).min() < 900  # half a step of the drawn ellipse
        wanted = [np.interp(value, handles[name].values, axis) for axis in handles[name].track]
        _, changes = target_handles.edit(scenario, Drag("trajectory", name, tuple(wanted), value, True))
        moved = drawn(scenario.replace(changes))[0]
        assert moved[name].point == pytest.approx(wanted, abs=0.1)
        assert name == "periapsis" or np.linalg.norm(moved["periapsis"].point) == pytest.approx(
            np.linalg.norm(handles["periapsis"].point), abs=0.1
        )


def test_an_apsis_pushes_the_other_along_and_a_free_element_has_no_handle():
    scenario = between({"a": 20000}, {"a": 30000, "e": 0.1}, 20)
    for name, radius in (("periapsis", 40000), ("apoapsis", 10000)):
        assert target_handles.edit(scenario, Drag("trajectory", name, (), radius, True))[1] == {
            "target.a": radius,
            "target.e": 0,
        }
    free = showing(scenario.replace({"target.i": "free"}), "coaxial-secular", handles=True)
    assert [handle.name for handle in drawing_of("trajectory", free).handles] == ["periapsis", "apoapsis"]


def test_a_notebook_draws_the_primer_locus_through_the_thrust():
    transfer = solve(PAPER, "coaxial-complete")
    (curves,) = plot(transfer, view="locus-sw").traverse(specs=[lambda element: type(element) is hv.Contours])
    last = curves.split()[-1]
    thrust = transfer.table(np.linspace(110, 125, 300))  # about the last revolution, in which it changes little
    for axis, key in zip("xy", ("thrust_s", "thrust_w"), strict=True):
        assert last.range(axis) == pytest.approx((1e3 * thrust[key].min(), 1e3 * thrust[key].max()), abs=0.3)
    for view in ("overview", "primer"):
        figures = [child for child, *_ in hv.render(plot(transfer, view=view)).children]
        assert any(figure.title.text.startswith("Primer locus") for figure in figures)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_hyperbola_has_primer_arrows_where_it_has_points():
    drawing = drawing_of("primer-arrows", showing(between({"a": 7000}, {"a": 14000}, 0.007), "exact"))
    assert 0 < sum(arrow.line.label == "primer" for arrow in drawing.arrows) < 8
