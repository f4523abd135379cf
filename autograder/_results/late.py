"""Late work: the due time, extensions, and the penalty."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from autograder._errors import Problem
from autograder._results.roster import bare_id, load_table, text
from autograder._results.rows import Row
from autograder._times import read_time, read_zoned

_RULE = re.compile(r"(\d+(?:\.\d+)?)\s*(%|points?)?\s*(?:(?:/|per|an?)\s*(day|hour))?")
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+|\b[A-Za-z]{3,9},? (\d\d?,? )?\d{4}\b")
_SECONDS = {"day": 86_400, "hour": 3_600, None: math.inf}


@dataclass
class Deadline:
    due: datetime
    rule: re.Match[str] | None = None
    extensions: dict[str, datetime] = field(default_factory=dict)

    def apply(self, rows: Sequence[Row], points: dict[str, float]) -> list[str]:
        """Set each row's penalty. Gives remarks for the instructor."""
        unused, untimed = set(self.extensions), 0
        for row in rows:
            own = {id for id in self.extensions if bare_id(id) in {*map(bare_id, [*row.ids, row.student, row.name])}}
            unused -= own
            if row.status == "graded":
                untimed += not row.submitted and row.source != "canvas"
                self._penalise(row, max((self.extensions[id] for id in own), default=None), points[row.lesson])
        remarks = [f"The extension for {id} matches no student." for id in sorted(unused)]
        if untimed:
            remarks.append(f"{untimed} submissions have no time of submission, and were taken as on time.")
        return remarks

    def _penalise(self, row: Row, extension: datetime | None, points: float) -> None:
        if row.submitted:
            due = extension or self.due
            time = datetime.fromisoformat(row.submitted)
            time = time if time.tzinfo else time.replace(tzinfo=self.due.tzinfo)
            seconds = (time.astimezone(UTC) - due).total_seconds()
            seconds -= 59.999999 * (due.second == 0)  # 23:59 lasts until its minute ends
            row.late = seconds > 0
            lateness = f"{seconds / 3600:.1f} hours late" if seconds >= 3600 else f"{math.ceil(seconds / 60)} min late"
        else:  # Canvas says that work is late, but not by how much
            seconds, lateness = 1, "late"
            if row.late and self.rule:
                cost = "it has an extension, so no penalty" if extension else "only the least penalty"
                row.flags.append(f"Canvas marks this late and gives no time: {cost} was applied.")
            row.late = row.late and not extension
        if row.late and self.rule:
            periods = max(math.ceil(seconds / _SECONDS[self.rule[3]]), 1)
            each = float(self.rule[1]) * (points / 100 if self.rule[2] == "%" else 1)
            row.penalty = round(min(periods * each, points), 2)
        if row.late:
            row.notes.append(f"Handed in {lateness}" + (f", for a penalty of {row.penalty:g}." if row.penalty else "."))


def read_deadline(due: str | None, penalty: str | None, extensions: Path | None) -> Deadline | None:
    if due is None:
        if penalty or extensions:
            raise Problem("--penalty and --extensions need a due time. Give it with --due.")
        return None
    deadline = Deadline(read_zoned(due), _RULE.fullmatch(penalty.strip()) if penalty else None)
    if penalty and not deadline.rule:
        raise Problem(f"--penalty {penalty!r} is not a rule. Write it like 10%/day, 0.5/hour or 20%.")
    for student, time in _extensions(extensions) if extensions else ():
        deadline.extensions[student] = time if time.tzinfo else time.replace(tzinfo=deadline.due.tzinfo)
    return deadline


def _extensions(path: Path) -> Iterator[tuple[str, datetime]]:
    """Each row has a student and a due time, in either order. Rows of words above them are titles."""
    numbered = enumerate(load_table(path).rows, 1)
    rows = [(line, cells) for line, row in numbered if (cells := [*filter(None, map(text, row))])]
    filled = [i for i, (_, cells) in enumerate(rows) if re.search(r"\d", "".join(cells[1:])) or _DATE.match(cells[0])]
    for line, cells in rows[filled[0] if filled else 1 :]:
        due = next(filter(_DATE.search, cells), " ".join(cells[1:2]))
        try:
            time = read_time(due.removesuffix(" 00:00:00"))  # Excel gives a bare date a time
        except Problem as problem:
            raise Problem(f"{path}, line {line}: each row needs a student and a due time. {problem}") from None
        yield next((cell for cell in cells if cell != due), ""), time
