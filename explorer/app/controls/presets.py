"""The list of presets, in groups."""

from functools import cache

from explorer.app.controls.form import menu, options
from explorer.app.state.links import FIRST_PRESET
from explorer.problem.scenario import Scenario

# By the first word of a preset's key, but for the rendezvous.
GROUPS = {
    "mission": "Missions",
    "rendezvous": "Rendezvous",
    "edelbaum": "Circle to circle: Kechichian (1997)",
    "circular": "Near-circular orbits: da Silva Fernandes and Sessin (1989)",
    "coplanar": "Ellipses in one plane: Haissig, Mease and Vinh (1993)",
    "coaxial": "Coaxial ellipses: da Silva Fernandes and das Chagas Carvalho (2018)",
    "kechichian": "Minimum time with J2: Kechichian (2000)",
}
# The menu holds the missions and these, one from each paper. Validation lists all the papers' cases.
_EXAMPLES = ("edelbaum-leo-geo", "circular-general", "coplanar-rotation", "coaxial-maneuver-3", "kechichian-j2")
_MORE = "<option disabled>The papers' other cases are under Validation</option>"


def _is_mission(key: str) -> bool:
    return key.startswith("mission-")


@cache
def _groups() -> dict[str, dict[str, Scenario]]:
    groups: dict[str, dict[str, Scenario]] = {title: {} for title in GROUPS.values()}
    for key in sorted(Scenario.presets(), key=lambda key: key != FIRST_PRESET):
        preset = Scenario.preset(key)
        group = "rendezvous" if preset.rendezvous else key.partition("-")[0]
        groups.setdefault(GROUPS.get(group, "Other"), {})[key] = preset
    return groups


def paper_cases() -> dict[str, dict[str, Scenario]]:
    """Return the presets that come from the papers, by heading and then by key."""
    return {title: presets for title, presets in _groups().items() if not any(map(_is_mission, presets))}


@cache
def preset_menu(chosen: str) -> str:
    """Return the menu, which also holds the `chosen` preset. That is "" for a scenario of the user's own."""
    groups = ""
    for title, presets in _groups().items():
        listed = {each.name: key for key, each in presets.items() if _is_mission(key) or key in (*_EXAMPLES, chosen)}
        groups += f'<optgroup label="{title}">{options(listed, chosen)}</optgroup>'
    return menu("preset", "Preset", options({"Your own scenario": ""}, "") * (not chosen) + groups + _MORE)
