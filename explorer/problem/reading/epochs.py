"""Dates and times, as CCSDS writes them."""

import re
from datetime import UTC, date, datetime, timedelta

from explorer.problem.errors import ScenarioError, shown


def read_epoch(value: object, field: str) -> datetime:
    """A calendar or day-of-year date with an optional time; the result is UTC, with no zone attached."""
    text = value.isoformat() if isinstance(value, date) else value.strip().upper() if isinstance(value, str) else ""
    text = re.sub(r"^(\d{4})/(\d\d)/", r"\1-\2-", text.removesuffix("UTC").strip())
    try:
        if ordinal := re.fullmatch(r"(\d{4})-(\d{3})([T ].*)?", text):
            day = date(int(ordinal[1]), 1, 1) + timedelta(int(ordinal[2]) - 1)
            if day.year != int(ordinal[1]):
                raise ValueError
            text = day.isoformat() + (ordinal[3] or "")
        moment = datetime.fromisoformat(text)
        return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        cause = "could be day first or month first" if re.match(r"\d\d?[/.-]\d\d?[/.-]", text) else "is not a date"
        raise ScenarioError(
            f"{shown(value)} {cause}. Write it as 2030-01-31T12:00:00 or 2030-031T12:00:00.", field
        ) from None
