"""Time scales and leap seconds, by ERFA. An epoch is a UTC date in ISO form, whose seconds may be 60.

No leap second is assumed after the last that ERFA knows. Its ufuncs are called directly because they return a status
where its wrappers would warn of every year beyond that table.
"""

import numpy as np

from explorer.orbits.kepler import Array

SCALES = ("UTC", "TAI", "TT", "GPS", "TDB", "TCB", "TCG")
_DAY = 86400.0
_TAI_MINUS_GPS = 19.0

JulianDate = tuple[float, float]  # two parts, whose sum is the date


def julian_date(date: str, scale: str = "UTC") -> JulianDate:
    """Return the Julian date of an ISO date in a time scale. Raise ValueError for a 60th second that did not occur."""
    from erfa import ufunc

    day, clock = date.split("T")
    *whole, seconds = (*day.split("-"), *clock.split(":"))
    first, second, status = ufunc.dtf2d(scale, *map(int, whole), float(seconds))
    if status not in (0, 1):  # 1: a year outside the table of leap seconds
        raise ValueError(f"there is no {date} in {scale}")
    return float(first), float(second)


def epoch_of(date: JulianDate, scale: str) -> str:
    """Return the epoch, to the microsecond, of a Julian date in one of `SCALES`."""
    from erfa import ufunc

    if scale == "GPS":
        date, scale = (date[0], date[1] + _TAI_MINUS_GPS / _DAY), "TAI"
    if scale == "TCB":
        date, scale = ufunc.tcbtdb(*date)[:2], "TDB"
    if scale == "TDB":
        date, scale = ufunc.tdbtt(*date, ufunc.dtdb(*date, 0.0, 0.0, 0.0, 0.0))[:2], "TT"
    if scale == "TCG":
        date, scale = ufunc.tcgtt(*date)[:2], "TT"
    if scale == "TT":
        date, scale = ufunc.tttai(*date)[:2], "TAI"
    if scale == "TAI":
        date = ufunc.taiutc(*date)[:2]
    return _written(*date)[0].removesuffix(".000000")


def terrestrial_time(epoch: str) -> JulianDate:
    from erfa import ufunc

    first, second, _ = ufunc.taitt(*ufunc.utctai(*julian_date(epoch))[:2])
    return float(first), float(second)


def seconds_between(first: str, second: str) -> float:
    """Return the elapsed seconds between two epochs, leap seconds included."""
    start, end = terrestrial_time(first), terrestrial_time(second)
    return ((end[0] - start[0]) + (end[1] - start[1])) * _DAY


def epochs_after(epoch: str, seconds: Array) -> list[str]:
    """Return the epochs, with six decimals, after these elapsed times. Raise OverflowError past the year 9999."""
    from erfa import ufunc

    first, second, _ = ufunc.utctai(*julian_date(epoch))
    days, rest = np.divmod(seconds, _DAY)  # apart, so that centuries cost no microseconds
    return _written(*ufunc.taiutc(first + days, second + rest / _DAY)[:2])


def _written(first: Array | float, second: Array | float) -> list[str]:
    from erfa import ufunc

    years, months, days, clocks, status = ufunc.d2dtf("UTC", 6, np.atleast_1d(first), second)
    if status.min() < 0 or years.min() < 1 or years.max() > 9999:
        raise OverflowError("the year is outside 1 to 9999")
    return [
        f"{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{whole:02}.{micro:06}"
        for year, month, day, (hour, minute, whole, micro) in zip(
            years.tolist(), months.tolist(), days.tolist(), clocks.tolist(), strict=True
        )
    ]
