"""The record of what the solver tried, as users see it."""

import math
import pickle
import threading

import pytest

from explorer import NotConverged, Scenario, solve
from explorer.cli import main
from explorer.optimal.propagation.dynamics import Dynamics
from tests.helpers import canonical

COASTING = Scenario.preset("mission-bryson-ho").replace({"engine.duration": "250 d"})
REVERSAL = canonical((1, 0, 0), (1, 0, 180), acceleration=4e-4, oblate=True)


@pytest.mark.parametrize(
    ("scenario", "method", "strategy"),
    [
        (Scenario.preset("coaxial-maneuver-3"), "exact", "Shooting from the complete solution"),
        (Scenario.preset("coaxial-maneuver-3"), "complete", "Choosing the arrival longitude"),
        (Scenario.preset("mission-bryson-ho"), "exact", "Continuing from a coast"),
        (Scenario.preset("mission-mars-rendezvous"), "exact", "Continuing from a coast"),
        (Scenario.preset("mission-raise-satellite"), "averaged", "Letting the target drift"),
        (COASTING, "exact", "Continuing from the power-limited solution"),
    ],
    ids=["exact", "complete", "short", "rendezvous", "averaged", "coasting"],
)
def test_a_transfer_names_the_strategy_that_found_it_and_the_progress_moves(scenario, method, strategy):
    solve(scenario, method)  # loading the solver reports a progress of its own
    reports = []
    attempts = solve(scenario, method, progress=lambda *report: reports.append(report)).attempts
    outermost = [each for each in attempts if not each.depth]
    assert any(each.strategy.startswith(strategy) and each.outcome == "solved" and each.work for each in outermost)
    assert outermost[-1].strategy.startswith("Refining") and outermost[-1].outcome == "solved"
    assert all(bool(each.reason) == (each.outcome == "failed") for each in attempts)
    fractions, texts = zip(*reports, strict=True)
    assert list(fractions) == sorted(set(fractions)) and 0 < fractions[0] < fractions[-1] < 1
    assert any(text.startswith(strategy) for text in texts)


def test_the_attempts_account_for_nearly_all_of_the_work_and_survive_a_pickle(monkeypatch):
    budgets, run = set(), Dynamics._run
    monkeypatch.setattr(Dynamics, "_run", lambda self, *rest: budgets.add(self.budget.spent) or run(self, *rest))
    transfer = solve(Scenario.preset("kechichian-j2"), "exact")
    assert sum(each.work for each in transfer.attempts if not each.depth) == pytest.approx(max(budgets), rel=0.01)
    assert pickle.loads(pickle.dumps(transfer)).attempts == transfer.attempts


def test_a_closed_form_has_no_attempts():
    assert solve(Scenario.preset("edelbaum-leo-geo"), "edelbaum").attempts == ()


def test_a_refusal_names_the_cause_that_was_met_and_lists_every_attempt():
    with pytest.raises(NotConverged) as caught:
        solve(REVERSAL, "averaged")
    error = pickle.loads(pickle.dumps(caught.value))
    assert len(error.attempts) > 1 and {each.outcome for each in error.attempts} == {"failed"}
    assert f"({error.attempts[0].reason})" in str(error) and "continuation" in error.attempts[0].reason
    assert not any("broke down" in each.reason for each in error.attempts)


def test_explain_lists_the_attempts_of_a_solve_and_of_a_refusal_on_standard_error(tmp_path, capsys):
    assert main(["solve", "mission-bryson-ho", "--method", "exact", "--explain", "--json"]) == 0
    printed = capsys.readouterr()
    assert printed.out.startswith("{") and "Continuing from a coast" in printed.err and "solved" in printed.err
    REVERSAL.save(tmp_path / "reversal.toml")
    assert main(["solve", str(tmp_path / "reversal.toml"), "--method", "averaged", "--explain"]) == 4
    assert capsys.readouterr().err.count("failed") > 1


def test_a_domain_error_fails_only_its_own_strategy(monkeypatch):
    monkeypatch.setattr("explorer.optimal.guesses.from_complete.run", lambda *_, **__: math.log(-1))
    transfer = solve(Scenario.preset("coaxial-maneuver-3"), "exact")
    assert any(each.reason.startswith("it broke down numerically") for each in transfer.attempts)
    assert transfer.summary()["verdict"] == "local minimum"


def test_a_domain_error_outside_the_strategies_is_a_refusal(monkeypatch):
    monkeypatch.setattr("explorer.optimal.formulation.exact.polished", lambda _: math.log(-1))
    with pytest.raises(NotConverged, match="broke down numerically"):
        solve(Scenario.preset("mission-bryson-ho"), "exact")


@pytest.mark.parametrize("kind", [ValueError, ZeroDivisionError, KeyError])
def test_the_progress_callbacks_own_error_reaches_the_caller(kind):
    def progress(fraction, _):
        if fraction > 0.3:
            raise kind("stop")

    with pytest.raises(kind, match="stop"):
        solve(Scenario.preset("mission-bryson-ho"), "exact", progress=progress)


def test_a_solve_that_is_paused_in_its_progress_callback_does_not_block_another():
    solve(COASTING, "averaged")
    finished = []

    def progress(_, doing):
        if doing == "Continuing in the target from a coast" and not finished:
            other = threading.Thread(target=solve, args=(COASTING, "averaged"), daemon=True)
            other.start()
            other.join(60)
            finished.append(not other.is_alive())

    solve(COASTING, "averaged", progress=progress)
    assert finished == [True]
