"""Between two circles, a mean flight through ellipses has a twin with its periapsis on the other side."""

from collections.abc import Iterator

from explorer.optimal.averaged.problem import alike
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.orbits.elements import UNDEFINED_BELOW
from explorer.orbits.kepler import Array


def _reflected(minimum: Minimum) -> Array | None:
    """The twin's variables, if there is one."""
    setting, variables = minimum.system.setting, minimum.shot.variables.copy()
    circles = max(setting.initial.e, setting.target.e) < UNDEFINED_BELOW and "e" not in setting.problem.free
    variables[v.SHAPE_COSTATES] *= -1
    return variables if circles and not alike(variables, minimum) else None


def without_mirrors(found: list[Minimum]) -> list[Minimum]:
    kept: list[Minimum] = []
    for minimum in found:
        twin = _reflected(minimum)
        if twin is None or not any(alike(twin, old) for old in kept):
            kept.append(minimum)
    return kept


def mirrors(found: list[Minimum]) -> Iterator[Minimum]:
    for minimum in found:
        if (twin := _reflected(minimum)) is not None and (shot := minimum.system.shoot(twin)):
            yield minimum._replace(shot=shot)
