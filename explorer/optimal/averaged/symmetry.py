"""Mirror images: between two circles, a mean trajectory through ellipses has one with the opposite periapsis."""

from collections.abc import Iterator

from explorer.optimal.averaged.problem import alike
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.orbits.elements import UNDEFINED_BELOW
from explorer.orbits.kepler import Array


def _reflected(minimum: Minimum) -> Array | None:
    """Return the variables of a minimum's mirror image, or None if it has no distinct one."""
    setting, variables = minimum.system.setting, minimum.shot.variables.copy()
    circles = max(setting.initial.e, setting.target.e) < UNDEFINED_BELOW and "e" not in setting.problem.free
    variables[v.ECCENTRICITY_COSTATES] *= -1
    return variables if circles and not alike(variables, minimum) else None


def without_mirrors(found: list[Minimum]) -> list[Minimum]:
    """Keep only the first of each pair of mirror images."""
    kept: list[Minimum] = []
    for minimum in found:
        image = _reflected(minimum)
        if image is None or not any(alike(image, old) for old in kept):
            kept.append(minimum)
    return kept


def mirrors(found: list[Minimum]) -> Iterator[Minimum]:
    """Yield the mirror image of each minimum that has one."""
    for minimum in found:
        if (image := _reflected(minimum)) is not None and (shot := minimum.system.shoot(image)):
            yield minimum._replace(shot=shot)
