"""How an attempt at a challenge went, and what to try next."""

from typing import NamedTuple

import numpy as np

from explorer.analysis.challenges import ALLOWED, FARTHEST, MOST_STARS, Attempt, Challenge

_J_UNIT = 1e6  # m²/s³ in a km²/s³
_PARTS = ("mean", "cos", "sin")
_MEAN_SQUARES = np.array([1.0, 0.5, 0.5])  # of 1, cos L and sin L round a circle: each part's weight in the cost


class Advice(NamedTuple):
    """The part of the locus that should change, and in which direction."""

    number: str
    sign: int
    words: str


def stars(count: int) -> str:
    shown = "★" * count + "☆" * (MOST_STARS - count)
    return f'<span class="stars" role="img" aria-label="{count} of {MOST_STARS} stars">{shown}</span>'


def advice(attempt: Attempt, challenge: Challenge) -> Advice:
    """Name the next change: the cause of the largest miss or, after arrival, of the most wasted thrust."""
    return _to_arrive(attempt, challenge) if attempt.waste is None else _to_save(attempt, challenge)


def _to_save(attempt: Attempt, challenge: Challenge) -> Advice:
    """Name the part of the locus that is furthest from the best held locus, by its weight in the cost."""
    excess = attempt.locus - challenge.best_locus
    row, column = divmod(int(np.argmax(excess**2 * _MEAN_SQUARES)), 3)
    axis, part, too_high = "RSW"[row], _PARTS[column], bool(excess[row, column] > 0)
    place = ("on average", "at 0°", "at 90°")[column]
    number, sign = f"{axis}.{part}", -1 if too_high else 1
    words = f"The cheapest locus has a {'lower' if too_high else 'higher'} {axis} {place}: {_move(number, sign)}."
    return Advice(number, sign, words)


def _second_move(attempt: Attempt, challenge: Challenge, number: str) -> str:
    """Name the handle that must follow `number`, if any. Two parts of a locus may cancel each other's miss."""
    axis, part = number.split(".")
    index, moved = ("RSW".index(axis), _PARTS.index(part)), attempt.locus.copy()
    moved[index] = challenge.best_locus[index]
    if (after := challenge.attempt(moved)).stars or (second := _to_arrive(after, challenge)).number == number:
        return ""
    return f" To still arrive, also {_move(second.number, second.sign)}."


def _move(number: str, sign: int) -> str:
    axis, part = number.split(".")
    ring = {"mean": "grey ring" if axis == "W" else "grey disc", "cos": "0° ring", "sin": "90° ring"}[part]
    handle = f"W's {ring}" if axis == "W" else f"the {ring}"
    way = (("to the right", "to the left") if axis == "S" else ("up", "down"))[sign < 0]
    return f"drag {handle} {way}"


def _to_arrive(attempt: Attempt, challenge: Challenge) -> Advice:
    """Say how to reduce the largest miss of an attempt that has not arrived, by Gauss's equations."""
    trajectory, (size, shape, plane) = attempt.trajectory, attempt.miss
    shares = attempt.miss.shares()
    worst = shares.index(max(shares))
    if trajectory.stopped:
        day = challenge.days * trajectory.duration / challenge.optimum.problem.duration
        if trajectory.stopped == "crashed":
            words = f"On day {day:.1f} the periapsis sinks into the Earth."
            return Advice("S.mean", 1, f"{words} Push forward more: drag the grey disc to the right.")
        words = f"On day {day:.1f} the apoapsis passes {FARTHEST:,.0f} km, and the propagation stops."
        return Advice("S.mean", -1, f"{words} Push forward less: drag the grey disc to the left.")
    if worst == 0:
        words = f"Your orbit ends too {'large' if size > 0 else 'small'}. Pushing forward makes it grow"
        return Advice("S.mean", -_sign(size), f"{words}: drag the grey disc to the {'left' if size > 0 else 'right'}.")
    error = (shape, plane)[worst - 1]
    part, place, excess = ("cos", 0, error.real) if abs(error.real) >= abs(error.imag) else ("sin", 90, error.imag)
    if worst == 1:
        height, push, effect, side = (
            ("high", "Less", "lowers", "left") if excess > 0 else ("low", "More", "raises", "right")
        )
        words = f"Your orbit ends lopsided, too {height} at {place + 180}°. {push} S at {place}° {effect} that side"
        return Advice(f"S.{part}", -_sign(excess), f"{words}: drag the {place}° ring to the {side}.")
    words = f"Your plane ends rotated about the line from {place}° to {place + 180}°. W at those places turns it"
    return Advice(f"W.{part}", -_sign(excess), f"{words}: drag W's {place}° ring {'down' if excess > 0 else 'up'}.")


def _sign(value: float) -> int:
    return 1 if value > 0 else -1


def _verdict(attempt: Attempt, challenge: Challenge, remark: str) -> str:
    if attempt.waste is None:
        return advice(attempt, challenge).words
    spent = f"<b>{attempt.waste:z.1%} more</b> than the optimum to the orbit you reached"
    if attempt.stars == MOST_STARS:
        return f"<b>Well steered!</b> Only {spent}. {remark}"
    number, _, words = advice(attempt, challenge)
    words += _second_move(attempt, challenge, number)
    return f"<b>Arrived</b>, for {spent}. Aim for {challenge.best_waste:.0%}. {words}"


def _tile(name: str, value: str, goal: str, met: bool) -> str:
    mark = ' <span role="img" aria-label="good enough">✓</span>' * met
    return f'<div class="{"met" * met}"><dt>{name}</dt><dd><b>{value}{mark}</b> {goal}</dd></div>'


def score_card(attempt: Attempt, challenge: Challenge, remark: str = "") -> str:
    """Return an attempt's misses, cost and verdict as HTML. `remark` is added if it has matched the optimum."""
    (size, shape, plane), optimum = attempt.miss, challenge.optimum
    met = [share <= 1 and not attempt.trajectory.stopped for share in attempt.miss.shares()]
    cost = attempt.trajectory.cost * optimum.problem.scale.cost * _J_UNIT
    # Once it has arrived, the optimum goes to the very same orbit, or stopping short would seem to beat it.
    least = optimum.cost * _J_UNIT if attempt.waste is None else cost / (1 + attempt.waste)
    tiles = (
        _tile("Miss in a", f"{size:+z.1%}".replace("-", "−"), f"allowed {ALLOWED.a:.0%}", met[0]),
        _tile("Miss in e", f"{abs(shape):.3f}", f"allowed {ALLOWED.eccentricity:g}", met[1]),
        _tile("Miss in plane", f"{abs(plane):.1f}°", f"allowed {ALLOWED.plane:g}°", met[2]),
        _tile("Cost J, m²/s³", f"{cost:.3f}", f"optimum {least:.3f}", attempt.stars == MOST_STARS),
    )
    verdict = f'<p class="reading" role="status">{stars(attempt.stars)} {_verdict(attempt, challenge, remark)}</p>'
    return f'<div class="score card"><dl>{"".join(tiles)}</dl>{verdict}</div>'
