"""A map's ranges as they are typed and as the scenario changes, and the cells that are kept for Back."""

from dataclasses import replace
from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Scenario
from explorer.app.state import solved_maps
from explorer.app.state.links import query_of, read_query
from explorer.app.state.map_settings import MapSettings
from explorer.app.state.rendezvous_edits import with_planet
from explorer.app.state.solved_maps import SolvedMaps
from explorer.app.state.span import Span
from explorer.app.tabs.pool import OUT_OF_TIME
from explorer.problem.units import DAY

MARS, LEO_GEO = Scenario.preset("mission-mars-rendezvous"), Scenario.preset("mission-leo-geo")
BOUNDS = {"target.e": (0, 99, 0.01), "target.i": (0, 180, 1), "target.a": (65, 900, 100), "target.raan": (-90, 400, 1)}


@given(st.sampled_from(sorted(BOUNDS)), st.data(), st.booleans())
def test_two_typed_ends_give_that_range_in_either_order(field, data, backwards):
    low, high, step = BOUNDS[field]
    pairs = st.lists(st.integers(low, high), min_size=2, max_size=2, unique=True).map(sorted)
    old, new = ([step * end for end in data.draw(pairs)] for _ in range(2))
    span = Span(field, *old, 5)
    for part, end in list(zip(("start", "stop"), new, strict=True))[:: -1 if backwards else 1]:
        span = Span.read(LEO_GEO, str(span.with_end(LEO_GEO, part, str(end))))
        assert getattr(span, part) == pytest.approx(end)
        assert all(LEO_GEO.replace({field: value}) for value in span.values)
    assert span[1:3] == pytest.approx(new)


@pytest.mark.parametrize(
    ("part", "typed", "dates"),
    [
        ("start", "2031-01-01", "2031-01-01:2031-01-31"),
        ("stop", "2027-01-31", "2027-01-01:2027-01-31"),
        ("start", "2028-01-10", "2028-01-10:2028-01-31"),
    ],
)
def test_a_range_of_dates_keeps_its_width_when_one_end_passes_the_other(part, typed, dates):
    span = Span.read(MARS, "epoch:2028-01-01:2028-01-31:4")
    assert str(span.with_end(MARS, part, typed)) == f"epoch:{dates}:4"


@pytest.mark.parametrize(("planet", "synodic_days"), [("venus", 584), ("jupiter", 399), ("mercury", 116)])
def test_another_planet_gets_its_own_ranges_and_keeps_the_other_settings(planet, synodic_days):
    after = MARS.replace(with_planet(MARS, "target", planet))
    before = MapSettings.first(MARS, []).changed(MARS, "result", "delta_v")
    settings = replace(before, x=before.x._replace(steps=20)).following(MARS, after, another_preset=False)
    assert (settings.result, settings.x.steps, settings.y.steps) == ("delta_v", 20, 40)
    assert (settings.x.stop - settings.x.start) / DAY == pytest.approx(1.5 * synodic_days * 19 / 20, rel=0.05)
    assert after.engine.duration in settings.y.values


def test_another_body_or_preset_gets_its_own_ranges_and_an_edit_does_not():
    settings = MapSettings.first(LEO_GEO, [])
    moon = LEO_GEO.replace({"body": "moon", "initial.a": 2000, "target.a": 4000})
    assert settings.following(LEO_GEO, moon, False).x[:3] == ("target.a", 2000, 8000)
    edited = LEO_GEO.replace({"target.a": 20000})
    assert settings.following(LEO_GEO, edited, True).x[:3] == ("target.a", 10000, 40000)
    assert settings.following(LEO_GEO, edited, False) == settings
    porkchop = MapSettings.first(MARS, [])
    for changes in ({"epoch": "2030-01-01"}, {"engine.duration": "300 d"}, {"target.e": 0.2}):
        assert porkchop.following(MARS, MARS.replace(changes), False) == porkchop


def test_the_map_of_every_preset_is_found_again_from_its_address():
    for name in Scenario.presets():
        scenario, kept, rows = Scenario.preset(name), SolvedMaps(), {0: {"error": ""}}
        settings = MapSettings.first(scenario, [])
        kept.keep(settings.grid(scenario), rows)
        query = dict(parse_qsl(query_of(scenario, preset=name, **settings.keys())))
        again, _ = read_query(query)
        read, _ = MapSettings.first(again, []).read(again, query)
        assert kept.rows_of(read.grid(again)) == rows, name


def test_kept_rows_belong_to_one_map_and_are_bounded(monkeypatch):
    monkeypatch.setattr(solved_maps, "MOST_ROWS", 4)
    settings, kept = MapSettings.first(LEO_GEO, ["edelbaum"]), SolvedMaps()
    first, *others = (
        settings.grid(LEO_GEO),
        settings.grid(LEO_GEO.replace({"initial.i": 5})),
        replace(settings, result="duration").grid(LEO_GEO),
        replace(settings, method="averaged").grid(LEO_GEO),
        replace(settings, x=settings.x._replace(steps=7)).grid(LEO_GEO),
    )
    rows = {0: {"error": ""}, 1: {"error": "no solution"}}
    kept.keep(first, rows | {2: {"error": f"{OUT_OF_TIME} of 120 s."}})
    assert kept.rows_of(first) == rows and not any(map(kept.rows_of, others))
    for grid in (others[0], first, others[1]):
        kept.keep(grid, rows)
    assert [bool(kept.rows_of(grid)) for grid in (first, *others[:2])] == [True, False, True]
