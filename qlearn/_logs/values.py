"""Turning one column of a log into seconds. What could be read in two ways is an error."""

import datetime as dt
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from qlearn._arguments import Array

DAY = 86_400
UNITS = {"milliseconds": 0.001, "seconds": 1, "minutes": 60, "hours": 3600, "days": DAY}
_NUMBER = re.compile(r"[+-]?(\d[\d.,' ]*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_CLOCK = re.compile(r"(\d{1,3})[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+|\d{8}T|\d.*\b[a-z]{3,9}\b.*\d\d|[a-z]{3,9}\.? \d\d?\b.*\d\d", re.I)


def tidy(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    return " ".join(cell.replace("\u2212", "-").replace("’", "'").replace("\u200b", "").split()).lstrip("'")


def kind_of(cell: Any) -> str:
    """One of "number", "clock", "stamp" and "text"."""
    if isinstance(cell, dt.date):
        return "stamp"
    if isinstance(cell, dt.time | dt.timedelta) or _CLOCK.fullmatch(str(cell)):
        return "clock"
    if re.fullmatch(r"\d\d?\.\d\d?\.(\d\d|\d{4})", str(cell)):
        return "stamp"
    return "number" if _NUMBER.fullmatch(str(cell)) else "stamp" if _DATE.search(str(cell)) else "text"


@dataclass
class Column:
    file: str
    title: str
    lines: list[int]
    cells: list[Any]

    def fail(self, row: int, problem: str) -> NoReturn:
        raise ValueError(f"{self.file}, line {self.lines[row]}: {self.cells[row]!r} in {self.title!r} {problem}")

    @property
    def kind(self) -> str:
        kinds = [kind_of(cell) for cell in self.cells[:50] if cell != ""] or ["text"]
        return max(kinds, key=kinds.count)

    def _each(self, parse: Callable[[Any], Any], wanted: str) -> list[Any]:
        values = []
        for row, cell in enumerate(self.cells):
            try:
                values.append(parse(cell))
            except (ValueError, OverflowError):
                self.fail(row, f"is not {wanted} like the others. Mend it, or delete the row.")
        return values

    def numbers(self, decimal: str | None, separator: str) -> Array:
        mark = decimal or self._decimal_mark(separator)
        group = "," if mark == "." else "."

        def parse(cell: Any) -> float:
            if isinstance(cell, str):
                cell = re.sub(rf"[{group}' ](?=\d{{3}}(?!\d))", "", cell)
                cell = "" if group in cell else cell.replace(mark, ".")
            if not isinstance(cell, str | int | float) or not math.isfinite(value := float(cell)):
                raise ValueError
            return value

        return np.array(self._each(parse, "a number"))

    def _decimal_mark(self, separator: str) -> str:
        doubtful = None
        for row, cell in enumerate(self.cells):
            marks = re.findall("[.,]", cell) if isinstance(cell, str) and _NUMBER.fullmatch(cell) else []
            if marks and not re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", cell):
                return marks[-1]
            if len(marks) > 1:
                return "," if marks[0] == "." else "."
            if marks and doubtful is None:
                doubtful = row
        if doubtful is None:
            return "."
        everywhere = all(re.search("[.,]", str(cell)) for cell in self.cells)
        if "." in self.cells[doubtful] and separator != ";" and (everywhere or len(self.cells) < 5):
            return "."
        self.fail(doubtful, "may have decimals or a thousands separator. Say which, with decimal='.' or ','.")

    def clock_seconds(self) -> Array:
        return np.array(self._each(_clock, "a clock time"))

    def clock_times(self) -> Array:
        """Seconds after the first day's midnight, for times of day that may run past midnight."""
        seconds = self.clock_seconds()
        if seconds.max() >= DAY or len(seconds) < 2:
            return seconds
        steps = np.diff(seconds)
        unwrapped = seconds + DAY * np.append(0, np.cumsum(steps < -DAY / 2))
        if (np.diff(unwrapped) >= 0).all() and steps.max() < DAY / 2:
            return unwrapped
        back = np.flatnonzero((steps < -3600) & (steps >= -DAY / 2))
        if back.size and (steps < 0).sum() <= len(steps) / 10:
            row = int(back[0]) + 1
            if row > 3 and (seconds[row : row + 3] < seconds[row - 1] - 3600).sum() == 3:
                self.fail(row, "goes back by hours, as if a new day began. Add dates, or sort the rows.")
        # The rows are in no order, so the log is taken to begin after its longest pause around the clock.
        ordered = np.sort(seconds)
        pauses = np.diff(ordered, prepend=ordered[-1] - DAY)
        if pauses.max() < 4 * 3600:
            self.fail(int(steps.argmin()) + 1, "is out of order in a log that spans the whole day. Add dates.")
        first = ordered[pauses.argmax()]
        return seconds + DAY * (seconds < first)

    def stamps(self, dayfirst: bool | None) -> list[dt.datetime]:
        readings = []
        for order in (False, True) if dayfirst is None else (dayfirst,):
            try:
                readings.append(self._each(lambda cell, first=order: _stamp(cell, first), "a date and time"))  # type: ignore[misc]
            except ValueError as error:
                failure = error
            if readings and not re.search(r"(?<!\d)\d\d?[-/.]\d\d?[-/.]\d\d", str(self.cells[0])):
                break
        if not readings:
            raise failure
        for row, (one, other) in enumerate(zip(readings[0], readings[-1], strict=True)):
            if (one.tzinfo is None) != (readings[0][0].tzinfo is None):
                self.fail(row, "and the first row must both have a time zone, or neither. Make them alike.")
            if one - readings[0][0] != other - readings[-1][0]:
                self.fail(row, "may have the day or the month first. Say which, with dayfirst=True or False.")
        return readings[0]


def _clock(cell: Any) -> float:
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds()
    match = _CLOCK.fullmatch(str(cell))
    if not match or int(match[2]) > 59:
        raise ValueError
    hours = int(match[1]) if not match[4] else int(match[1]) % 12 + 12 * (match[4].lower() == "p")
    return hours * 3600 + int(match[2]) * 60 + float((match[3] or "0").replace(",", "."))


def _stamp(cell: Any, dayfirst: bool) -> dt.datetime:
    from dateutil import parser

    text = str(cell)
    if kind_of(cell) != "stamp":
        raise ValueError
    try:
        return dt.datetime.fromisoformat(text)
    except ValueError:
        numeric = re.search(r"(?<!\d)(\d\d?)[-/.](\d\d?)[-/.]\d\d", text)
        if numeric and int(numeric[2 if dayfirst else 1]) > 12:  # dateutil would swap them without a word
            raise
        return parser.parse(text, dayfirst=dayfirst and bool(numeric), default=dt.datetime(2000, 1, 1))
