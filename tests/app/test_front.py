"""Which method serves each plain choice, and what the sentence and the short table say."""

import re
import threading

import pytest

from explorer import ExplorerError, Scenario, solve
from explorer.app.controls.results import results
from explorer.app.controls.sentence import rounded, sentence
from explorer.app.state.levels import LEVELS, fallbacks, served_by
from explorer.app.state.links import is_bare, read_query
from explorer.app.state.solving import Outcome
from explorer.optimal import compiling

FIRST, PAPER = Scenario.preset("mission-first"), Scenario.preset("coaxial-maneuver-3")


def outcomes(scenario, *names):
    def outcome(name):
        try:
            return Outcome(scenario, transfer=solve(scenario, name))
        except ExplorerError as error:
            return Outcome(scenario, error=str(error))

    return {name: outcome(name) for name in names}


def said(scenario, *names):
    return re.sub("<.*?>", "", sentence(outcomes(scenario, *names), False))


@pytest.fixture
def loaded(monkeypatch):
    monkeypatch.setattr(compiling, "ready", event := threading.Event())
    event.set()
    return event


def test_only_the_bare_address_leaves_the_released_default():
    assert is_bare({"present": "1", "theme": "dark"}) and not is_bare({"tab": "thrust"})
    assert read_query({"tab": "thrust", "present": "1"}) == (PAPER, {})


def test_closed_forms_stand_in_until_a_level_has_its_own_answer(loaded):
    loaded.clear()
    waiting = fallbacks(FIRST, LEVELS, {}, {})
    assert (waiting["averaged"], waiting["complete"]) == (("coaxial-secular",), ("coaxial-complete",))
    loaded.set()
    pending = dict.fromkeys(LEVELS, Outcome(FIRST, pending=True))
    assert fallbacks(FIRST, LEVELS, pending, waiting) == waiting
    cancelled = dict.fromkeys(LEVELS, Outcome(FIRST, error="Cancelled.", cancelled=True))
    assert fallbacks(FIRST, LEVELS, cancelled, waiting) == waiting
    assert not fallbacks(FIRST, LEVELS, pending | outcomes(FIRST, "averaged", "complete"), waiting)


@pytest.mark.parametrize(
    ("scenario", "level", "server"),
    [
        (Scenario.preset("mission-bryson-ho"), "complete", "exact"),
        (FIRST.replace({"engine.duration": "20000 d"}), "exact", "complete"),
    ],
)
def test_a_level_whose_method_refuses_is_served_by_another(loaded, scenario, level, server):
    refused = outcomes(scenario, level)
    found = fallbacks(scenario, [level], refused, {})
    answers = refused | outcomes(scenario, *found[level])
    assert served_by(level, found, answers) == server and answers[server].transfer.summary()["miss"] < 1e-6
    assert fallbacks(scenario, [level], answers, found) == found


def test_the_sentence_holds_averaging_against_the_optimum_and_never_against_a_papers_theory():
    # J is 4.061040e-4 averaged, and 4.023297e-4 at the optimum.
    assert said(PAPER, "averaged", "exact").endswith("averaging (Secular) puts the cost J 0.94% too high.")
    assert said(PAPER, "coaxial-secular", "coaxial-complete").endswith("tick Exact to see how far off averaging is.")
    # Kechichian (1997): 5.78378 km/s in 191.26 days.
    assert "191 days and a ΔV of 5.78 km/s" in said(Scenario.preset("edelbaum-leo-geo"), "edelbaum")
    staying = PAPER.replace({"target.a": 1, "target.e": 0.1, "target.i": 10})
    assert "no thrust at all" in said(staying, "averaged")


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0"), (99.96, "100"), (1044.4, "1044"), (1.5, "1.50"), (0.01234, "0.0123"), (4e-4, "4.00e-04")],
)
def test_a_number_is_rounded_for_reading(value, text):
    assert rounded(value) == text


def test_the_short_table_still_says_when_a_result_is_no_minimum():
    circular = solve(Scenario.preset("mission-fork"), "coaxial-secular").alternatives[-1]
    shown = results({"coaxial-secular": Outcome(circular.scenario, transfer=circular)}, full=False)
    assert "past a conjugate point" in shown and "Verdict" not in shown


def test_the_short_table_shows_a_miss_only_when_there_is_one():
    guided = Scenario.preset("coplanar-feedback-circle")
    assert ">Miss<" in results(outcomes(guided, "adjoint"), full=False)
    assert ">Miss<" not in results(outcomes(guided, "averaged"), full=False)
