"""`qlearn grade`, from the paths on the command line to the results folder."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from autograder._authoring.master import title
from autograder._errors import Problem
from autograder._grading.batch import Records, mark_all
from autograder._grading.files import File, Lister
from autograder._grading.marker import UNCONFINED, Course
from autograder._grading.senders import Sender, submissions
from autograder._grading.workers import Cluster, Local, cores
from autograder._lessons import lesson_folders
from autograder._results.late import Deadline
from autograder._results.outputs import Run, write_outputs
from autograder._results.roster import Roster
from autograder._results.rows import Handed, make_rows
from autograder._results.sheet import Sheet
from autograder._results.summary import Summary
from autograder._results.whose_numbers import flag_numbers
from autograder._running import confinement
from autograder._running.limits import Limits


@dataclass
class Job:
    paths: Sequence[Path]
    out: Path
    course: Path | None = None
    roster: Path | None = None
    deadline: Deadline | None = None
    limits: Limits = field(default_factory=Limits)
    jobs: int | None = None
    scheduler: str | None = None
    spawn: bool = False
    solutions: bool = False


def grade(job: Job) -> tuple[Summary, int]:
    """The class's summary, and how many notebooks had to be run."""
    course, roster = Course(lesson_folders(job.course)), Roster(job.roster) if job.roster else None
    found = _collect(job)
    _prepare(job.out)
    console, records = Console(stderr=True), Records(job.out)
    if not job.scheduler and (obstacle := confinement.obstacle()):
        console.print(f"Warning: submissions will run unconfined, with your own rights, because {obstacle}.")
    hidden = [*job.paths, job.out, *course.folders.values(), *([job.roster] if job.roster else [])]
    if job.scheduler:
        workers: Cluster | Local = Cluster(job.scheduler, job.limits, job.spawn)
    else:
        workers = Local(job.jobs or cores(), job.limits, hidden, job.spawn)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with contextlib.closing(workers), Progress(*columns, console=console) as bar:
        task = bar.add_task("Grading", total=len(found))
        names, ran = mark_all(
            [file for file, _ in found], course, records, job.limits, workers, lambda: bar.advance(task)
        )
    handed, remarks = [], set()
    for (file, sender), name in zip(found, names, strict=True):
        handed.append(Handed.of(file, sender, name, record := records[name]))
        remarks |= {note for note in record["notes"] if note.startswith(UNCONFINED)}
    rows = make_rows(handed, list(course.folders), roster)
    lessons = {name: _describe(course, name) for name in sorted({item.lesson for item in handed} - {""})}
    run = Run(rows, lessons, not remarks, sorted(remarks), job.solutions)
    flag_numbers(rows, records)
    if job.deadline:
        points = {name: sum(e["points"] for e in lesson["exercises"].values()) for name, lesson in lessons.items()}
        run.remarks += job.deadline.apply(rows, points)
    run.save(job.out)
    return write_outputs(run, job.out), ran


def _collect(job: Job) -> list[tuple[File, Sender]]:
    lister = Lister({path.resolve() for path in (job.out, job.roster) if path})
    found: list[tuple[File, Sender]] = []
    for path in job.paths:
        files = lister.files(path)
        found += submissions(files, named=[file.shown for file in files] == [str(path)])
    if not found:
        raise Problem(f"No notebooks were found in {', '.join(map(str, job.paths))}.")
    return list({(file.above, file.parts, sender, file.shown): (file, sender) for file, sender in found}.values())


def _prepare(out: Path) -> None:
    """Stop now if the marking sheet is broken, and clear away the drafts of a run that was killed."""
    if out.exists() and not out.is_dir():
        raise Problem(f"--out {out} is a file. Name a folder for the results.")
    if not (out / ".qlearn" / "records").is_dir():
        for name in ("grades.csv", "marks.csv", "report.html", "results.json"):
            if (out / name).exists() and not (out / "results.json").exists():
                raise Problem(f"{out / name} was not written by qlearn, and would be replaced. Choose another --out.")
    Sheet(out)
    (out / ".qlearn" / "records").mkdir(parents=True, exist_ok=True)
    for folder in (out, out / "feedback", out / ".qlearn", out / ".qlearn" / "records"):
        for draft in folder.glob(".*.*.part"):
            if (pid := draft.name.split(".")[-2]).isdecimal() and not psutil.pid_exists(int(pid)):
                draft.unlink()


def _describe(course: Course, name: str) -> dict[str, Any]:
    marker = course.marker(name)
    exercises = {id: {"title": each.title, "points": each.points} for id, each in marker.lesson.exercises.items()}
    return {"title": title(marker.outline.cells), "exercises": exercises}
