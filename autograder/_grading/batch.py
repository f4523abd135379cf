"""Getting a record for every file. Each is stored as it comes, so a run that stops loses nothing."""

import hashlib
import json
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from pathlib import Path

from autograder import _files
from autograder._errors import Problem
from autograder._grading.files import File
from autograder._grading.marker import Course, Record, refusal
from autograder._grading.workers import Cluster, Local
from autograder._running.limits import Limits


class Records:
    """One file for each result, named by a hash of everything that the result depends on."""

    def __init__(self, out: Path) -> None:
        self._folder = out / ".qlearn" / "records"

    def __contains__(self, name: str) -> bool:
        try:
            return bool(self[name])
        except (Problem, FileNotFoundError):
            return False

    def __getitem__(self, name: str) -> Record:
        return _files.read_versioned(self._folder / f"{name}.json")

    def __setitem__(self, name: str, record: Record) -> None:
        _files.write(self._folder / f"{name}.json", json.dumps(record))

    def add(self, record: Record) -> str:
        name = hashlib.sha256(json.dumps(record).encode()).hexdigest()[:32]
        self[name] = record
        return name


def mark_all(
    files: Sequence[File],
    course: Course,
    records: Records,
    limits: Limits,
    workers: Local | Cluster,
    advance: Callable[[], None],
) -> tuple[list[str], int]:
    """The name of each file's record, and how many notebooks had to be run."""
    names: list[str] = []
    running: dict[Future[Record], str] = {}
    count = 0

    def collect(most_left: int) -> None:
        while len(running) > most_left:
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                records[running.pop(future)] = future.result()
                advance()

    for file in files:
        try:
            data = file.read()
        except Problem as cause:
            data, opened = b"", refusal("unreadable", f"The file {cause}")
        else:
            opened = course.open(data)  # type: ignore[assignment]
        if isinstance(opened, dict):
            names.append(records.add(opened))
            advance()
            continue
        notebook, marker = opened
        names.append(name := marker.record_name(data, limits))
        if name in running.values() or name in records:
            advance()
            continue
        running[workers.submit(marker, notebook)] = name
        count += 1
        collect(2 * workers.jobs)  # few are in memory at once
    collect(0)
    return names, count
