"""Each link on the Validation page opens the plots that its words name. The browser tests follow one to each tab."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from explorer import methods, solve
from explorer.analysis import validation
from explorer.app.pages.conjugate_steps import STEPS
from explorer.app.pages.validation import figure_link
from explorer.app.plots import catalogue, field
from explorer.app.plots.shown_transfers import Showing
from explorer.app.state.links import read_query
from explorer.app.state.story import step_of

# How a link's words begin, and how the titles of its plots must.
TITLES = {
    "The primer locus": ["Primer locus"],
    "Changing the semi-major axis|Rotating the|A plane change": ["Primer locus", "The transfer"],
    "The field of coplanar extremals": ["For contrast: coplanar extremals from e = 0.5"],
    "Feedback and exact thrust|Thrust against time,": ["Thrust magnitude", "Angle to the velocity"],
    "The spiral|Thrust round one orbit": ["The transfer"],
    "Averaged and exact elements": ["Semi-major axis", "Eccentricity", "Argument of periapsis"],
    "The e–ω plane": ["The e–ω plane"],
    "Thrust against time and true anomaly": ["Thrust magnitude", "Thrust round", "Its angle", "Angle to the velocity"],
    "Thrust against true anomaly": ["Thrust round", "Its angle"],
    "Yaw": ["Edelbaum's yaw"],
    "Speed and inclination": ["Inclination", "Circular speed"],
    "Eccentricity against semi-major axis": ["Eccentricity against semi-major axis"],
    "The elements k and p": ["Equinoctial k", "Equinoctial p"],
    "Eccentricity against time": ["Eccentricity e"],
    "Mean anomaly": ["Mean anomaly"],
    "The costates and H": ["Costate of k", "Costate of p", "Costate of L", "Hamiltonian"],
    "Initial-value problem|Maneuver|Secular and complete": ["Semi-major axis", "Eccentricity", "Inclination"],
}
# The numbers that the words may state, as the scenario has them.
NUMBERS = {
    r"\bT = (\d+)": lambda scenario: scenario.engine.duration,
    r"\be = ([\d.]+)": lambda scenario: scenario.target.e,
    r"by (\d+)°": lambda scenario: scenario.target.argp - scenario.initial.argp,
}


def drawn_in_explore(query, names, words):
    scenario, complaints = read_query(query)
    assert not complaints
    for pattern, value in NUMBERS.items():
        assert all(float(stated) == value(scenario) for stated in re.findall(pattern, words))
    showing = Showing.of([solve(scenario, method) for method in methods.shown_first(scenario)])
    charts = catalogue.worth_showing(catalogue.tab_charts(query["tab"], names), showing)
    assert set(names) <= {chart.name for chart in charts}
    return catalogue.drawings(names, showing).values()


@pytest.mark.parametrize("figure", validation.figures(), ids=lambda each: f"{each['source'][-5:-1]}-{each['number']}")
def test_a_figures_link_opens_the_plots_that_it_names(figure):
    address = urlsplit(figure_link(figure))
    query, names = dict(parse_qsl(address.query)), address.fragment.split(",")
    if address.path == "./conjugate":
        assert step_of(query) == (len(STEPS), "") and names == ["coplanar"]
        drawings = [field.coplanar(0.5)]
    else:
        drawings = drawn_in_explore(query, names, figure["shows"])
    (titles,) = (titles for words, titles in TITLES.items() if re.match(words, figure["shows"]))
    for drawing, title in zip(drawings, titles, strict=True):
        assert drawing.title.startswith(title) and "none:" not in drawing.title and drawing.lines
