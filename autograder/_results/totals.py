"""A submission as `results.json` has it: its record, with a person's marks and any penalty."""

from collections.abc import Mapping
from typing import Any

from autograder._grading.marker import Record
from autograder._results.rows import Row
from autograder._results.sheet import TOTAL, Sheet, mark_of

_PUBLIC = ("id", "verdict", "score", "max_score", "tags", "message", "written", "comment", "marked_by_hand")


def total(row: Row, record: Record | None, lessons: Mapping[str, Any], sheet: Sheet | None) -> dict[str, Any]:
    """The result in full. `public` trims it."""
    exercises = [dict(exercise) for exercise in record["exercises"]] if record else []
    flags = [*(record["flags"] if record else []), *row.flags]
    notes = [*(record["notes"] if record else []), *row.notes]
    for exercise in exercises:
        entry = sheet.entry(row, exercise["id"]) if sheet else {}
        exercise |= {"comment": entry.get("comment", ""), "marked_by_hand": bool(entry.get("mark"))}
        if entry.get("mark"):
            exercise["score"] = mark_of(entry)
            if exercise["written"]:
                exercise["message"] = "A person marked this answer."
            else:
                share = exercise["score"] / exercise["max_score"]
                exercise["verdict"] = "correct" if share == 1 else "partial" if share else "incorrect"
        if entry.get("note"):
            flags.append(f"{exercise['id']}: {entry['note']}")
    raw = round(float(sum(exercise["score"] for exercise in exercises)), 2)
    waiting = [e["id"] for e in exercises if e["verdict"] == "manual" and not e["marked_by_hand"] and e["max_score"]]
    whole = sheet.entry(row, TOTAL) if sheet else {}
    by_hand = bool(whole.get("mark"))
    score = mark_of(whole) if by_hand else round(max(raw - row.penalty, 0.0), 2)
    points = [each["points"] for each in lessons.get(row.lesson, {"exercises": {}})["exercises"].values()]
    notes += ["The total was set by hand."] * by_hand
    return {
        "student": row.student,
        "name": row.name,
        "lesson": row.lesson,
        "file": row.file,
        "status": row.status,
        "score": score,
        "max_score": float(sum(points or [exercise["max_score"] for exercise in exercises])),
        "raw_score": raw,
        "penalty": row.penalty,
        "waiting": waiting if row.status == "graded" and not by_hand else [],
        "marked_by_hand": by_hand,
        "comment": whole.get("comment", ""),
        **{name: getattr(row, name) for name in ("submitted", "late", "typed_id", "ids", "source", "source_id")},
        "notes": notes + flags,
        "flags": flags,
        "exercises": exercises,
    }


def public(result: dict[str, Any]) -> dict[str, Any]:
    return result | {"exercises": [{name: exercise[name] for name in _PUBLIC} for exercise in result["exercises"]]}
