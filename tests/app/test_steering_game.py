from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.analysis.challenges import CHALLENGES
from explorer.app.controls.score_card import advice, score_card
from explorer.app.plots import steered_trajectory, steering
from explorer.app.plots.drawing import Drag
from explorer.app.state.steering import Game

PART = st.sampled_from([-2.5, 0.0, 2.5]) | st.floats(-2.5, 2.5)


@settings(max_examples=60, deadline=None)
@given(st.sampled_from(list(CHALLENGES)), st.lists(PART, min_size=9, max_size=9))
def test_no_setting_ends_in_an_error_or_in_nan(key, numbers):
    game, challenge = Game({"challenge": key, key: ",".join(map(repr, numbers))}), CHALLENGES[key]
    attempt = game.attempt(key)
    assert not game.complaint and attempt.trajectory.duration > 0
    assert "nan" not in score_card(attempt, challenge)
    drawings = [
        *(
            draw(game.locus, challenge)
            for draw in (steering.in_plane, steering.out_of_plane, steering.in_space, steering.arrows)
        ),
        steered_trajectory.trajectory(attempt.trajectory, challenge),
        *steered_trajectory.histories(attempt.trajectory, challenge, True).values(),
    ]
    for drawing in drawings:
        assert np.isfinite([*drawing.limits(0), *drawing.limits(1), drawing.extent]).all()
        assert all(np.isfinite(line.points).all() for line in drawing.lines if line.label != "axis")


@pytest.mark.parametrize("first", ["", "0,0,0,0,0,0,0,0,0", "1,1,-1,-1,0.5,1,0.5,1,1", "0,0,0,2.5,-2,0,0,0,-1"])
@pytest.mark.parametrize("key", CHALLENGES)
def test_doing_as_the_advice_says_arrives(key, first):
    game = Game({"challenge": key} | ({key: first} if first else {}))
    assert not game.attempt(key).stars and (first or not game.attempt(key).trajectory.stopped)
    for _ in range(300):
        if (attempt := game.attempt(key)).stars:
            return
        number, sign, words = advice(attempt, CHALLENGES[key])
        assert words.endswith(("right.", "up.") if sign > 0 else ("left.", "down."))
        game.numbers.move(number, game.numbers[number] + sign * np.clip(0.01 * max(attempt.miss.shares()), 0.02, 0.2))
    pytest.fail(f"still at {game.locus}")


@pytest.mark.parametrize(
    ("key", "numbers", "words"),
    [
        ("raise", "0.5,0,0,1.34,0,0,0,0,0", "a lower R on average: drag the grey disc down."),
        ("raise", "0,0,0,1.34,0,0,-0.5,0,0", "a higher W on average: drag W's grey ring up."),
        ("circularise", "0,0,0,-0.16,-1.54,0,0,0,0", "a lower R at 90°: drag the 90° ring down."),
        ("circularise", "0.5,0,-0.6,-0.06,-1.24,0,0,0,0", "drag the grey disc down."),
        ("turn", "0,0,0,0,0,0,0.6,-2.09,0", "drag W's grey ring down."),
        ("turn", "0,-0.8,0,0,0,-0.4,0,-2.09,0", "a higher R at 0°: drag the 0° ring up."),
        ("gto", "-0.4,0,-0.42,0.52,-1.27,0.13,0.12,-0.83,-0.02", "drag the grey disc up."),
    ],
)
def test_after_arrival_the_hint_names_the_control_that_wastes_thrust(key, numbers, words):
    attempt = Game({key: numbers}).attempt(key)
    assert attempt.stars in (1, 2) and words in score_card(attempt, CHALLENGES[key], "For three stars only.")


def test_a_hint_that_alone_would_lose_the_arrival_names_the_handle_that_must_follow():
    def card(numbers):
        return score_card(Game({"raise": numbers}).attempt("raise"), CHALLENGES["raise"])

    assert "90° ring down. To still arrive, also drag the 0° ring to the right." in card("0,0,0.5,1.34,-0.19,0,0,0,0")
    assert "0 of 3 stars" in card("0,0,0,1.34,-0.19,0,0,0,0") and "3 of 3 stars" in card("0,0,0,1.34,0,0,0,0,0")
    assert "grey disc down.</p>" in card("0.5,0,0,1.34,0,0,0,0,0")


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))])
@pytest.mark.parametrize("key", CHALLENGES)
def test_doing_as_the_advice_says_earns_three_stars(key, seed):
    game = Game({"challenge": key, key: ",".join(map(str, np.random.default_rng(seed).uniform(-0.8, 0.8, 9)))})
    for _ in range(600):
        if (attempt := game.attempt(key)).stars == 3:
            return
        number, sign, words = advice(attempt, CHALLENGES[key])
        assert words.endswith(("right.", "up.") if sign > 0 else ("left.", "down."))
        distance = 0.1 if attempt.stars else np.clip(0.01 * max(attempt.miss.shares()), 0.02, 0.2)
        game.numbers.move(number, game.numbers[number] + sign * distance)
    pytest.fail(f"still at {game.locus}")


def test_the_best_held_locus_is_the_one_that_gausss_equations_give():
    steady = 1e6 * np.sqrt(398600.4418) * (20000**-0.5 - 42164**-0.5) / (12 * 86400)
    rocking = 2e6 * np.sqrt(398600.4418 / 26560) * np.radians(20) / (15 * 86400)
    assert CHALLENGES["raise"].best_locus.ravel() == pytest.approx(steady * np.eye(9)[3], abs=0.005)
    assert CHALLENGES["turn"].best_locus.ravel() == pytest.approx(-rocking * np.eye(9)[7], abs=0.005)


def test_a_handle_goes_where_it_is_dragged_and_a_link_holds_every_challenge():
    game = Game({"challenge": "gto", "turn": "0,0,0,0,0,0,0,-2.1,0", "optimum": "1"})
    places = {"mean": (0.5, -0.3), "cos": (-1.0, 0.2), "sin": (0.7, 1.1)}
    for name, point in places.items():
        game.drag(Drag("in-plane", name, point, 0.0, True))
        game.drag(Drag("out-of-plane", name, (0.0, 0.0), point[1], True))
    again = Game(dict(parse_qsl(game.query())))
    for handle in steering.in_plane(again.locus, None).handles:
        assert handle.point == pytest.approx(places[handle.name])
    for handle in steering.out_of_plane(again.locus, None).handles:
        assert handle.point[1] == pytest.approx(places[handle.name][1])
    assert again.shows_optimum and again.attempt("turn").stars == 3 and not again.touched("raise")


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"challenge": "mars"}, "no challenge “mars”"),
        ({"raise": "1,2"}, "needs nine numbers"),
        ({"gto": "0,0,0,9,0,0,0,0,0"}, "S mean: 9 is out of range. Give a value from -2.5 to 2.5"),
        ({"raise": "0,0,nan,0,0,0,0,0,0"}, "R × sin L"),
    ],
)
def test_a_damaged_link_says_what_is_wrong_and_still_opens(query, words):
    game = Game(query)
    assert words in game.complaint and np.abs(game.locus).max() <= 2.5


@pytest.mark.parametrize("rings", ["0,0,0,0", "0,-0.6,0,0", "0.3,-0.5,0.1,0.2", "-0.3,0.3,0.3,-0.3", "0,0.5,0.5,0"])
def test_the_disc_is_never_under_a_ring_and_carries_the_whole_locus(rings):
    r_cos, r_sin, s_cos, s_sin = rings.split(",")
    game = Game({"raise": f"0,{r_cos},{r_sin},1,{s_cos},{s_sin},0,0,0"})
    before = np.array([handle.point for handle in steering.in_plane(game.locus, None).handles])
    assert np.linalg.norm(before[1:] - before[0], axis=1).min() > 0.4
    game.drag(Drag("in-plane", "mean", tuple(before[0] + (0.3, -0.2)), 0.0, True))
    after = np.array([handle.point for handle in steering.in_plane(game.locus, None).handles])
    assert after == pytest.approx(np.add(before, (0.3, -0.2)))


def test_stopping_short_is_shown_beside_the_optimum_that_stops_there_too():
    attempt = Game({"raise": "0,0,0,1.31,0,0,0,0,0"}).attempt("raise")
    cost = f"{1.31e-3**2 * 12 * 86400 / 2:.3f}"
    assert attempt.stars == 3 and f"<b>{cost} " in (card := score_card(attempt, CHALLENGES["raise"]))
    assert f"optimum {cost}" in card
