"""What lessons 1 to 8 say, beside the numbers. Published values are from the papers that the presets cite."""

import numpy as np
import pytest
from pytest import approx

from explorer.app.plots import globe
from explorer.app.plots.teaching import worst_averaging_error
from explorer.orbits.cartesian import propagate
from explorer.orbits.elements import State
from tests.lessons.taught import Taught, claims_of

DAY, MU = 86400, 398600.4418
norm = np.linalg.norm


@claims_of("1-why-spiral", 1)
def test_half_the_push_takes_twice_as_long_for_the_same_delta_v(step):
    assert step.right == "It stays the same"
    step.says("It was 4.47 km/s, and is 4.47 km/s: the difference between the two orbits' speeds")
    strong, gentle = step.solve(), step.solve(step.tried)
    assert gentle.duration == approx(2 * strong.duration)
    assert strong.delta_v == approx(gentle.delta_v) == approx((MU / 7000) ** 0.5 - (MU / 42166) ** 0.5, rel=1e-5)


@claims_of("1-why-spiral", 2)
def test_the_spiral_needs_more_delta_v_and_time_but_less_propellant(step):
    step.says("4.15 km/s 5.3 h", "5.78 km/s 191 d", "loses on both counts", "three quarters", "less than a fifth")
    fast, slow = (np.sqrt(2 * MU * (1 / radius - 1 / (7000 + 42166))) for radius in (7000, 42166))
    burns = fast - np.sqrt(MU / 7000) + abs(np.sqrt(MU / 42166) - slow * np.exp(1j * np.radians(28.5)))
    assert burns == approx(4.15, abs=0.005) and step.solve().delta_v == approx(5.78378, abs=1e-5)
    assert 1 - np.exp(-burns / 3) == approx(0.75, abs=0.01) and 1 - np.exp(-5.78378 / 30) < 0.2
    for tilt in (0, 45, 90):
        case = step.start._replace(scenario=step.start.scenario.replace({"initial.i": tilt}))
        spiral, hohmann = (step.curve("hohmann", name, case)[1, 1:] for name in ("Edelbaum", "Hohmann"))
        assert np.all(spiral > hohmann)


@claims_of("1-why-spiral", 3)
def test_the_lean_is_drawn_grows_and_the_formula_takes_radians(step):
    step.says("starts at 22° and ends at 67°", "in radians. The slider's 28.5° is 0.497 rad, which gives 5.78 km/s")
    first, last = np.sqrt(MU / 7000), np.sqrt(MU / 42166)
    assert np.sqrt(first**2 - 2 * first * last * np.cos(np.pi / 2 * 0.497) + last**2) == approx(5.78, abs=0.005)
    lean = step.curve("beta", "edelbaum")[1]
    assert lean[[0, -1]] == approx([21.98, 66.75], abs=0.01) and np.all(np.diff(lean) > 0)
    round_the_orbit = step.curve("yaw-round", "edelbaum")[1]
    assert round_the_orbit[[0, 80, 100, 180, 260, 280]] == approx(round_the_orbit[0] * np.array([1, 1, -1, -1, -1, 1]))


@claims_of("1-why-spiral", 4)
def test_from_a_polar_orbit_it_overshoots_turns_out_there_and_brakes(step):
    assert step.right == "Overshoot the target, and come back"
    step.says("climbs to 195040 km", "most of its turning beyond the target", "ends at 152°", "grows steadily")
    assert np.all(np.diff(step.solve().table()["a"]) > 0)
    polar = step.solve(step.tried).table()
    assert polar["a"].max() == approx(MU / (np.sqrt(MU / 7000) * np.sin(np.radians(10.92))) ** 2, rel=1e-3)
    assert polar["i"][polar["a"] > 42166][0] > 60 and polar["thrust_s"][-1] < 0


@claims_of("1-why-spiral", 5)
def test_edelbaums_delta_v_is_not_the_least(step):
    step.says("5.784 km/s", "5.635 km/s", "2.6% above the minimum", "yaws further at the nodes", "the two agree")
    assert step.solve().delta_v == approx(5.635506, rel=1e-4)  # Kechichian (2000)
    fixed, best = (step.curve("yaw-round", name)[1] for name in ("edelbaum", "averaged"))
    assert np.all(best[[0, 180]] / fixed[[0, 180]] > 1.1) and best[[90, 270]] == approx([0, 0], abs=0.01)
    assert step.solve(initial_i=0).delta_v == approx(step.solve(method="edelbaum", initial_i=0).delta_v, rel=1e-6)


@claims_of("2-limited-power", 1)
def test_more_time_means_a_gentler_push_and_a_faster_exhaust(step):
    step.says(r"P = \tfrac{1}{2} F c", "can be lower, so the exhaust can be faster", "burns 206 kg")
    first, slower = (step.solve(engine_duration=days).table() for days in ("30 d", "60 d"))
    assert first["mass"] * first["thrust"] * 1e3 * first["isp"] * 9.80665 / 2 == approx(5000)
    assert np.all(slower["thrust"] < first["thrust"]) and np.all(slower["isp"] > first["isp"])
    flow = first["mass"] * first["thrust"] * 1e3 / (first["isp"] * 9.80665)
    assert np.trapezoid(flow, first["t"]) == approx(206, abs=0.5)


@claims_of("2-limited-power", 2)
def test_twice_the_time_halves_the_consumption(step):
    assert step.right == "It halves"
    step.says("from 1.30 m²/s³ to 0.65 m²/s³", "four times as fast", r"J = \Delta V^2 / 2T")
    first, slower = step.solve(), step.solve(step.tried)
    gain = np.sqrt(MU / 8000) - np.sqrt(MU / 20000)
    assert (first.delta_v, slower.delta_v) == approx((gain, gain))
    assert (first.consumption, 2 * slower.consumption) == approx([gain**2 / (60 * DAY)] * 2)
    hard, gentle = (-np.diff(each.table([0, 1])["mass"]) for each in (first, slower))
    assert hard == approx(4 * gentle, rel=1e-4)


@claims_of("2-limited-power", 3)
def test_power_leaves_the_path_alone_and_saves_less_than_half(step):
    assert step.right == "The path is the same, and the propellant falls by less than half"
    step.says("from 206 kg to 115 kg")
    first, powerful = step.solve(), step.solve(step.tried)
    assert np.array_equal(first.table()["a"], powerful.table()["a"])
    assert 1000 - 1 / (1 / 1000 + 1.2984 / np.array([5000, 10000])) == approx([206, 115], abs=0.5)


@claims_of("3-primer-vector", 1)
def test_the_costate_is_the_slope_of_the_cost_and_rises(step):
    assert step.right == "It rises"
    step.says("has about doubled", "change slowly during the flight")
    slopes = []
    for case, size in ((step.start, 1.1), (step.tried, 1.3)):
        slope = (step.solve(target_a=size + 1e-5).cost - step.solve(target_a=size - 1e-5).cost) / 2e-5
        run, rise = np.diff(step.curve("cost-a", "price", case))[:, 0]
        assert rise / run == approx(slope, rel=1e-6)
        slopes.append(slope)
    assert slopes[1] / slopes[0] == approx(2, abs=0.1)
    assert 0.01 < np.ptp(price := step.solve().table()["costate_a"]) / price[0] < 0.2
    sizes, costs = step.curve("cost-a", "coaxial-secular")
    assert costs == approx((1 - sizes**-0.5) ** 2 / 120) and np.all(np.diff(np.diff(costs) / np.diff(sizes)) > 0)


@claims_of("3-primer-vector", 2)
def test_the_thrust_is_the_prices_times_gausss_rates(step):
    assert step.right == "At periapsis"
    step.says(
        r"R = \lambda_e \sin f, \qquad S = 2\lambda_a + 2\lambda_e\cos f", "the same all the way round", "nearly cancel"
    )
    assert np.ptp([step.curve("thrust-round", name)[1] for name in "RS"], axis=1) == approx(np.zeros(2), abs=1e-12)
    arrows = step.drawings(step.tried)["primer-arrows"].arrows
    size, shape, primer = (
        np.array([np.subtract(each.end, each.start) for each in arrows if each.label == name])
        for name in ("size", "shape", "primer")
    )
    assert size + shape == approx(primer) and norm(size, axis=1) == approx(norm(size[0]))
    assert size[0, 0] == approx(0, abs=1e-9) and min(size[0, 1], shape[0, 1], shape[4, 1]) > 0 > size[4, 1]
    assert "shape" not in {each.label for each in step.drawings()["primer-arrows"].arrows}
    (degrees, outwards), (_, forwards) = (step.curve("thrust-round", name, step.tried) for name in "RS")
    f, price = np.radians(degrees), step.solve(step.tried).summary()["costate"]
    mean, slack = 1.05, 0.05 * price["xi"]  # the theory's own unit of length; "nearly circular" is to within e
    assert outwards == approx(price["xi"] * np.sin(f) * mean**0.5, abs=slack)
    assert forwards == approx(2 * (price["a"] * mean + price["xi"] * np.cos(f)) * mean**0.5, abs=2 * slack)
    assert np.cos(f[forwards.argmax()]) > 0.999 and abs(forwards[180]) < 0.1 * forwards[0]


@claims_of("3-primer-vector", 3)
def test_size_slides_the_locus_and_shape_opens_it(step):
    step.says("twice as long as it is wide", "slides the locus along S", "opens it")
    cases = (step.solve(), step.solve(target_a=1.15), step.solve(target_e=0.1))
    first, larger, longer = (each.summary()["primer_locus"] for each in cases)
    assert first["semi_major"] == approx(2 * first["semi_minor"])
    assert larger["centre"] > 1.4 * first["centre"] and larger["semi_major"] == approx(first["semi_major"], rel=0.02)
    assert (longer["centre"], longer["semi_major"]) == approx((first["centre"], 2 * first["semi_major"]))


@claims_of("3-primer-vector", 4)
def test_with_no_shape_to_change_the_locus_is_a_line_and_then_a_point(step):
    assert step.right == "A straight line"
    step.says(r"W = \lambda_i \cos f", "closes to a segment along W", "Only if the turn goes too")
    degrees, sideways = step.curve("thrust-round", "W")
    assert sideways == approx(sideways[0] * np.cos(np.radians(degrees)), abs=0.05 * sideways[0]) and sideways[0] > 0
    swings = [np.ptp(step.curve("thrust-round", name, step.tried)[1]) for name in "RSW"]
    assert swings[:2] == approx([0, 0], abs=1e-12) and swings[2] > 1e-3
    assert step.solve(step.tried, target_i=0).summary()["primer_locus"]["shape"] == "point"


@claims_of("4-secular-and-complete", 1)
def test_averaging_is_held_against_the_true_optimum(step):
    step.says("in 13 revolutions", "from the exact one by +0.94%", "first revolution takes about 6 TU")
    assert np.ptp(step.solve().table([0, 2 * np.pi])["x"]) < 0.1
    assert (step.solve(method="averaged").cost, step.solve().cost) == approx((4.0610396e-4, 4.0232967e-4))


@claims_of("4-secular-and-complete", 2)
def test_four_times_the_time_leaves_a_quarter_of_the_ripple(step):
    assert step.right == "It falls to about a quarter"
    step.says("from +0.94% to +0.42%")
    first, longer = (
        np.std(step.curve("difference-e", "exact − averaged", case)[1]) for case in (step.start, step.tried)
    )
    assert longer / first == approx(0.25, abs=0.06)


@claims_of("4-secular-and-complete", 2)
def test_the_ripple_grows_as_gravity_weakens_and_not_with_time(step):
    step.says("grow about fourfold", "gravity is a quarter as strong", "not with time", "each is a quarter as high")

    def first_and_last_swing(case, size=2):
        case = case._replace(scenario=case.scenario.replace({"target.a": size}))
        times, ripple = step.curve("difference-e", "exact − averaged", case)
        return np.array([np.ptp(ripple[times < 2 * np.pi]), np.ptp(ripple[times > times[-1] - 2 * np.pi * size**1.5])])

    short, long = first_and_last_swing(step.start), first_and_last_swing(step.tried)
    assert [short[1] / short[0], long[1] / long[0]] == approx([4, 4], rel=0.1)
    assert long / short == approx([0.25, 0.25], abs=0.04)
    first, last = first_and_last_swing(step.start, size=1)
    assert last == approx(first, rel=0.2)


@claims_of("4-secular-and-complete", 4)
def test_the_thousand_revolutions_are_shown_in_the_step_that_is_cited(step):
    step.says("the spiral of lesson 1, step 2 makes about a thousand")
    assert "lesson=1-why-spiral&amp;step=2" in step.step.text.body
    spiral = Taught("1-why-spiral", 2)
    spiral.says("makes 1048 revolutions")
    table = spiral.solve().table(np.linspace(0, spiral.solve().duration, 2001))
    assert np.trapezoid(np.sqrt(MU / table["a"] ** 3), table["t"]) / (2 * np.pi) == approx(1048, abs=0.5)


@claims_of("4-secular-and-complete", 3)
def test_the_complete_theory_lies_on_the_optimum(step):
    step.says("Secular +0.94% Complete ", "almost on top of", "lands on the target", "until you can tell them apart")
    assert abs(step.solve(method="complete").cost / 4.0232967e-4 - 1) < 1e-4
    hasty = [step.solve(method=name, engine_duration=30).table()["e"] for name in ("complete", "exact")]
    assert np.abs(hasty[0] - hasty[1]).max() > 0.005
    secular, complete, exact = (step.solve(method=name).table()["e"] for name in step.figure.methods)
    assert np.abs(complete - exact).max() < np.abs(secular - exact).max() / 4
    assert complete[-1] == approx(0.25)


@claims_of("4-secular-and-complete", 4)
@pytest.mark.parametrize("duration", [60, 125, 245, 251, 257, 500])
def test_averaging_stays_under_its_ceiling_and_within_one_per_cent_from_25_revolutions(step, duration):
    step.says("good to 1% from about 25 revolutions on", "falls as one over the number of revolutions")
    counts, ceiling = step.curve("averaging-error", "averaged")
    assert np.interp(-1, -ceiling, counts) == approx(25, abs=2)
    averaged = step.solve(method="averaged", engine_duration=duration)
    drawn = np.interp(averaged.revolutions, counts, ceiling) / 100
    assert abs(averaged.excess_over(step.solve(engine_duration=duration))) < drawn
    assert worst_averaging_error(averaged) == approx(drawn, rel=0.02)


@claims_of("5-turning-an-ellipse", 1)
def test_the_cheapest_turn_cuts_inside_the_circle_that_is_drawn(step):
    assert step.right == "Inside the circle, through rounder orbits"
    step.says("dips from 0.5 to 0.31", "nearly straight")
    assert norm(step.curve("eccentricity-circle", "same shape", step.tried), axis=0) == approx(0.5)
    radii = norm(step.curve("eccentricity-circle", "coplanar-secular", step.tried), axis=0)
    assert radii.max() == approx(0.5) and radii.min() == approx(0.5 * np.cos(np.radians(50)), abs=0.02)


@claims_of("5-turning-an-ellipse", 2)
def test_half_a_turn_passes_through_a_circle(step):
    assert step.right == "It does not swing at all"
    step.says("straight through the centre, where e = 0.00", "The wider the turn, the deeper")
    along, across = step.curve("eccentricity-circle", "coplanar-secular", step.tried)
    assert across == approx(0 * across, abs=1e-9) and along[[0, -1]] == approx([0.5, -0.5])
    assert np.all(np.diff([step.solve(target_argp=turn).table()["e"].min() for turn in range(5, 181, 25)]) < 0)


@claims_of("5-turning-an-ellipse", 3)
def test_guidance_misses_and_by_less_with_more_time(step):
    assert step.right == "It shrinks"
    hasty, patient = (step.solve(case).summary() for case in (step.start, step.tried))
    step.says(f"ended at {hasty['achieved']['a']:.3f} DU, and this one ends at {patient['achieved']['a']:.3f} DU")
    assert 0 < patient["miss"] < hasty["miss"] / 2 and hasty["miss"] == approx(abs(hasty["achieved"]["a"] - 1))


@claims_of("6-oblateness", 1)
def test_the_node_drifts_west_by_seven_degrees_a_day(step):
    step.says("about 7° a day", "keeps its inclination", "radius 7000 km and inclined at 5°")
    tilt, day = np.radians(5), DAY * np.sqrt(MU / 7000**3)
    start = np.array([-1.0, 0, 0]), np.array([0, -np.cos(tilt), np.sin(tilt)])
    end = propagate(*start, lambda _: (0, 0, 0), day, 1.08263e-3 * (6378.137 / 7000) ** 2, tolerance=1e-9)
    orbit, _ = State.from_cartesian(end.position, end.velocity).classical()
    assert np.degrees([orbit.raan, orbit.i]) == approx([180 - 7.2, 5], abs=0.1)
    rate = -1.5 * 1.08263e-3 * (6378.137 / 7000) ** 2 * np.cos(tilt)  # the formula shown, for n = 1
    assert orbit.raan - np.pi == approx(rate * day, rel=0.01)


@claims_of("6-oblateness", 2)
def test_the_map_shows_the_drift_and_holding_still_has_a_cost(step):
    step.says("clockwise, which is west", "About a perfect sphere, that would be free", "0.38 m²/s³", "dips inwards")
    x, y = step.curve("plane-map", "free drift")[:, -1]
    tilts = norm(step.curve("plane-map", "circular-precessing"), axis=0)
    assert (np.hypot(x, y), *tilts[[0, -1]]) == approx((5, 5, 5)) and 4.5 < tilts.min() < 4.9
    assert np.degrees(np.arctan2(y, x)) == approx(180 - 5 * 7.2, abs=0.5)
    assert step.solve(oblate=False).cost == approx(0, abs=1e-20)


@claims_of("6-oblateness", 3)
def test_a_target_where_the_drift_ends_costs_almost_nothing(step):
    assert step.right == "Almost nothing"
    step.says("from 1.39 m²/s³ to 0.00 m²/s³", "either would cost 0.38 m²/s³", "pays only for the gap")
    east, west = (step.solve(case, oblate=False).cost for case in (step.start, step.tried))
    assert east == approx(west)
    drift = step.curve("plane-map", "free drift")[:, -1]
    gaps = [norm(drift - 5 * np.array([np.cos(node), np.sin(node)])) for node in np.radians([216, 180])]
    assert step.solve().cost / step.solve(target_raan=180).cost == approx((gaps[0] / gaps[1]) ** 2, rel=0.01)
    assert step.solve(step.tried).cost < 1e-5 * step.solve().cost


@claims_of("6-oblateness", 4)
def test_waiting_moves_the_free_node_west(step):
    assert step.right == "Its bottom slides west, to the left"
    step.says("another 14°", "It touches zero")
    curves = [step.curve("cost-raan", "circular-precessing", case) for case in (step.start, step.tried)]
    bottoms = [nodes[costs.argmin()] for nodes, costs in curves]
    assert bottoms == approx([144, 129.6], abs=1.5) and max(costs.min() for _, costs in curves) < 1e-3
    assert step.solve(step.tried).cost < step.solve().cost / 100


@claims_of("7-conjugate-points", 1)
def test_past_the_south_pole_a_great_circle_is_not_the_shortest(step):
    assert step.right == "No, not once I pass the south pole"
    step.says("spread apart as far as the equator", "even a slight bend makes it shorter")

    def length(points):
        return np.degrees(norm(np.diff(points), axis=0).sum())

    yours, shortest = (step.curve("globe", name, step.tried) for name in ("yours", "shortest"))
    assert (length(yours), length(shortest)) == approx((230, 130), rel=1e-3)
    assert yours[:, -1] == approx(shortest[:, -1])
    assert "shortest" not in {line.label for line in step.drawings()["globe"].lines}
    apart = norm(step.curve("globe", "neighbours", step.tried)[:, : yours.shape[1]] - yours, axis=0)
    assert yours[2, [apart.argmax(), 1 + apart[1:].argmin()]] == approx([0, -1], abs=0.02)
    for arc in (170, 190):
        assert (length(globe.bent_path(arc, 5)) < length(globe.bent_path(arc, 0))) == (arc > 180)


@claims_of("7-conjugate-points", 2)
def test_the_eccentricity_stays_zero_and_then_shoots_up(step):
    assert step.right == "Stay at zero up to some angle, and then shoot up"
    step.says("e reaches 0.55", "swells", "there is such an extremal", "at its slow, far end")
    assert "36" not in step.words and "fork" not in step.figure.plots  # either would give the answer away
    assert step.curve("fork-so-far", "averaged").max(axis=1) == approx([25, 0], abs=1e-9)
    assert step.curve("fork-so-far", "averaged", step.tried)[:, -1] == approx([60, 0.55277], abs=1e-4)
    greatest = [step.solve(target_i=turn).table()["e"].max() for turn in (25, 35.9, 37, 60)]
    assert greatest == approx([0, 0, 0.118, 0.55277], abs=1e-3)
    assert step.solve().table()["a"].max() > 1.05
    steep, rivals = step.solve(step.tried), step.solve(step.tried, "coaxial-secular").alternatives
    assert any(each.table()["e"].max() < 1e-9 and each.cost > steep.cost for each in rivals)
    middle = steep.table(np.linspace(0.4, 0.6, 2001) * steep.duration)
    far, sideways = np.cos(np.radians(middle["anomaly"])) < 0, np.abs(middle["thrust_w"])
    assert sideways[far].sum() > 5 * sideways[~far].sum()


@claims_of("7-conjugate-points", 3)
def test_the_neighbours_cross_the_circular_extremal_at_36_degrees(step):
    step.says("cross it at 36°", "again at twice that angle")
    for turn, e in (
        line.points for line in step.drawings(step.start._replace(knobs={"fan.turn": 90.0}))["fan"].paths[:-1]
    ):
        assert turn[1 + np.flatnonzero(e[1:-1] * e[2:] <= 0)] == approx([36, 72], abs=1.6)
    fan = step.drawings(step.start._replace(knobs={"fan.turn": 60.0}))["fan"]
    crossings = [
        turn[1 + np.flatnonzero(e[1:-1] * e[2:] <= 0)[0]]
        for turn, e in (line.points for line in fan.lines if line.label == "neighbours")
    ]
    assert len(crossings) > 3 and crossings == approx([36] * len(crossings), abs=0.8)
    assert "conjugate point" not in {dot.label for dot in step.drawings()["fan"].dots}


@claims_of("7-conjugate-points", 4)
def test_the_cost_forks_and_the_optimum_and_its_rival_differ_in_colour(step):
    step.says("At the conjugate point, 36°, the cost splits into two branches", "each result's verdict")
    cheapest, circular = (np.interp(60, *step.curve("fork", name)) for name in ("cheapest", "circular"))
    assert (cheapest, circular) == approx((1.5125893, 1.8205709))
    rival = next(each for each in step.solve().alternatives if 400 * each.cost == approx(circular))
    assert (step.solve().summary()["verdict"], rival.summary()["verdict"]) == (
        "local minimum",
        "past a conjugate point",
    )
    assert step.drawings()["fork-e"].dots[-1][:2] == approx((60, 0.55277), abs=1e-4)
    fork = step.drawings()["fork"]
    star = next(dot for dot in fork.dots if dot.marker == "star")
    assert [line.label.partition(",")[0] for line in fork.lines if line.style.color == star.color] == ["cheapest"]


@claims_of("8-local-minima", 1)
def test_the_cost_against_the_arrival_has_a_dip_each_revolution(step):
    step.says("not equally deep", "a dip about once a revolution", "by climbing later or sooner")
    _, costs = step.curve("minima", "exact")
    assert np.sum(np.diff(np.sign(np.diff(costs))) > 0) > 1 and min(costs[[0, -1]]) > 1
    fewer, *_, more = sorted((step.solve(), *step.solve().alternatives), key=lambda each: each.revolutions)
    assert (more.revolutions - fewer.revolutions) / len(step.solve().alternatives) == approx(1, abs=0.2)
    assert fewer.table()["a"].mean() > more.table()["a"].mean()


@claims_of("8-local-minima", 2)
def test_every_dip_satisfies_the_conditions_for_an_optimum(step):
    dips = (step.solve(), *step.solve().alternatives)
    step.says(f"it finds {len(dips)}. The best takes 13.22 revolutions", "costs 0.90% more", "costate of the point")
    assert [each.cost for each in dips[:2]] == approx([4.0232967e-4, 4.0594e-4], rel=2e-5)
    for dip in dips:
        price = dip.table()["costate_L"]
        assert abs(price[-1]) < 1e-5 * np.abs(price).max() and dip.summary()["miss"] < 1e-8


@claims_of("8-local-minima", 3)
def test_the_optimum_jumps_from_dip_to_dip_while_the_secular_count_slides(step):
    assert step.right == "Hardly at all, and then with a jump"
    durations = np.linspace(125, 118, 8)
    secular, exact = (
        [step.solve(method=name, engine_duration=t).revolutions for t in durations] for name in step.figure.methods
    )
    step.says(f"jumps, from {exact[0]:.2f} to {exact[-1]:.2f}", f"slides from {secular[0]:.2f} to {secular[-1]:.2f}")
    assert np.diff(secular) == approx(np.diff(secular)[0])
    jump, *creep = np.sort(np.diff(exact))
    assert jump < -0.4 and np.abs(creep).max() < 0.3 * abs(np.diff(secular)[0])
