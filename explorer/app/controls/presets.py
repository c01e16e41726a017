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


@cache
def _groups() -> dict[str, dict[str, str]]:
    groups: dict[str, dict[str, str]] = {title: {} for title in GROUPS.values()}
    for key in sorted(Scenario.presets(), key=lambda key: key != FIRST_PRESET):
        preset = Scenario.preset(key)
        group = "rendezvous" if preset.rendezvous else key.partition("-")[0]
        groups.setdefault(GROUPS.get(group, "Other"), {})[preset.name] = key
    return groups


@cache
def preset_menu(chosen: str) -> str:
    """`chosen` is "" for a scenario of the user's own."""
    groups = "".join(
        f'<optgroup label="{title}">{options(presets, chosen)}</optgroup>' for title, presets in _groups().items()
    )
    return menu("preset", "Preset", options({"Your own scenario": ""}, "") * (not chosen) + groups)
