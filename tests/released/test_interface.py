"""A program written against a release keeps working. More may be offered; nothing may go."""

import json
from itertools import zip_longest

import pytest

import explorer
from explorer import Scenario, Transfer, flight_check, methods, plot, solve
from explorer.cli import main
from tests.released import interface
from tests.released.fixtures import FIRST, RELEASES, entries, recorded


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def released(request):
    return recorded(request.param / "interface.json")


def test_this_release_has_a_higher_number_than_every_recorded_one():
    def numbers(version):
        return [int(part) for part in version.partition("+")[0].split(".")]

    assert numbers(explorer.__version__) > max(numbers(release.name) for release in RELEASES)


def test_the_public_names_methods_and_presets_remain(released):
    assert set(released["names"]) <= set(explorer.__all__) <= set(dir(explorer))
    assert [name for name in methods.names() if name in released["methods"]] == released["methods"]
    assert set(released["presets"]) <= set(Scenario.presets())


@pytest.mark.parametrize(("release", "name", "before"), entries("interface.json", "parameters"))
def test_every_call_that_a_signature_took_is_still_taken(release, name, before):
    now = interface.parameters(name)
    in_order = [[each for each in listed if each[1] != "KEYWORD_ONLY"] for listed in (before, now)]
    for old, new in zip_longest(*in_order):
        assert old is None or (new and old[:2] == new[:2])
    old_defaults, new_defaults = ({key: default for key, _, default in listed} for listed in (before, now))
    assert old_defaults.keys() <= new_defaults.keys()
    assert all(new_defaults[key] == default for key, default in old_defaults.items() if default)
    assert all(default for key, default in new_defaults.items() if key not in old_defaults)


@pytest.mark.parametrize(("release", "case", "before"), entries("interface.json", "results"))
def test_summaries_keep_their_keys_and_tables_their_columns(release, case, before):
    preset, method = case.split()
    transfer = solve(Scenario.preset(preset), method)
    for part, names in interface.results(transfer).items():
        assert set(before[part]) <= set(names)
    assert (transfer.scenario, transfer.method) == (Scenario.preset(preset), method)
    assert transfer.duration == transfer.summary()["duration"]


def test_alternatives_flight_checks_and_plots_remain(released):
    transfer = solve(Scenario.preset("coaxial-maneuver-3").replace({"target.i": 70}), "coaxial-secular")
    assert {type(each) for each in transfer.alternatives} == {Transfer}
    flown = flight_check(solve(Scenario.preset("coaxial-direct-1-t25"), "coaxial-complete"))
    assert set(released["flight check"]) <= set(flown)
    assert all(len(plot(transfer, view=view)) for view in ("elements", "thrust", "a"))


@pytest.mark.parametrize(("name", "code"), [("ScenarioError", 2), ("NotApplicable", 3), ("NotConverged", 4)])
def test_errors_keep_their_base_and_field(name, code):
    error = getattr(explorer, name)("why", "target.e")
    assert isinstance(error, explorer.ExplorerError) and (error.field, error.exit_code) == ("target.e", code)


@pytest.mark.parametrize(("release", "command", "before"), entries("interface.json", "commands"))
def test_commands_keep_their_flags_and_need_no_new_one(release, command, before):
    now = interface.commands()[command]
    assert all(now[flag]["takes a value"] == use["takes a value"] for flag, use in before.items())
    assert all(before[flag]["required"] for flag, use in now.items() if use["required"])


def test_exit_codes_and_json_remain(tmp_path, capsys):
    assert main(["solve", "edelbaum-leo-geo", "--method", "edelbaum", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    before = recorded(FIRST / "interface.json")["results"]["edelbaum-leo-geo edelbaum"]["summary"]
    assert {key.partition(".")[0] for key in before} <= {*printed}
    assert main(["compare", "edelbaum-leo-geo", "--method", "edelbaum", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == [printed | {"cost_error": 0}]
    assert main(["solve", "edelbaum-leo-geo", "--method", "no-such-method"]) == 2
    assert main(["solve", "coaxial-maneuver-3", "--method", "edelbaum"]) == 3
    Scenario.preset("coaxial-direct-1-t25").replace({"costate.e": 0.1}).save(tmp_path / "escapes.toml")
    assert main(["solve", str(tmp_path / "escapes.toml"), "--method", "coaxial-complete"]) == 4
