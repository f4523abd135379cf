"""Writing marks into an nbgrader gradebook, so that its formgrader and export carry on from there."""

import json
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from autograder import _files
from autograder._errors import Problem
from autograder._grading.batch import Records
from autograder._notebook.display import bundle
from autograder._results.outputs import Run


def write_gradebook(results: Sequence[dict[str, Any]], folder: Path, out: Path) -> list[str]:
    """`out` is a course's folder or its `gradebook.db`."""
    from nbgrader.api import Gradebook
    from sqlalchemy.exc import DatabaseError

    path = out if out.suffix == ".db" or out.is_file() else out / "gradebook.db"
    path.parent.mkdir(parents=True, exist_ok=True)
    graded = [result for result in results if result["status"] == "graded"]
    stored = Run.load(folder).rows if (folder / ".qlearn" / "run.json").is_file() else []
    records = {(row.student, row.lesson): row.record for row in stored if row.status == "graded"}
    try:
        with Gradebook(f"sqlite:///{path.resolve()}") as book:
            known = {student.id for student in book.students}
            for result in graded:
                # nbgrader makes folders of its ids, so a new one must be a safe name.
                own = [id for id in (result["student"], *result["ids"]) if id in known]
                student = own[0] if own else ".".join(map(_files.safe_name, result["student"].split(".")))
                _enter(book, student, result)
                if record := records.get((result["student"], result["lesson"])):
                    _notebook_to_view(path.parent, student, Records(folder)[record])
    except DatabaseError as error:
        raise Problem(f"{path} cannot be used as a gradebook: {error.orig}.") from None
    left = [f"{r['student']} has no entry: {r['status']}." for r in results if r["status"] != "graded"]
    return [f"Wrote the marks of {len(graded)} submissions into {path}.", *left]


def _enter(book: Any, student: str, result: dict[str, Any]) -> None:
    lesson = result["lesson"]
    cells = _grade_cells(book, result)
    book.update_or_create_student(student)
    time = datetime.fromisoformat(result["submitted"]) if result["submitted"] else None
    time = time.astimezone(UTC).replace(tzinfo=None) if time and time.tzinfo else time
    book.update_or_create_submission(lesson, student, **({"timestamp": time} if time else {}))
    notebook = book.find_submission_notebook(lesson, lesson, student)
    grades, comments = ({entry.name: entry for entry in entries} for entries in (notebook.grades, notebook.comments))
    for exercise in result["exercises"]:
        grade = grades[cells[exercise["id"]]]
        grade.auto_score = None if exercise["id"] in result["waiting"] else exercise["score"]
        if exercise["marked_by_hand"]:  # otherwise a mark from the formgrader stands
            grade.manual_score = exercise["score"]
        grade.needs_manual_grade = exercise["id"] in result["waiting"] and grade.manual_score is None
        if exercise["comment"] and exercise["id"] in comments:
            comments[exercise["id"]].manual_comment = exercise["comment"]
    notebook.late_submission_penalty = round(result["raw_score"] - result["score"], 2)
    notebook.flagged = notebook.flagged or bool(result["flags"])
    book.db.commit()


def _grade_cells(book: Any, result: dict[str, Any]) -> dict[str, str]:
    """The name of each exercise's graded cell. A gradebook that lacks the assignment gets it."""
    lesson = result["lesson"]
    book.update_or_create_assignment(lesson)
    notebook = book.update_or_create_notebook(lesson, lesson)
    for exercise in [] if notebook.grade_cells else result["exercises"]:
        id, written = exercise["id"], exercise["written"]
        kind = "markdown" if written else "code"
        book.add_grade_cell(
            id if written else f"{id}_check", lesson, lesson, max_score=exercise["max_score"], cell_type=kind
        )
        book.add_solution_cell(id, lesson, lesson)
    points = {cell.name: cell.max_score for cell in book.find_notebook(lesson, lesson).grade_cells}
    cells = {e["id"]: e["id"] if e["written"] else f"{e['id']}_check" for e in result["exercises"]}
    if points != {cells[exercise["id"]]: exercise["max_score"] for exercise in result["exercises"]}:
        raise Problem(f"The gradebook's {lesson} has other exercises or points. Release and generate it again.")
    return cells


def _notebook_to_view(course: Path, student: str, record: dict[str, Any]) -> None:
    """The formgrader shows a notebook from `autograded`: here the handout, with the answers and verdicts in it."""
    lesson = record["lesson"]
    handout, target = course / "release" / lesson / f"{lesson}.ipynb", course / "autograded" / student / lesson
    if not handout.is_file() or ((target / handout.name).is_file() and not (target / ".qlearn").is_file()):
        return
    notebook = json.loads(handout.read_text(encoding="utf-8"))
    cells = {cell["metadata"].get("nbgrader", {}).get("grade_id"): cell for cell in notebook["cells"]}
    for exercise in record["exercises"]:
        cells[exercise["id"]]["source"] = exercise["work"]
        for role, shown in (("question", exercise["question"]), ("check", exercise["message"])):
            data = {"text/plain": bundle(shown)["text/plain"]}
            cells[f"{exercise['id']}_{role}"]["outputs"] = [
                {"output_type": "display_data", "metadata": {}, "data": data}
            ]
        if exercise["written"]:  # nbgrader renders Markdown with its HTML
            cells[exercise["id"]]["source"] = exercise["work"].replace("<", "&lt;").replace("](", "] (")
    _files.write(target / ".qlearn", "")
    _files.write(target / handout.name, json.dumps(notebook, indent=1))
