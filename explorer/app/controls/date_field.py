"""The date of departure as a number's row: a date is typed, and the slider runs through days."""

import calendar
from datetime import date, timedelta

from explorer.app.plots.dates import has_planet
from explorer.orbits.planets import YEARS
from explorer.problem.scenario import Scenario


def usual_dates(scenario: Scenario) -> tuple[str, str]:
    """Return the date slider's ends.

    They span the epoch's year, and with a planet one more year on each side, for its launch windows.
    """
    year, more = int(scenario.epoch[:4]), int(has_planet(scenario))
    return f"{max(year - more, YEARS[0])}-01-01", f"{min(year + more, YEARS[-1])}-12-31"


def day_number(epoch: str, first: str) -> int:
    """Return the number of the epoch's day, counting the date `first` as day 1."""
    return (date.fromisoformat(epoch[:10]) - date.fromisoformat(first[:10])).days + 1


def days_in_year(epoch: str) -> int:
    return 365 + calendar.isleap(int(epoch[:4]))


def date_text(epoch: str) -> str:
    return epoch.removesuffix("T00:00:00")


def read_date(text: str, epoch: str) -> str:
    """Convert a day's number to that date in the year of `epoch`. Return any other text unchanged."""
    if epoch and text.isdecimal() and 1 <= int(text) <= days_in_year(epoch):
        return (date(int(epoch[:4]), 1, 1) + timedelta(int(text) - 1)).isoformat() + epoch[10:]
    return text
