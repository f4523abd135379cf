"""Checking one's own notebook, for `qlearn check` and pytest. The reader and runner are the grader's."""

import ast
import re
from pathlib import Path
from typing import Any

from autograder import _files, _progress
from autograder._authoring.master import Cell
from autograder._cards import check_form, pick
from autograder._errors import Problem
from autograder._grading.marker import Course, Record, point_at_stubs, refusal, run_notes, summary
from autograder._grading.notebook_file import MOST_BYTES, Notebook, read_notebook
from autograder._grading.outline import Outline, claimed_lesson
from autograder._grading.recovery import recover
from autograder._judge.verdict import Verdict
from autograder._lessons import lesson_folders
from autograder._notebook.display import plain
from autograder._notebook.opening import key_beside, unpack
from autograder._results.rows import Row
from autograder._results.totals import public, total
from autograder._running.program import run_program
from autograder._running.sandbox import Sandbox
from autograder._source import parse

_HANDOUT = re.compile(r"""open_lesson\(.*\bhandout=["']([^"']*)["']""")


class Refused(Problem):
    def __init__(self, message: str, record: Record) -> None:
        super().__init__(message)
        self.record = record


def check_file(path: Path, sandbox: Sandbox, course: Path | None = None) -> Record:
    """An assessed handout is only checked for form, unless the course with its key is named."""
    if not path.is_file():
        raise Problem(f"{path} {'is a folder, not a notebook' if path.is_dir() else 'does not exist'}.")
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    try:
        notebook = read_notebook(data)
    except Problem as cause:
        raise Refused(f"{path} {cause}", refusal("unreadable", f"The file {cause}")) from None
    if course is None and (handout := _HANDOUT.search(notebook.text)):
        return _check_form(notebook, unpack(handout[1]), path, sandbox)
    folders, name = lesson_folders(course), claimed_lesson(notebook)
    if course is None and re.fullmatch(r"[\w. -]+", name) and (beside := key_beside(path.resolve().parent, name)):
        folders[name] = beside
    opened = Course(folders).open(data)
    if isinstance(opened, dict):
        raise Refused(f"{path}: {opened['notes'][0]}", opened)
    record = opened[1].mark(notebook, sandbox, practice=True)
    for exercise in record["exercises"]:
        _progress.record(path.parent, record["lesson"], exercise["id"], exercise["verdict"], exercise["tags"])
    return record


def _check_form(notebook: Notebook, pools: Any, path: Path, sandbox: Sandbox) -> Record:
    name = claimed_lesson(notebook)
    setup = next(cell.source for cell in notebook.cells if _HANDOUT.search(cell.source))
    if (tree := parse(setup)) is None:
        raise Problem(f"{path}: the set-up cell has been changed. Copy it from a fresh handout.")
    cells = [Cell("setup", ast.unparse(tree))]
    cells += [Cell(role, "", id) for id in pools for role in ("question", "answer", "check")]
    found = recover(notebook, Outline(cells, {id: [{"name": n} for n in pools[id][0]["forms"]] for id in pools}))

    def cards(student: str) -> dict[str, Any]:
        return {id: pool[pick(student, name, id, len(pool))] for id, pool in pools.items()}

    files = [file for file in (path.parent / "data").rglob("*") if file.is_file() and file.stat().st_size < MOST_BYTES]
    data = {file.relative_to(path.parent).as_posix(): file.read_bytes() for file in files}
    outcome, exercises = run_program(sandbox, found.steps, cards, data), []
    for id, card in cards(outcome.student).items():
        answers, trouble = point_at_stubs(id, found, outcome), outcome.trouble(found.steps, id)
        marks = {part: check_form(form, answers[part]) for part, form in card["forms"].items()}
        faults = [mark.verdict for mark in marks.values() if mark.verdict != "manual"]
        verdict = (trouble.verdict if trouble else faults[0]) if faults else "manual"
        exercises.append(summary(Verdict(id, verdict, 0.0, 0.0, marks, trouble.message if trouble else ""), not marks))
    notes = ["This is assessed work, so only the form of the answers was checked.", *found.notes]
    notes += run_notes(found, outcome) + ([] if outcome.student.strip() else ["The student id is blank."])
    head = {"format": _files.FORMAT, "status": "graded", "lesson": name, "typed_id": outcome.student}
    return head | {"notes": notes, "flags": [], "exercises": exercises, "form_only": True}


def falls_short(exercise: Record) -> bool:
    """Whether an automatic mark is missing, or in assessed work, an answer is not well formed."""
    return exercise["verdict"] not in ("correct", "manual") and not exercise["written"]


def as_result(path: Path, record: Record) -> dict[str, Any]:
    """As `results.json` has it."""
    who = record["typed_id"].strip()
    row = Row(who or path.stem, lesson=record["lesson"], file=str(path), status=record["status"], typed_id=who)
    return public(total(row, record, {}, None))


def report(path: Path, record: Record) -> str:
    exercises, form_only = record["exercises"], record.get("form_only")
    marked = [exercise for exercise in exercises if not exercise["written"]]
    score, most = (sum(exercise[name] for exercise in marked) for name in ("score", "max_score"))
    lines = [f"{path} ({record['lesson']})" + ("" if form_only else f": {score:g} of {most:g} automatic marks")]
    width = max(len(exercise["id"]) for exercise in exercises)
    for exercise in exercises:
        points = "" if form_only or exercise["written"] else f"{exercise['score']:g} of {exercise['max_score']:g}"
        verdict = exercise["verdict"].replace(
            "manual", "for a person to mark" if exercise["written"] else "well formed"
        )
        lines.append(f"  {exercise['id']:<{width}}  {verdict:<11} {points}".rstrip())
        if falls_short(exercise) and (exercise["verdict"] != "unattempted" or exercise["tags"]):
            said = plain(exercise["message"]).splitlines()
            lines += [f"      {line}" for line in said if line and not line.endswith((": Right.", ": Well formed."))]
    return "\n".join([*lines, *(f"  Note: {note}" for note in record["notes"])])
