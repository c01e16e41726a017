"""The record of what a numerical solver tried."""

from typing import NamedTuple

SOLVED, FAILED = "solved", "failed"


class Attempt(NamedTuple):
    """One strategy or stage of a solve.

    Attributes
    ----------
    strategy : str
        What was tried. The wording is for people, and may change between releases.
    outcome : str
        "solved" or "failed".
    reason : str
        The cause of a failure, or "".
    work : int
        What it cost, in integration steps of the exact equations, with the attempts inside it.
    depth : int
        0 for an attempt of the solve itself, and one more for each attempt that it is a part of.
    """

    strategy: str
    outcome: str
    reason: str
    work: int
    depth: int = 0
