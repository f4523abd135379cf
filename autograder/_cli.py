"""The `qlearn` command. Each command imports what it needs, so that all start quickly."""

import errno
import json
import shlex
import signal
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from autograder import _files
from autograder._errors import Problem
from autograder._running.limits import Limits

app = typer.Typer(
    help="Learn queueing theory, and grade those who do.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
_COURSE = Path("qlearn-course")
Course = Annotated[Path | None, Option(metavar="DIR", help="The folder of your own lesson, or of several.")]
Timeout = Annotated[float, Option(min=0.1, metavar="SECONDS", help="The time limit of a cell, or of a function.")]


class System(StrEnum):
    canvas = "canvas"
    moodle = "moodle"
    blackboard = "blackboard"
    brightspace = "brightspace"
    nbgrader = "nbgrader"


def _say(text: object, error: bool = False) -> None:
    """Students' text may hold control characters, which a terminal would obey."""
    print("".join(c if c.isprintable() or c == "\n" else " " for c in str(text)), file=sys.stderr if error else None)


def _version(asked: bool) -> None:
    if asked:
        from qlearn import __version__

        print(f"qlearn {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command(context_settings={"allow_extra_args": True})
def start(
    context: typer.Context,
    folder: Annotated[Path, Argument(metavar="[DIR]")] = _COURSE,
    browser: Annotated[bool, Option(help="Open a browser, or only print JupyterLab's address.")] = True,
    copy_only: Annotated[bool, Option("--copy-only", help="Do not start JupyterLab.")] = False,
) -> None:
    """Copy the course to DIR, keeping any work there, and open JupyterLab. Options after `DIR --` go to it."""
    from autograder._learner import copy_course, open_jupyterlab

    copied, kept = copy_course(folder)
    _say(f"The course is in {folder}: {copied} files copied, {kept} kept as they were.")
    sys.stdout.flush()
    if not copy_only:
        raise typer.Exit(open_jupyterlab(folder, browser, context.args))


@app.command()
def check(
    notebooks: Annotated[list[Path], Argument(metavar="NOTEBOOK...")],
    as_json: Annotated[bool, Option("--json", help="Print the results as JSON.")] = False,
    course: Course = None,
    timeout: Timeout = Limits.timeout,
) -> None:
    """Run and mark your own work. Exits 0 if every automatic mark is earned, 1 if not, 2 if it cannot be read."""
    from autograder._grading.own_work import as_result, check_file, falls_short, report
    from autograder._running.sandbox import Sandbox

    results, status = [], 0
    with Sandbox(Limits(timeout=timeout)) as sandbox:
        for path in notebooks:
            try:
                record = check_file(path, sandbox, course)
                status = max(status, any(map(falls_short, record["exercises"])))
            except Problem as problem:
                _say(problem, error=True)
                record, status = getattr(problem, "record", {}), 2
            if record:
                results.append(as_result(path, record))
            if record and record["exercises"] and not as_json:
                _say(report(path, record))
    if as_json:
        print(json.dumps({"format": _files.FORMAT, "submissions": results}, indent=1))
    raise typer.Exit(int(status))


@app.command()
def progress(folder: Annotated[Path | None, Argument(metavar="[DIR]")] = None) -> None:
    """Show where you stand, and what to practise next."""
    from autograder._learner import progress_lines

    _say("\n".join(progress_lines(folder or (_COURSE if _COURSE.is_dir() else Path.cwd()))))


@app.command()
def demo(out: Annotated[Path, Option(metavar="DIR", help="Where to put it all.")] = Path("qlearn-demo")) -> None:
    """Make a simulated class, grade it, and point to the report."""
    from autograder._lessons import Lesson, lesson_folders
    from autograder._simulated import DUE, make_class

    archive, grades, extensions = make_class(Lesson(lesson_folders()["04_mm1"]), out / "download")
    late = ["--due", DUE, "--penalty", "10%/day", "--extensions", extensions]
    for command in (
        ["grade", archive, "--out", out, "--roster", grades, *late, "--timeout", "5"],
        ["export", out, "--to", "blackboard", "--template", grades, "--out", out / "upload.csv"],
    ):
        _say(f"\n$ qlearn {shlex.join(words := list(map(str, command)))}")
        app(words, standalone_mode=False)
    _say(f"\nOpen the simulated class's report: {(out / 'report.html').resolve()}")


@app.command()
def new(folder: Annotated[Path, Argument(metavar="DIR")]) -> None:
    """Start a lesson of your own."""
    from autograder._authoring.scaffold import scaffold

    scaffold(folder)
    _say(f"Edit {folder / 'lesson.md'} and {folder / 'key.py'}, and then run: qlearn build {folder}")


@app.command()
def build(
    folders: Annotated[list[str] | None, Argument(metavar="[DIR]...")] = None,
    only_check: Annotated[
        bool, Option("--check", help="Write nothing, and fail if a generated file is stale.")
    ] = False,
    redraw: Annotated[bool, Option("--redraw", help="Draw new numbers. Students' numbers change.")] = False,
) -> None:
    """Generate and verify lessons' notebooks: those named, or those in this folder, or the bundled ones."""
    from autograder._authoring import build as building
    from autograder._lessons import find_lessons
    from autograder._running.sandbox import Sandbox

    lessons = find_lessons(folders or [])
    if only_check:
        stale = [path for lesson in lessons for path in building.stale(lesson)]
        _say("\n".join(f"{path} is stale. Run `qlearn build`." for path in stale) or "Everything is up to date.")
        raise typer.Exit(1 if stale else 0)
    with Sandbox(Limits(timeout=120)) as sandbox:
        for lesson in lessons:
            building.build(lesson, sandbox, redraw)
            variants = [len(lesson.pool(exercise)) - 1 for exercise in lesson.exercises.values() if exercise.vary]
            fewest = f", and at least {min(variants)} variants of each that has numbers" if variants else ""
            _say(f"Built and verified {lesson.name}: {len(lesson.exercises)} exercises{fewest}.")


@app.command()
def release(
    lessons: Annotated[list[str], Argument(metavar="LESSON...")],
    out: Annotated[Path, Option(metavar="DIR", help="Where to write.")],
    assessed: Annotated[bool, Option("--assessed", help="No verdicts, hints or solutions.")] = False,
    nbgrader: Annotated[bool, Option("--nbgrader", help="Make DIR an nbgrader course.")] = False,
    gradescope: Annotated[bool, Option("--gradescope", help="Also write DIR/autograder.zip.")] = False,
) -> None:
    """Write handouts of bundled lessons (by name) or your own (by folder)."""
    from autograder._authoring import release as releasing
    from autograder._lessons import find_lessons

    _say("\n".join(releasing.release(find_lessons(lessons), out, assessed, nbgrader, gradescope)))


@app.command()
def grade(
    paths: Annotated[list[Path], Argument(metavar="PATH...")],
    out: Annotated[Path, Option(metavar="DIR", help="The results folder. Use it again to resume or regrade.")],
    course: Course = None,
    roster: Annotated[Path | None, Option(metavar="FILE", help="A class list, or the LMS's grade file.")] = None,
    due: Annotated[str | None, Option(metavar="TIME", help="As in '2026-02-03 23:59 Europe/Paris'.")] = None,
    penalty: Annotated[str | None, Option(metavar="RULE", help="As in 10%/day, 0.5/hour or 20%.")] = None,
    extensions: Annotated[Path | None, Option(metavar="FILE", help="A table of students and due times.")] = None,
    solutions: Annotated[bool, Option("--solutions", help="Put worked solutions in the feedback.")] = False,
    jobs: Annotated[int | None, Option(min=1, metavar="N", help="How many at once. [default: all cores]")] = None,
    timeout: Timeout = Limits.timeout,
    memory: Annotated[int, Option(min=1, metavar="MB", help="The memory limit of a notebook.")] = Limits.memory,
    max_output: Annotated[int, Option(min=1, metavar="MB", help="What one cell may print.")] = Limits.output,
    max_files: Annotated[int, Option(min=1, metavar="MB", help="What a notebook may write.")] = Limits.files,
    max_processes: Annotated[int, Option(min=1, metavar="N", help="A notebook's processes.")] = Limits.processes,
    spawn: Annotated[bool, Option("--spawn", help="Start a new Python for each notebook, as off Linux.")] = False,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
) -> None:
    """Grade notebooks, folders or LMS archives."""
    from autograder._grading import job
    from autograder._results.late import read_deadline

    limits = Limits(timeout, memory, max_output, max_files, max_processes)
    deadline = read_deadline(due, penalty, extensions)
    summary, ran = job.grade(job.Job(paths, out, course, roster, deadline, limits, jobs, scheduler, spawn, solutions))
    _say(", ".join(f"{count} {status}" for status, count in summary.counts.most_common()) + f". Ran {ran} now.")
    for remark in summary.remarks:
        _say(remark)
    if summary.waiting:
        _say(f"Written answers that wait for your mark in {out / 'marks.csv'}: {summary.waiting}.")
    _say(f"Submissions that need a look: {len(summary.to_look_at)}. Open {out / 'report.html'}")
    if not summary.counts["graded"]:
        first = next(line for line in summary.lines if line["file"])
        raise Problem(f"Nothing could be graded. {first['file']}: {first['notes'][0]}")


@app.command()
def export(
    folder: Annotated[Path, Argument(metavar="DIR")],
    to: Annotated[System, Option(case_sensitive=False, help="The system that takes the marks.")],
    out: Annotated[Path, Option(metavar="PATH", help="The file to upload, or the nbgrader course.")],
    template: Annotated[Path | None, Option(metavar="FILE", help="The grade file from your LMS.")] = None,
    column: Annotated[str | None, Option(metavar="TITLE", help="Its column for these marks.")] = None,
    lesson: Annotated[list[str] | None, Option(metavar="NAME", help="Which lesson. Several are added up.")] = None,
    points: Annotated[float | None, Option(min=0.01, help="The maximum, where the file does not state it.")] = None,
    zero_missing: Annotated[bool, Option("--zero-missing", help="Give 0 to those who handed in nothing.")] = False,
) -> None:
    """Write the marks in DIR in the form that another system imports."""
    from autograder._export.grade_file import fill_grade_file
    from autograder._export.gradebook import write_gradebook
    from autograder._export.marks import choose_lessons, earnings, read_results

    results = read_results(folder)
    if to == System.nbgrader:
        chosen = choose_lessons(results, lesson) if lesson else {result["lesson"] for result in results}
        remarks = write_gradebook([result for result in results if result["lesson"] in chosen], folder, out)
    elif template is None:
        raise Problem(f"--to {to} fills in your own grade file. Download it from there, and name it with --template.")
    else:
        chosen = choose_lessons(results, lesson or [])
        remarks = fill_grade_file(to, template, out, earnings(results, chosen), column, points, zero_missing)
    if waiting := sum(bool(result["waiting"]) for result in results if result["lesson"] in chosen):
        remarks.append(f"Warning: {waiting} totals still wait for a written answer's mark in {folder / 'marks.csv'}.")
    _say("\n".join(remarks))


def _interrupt(*_: object) -> None:
    raise KeyboardInterrupt


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    signal.signal(signal.SIGTERM, _interrupt)
    try:
        app()
    except (Problem, OSError) as error:
        cause = f"{error.filename or 'A file'}: {error.strerror}." if isinstance(error, OSError) else error
        full = getattr(error, "errno", 0) in (errno.ENOSPC, errno.EFBIG)
        _say(f"qlearn: {cause}" + " Make room, and run the same command to go on." * full, error=True)
        sys.exit(2)
