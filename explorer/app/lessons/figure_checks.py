"""Warnings about methods, plots, ranges and numbers that do not fit a step's case. Nothing is solved to find them."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from explorer import methods
from explorer.app.lessons.lesson import Case, Figure
from explorer.app.lessons.values import COSTATES, field_value, parts_of
from explorer.app.plots import costate_histories, jacobi_fields, neighbour_paths
from explorer.orbits.frames import angle_between
from explorer.orbits.freedom import nearest
from explorer.problem.canonical import Problem
from explorer.problem.costates import COORDINATES, POLAR
from explorer.problem.errors import ExplorerError
from explorer.problem.parts import COSTATE_KEYS, LIMITED_POWER
from explorer.problem.scenario import Scenario


class Need(NamedTuple):
    words: str
    is_met: Callable[[Scenario, Collection[str]], object]  # by a scenario and the methods that solve it


def _method(*names: str) -> Need:
    return Need(f"the method {' or '.join(names)}", lambda _, chosen: set(names) & set(chosen))


def _family(prefix: str) -> list[str]:
    return [name for name in methods.names() if name.startswith(prefix)]


_NUMERICAL = [name for name, entry in methods.REGISTRY.items() if entry.compiled and not entry.is_law]
_CLOSED = [name for name, entry in methods.REGISTRY.items() if not (entry.compiled or entry.slow)]
_ON_A_LINE = ("coplanar-secular", "coaxial-secular", "coaxial-complete")
_SECULAR = ("averaged", "edelbaum", "circular-secular", "circular-precessing", "coplanar-secular", "coaxial-secular")
_COSTATES = {
    "edelbaum": ("v", "i"),
    **{name: COSTATE_KEYS[kind] for kind in ("circular", "coplanar", "coaxial") for name in _family(kind)},
    **dict.fromkeys(_NUMERICAL, COSTATE_KEYS["equinoctial"]),
    "coaxial-numerical": (*COSTATE_KEYS["coaxial"], "M"),
    "averaged": COSTATE_KEYS["equinoctial"][:-1],
}

_TARGET = Need("a [target] orbit", lambda scenario, _: scenario.target)
_MASS = Need("engine.mass, with engine.power or engine.isp", lambda scenario, _: scenario.engine.mass)
_SPECIFIC_MASS = Need("engine.specific_mass", lambda scenario, _: scenario.engine.specific_mass)
_RENDEZVOUS = Need("target.rendezvous = true", lambda scenario, _: scenario.rendezvous)
_NO_RENDEZVOUS = Need("a target that is no rendezvous", lambda scenario, _: scenario.target and not scenario.rendezvous)
_POWER = Need("a power-limited engine", lambda scenario, _: scenario.engine.kind == LIMITED_POWER)
_THRUST = Need("a constant thrust or acceleration", lambda scenario, _: scenario.engine.kind != LIMITED_POWER)
_COASTS = Need("a constant thrust or acceleration with engine.duration", lambda scenario, _: scenario.coasts)
_STOPS = Need(f"shadow = true, or {_COASTS.words}", lambda scenario, _: scenario.coasts or scenario.shadow)
_NEVER_STOPS = Need("no coasts and no eclipses", lambda scenario, _: not (scenario.coasts or scenario.shadow))
_NO_ECLIPSES = Need("shadow = false", lambda scenario, _: not scenario.shadow)
_ELLIPSE = Need(
    "an initial or target e above 0",
    lambda each, chosen: not each.target or each.initial.e or each.target.e or set(chosen) - set(_SECULAR),
)
_GIVEN_NODE = Need("a number for target.raan", lambda each, _: not each.target or "raan" not in each.target.free)
_EXTREMAL = _method(*(name for name in _NUMERICAL if name != "feedback"))
_COPLANAR = Need("a transfer in one plane", lambda scenario, _: _stays_in_its_plane(scenario))

_OF_PLOTS = {
    **dict.fromkeys(("mass", "isp"), (_MASS,)),
    **dict.fromkeys(("lead", "distance", "chase"), (_RENDEZVOUS,)),
    **dict.fromkeys(("fork", "fork-e", "fork-so-far"), (_TARGET, _POWER)),
    **dict.fromkeys("hkpq", (_method(*_NUMERICAL),)),
    **dict.fromkeys(
        (f"difference-{name}" for name in ("a", "e", "i", "consumption")),
        (Need("two methods", lambda _, chosen: len(chosen) > 1),),
    ),
    **{
        f"costate-{key}": (_method(*(name for name in _COSTATES if key in _COSTATES[name])),)
        for keys in _COSTATES.values()
        for key in keys
    },
    "hamiltonian": (_method(*_ON_A_LINE, "coaxial-numerical", *(name for name in _NUMERICAL if name != "feedback")),),
    **dict.fromkeys(costate_histories.HISTORIES, (_EXTREMAL,)),
    **dict.fromkeys((f"lambda-{key}" for key in COORDINATES[POLAR]), (_EXTREMAL, _COPLANAR)),
    "lambda-m": (_EXTREMAL, Need("a constant thrust", lambda scenario, _: scenario.engine.thrust)),
    "textbook-switching": (_EXTREMAL, _THRUST),
    "beta": (_method("edelbaum"),),
    "velocity-plane": (_method("edelbaum", *_ON_A_LINE),),
    "e-argp": (_ELLIPSE,),
    "energy": (Need("target.c3", lambda scenario, _: scenario.target and scenario.target.c3 is not None),),
    "switching": (_COASTS,),
    "burns": (_STOPS,),
    "minima": (_TARGET, _method("complete", "exact")),
    **dict.fromkeys(jacobi_fields.NAMES, (_method("coaxial-secular", "averaged", "exact"), _NO_ECLIPSES)),
    **dict.fromkeys(neighbour_paths.PLOTS, (Need("Explore's button for the cheaper neighbour", lambda *_: False),)),
    "drift": (_method("complete", *_SECULAR),),
    "ripple": (_method("complete"),),
    "remainder": (_method("exact"), _method("averaged", "complete")),
    "convergence": (_NO_RENDEZVOUS, _NEVER_STOPS),
    "averaging-error": (_TARGET, _method("averaged"), Need("oblate = false", lambda scenario, _: not scenario.oblate)),
    "from-optimum": (_method("tangential", "q-law"),),
    "impulse-primer": (_NO_RENDEZVOUS,),
    "hohmann": (_TARGET,),
    "cost-a": (_TARGET, _method(*_CLOSED)),
    "cost-raan": (_TARGET, _GIVEN_NODE, _method(*_CLOSED)),
    "trade-duration": (_NO_RENDEZVOUS, _THRUST),
    "trade-isp": (_SPECIFIC_MASS,),
    "trade-date": (_NO_RENDEZVOUS, _THRUST, Need("shadow = true", lambda scenario, _: scenario.shadow)),
}
_OF_QUANTITIES = {
    **dict.fromkeys(("propellant", "final_mass"), (_MASS,)),
    "payload": (_SPECIFIC_MASS,),
    **dict.fromkeys(("initial_yaw", "final_yaw"), (_method("edelbaum"),)),
    **dict.fromkeys(
        ("consumption_central", "consumption_j2", "primer_locus.shape", "primer_locus.tilt"),
        (_method(*_family("circular")),),
    ),
    **dict.fromkeys(COSTATES, (_method("exact"), _COPLANAR)),
    "thrust_time": (_STOPS,),
    "lead": (_RENDEZVOUS,),
    "miss": (_TARGET,),
    "averaging_error": (_TARGET, _method("averaged")),
}


def _stays_in_its_plane(scenario: Scenario) -> bool:
    problem = Problem.of(scenario)
    start, costate = problem.initial, dict(problem.costate or ())
    tilt = angle_between(start.normal, nearest(problem.target or start, problem.free, start).normal)
    precesses = problem.oblateness and abs(start.normal[2]) < 1
    return tilt < 1e-9 and not (precesses or costate.get("p") or costate.get("q"))


def _lacking(needs: Sequence[Need], scenario: Scenario, chosen: Collection[str]) -> str:
    return ", and ".join(need.words for need in needs if not need.is_met(scenario, chosen))


def _refusal(scenario: Scenario, method: str) -> str | None:
    try:
        return methods.why_not(scenario, method)
    except ExplorerError as error:  # a warning must not stop the file from opening
        return str(error)


def _of_methods_and_plots(figure: Figure, scenario: Scenario) -> Iterator[str]:
    refusals = {name: reason for name in figure.methods if (reason := _refusal(scenario, name))}
    for name, reason in refusals.items():
        yield f"methods: {name} does not apply. Take it out, or change the scenario: {reason}"
    if usable := [name for name in figure.methods if name not in refusals]:
        for plot in figure.plots:
            if lacking := _lacking(_OF_PLOTS.get(plot, ()), scenario, usable):
                yield f"plots: {plot} is not drawn, since it needs {lacking}. Add that, or take the plot out."


def _of_ranges(figure: Figure) -> Iterator[str]:
    for field, (low, high) in figure.ranges.items():
        for name, case in (("start", figure.start), ("try", figure.trial)):
            value = case and case.value(field)
            if isinstance(value, float | int) and not low <= value <= high:
                yield (
                    f"ranges.{field}: the step's {name}, {value:g}, is outside {low:g} to {high:g}. Widen the range, "
                    'or give its ends a unit, such as "5 d", since bare numbers are in kilometres, seconds and degrees.'
                )
                break


def _of_number(placeholder: str, scenario: Scenario) -> str:
    """Return what a number lacks, with the remedy; "" if it has a value."""
    variant, source, quantity, _ = parts_of(placeholder)
    if source == "scenario" and field_value(scenario, quantity) is None:
        return f"the scenario does not set {quantity}. Set it under [changes], or take the number out."
    needs: Sequence[Need] = (_TARGET,) if source == "hohmann" else ()
    if source in methods.REGISTRY:
        if variant and (reason := _refusal(scenario, source)):
            return f"{source} does not apply. Name another method, or change the variant: {reason}"
        needs = _OF_QUANTITIES.get(quantity, ())
    lacking = _lacking(needs, scenario, [source])
    return lacking and f"this has no value, since it needs {lacking}. Add that, or take the number out."


def figure_warnings(figure: Figure, placeholders: Sequence[str], variants: Mapping[str, Case]) -> list[str]:
    """Return the warnings on a step's figure. One that holds only for its trial or its reference says so."""
    found: dict[str, str] = {}
    cases = {"": figure.start, "after Try it, ": figure.trial, "in the reference, ": figure.reference}
    for when, case in cases.items():
        for warning in _of_methods_and_plots(figure, case.scenario) if case and case.scenario else ():
            found.setdefault(warning, when + warning)
    warnings = [*found.values(), *_of_ranges(figure)]
    for placeholder in placeholders:
        scenario = variants.get(parts_of(placeholder).variant or "", figure.start).scenario
        if scenario and (warning := _of_number(placeholder, scenario)):
            warnings.append(f"{{{{{placeholder}}}}}: {warning}")
    return warnings
