"""A rendezvous in links, edits, drawings and maps."""

from functools import cache
from urllib.parse import parse_qsl

import numpy as np
import pytest

from explorer import Scenario, solve
from explorer.app.controls.extremals import extremals_by_revolutions
from explorer.app.controls.results import results
from explorer.app.controls.sentence import sentence
from explorer.app.plots import catalogue
from explorer.app.plots.meeting import companions
from explorer.app.plots.porkchop import porkchop
from explorer.app.plots.refinement import coarse_first
from explorer.app.plots.shown_transfers import Showing
from explorer.app.plots.sweep_map import Axis
from explorer.app.rendering.notebook import layout
from explorer.app.state import edits, rendezvous_edits
from explorer.app.state.links import explore_link, query_of, read_query
from explorer.app.state.map_settings import MapSettings
from explorer.app.state.solving import Outcome
from explorer.orbits.bodies import BODIES
from explorer.orbits.planets import PLANETS, planet_state
from explorer.problem.parts import COSTATE_KEYS, ENGINE_KEYS

DAY = 86400
MARS, VENUS, GEO = (
    Scenario.preset(f"mission-{name}") for name in ("mars-rendezvous", "venus-rendezvous", "geo-relocation")
)
solved = cache(lambda scenario: solve(scenario, "exact"))


def opened(link):
    return read_query(dict(parse_qsl(link.rpartition("?")[2])))


@pytest.mark.parametrize(
    "scenario",
    [
        GEO.replace({"target.at": "arrival", "engine.duration": "8 d"}),
        MARS.replace({"epoch": "2031-01-01T06:30", "initial.planet": None}),
        MARS.replace({"target.rendezvous": None, "initial.anomaly": "free"}),
    ],
)
def test_a_link_holds_the_planets_the_date_and_the_moment(scenario):
    assert opened(query_of(scenario)) == (scenario.replace({"view": None}), {})


def test_a_link_that_changes_a_presets_date_moves_its_planets_and_loses_only_a_bad_value():
    scenario, complaints = opened("preset=mission-mars-rendezvous&epoch=2031-01-01&target.planet=pluto")
    expected = MARS.replace({"epoch": "2031-01-01"})
    assert (scenario.initial, scenario.target) == (expected.initial, expected.target)
    assert list(complaints) == ["target.planet"] and "mars" in complaints["target.planet"].reason


@pytest.mark.parametrize("scenario", [MARS, VENUS, GEO], ids=["mars", "venus", "geo"])
def test_every_change_of_form_in_the_sidebar_is_a_scenario(scenario):
    for body in BODIES:
        assert scenario.replace(edits.with_body(scenario, body)).rendezvous
    for kind in ENGINE_KEYS:
        assert scenario.replace(edits.with_engine(scenario, kind, None)).rendezvous
    for family in COSTATE_KEYS:
        direct = scenario.replace(edits.with_problem(scenario, family, []))
        assert direct.replace(edits.with_problem(direct, "", [])).target


def test_an_end_that_stops_being_a_planet_keeps_the_flight():
    plain = MARS.replace(
        rendezvous_edits.with_planet(MARS, "initial", "") | rendezvous_edits.with_planet(MARS, "target", "")
    )
    assert not plain.target.planet and solved(plain).cost == pytest.approx(solved(MARS).cost, rel=1e-8)


@pytest.mark.parametrize("planet", [name for name in PLANETS if name != "earth"])
def test_any_planet_can_be_chosen_and_met(planet):
    transfer = solved(MARS.replace(rendezvous_edits.with_planet(MARS, "target", planet)))
    assert transfer.scenario.target.planet == planet and transfer.summary()["miss"] < 1e-8


def test_switching_the_rendezvous_on_puts_the_target_where_the_transfer_arrives():
    free = Scenario.preset("coaxial-maneuver-1-t25").replace({"initial.anomaly": "free"})
    transfer = solved(free)
    met = solved(free.replace(rendezvous_edits.with_rendezvous(free, transfer, {})))
    assert met.scenario.rendezvous and met.cost == pytest.approx(transfer.cost, rel=1e-4)


def test_the_planets_are_drawn_where_the_ephemeris_has_them():
    """They keep the orbits of the day of departure, so they stray a little from it."""
    transfer = solved(MARS)
    earth, mars = (
        each.states.cartesian()[0][:, 0] * transfer.problem.scale.length
        for each in companions(transfer, np.array([180.0 * DAY]))
    )
    first, second = (planet_state(name, "2029-03-30T00:00:00")[0] for name in ("earth", "mars"))
    sides = [np.linalg.norm(each) for each in (earth, mars, mars - earth)]
    assert sides == pytest.approx([np.linalg.norm(each) for each in (first, second, second - first)], rel=1e-3)


def test_the_sentence_gives_both_dates():
    said = sentence({"exact": Outcome(MARS, transfer=solved(MARS))}, False)
    assert "leaves Earth on <b>1 Oct 2028</b> and meets Mars on <b>26 Sep 2029</b>" in said


def test_the_counts_of_turns_are_drawn_and_listed_with_their_propellant():
    """The benchmark of Jiang, Baoyin and Li (2012), whose planets differ a little from ERFA's."""
    best = solved(VENUS)
    dots = catalogue.drawing_of("minima", Showing.of([best])).dots[:-1]
    assert [int(dot.x) for dot in dots] == [3, 4, 2, 5]
    assert [1500 - dot.y for dot in dots] == pytest.approx([1290.58, 1259.70, 1036.33, 1006.56], rel=1e-3)
    listed = extremals_by_revolutions((best, *best.alternatives), 1, False)
    assert listed.count(">Show<") == 3 and "+14.7" in listed.partition('class="chosen"')[2].partition("</tr>")[0]


def test_a_dearer_count_of_turns_is_held_against_the_cheapest():
    best = solved(VENUS)
    table = results({"exact": Outcome(VENUS, 1, best.alternatives[0], best)}, full=False)
    assert "+15%" in table and "whose propellant is 209.1 kg" in table and "cheapest:exact" in table
    assert "cheapest" not in results({"exact": Outcome(VENUS, 0, best, best)}, full=False)


@pytest.mark.parametrize("scenario", [MARS, VENUS])
@pytest.mark.parametrize("name", ["raan", "argp"])
def test_a_short_flight_to_a_planet_has_a_node_and_a_periapsis(scenario, name):
    drawing = catalogue.drawing_of(name, Showing.of([solved(scenario)]))
    angle = drawing.lines[0].points[1]
    assert "none" not in drawing.title and np.isfinite(angle).mean() > 0.6
    assert angle[-1] % 360 == pytest.approx(getattr(scenario.target, name), abs=0.01)


def test_a_notebook_draws_a_rendezvous():
    titles = [each.opts.get("plot").kwargs["title"] for each in layout([solved(GEO)], "overview")]
    assert "The transfer, to scale" in titles and "The target's lead (°)" in titles


def test_a_cell_of_the_porkchop_plot_is_the_flight_that_its_link_opens():
    settings = MapSettings.first(MARS, ["exact"])
    grid = settings.grid(MARS)
    order = coarse_first(40, 40)
    assert len(grid) == 1600 and sorted(order) == list(range(1600))
    for case in order[::200]:
        row, column = divmod(case, 40)
        cell = MARS.replace({"epoch": settings.x.values[column], "engine.duration": settings.y.values[row]})
        fresh = solve(opened(explore_link(cell))[0], "exact")
        assert grid.row(case)["propellant"] == fresh.summary()["propellant"]


@pytest.mark.parametrize(
    ("span", "remedy"),
    [
        ("epoch:2028-01-01:soon:9", "soon"),
        ("epoch:2028-01-01:3500-01-01:9", "from the year 1000 to 2999"),
        ("epoch:2028-01-01:2028-01-01:9", "two different"),
        ("epoch:2028-01-01T12:00:2029-01-01:9", "no time of day"),
    ],
)
def test_a_bad_range_of_dates_is_named_and_left_out(span, remedy):
    first = MapSettings.first(MARS, ["exact"])
    settings, (complaint,) = first.read(MARS, {"map.x": span})
    assert settings.x == first.x and "map.x" in complaint and remedy in complaint


@pytest.mark.parametrize("kind", ENGINE_KEYS)
def test_the_first_map_to_a_planets_orbit_is_over_the_date_and_the_engine(kind):
    scenario = MARS.replace({"target.rendezvous": None} | edits.with_engine(MARS, kind, None))
    settings = MapSettings.first(scenario, [])
    assert settings.x.field == "epoch" and settings.y.field.startswith("engine.")
    assert settings.grid(scenario).row(0)["delta_v"] > 5


def test_a_porkchop_plot_has_its_shape_after_a_sixteenth_of_its_cells():
    x, y = Axis("x", np.arange(40.0)), Axis("y", np.arange(40.0))
    costs = 10 + np.hypot(*np.meshgrid(x.values - 12, y.values - 28))
    done = np.isin(np.arange(1600), coarse_first(40, 40)[:100]).reshape(40, 40)
    drawing = porkchop(x, y, np.where(done, costs, np.nan), done, {}, "Cost", "kg")
    assert drawing.dots[0][:2] == (12, 28) and 10**drawing.image.colours == pytest.approx(costs, rel=0.3)
    ring = next(line.points for line in drawing.lines if line.label == "20")
    assert np.hypot(ring[0] - 12, ring[1] - 28) == pytest.approx(10, abs=0.3)
