"""`marks.csv`: written answers for a person to mark, and overrides. What was entered in it is never dropped."""

import csv
import io
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from autograder import _files
from autograder._errors import Problem
from autograder._grading.batch import Records
from autograder._notebook.display import plain
from autograder._results.roster import bare_id, load_table, text
from autograder._results.rows import Row

COLUMNS = ["lesson", "exercise", "student", "name", "rubric", "answer", "max", "mark", "comment", "note", "format"]
TOTAL = "total"
CHANGED = "The answer has changed since it was marked. Clear this note when you have looked."
Entry = dict[str, str]


def as_text(value: object) -> str:
    """A spreadsheet would run a cell that starts like a formula, so such a cell gets an apostrophe first."""
    return f"'{value}" if re.match(r"[\s'\ufeff]*[=+\-@＝＋－＠]|[\t\r]", str(value)) else str(value)


def from_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and as_text(cell[1:]) == cell else cell


def csv_text(rows: Iterable[Sequence[object]], separator: str = ",") -> str:
    """With a byte-order mark, which is how Excel knows UTF-8."""
    buffer = io.StringIO()
    cells = ([as_text(v) if isinstance(v, str) else v for v in row] for row in rows)
    csv.writer(buffer, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC).writerows(cells)
    return "\ufeff" + buffer.getvalue()


class Sheet:
    def __init__(self, out: Path) -> None:
        self.path, self._separator = out / "marks.csv", ","
        self._columns, self._entries, self.remarks = list(COLUMNS), list[Entry](), list[str]()
        self._placed: dict[tuple[Row, str], Entry] = {}
        saved = sorted((p for p in (self.path, out / "marks.xlsx") if p.is_file()), key=lambda p: p.stat().st_mtime)
        for path in saved:  # where both are there and differ, the newer counts
            newer = list(self._read(path))
            keys = {_key(entry) for entry in newer}
            self._entries = [entry for entry in self._entries if _key(entry) not in keys] + newer

    def _read(self, path: Path) -> Iterable[Entry]:
        table = load_table(path)
        self._separator = table.separator or self._separator
        rows = [(line, [from_text(text(cell)) for cell in row]) for line, row in enumerate(table.rows, 1) if any(row)]
        titles = ([cell.lower() if cell.lower() in COLUMNS else cell for cell in row] for _, row in rows)
        at, header = next(
            ((i, row) for i, row in enumerate(titles) if {"exercise", "student", "mark"} <= set(row)), (0, [])
        )
        if not header:
            raise Problem(f"{path} needs its columns exercise, student and mark. Put them back, or delete the file.")
        self._columns += [title for title in header if title and title not in self._columns]
        for line, row in rows[at + 1 :]:
            entry = defaultdict(str, zip(header, row, strict=False), where=f"{path}, row {line}")
            _files.check_format(int(entry["format"]) if entry["format"].isdecimal() else _files.FORMAT, path)
            if any(entry[title] for title in self._columns if title not in COLUMNS or title in ("mark", "comment")):
                yield entry

    def place(self, rows: Sequence[Row], lessons: Mapping[str, Any]) -> None:
        """Find the submission that each entry is for. A spreadsheet may have taken an id's leading zeros."""
        counted = [row for row in rows if row.status != "superseded"]
        known: dict[str, list[Row]] = defaultdict(list)
        for row in counted:
            for key in {f"={row.student}", *(f"~{bare_id(id)}" for id in (row.student, *row.ids))}:
                known[key].append(row)
        for entry in self._entries:
            found = known[f"={entry['student']}"] or known[f"~{bare_id(entry['student'])}"]
            found = [row for row in found if entry["lesson"] in (row.lesson, "") or not row.lesson]
            found = [row for row in found if row.status == "graded"] or found[: len({r.student for r in found})]
            lesson = found[0].lesson or entry["lesson"] if len(found) == 1 else ""
            points = {id: each["points"] for id, each in lessons.get(lesson, {"exercises": {}})["exercises"].items()}
            points = (points if found and found[0].status == "graded" else {}) | {TOTAL: sum(points.values())}
            if lesson not in lessons or entry["exercise"] not in points:
                self.remarks.append(f"{entry['where']} matches no submission and exercise. It is kept, and not used.")
                continue
            if entry["mark"] and not 0 <= mark_of(entry) <= points[entry["exercise"]]:
                most = points[entry["exercise"]]
                raise Problem(f"{entry['where']}: the mark {entry['mark']!r} is not a number from 0 to {most:g}.")
            if self._placed.setdefault((found[0], entry["exercise"]), entry) is not entry:
                raise Problem(f"{entry['where']} repeats {entry['exercise']} for {entry['student']}. Keep one of them.")
            found[0].lesson = lesson

    def entry(self, row: Row, exercise: str) -> Entry:
        return self._placed.get((row, exercise)) or defaultdict(str)

    def write(self, rows: Sequence[Row], records: Records) -> None:
        listed: list[Entry] = []
        for row in (row for row in rows if row.status == "graded"):
            for exercise in records[row.record]["exercises"]:
                if exercise["written"]:
                    entry = self._placed.setdefault((row, exercise["id"]), defaultdict(str))
                    if entry["mark"] and "answer" in entry and _letters(entry["answer"]) != _letters(exercise["work"]):
                        entry["note"] = CHANGED
                    entry |= {
                        "lesson": row.lesson,
                        "exercise": exercise["id"],
                        "student": row.student,
                        "name": row.name,
                    }
                    entry |= {"rubric": plain("; ".join(exercise["rubric"])), "max": f"{exercise['max_score']:g}"}
                    entry["answer"] = exercise["work"]
                    listed.append(entry)
        written = set(map(id, listed))
        entries = [*sorted(listed, key=_key), *(entry for entry in self._entries if id(entry) not in written)]
        lines = [[_files.FORMAT if title == "format" else entry[title] for title in self._columns] for entry in entries]
        _files.write(self.path, csv_text([self._columns, *lines], self._separator))


def mark_of(entry: Entry) -> float:
    try:
        return float(entry["mark"].replace(",", "."))
    except ValueError:
        return math.nan


def _key(entry: Entry) -> tuple[str, ...]:
    return entry["lesson"], entry["exercise"], bare_id(entry["student"])


def _letters(answer: str) -> str:
    """What is left of an answer after any spreadsheet has saved it, in any encoding."""
    return re.sub(r"[^A-Za-z0-9]", "", answer)
