"""Central bodies."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Body:
    """μ in km³/s² and equatorial radius in km. With μ = 1, lengths and times are canonical."""

    name: str
    mu: float
    radius: float
    j2: float

    @property
    def canonical(self) -> bool:
        return self.mu == 1.0


BODIES = {
    body.name: body
    for body in (
        Body("earth", 398600.4418, 6378.137, 1.08263e-3),
        Body("moon", 4902.800, 1738.1, 2.027e-4),
        Body("mars", 42828.37, 3396.2, 1.96045e-3),
        Body("venus", 324858.592, 6051.8, 4.458e-6),
        Body("jupiter", 126686534.0, 71492.0, 1.4736e-2),
        Body("sun", 1.32712440018e11, 695700.0, 2.2e-7),
        Body("canonical", 1.0, 0.0, 0.0),
    )
}
