"""Dates as the page writes and plots them. Every day has 86400 seconds here, so a leap second is not shown."""

from datetime import datetime, timedelta

from explorer.problem.scenario import Scenario

_ORIGIN = datetime(1970, 1, 1)  # a browser counts from it too
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_LAST = (datetime(9999, 12, 31) - _ORIGIN).total_seconds()


def seconds_of(epoch: str) -> float:
    """Convert an ISO date and time to seconds since 1970."""
    return (datetime.fromisoformat(epoch[:16]) - _ORIGIN).total_seconds() + float(epoch[17:])


def epoch_at(seconds: float) -> str:
    """Convert seconds since 1970 to an ISO date and time, to the nearest second."""
    return (_ORIGIN + timedelta(seconds=round(seconds))).isoformat()


def in_words(seconds: float) -> str:
    """Write seconds since 1970 as a date such as "1 Oct 2028"."""
    moment = _ORIGIN + timedelta(seconds=seconds)
    return f"{moment.day} {_MONTHS[moment.month - 1]} {moment.year}"


def departure_of(scenario: Scenario, duration: float) -> float | None:
    """Return the departure in seconds since 1970 if the transfer's times are shown as dates, and otherwise None."""
    if not (scenario.rendezvous and scenario.epoch) or scenario.body.canonical:
        return None
    departure = seconds_of(scenario.epoch)
    return departure if departure + duration < _LAST else None


def has_planet(scenario: Scenario) -> bool:
    return bool(scenario.initial.planet or (scenario.target and scenario.target.planet))


def date_matters(scenario: Scenario) -> bool:
    """Return whether the transfer depends on the date of departure."""
    return scenario.shadow or has_planet(scenario)
