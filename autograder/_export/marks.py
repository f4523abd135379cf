"""Each student's one mark for export, from a results folder."""

import html
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from autograder import _files
from autograder._errors import Problem
from autograder._results.outputs import Run, write_outputs
from autograder._results.rows import Row, assigned


@dataclass
class Earned:
    student: str
    name: str
    ids: list[str]
    source: str
    source_id: str
    typed: set[str]
    lessons: Sequence[str]
    score: float | None  # None when there is no mark to give, and then `why` says so
    most: float
    comment: str
    why: str


def read_results(folder: Path) -> list[dict[str, Any]]:
    """The results, after taking in any marks that were entered since the last run."""
    if (folder / ".qlearn" / "run.json").is_file():
        write_outputs(Run.load(folder), folder)
    if not (folder / "results.json").is_file():
        raise Problem(f"{folder} holds no results. Name the --out folder of `qlearn grade`.")
    return [r for r in _files.read_versioned(folder / "results.json")["submissions"] if r["status"] != "superseded"]


def choose_lessons(results: Sequence[dict[str, Any]], wanted: Sequence[str]) -> Sequence[str]:
    graded = {result["lesson"] for result in results if result["status"] == "graded"}
    if unknown := set(wanted) - graded:
        raise Problem(f"No submission of {min(unknown)} was graded. The results have: {', '.join(sorted(graded))}.")
    chosen = list(dict.fromkeys(wanted)) or assigned([Row("", lesson=r["lesson"], status=r["status"]) for r in results])
    if not chosen:
        raise Problem("No submission was graded, so there are no marks to export.")
    if len(chosen) > 1 and not wanted:
        raise Problem(f"The results have {', '.join(chosen)}. Choose with --lesson; give it twice to add two up.")
    return chosen


def earnings(results: Sequence[dict[str, Any]], lessons: Sequence[str]) -> list[Earned]:
    most = sum(next(r["max_score"] for r in results if r["lesson"] == lesson) for lesson in lessons)
    by_student = defaultdict(list)
    for result in results:
        by_student[result["student"]].append(result)
    found = []
    for student, own in by_student.items():
        counted = [r for r in own if r["lesson"] in lessons and (r["status"] == "graded" or r["marked_by_hand"])]
        first = (counted or [r for r in own if r["status"] != "missing"] or own)[0]
        score = round(sum(result["score"] for result in counted), 2) if counted else None
        why = {"missing": "nothing was handed in", "graded": "they handed in another lesson"}.get(
            first["status"], f"their file was {first['status']}"
        )
        who = [first[name] for name in ("name", "ids", "source", "source_id")]
        typed = {result["typed_id"] for result in own} - {""}
        found.append(Earned(student, *who, typed, lessons, score, most, _comment(counted), why))  # type: ignore[call-arg]
    return found


def _comment(results: Sequence[dict[str, Any]]) -> str:
    """An LMS shows this as HTML, so it holds nothing that a student wrote."""
    lines = []
    for result in results:
        lines.append(f"Score: {result['score']:g} of {result['max_score']:g} in {result['lesson']}.")
        if result["penalty"] and not result["marked_by_hand"]:
            lines.append(f"That is after a late penalty of {result['penalty']:g}.")
        lines += [f"Still to be marked: {', '.join(result['waiting'])}."] * bool(result["waiting"])
        lines += [f"{each['id']}: {each['comment']}" for each in result["exercises"] if each["comment"]]
        lines += [result["comment"]] * bool(result["comment"])
    return html.escape(" ".join(" ".join(lines).split()), quote=False)
