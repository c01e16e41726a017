"""The same data as `lowthrust validate`."""

import pytest

from explorer import Scenario, methods, solve
from explorer.analysis import errata, validation
from explorer.cli import main
from explorer.problem.parts import TABS
from tests.helpers import canonical


@pytest.mark.parametrize("case", validation.cases(), ids=lambda case: f"{case.title} {case.method}")
def test_a_reference_value(case):
    for check in validation.recompute(case):
        assert check.agrees, check.cells()


def test_all_eighty_values_of_table_4_are_held():
    assert sum(case.title.startswith("Table 4") for case in validation.cases()) == 80


@pytest.mark.parametrize(("printed", "code"), [("5.78378", 0), ("5.78379", 1)])
def test_validate_fails_on_a_last_digit(monkeypatch, capsys, printed, code):
    case = validation.cases()[0]._replace(values=[["delta_v", printed]])
    monkeypatch.setattr(validation, "cases", lambda: (case,))
    monkeypatch.setattr(errata, "ERRATA", errata.ERRATA[:1])
    assert main(["validate"]) == code
    assert f"{1 - code} of 1 values agree" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("place", "figures"),
    [
        ("eq. 63", ["869.97", "986.4212; Jacobi fields give 986.4212"]),
        ("eq. 80", ["6.2800e-04", "4.773"]),
        ("table 2", ["a = 15.0"]),
    ],
)
def test_the_evidence_for_an_error(place, figures):
    (erratum,) = (each for each in errata.ERRATA if each.place.endswith(place))
    assert all(figure in erratum.evidence.format(*erratum.numbers()) for figure in figures)


@pytest.mark.parametrize(
    ("e", "costates", "printed"), [(0, (4e-4, 2e-4, 5e-4), 825.23), (0.5, (3e-4, -1e-4, 4e-4), 1312.92)]
)
def test_eq_63_as_printed_gives_other_times(e, costates, printed):
    transfer = solve(canonical((1, e), dict(zip(("a", "e", "theta"), costates, strict=True)), 1600), "coaxial-secular")
    assert errata.printed_conjugate_time(transfer.solution.detail) == pytest.approx(printed, abs=0.005)


def test_every_figure_and_preset_opens_a_view_that_applies():
    assert len({figure["source"] for figure in validation.figures()}) == 5
    for figure in validation.figures():
        assert figure.get("page") == "conjugate" or (figure["preset"] in Scenario.presets() and figure["tab"] in TABS)
    for name in Scenario.presets():
        scenario = Scenario.preset(name)
        assert scenario.name and scenario.view.methods
        assert set(scenario.view.methods) <= set(methods.applicable(scenario))
