"""The controls of the Jacobi fields' plots, and a statement of what they show."""

from collections.abc import Sequence
from html import escape

import numpy as np

from explorer.analysis.conjugate_points import REACH, Jacobi
from explorer.app.controls.components import button
from explorer.app.controls.form import checkbox
from explorer.app.controls.page_wording import for_page
from explorer.app.plots.display_units import Unit, display_units
from explorer.app.plots.jacobi_fan import SYMBOLS, chosen_element
from explorer.app.plots.palette import title_of
from explorer.app.state.jacobi_study import JacobiStudy, is_past_a_minimum
from explorer.problem.transfer import Transfer

_SMALL = 1e-5  # share of the cost; a smaller saving could be taken for rounding
_HINT = "Keep steering by the same rule after the target is reached, up to the first conjugate point or four durations"
_OFFER = "Open both as initial-value problems between the same end states, with the costlier one pinned"
_OFFER_PLOTS = "The eccentricity, inclination and thrust of both paths, in a second row of plots"
_EVENTS = {
    "escape": " It escapes at {}, and the test goes on.",
    "impact": " Its periapsis goes under the surface at {}, and the test goes on as if the body were a point.",
}
_DISAGREE = "The two need not agree, since the exact test also holds the place along the orbit at both ends."
_GUIDE = """<details><summary>A path stops being a local minimum at a <b>conjugate point</b>, where its neighbours meet
it again. How to read the three plots</summary>
<p>Neighbours leave with slightly different costates. The <b>Jacobi determinant</b> is the volume that they fill, and
changes sign where they meet. The <b>least singular value</b> is their spread in the narrowest direction, and touches
zero at every conjugate point, even where two fall together. Each is divided by its greatest value and drawn on a
logarithmic scale, since it can fall by many powers of ten, as after escape, and not reach zero.</p>
<p>The third plot shows the neighbours that meet again or, if none do, those that spread the most. At a conjugate point
they meet in <b>every element at once</b>, so their distance is zero. Crossing in one element alone means nothing. That
distance is the norm of the changes in h, k, p, q, in 1/a over its first value, and in L over the angle swept. Its sign
only tells the two sides apart.</p>
<p>That test holds both ends fixed. Where an end is free, the cost must also be <b>convex</b> in it: it must rise to
both sides. With coasts, a change of sign at a switch of the engine, a <b>fold</b>, counts too.
<a href="./conjugate">Conjugate points</a> tells the story step by step.</p></details>"""


def controls(study: JacobiStudy, past_arrival: bool, element: str) -> str:
    """Return a guide to the plots, the switch that goes on past arrival, and a button for each element of the fan."""
    if not study.followed:
        return ""
    found = study.followed[-1]
    chosen, names = chosen_element(found, element), SYMBOLS | {"": "all elements"}
    chips = "".join(
        button(f"fan:{key}", names.get(key, key), "chip wide", key == chosen) for key in ("", *found.elements)
    )
    label = '<span class="note">Show the neighbours in:</span>'
    group = f'<span class="row" role="group" aria-label="Element">{label}{chips}</span>'
    switch = checkbox("past-arrival", "Go on past arrival", past_arrival, _HINT)
    return f'<div class="caption">{_GUIDE}</div><div class="row" style="column-gap: 24px">{switch}{group}</div>'


def _time(time: float, unit: Unit) -> str:
    return f"{time / unit.size:.4g} {unit.name}"


def _finding(found: Jacobi, unit: Unit) -> str:
    """State where the first conjugate point is, or how far past arrival none was found."""
    duration, end = found.transfer.duration, float(found.t[-1])
    events = "".join(_EVENTS[event].format(_time(time, unit)) for event, time in found.events.items())
    if not found.conjugate_times.size:
        early = found.limit * (end < REACH * duration * (1 - 1e-9))
        return f"<b>Past arrival it has no conjugate point up to {_time(end, unit)}.</b> {early}{events}" * (
            end > 1.001 * duration
        )
    if (first := found.conjugate_times[0]) < duration:
        return f"<b>It stopped being a minimum at {_time(first, unit)}</b>, its first conjugate point."
    share = f"at {first / duration:.4g} times the duration.{events}"
    return f"<b>Past arrival it stays a minimum until {_time(first, unit)}</b>, its first conjugate point, {share}"


def _disagreement(followed: Sequence[Jacobi]) -> str:
    """Explain why only one of a secular and an exact extremal has a conjugate point, if that is so."""
    kinds = {each.transfer.solution.secular: bool(each.conjugate_times.size) for each in followed}
    return _DISAGREE * (len(set(kinds.values())) > 1)


def _saving(share: float, transfer: Transfer, until: float = 0.0) -> str:
    cost = "cost J" if transfer.problem.limited_power else "ΔV" if transfer.problem.coasts else "time"
    timed = cost == "time" and not transfer.scenario.body.canonical
    amount = f", or about {float(f'{share * (until or transfer.duration):.2g}'):g} s" * timed
    return f"saves {np.format_float_positional(100 * share, 2, fractional=False, trim='-')}% of the {cost}{amount}"


def _neighbour(study: JacobiStudy, unit: Unit, both_paths: bool) -> str:
    if not (study.followed and is_past_a_minimum(study.followed[-1])):
        return ""
    if (neighbour := study.neighbour) is None:
        return "Looking for a cheaper neighbour." if study.busy else "The search found no cheaper neighbour."
    transfer = study.followed[-1].transfer
    verb = "Close" if both_paths and neighbour.histories else "Open"
    offer = button("neighbour", f"{verb} the cheaper neighbour", title=_OFFER if neighbour.scenarios else _OFFER_PLOTS)
    small = " That is small but real, since the saving grows from zero at that point." * (neighbour.saving < _SMALL)
    return (
        f"By {_time(neighbour.until, unit)}, {title_of(transfer.method)} is past its conjugate point: a neighbour with "
        f"the same two ends <b>{_saving(neighbour.saving, transfer, neighbour.until)}</b>.{small} {offer}"
    )


def _against_pin(shown: Transfer, pinned: Transfer | None, unit: Unit) -> str:
    """Explain the comparison that the offer opens, for as long as the two paths have the same ends."""
    if not pinned or shown.problem.target or pinned.problem.target or shown.problem.initial != pinned.problem.initial:
        return ""
    same_end = np.allclose(shown.achieved.equinoctial(), pinned.achieved.equinoctial(), atol=1e-6)
    if not (same_end and pinned.result("first_conjugate_time") and shown.cost < pinned.cost):
        return ""
    saving, conjugate = -shown.excess_over(pinned), _time(pinned.result("first_conjugate_time"), unit)
    more_delta_v = " Its ΔV is higher, but this engine spends propellant by J." * (shown.delta_v > pinned.delta_v)
    plots = "They all but coincide in the plots." if saving < _SMALL else "The elements below show both."
    back = "Back returns to your transfer" + ", whose third plot has their difference" * (saving < _SMALL)
    return (
        f"<b>This is the cheaper neighbour. Pinned: your extremal, past its conjugate point at {conjugate}.</b> "
        f"Both are given by their initial costates and have the same ends, and this one {_saving(saving, shown)}."
        f"{more_delta_v * shown.problem.limited_power} {plots} {back}."
    )


def findings(
    study: JacobiStudy, transfers: Sequence[Transfer], pinned: Transfer | None, canonical: bool, both_paths: bool
) -> str:
    """State each transfer's verdict, its first conjugate point and what was tested, and what a neighbour saves."""
    if not transfers:
        return ""
    unit = display_units(transfers[-1].scenario, canonical, max(each.duration for each in transfers))["time"]
    tested = [each for each in study.followed if each.transfer.solution.jacobi]  # a preview is not
    followed, lines = {each.transfer.method: each for each in tested}, [_against_pin(transfers[-1], pinned, unit)]
    for transfer in transfers:
        found = (
            _finding(followed[transfer.method], unit)
            if transfer.method in followed and transfer.solution.jacobi
            else ""
        )
        verdict = f"<b>{title_of(transfer.method)}: {transfer.result('verdict')}.</b>"
        how = transfer.result("tested").replace("Use averaged or exact", "Secular and Exact have one")
        lines.append(f"{verdict} {escape(how)} {found}")
    lines += [_disagreement(tested), escape(for_page(study.failure)), _neighbour(study, unit, both_paths)]
    paragraphs = "".join(f'<p class="note">{line}</p>' for line in lines if line)
    return f'<div style="padding-bottom: 8px" aria-busy="{str(study.busy).lower()}">{paragraphs}</div>'
