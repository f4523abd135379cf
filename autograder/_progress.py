"""A learner's checks, kept as one JSON line each in the course folder that `qlearn start` made."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from autograder import _files

FOLDER = ".qlearn"


def record(course: Path, lesson: str, exercise: str, verdict: str, tags: list[str]) -> None:
    if verdict in ("unattempted", "manual") or not (course / FOLDER).is_dir():
        return
    entry = {"format": _files.FORMAT, "lesson": lesson, "exercise": exercise, "verdict": verdict, "tags": tags}
    # A folder that cannot be written must not cost anyone their verdict.
    with contextlib.suppress(OSError), (course / FOLDER / "progress.jsonl").open("a", encoding="utf-8") as log:
        log.write("\n" + json.dumps(entry))


def entries(course: Path) -> Iterator[dict[str, Any]]:
    """Every check, oldest first. A line that was cut short is passed over."""
    path = course / FOLDER / "progress.jsonl"
    for line in path.read_text(encoding="utf-8-sig", errors="replace").splitlines() if path.is_file() else []:
        try:
            entry = json.loads(line)
        except ValueError:
            continue
        if isinstance(entry, dict) and {"lesson", "exercise", "verdict", "tags"} <= set(entry):
            _files.check_format(entry.get("format"), path)
            yield entry
