"""Writing the results folder from the stored records and the marking sheet. No key is needed, and nothing is run."""

import contextlib
import dataclasses
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from autograder import _files
from autograder._grading.batch import Records
from autograder._results.pages import feedback_page, report_page
from autograder._results.rows import Row
from autograder._results.sheet import Sheet, csv_text
from autograder._results.summary import Summary
from autograder._results.totals import public, total


@dataclass
class Run:
    """What one `qlearn grade` found. `lessons` has each one's title, and its exercises' titles and points."""

    rows: list[Row]
    lessons: dict[str, Any]
    confined: bool
    remarks: list[str]
    solutions: bool

    def save(self, out: Path) -> None:
        _files.write(out / ".qlearn" / "run.json", json.dumps({"format": _files.FORMAT, **dataclasses.asdict(self)}))

    @classmethod
    def load(cls, out: Path) -> "Run":
        stored = _files.read_versioned(out / ".qlearn" / "run.json")
        rest = {name: stored[name] for name in ("lessons", "confined", "remarks", "solutions")}
        return cls([Row(**row) for row in stored["rows"]], **rest)


def write_outputs(run: Run, out: Path) -> Summary:
    records, sheet = Records(out), Sheet(out)
    sheet.place(run.rows, run.lessons)
    sheet.write(run.rows, records)
    summary = Summary(run.lessons, run.remarks + sheet.remarks)
    head = {"format": _files.FORMAT, "confined": run.confined, "notes": summary.remarks}
    pages: set[str] = set()
    with _files.replacing(out / "results.json") as file:  # one at a time, so that memory stays flat
        file.write(f'{json.dumps(head)[:-1]},\n "submissions": ['.encode())
        for count, row in enumerate(run.rows):
            result = total(row, records[row.record] if row.record else None, run.lessons, sheet)
            result["feedback"] = _page_name(row, pages) if row.status not in ("missing", "superseded") else ""
            if result["feedback"]:
                _files.write(out / result["feedback"], feedback_page(result, run.lessons, run.solutions))
            file.write(b"," * (count > 0) + b"\n  " + _files.encode(json.dumps(public(result), ensure_ascii=False)))
            summary.add(result)
        file.write(b"\n ]}\n")
    _files.write(out / "grades.csv", csv_text(_grades(summary)))
    _files.write(out / "report.html", report_page(summary))
    for page in (out / "feedback").glob("*.html"):  # our own pages for rows that are gone would mislead
        with contextlib.suppress(OSError):
            if page.name.casefold() not in pages and b'name="generator" content="qlearn"' in page.read_bytes()[:400]:
                page.unlink()
    return summary


def _page_name(row: Row, taken: set[str]) -> str:
    stem = f"{_files.safe_name(row.student)}-{_files.safe_name(row.lesson or row.status)}"
    names = (f"{stem}{f'-{n}' * (n > 1)}.html" for n in range(1, len(taken) + 2))
    name = next(name for name in names if name.casefold() not in taken)
    taken.add(name.casefold())
    return f"feedback/{name}"


def _grades(summary: Summary) -> list[list[Any]]:
    first = ["student", "name", "lesson", "status", "score", "max_score", "raw_score", "penalty"]
    ids = list(dict.fromkeys(id for lesson in summary.lessons.values() for id in lesson["exercises"]))
    table: list[list[Any]] = [[*first, "waiting", *ids, "file", "notes"]]
    for line in summary.lines:
        shown = line | ({"score": ""} if line["status"] == "superseded" else {})
        marks = [line["scores"].get(id, "") if id not in line["waiting"] else "" for id in ids]
        table.append(
            [*(shown[name] for name in first), " ".join(line["waiting"]), *marks, line["file"], " ".join(line["notes"])]
        )
    return table
