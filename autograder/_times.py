"""Reading a time with its zone."""

import re
import warnings
from datetime import UTC, datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from autograder._errors import Problem

_EXAMPLE = "'2026-02-03 23:59 America/New_York' or '2026-02-03T23:59-05:00'"


def read_time(text: str) -> datetime:
    """A date alone means the end of that day. With no zone in the text, the result has none."""
    from dateutil import parser

    text = text.strip()
    named = re.search(r"\s+\[?([A-Z]\w+(?:/[A-Za-z][\w+-]+)+|UTC|GMT)\]?$", text)
    bare = text[: named.start()] if named else text
    if (
        re.search(r"(UTC|GMT)\s*[+-]", bare)
        or re.match(r"\d\d?[/.-]\d\d?[/.-]\d", bare)
        or not re.search(r"\d{4}", bare)
    ):
        raise Problem(f"{text!r} could mean more than one time. Write it like {_EXAMPLE}.")
    clock = bool(re.search(r"\d:\d|\d\s*[AaPp][Mm]|\dT\d", bare))
    try:
        with warnings.catch_warnings(action="error"):  # an unknown zone is only a warning there
            time = parser.parse(bare, default=datetime(2000, 1, 1, *((0, 0, 0) if clock else (23, 59, 59))))
        if named:
            return time.replace(tzinfo=ZoneInfo(named[1]) if "/" in named[1] else UTC)
        return time
    except (ValueError, OverflowError, Warning, ZoneInfoNotFoundError):
        raise Problem(f"{text!r} cannot be read as a time. Write it like {_EXAMPLE}.") from None


def read_zoned(text: str) -> datetime:
    if (time := read_time(text)).tzinfo is None:
        raise Problem(f"{text!r} has no time zone. Write it like {_EXAMPLE}.")
    return time
