"""What a link to the steering game holds: the challenge in hand, and the locus that was tried for each."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from explorer.analysis.challenges import CHALLENGES, Attempt
from explorer.app.plots.drawing import Drag
from explorer.app.plots.steering import IN_PLANE, STRONGEST, grip
from explorer.app.state.bounded import Bounded, Numbers
from explorer.app.state.links import query_of
from explorer.orbits.kepler import Array

_AXES = {"R": "outward", "S": "forward", "W": "out of the plane"}
_PARTS = {
    "mean": ("mean", "all the way round"),
    "cos": ("× cos L", "at 0°, and its opposite at 180°"),
    "sin": ("× sin L", "at 90°, and its opposite at 270°"),
}
# An open curve, so that its handles lie apart. It is a good answer to no challenge, and crashes in none.
_FIRST = {"R.sin": 0.5, "S.mean": 0.7, "S.cos": 0.5}
LOCUS_NUMBERS = {
    f"{axis}.{part}": Bounded(
        f"{axis} {label}",
        f"The thrust {direction}, {where}",
        _FIRST.get(f"{axis}.{part}", 0.0),
        -STRONGEST,
        STRONGEST,
        0.01,
        "mm/s²",
    )
    for axis, direction in _AXES.items()
    for part, (label, where) in _PARTS.items()
}
_UNTOUCHED = tuple(control.first for control in LOCUS_NUMBERS.values())


@lru_cache(maxsize=64)
def _attempt(challenge: str, values: tuple[float, ...]) -> Attempt:
    return CHALLENGES[challenge].attempt(np.reshape(values, (3, 3)))


class Game:
    """The steering game's state. In a link, each challenge's key holds nine numbers, ordered as `LOCUS_NUMBERS`."""

    def __init__(self, query: Mapping[str, str]) -> None:
        self.challenge, self.complaint = query.get("challenge", "raise"), ""
        if self.challenge not in CHALLENGES:
            self.complaint = f"There is no challenge “{self.challenge[:30]}”. Choose one of these."
            self.challenge = "raise"
        self.shows_optimum = query.get("optimum") == "1"
        self._loci = {}
        for key in CHALLENGES:
            texts = query[key].split(",") if key in query else []
            if texts and len(texts) != len(LOCUS_NUMBERS):
                self.complaint, texts = f"The link's “{key}” needs nine numbers, so that challenge starts afresh.", []
            self._loci[key] = numbers = Numbers(LOCUS_NUMBERS, dict(zip(LOCUS_NUMBERS, texts, strict=False)))
            for name, refused in numbers.complaints.items():
                self.complaint = f"In the link's “{key}”, {LOCUS_NUMBERS[name].label}: {refused['message']}"

    @property
    def numbers(self) -> Numbers:
        return self._loci[self.challenge]

    @property
    def locus(self) -> Array:
        return np.reshape(self._values(self.challenge), (3, 3))

    def _values(self, challenge: str) -> tuple[float, ...]:
        return tuple(self._loci[challenge].values.values())

    def touched(self, challenge: str) -> bool:
        return self._values(challenge) != _UNTOUCHED

    def attempt(self, challenge: str) -> Attempt:
        return _attempt(challenge, self._values(challenge))

    def start_again(self) -> None:
        self._loci[self.challenge] = Numbers(LOCUS_NUMBERS, {})

    def drag(self, drag: Drag) -> None:
        """Apply a drag. The handle "mean" moves the whole locus, and the others set the thrust at 0° and at 90°."""
        along, radial = drag.point[:2] - grip(self.locus) * (drag.handle == "mean")
        thrust = {"S": along, "R": radial} if drag.plot == IN_PLANE.name else {"W": drag.value}
        for axis, value in thrust.items() if drag.handle in _PARTS else ():
            mean = 0.0 if drag.handle == "mean" else self.numbers[f"{axis}.mean"]
            self.numbers.move(f"{axis}.{drag.handle}", value - mean)

    def query(self) -> str:
        tried = {key: self._values(key) for key in CHALLENGES if self.touched(key)}
        return query_of(None, challenge=self.challenge, **tried, optimum=1 if self.shows_optimum else None)
