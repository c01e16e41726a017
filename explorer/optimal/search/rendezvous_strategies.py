"""The strategies for a rendezvous. Each compares counts of revolutions, and adds their minima to the findings."""

from dataclasses import replace

from explorer.optimal.rendezvous import constrained, minimum_time
from explorer.optimal.rendezvous.chase import revolutions_of, search_over_revolutions
from explorer.optimal.search.state import Kind, Search


def from_a_coast(search: Search) -> None:
    search.findings.add(search.powered.cheapest())


def minimum_time_from_limited_power(search: Search, factor: float) -> None:
    """Start from the power-limited solution in this multiple of the likely time. A longer one is easier to find."""
    search.findings.add(minimum_time.from_duration(search.powered.chase, factor))


def minimum_fuel_from_limited_power(search: Search) -> None:
    powered = search.powered
    starts = [revolutions_of(each) for each in powered.cheapest()]
    search.findings.add(
        search_over_revolutions(starts, lambda revolutions, best: constrained.coasting(powered, revolutions, best))
    )


def minimum_fuel_from_minimum_time(search: Search) -> None:
    """Continue from the minimum time, for a duration near it. A shorter duration is refused here."""
    powered, setting = search.powered, search.with_problem(replace(search.problem, duration=0.0))
    plain = search.related("Solving the minimum-time problem", Kind.RENDEZVOUS, setting)
    if first := constrained.from_minimum_time(powered.chase, plain[0]) if plain else None:
        found = search_over_revolutions(
            [revolutions_of(first)],
            lambda revolutions, best: constrained.coasting(powered, revolutions, best) if best else first,
        )
        search.findings.add(found)
