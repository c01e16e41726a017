"""What lessons A and B say, held against Newton's equations and textbook formulas in Cartesian coordinates."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from explorer.app.lessons.demonstrations import orbit_of, push_of
from explorer.app.plots.one_push import pushed, rates
from explorer.app.plots.orbit_elements import Placed
from tests.lessons.taught import Taught, claims_of

MU, RADIUS = 398600.4418, 6378.137
A, B = "0a-six-elements", "0b-one-push"
norm = np.linalg.norm


def coast(position, velocity, times):
    def newton(_, state):
        return [*state[3:], *(-MU * state[:3] / norm(state[:3]) ** 3)]

    flight = solve_ivp(newton, (0, times[-1]), [*position, *velocity], "DOP853", times, rtol=1e-11, atol=1e-9)
    return flight.y[:3], flight.y[3:]


def elements(position, velocity):
    """a, e, i, Ω and ω, the angles in degrees from −180 to 180."""
    momentum = np.cross(position, velocity)
    node, towards_periapsis = (
        np.cross([0, 0, 1], momentum),
        np.cross(velocity, momentum) / MU - position / norm(position),
    )
    angles = (
        np.arccos(momentum[2] / norm(momentum)),
        np.arctan2(node[1], node[0]),
        np.arctan2(np.cross(node, towards_periapsis) @ momentum / norm(momentum), node @ towards_periapsis),
    )
    return np.array([1 / (2 / norm(position) - velocity @ velocity / MU), norm(towards_periapsis), *np.degrees(angles)])


def after_push(orbit, push):
    outwards, normal = orbit.position / norm(orbit.position), np.cross(orbit.position, orbit.velocity)
    axes = np.array([outwards, np.cross(normal / norm(normal), outwards), normal / norm(normal)])
    return orbit.position, orbit.velocity + np.array(push) / 1000 @ axes


def change(case):
    orbit = orbit_of(case.knobs)
    return elements(*after_push(orbit, push_of(case.knobs))) - elements(orbit.position, orbit.velocity)


@claims_of(A, 1)
def test_the_period_and_the_energy_depend_on_a_alone(step):
    assert step.right == "It stays the same"
    step.says("It was 7.82 h, and is 7.82 h", "from 11622 km to 15622 km", "way round is a little shorter")
    lengths = []
    for orbit in (orbit_of(step.start.knobs), orbit_of(step.tried.knobs)):
        positions, velocities = coast(orbit.position, orbit.velocity, np.linspace(0, 28148.55, 401))
        assert positions[:, -1] == approx(orbit.position, abs=0.1)
        assert norm(velocities, axis=0) ** 2 / 2 - MU / norm(positions, axis=0) == approx(-MU / 40000)
        assert norm(positions[:, 0] + positions[:, 200]) / 2 == approx(orbit.a * orbit.e, rel=1e-5)
        lengths.append(norm(np.diff(positions), axis=0).sum())
    assert 0.85 < lengths[1] / lengths[0] < 1
    assert [norm(np.diff(step.curve("ellipse", name))) for name in "ae"] == approx([20000, 2000])


@claims_of(A, 2)
def test_the_inclination_is_the_angle_to_the_equator_and_the_orbit_rises_at_its_node(step):
    step.says("at 90° it passes over the poles", "runs against the Earth's spin", "rises through the equator")
    orbit = orbit_of(step.start.knobs)
    assert elements(orbit.position, orbit.velocity)[2] == approx(35)
    assert step.curve("elements", "nodes")[:, 0] == approx(orbit.position) and orbit.velocity[2] > 0
    assert step.curve("elements", "nodes")[2] == approx([0, 0], abs=1e-8)
    assert orbit._replace(i=90.0).at(90.0)[:2] == approx([0, 0], abs=1e-8)
    assert np.cross((backwards := orbit._replace(i=120.0)).position, backwards.velocity)[2] < 0


@claims_of(A, 3)
def test_the_node_swivels_the_plane_and_an_equatorial_orbit_has_none(step):
    step.says("Here it is 50°", "keeps its inclination", "it has no node")
    orbit = orbit_of(step.start.knobs)
    for node in (50.0, 170.0):
        turned = orbit._replace(raan=node)
        assert elements(turned.position, turned.velocity)[2:4] == approx([35, node])
    level = step.drawings(step.start._replace(knobs=step.start.knobs | {"orbit.i": 0.0}))["elements"]
    assert not {"raan", "nodes"} & {line.label for line in level.lines}


@claims_of(A, 4)
def test_the_periapsis_turns_in_the_plane_and_a_circle_has_none(step):
    assert step.right == "Nothing"
    step.says("the plane does not move")
    orbit = orbit_of(step.start.knobs)
    for argp in (70.0, 160.0):
        turned = orbit._replace(argp=argp)
        assert elements(turned.position, turned.velocity)[2:] == approx([35, 50, argp])
    circle = orbit_of(step.tried.knobs)
    assert circle._replace(argp=100.0).at(0.0) == approx(circle.at(30.0))
    assert "argp" not in {line.label for line in step.drawings(step.tried)["elements"].lines}


@claims_of(A, 5)
def test_the_spacecraft_is_a_third_as_fast_three_times_as_far_out(step):
    assert step.right == "A third as fast"
    step.says("from 7.73 km/s to 2.58 km/s", "equal times apart", "A little over half as fast")
    orbit = orbit_of(step.start.knobs).face_on
    positions, velocities = coast(orbit.position, orbit.velocity, np.arange(12) * orbit.period / 12)
    assert norm(positions[:, 6]) / norm(positions[:, 0]) == approx(3)
    assert norm(velocities[:, [0, 6]], axis=0) == approx([7.73, 2.58], abs=0.005)
    marks = [dot[:2] for dot in step.drawings()["ellipse"].dots if dot.label == "times"]
    assert approx(positions[:2], abs=0.01) == np.array(marks).T


@claims_of(A, 6)
def test_five_elements_never_change_on_a_coast(step):
    step.says("five of them never change")
    orbit = orbit_of(step.start.knobs)
    for position, velocity in zip(*(each.T for each in coast(orbit.position, orbit.velocity, [9e3, 5e4])), strict=True):
        assert elements(position, velocity) == approx(orbit[:5])
    for handle in (handles := step.drawings()["elements"].handles):
        value = step.start.knobs[handle.name]
        assert [np.interp(value, handle.values, axis) for axis in handle.track] == approx(handle.point, abs=40)
    assert len(handles) == 6


@claims_of(B, 1)
@pytest.mark.parametrize("push", [(300, 0, 0), (0, -600, 0), (600, 600, 600)])
def test_the_new_orbit_passes_through_the_place_of_the_push(step, push):
    step.says("always passes through the place of the impulse")
    orbit = orbit_of(step.start.knobs)
    after, (position, velocity) = pushed(orbit, np.array(push, float)), after_push(orbit, push)
    assert after.position == approx(position) and after.velocity == approx(velocity)


@claims_of(B, 2)
def test_a_push_forwards_raises_the_far_side(step):
    assert step.right == "The far side"
    step.says("between 6622 km and 20622 km", "reaches 35139 km", "still at 6622 km", "both larger and longer")
    a, e, *_ = elements(*after_push(orbit_of(step.tried.knobs), (0, 400, 0)))
    assert (a * (1 - e) - RADIUS, a * (1 + e) - RADIUS) == approx((6622, 35139), abs=0.5)
    assert min(change(step.tried)[:2]) > 0


@claims_of(B, 3)
def test_a_push_at_apoapsis_rounds_the_orbit_and_adds_less_energy(step):
    assert step.right == "larger and rounder"
    near, far = change(step.start), change(step.tried)
    step.says(
        f"changes by {far[1]:+.3f}, and a by only {far[0]:+.0f} km, against {near[0]:+.0f} km", "never goes below"
    )
    assert far[1] < 0 < far[0] < near[0]
    place, size = step.curve("gauss-a", "S")
    assert size.min() > 0 and place[size.argmax()] % 360 == 0 and step.curve("gauss-e", "S")[1, 90] < 0


@claims_of(B, 4)
def test_a_push_outwards_at_periapsis_mostly_turns_the_ellipse(step):
    assert step.right == "The ellipse swings round"
    size, _, tilt, node, turn = change(step.tried)
    step.says(f"changes by {turn:.0f}°", f"by only {size:+.0f} km", "its periapsis must lie behind it")
    assert turn < -15 and 0 < size < 0.02 * 20000 and (tilt, node) == approx((0, 0), abs=1e-9)


@claims_of(B, 5)
def test_a_push_sideways_tilts_at_a_node_and_moves_the_node_between_them(step):
    assert step.right == "The RAAN"
    at_node, between = change(step.start), change(step.tried)
    step.says(
        f"i by {at_node[2]:+.1f}°",
        f"RAAN changes by {between[3]:+.1f}°, and the inclination by only {between[2]:+.1f}°",
    )
    assert abs(at_node[2]) > 5 and at_node[3] == approx(0, abs=1e-9) and abs(between[3]) > 10 * abs(between[2])


@claims_of(B, 5)
def test_after_the_try_the_text_still_gives_the_effect_at_a_node_and_says_where_the_spacecraft_is(step):
    at_node, between = change(step.start), change(step.tried)
    tried = Taught(B, 5)
    tried.start = tried.tried
    tried.says(f"there changes the inclination i by {at_node[2]:+.1f}°, and leaves the RAAN")
    tried.says(f"now, at f = 270°, your impulse changes i by {between[2]:+.1f}°")


@claims_of(B, 6)
@pytest.mark.parametrize("orbit", [Placed(20000, 0.35, 35, 20, 70, 60), Placed(17000, 0.6, 120, 100, -40, 200)])
def test_gausss_equations_are_the_effect_of_a_small_push(step, orbit):
    step.says("Gauss's equations")
    slopes = [
        (elements(*after_push(orbit, push)) - elements(*after_push(orbit, -push))) * 50 for push in np.eye(3) / 100
    ]
    for name, measured in zip(Placed._fields, np.transpose(slopes), strict=False):
        assert rates(orbit, name, orbit.anomaly) == approx(measured, rel=1e-5, abs=1e-8 * abs(measured).max())


@claims_of(B, 6)
def test_on_a_circle_they_are_plain_waves_and_a_steady_push_changes_only_the_size(step):
    step.says(
        r"\Delta a = \frac{2a}{v}\,S", r"\frac{R \sin f + 2 S \cos f}{v}", r"\frac{W \sin u}{v \sin i}", "cancels"
    )
    circle, f = Placed(20000, 0, 35, 0, 70, 0), np.arange(360.0)
    v, sin, cos, u = 1000 * np.sqrt(MU / 20000), np.sin(np.radians(f)), np.cos(np.radians(f)), np.radians(f + 70)
    assert rates(circle, "a", f) == approx(np.outer([0, 2 * 20000 / v, 0], np.ones(360)))
    assert rates(circle, "e", f) == approx(np.array([sin, 2 * cos, 0 * f]) / v)
    assert np.radians(rates(circle, "i", f)[2]) == approx(np.cos(u) / v)
    assert np.radians(rates(circle, "raan", f)[2]) == approx(np.sin(u) / v / np.sin(np.radians(35)))
    assert [rates(circle, name, f).mean(axis=1) for name in ("e", "i", "raan")] == approx(np.zeros((3, 3)))
