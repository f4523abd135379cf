"""`qlearn start` and `qlearn progress`: a learner's own copy of the course."""

import os
import signal
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from autograder import _files, _progress
from autograder._errors import Problem
from autograder._lessons import Lesson, course_root, lesson_folders
from autograder._notebook.opening import key_beside

FIRST = "00_start_here.ipynb"


def copy_course(folder: Path) -> tuple[int, int]:
    """Copy what is not there yet. Gives how many files were copied, and how many were kept."""
    if folder.exists() and not folder.is_dir():
        raise Problem(f"{folder} is a file. Name a folder for the course.")
    course = course_root() / "exercises"
    files = [path.relative_to(course) for path in (*course.glob("*.ipynb"), *course.glob("data/**/*.*"))]
    missing = [file for file in files if not os.path.lexists(folder / file)]
    for file in missing:
        _files.write(folder / file, (course / file).read_bytes())
    (folder / _progress.FOLDER).mkdir(parents=True, exist_ok=True)
    return len(missing), len(files) - len(missing)


def open_jupyterlab(folder: Path, browser: bool, extra: Sequence[str]) -> int:
    options = [f"--LabApp.default_url=/lab/tree/{FIRST}", "--allow-root", *([] if browser else ["--no-browser"])]
    environment = {"JUPYTER_PREFER_ENV_PATH": "1", **os.environ}  # the kernel must be the Python that has qlearn
    server = subprocess.Popen([sys.executable, "-m", "jupyterlab", *options, *extra], cwd=folder, env=environment)
    signal.signal(signal.SIGTERM, lambda *_: server.terminate())
    while True:
        try:
            return server.wait()
        except KeyboardInterrupt:  # JupyterLab gets it too, and asks whether to stop
            continue


def progress_lines(folder: Path) -> Iterator[str]:
    if not (folder / _progress.FOLDER).is_dir():
        raise Problem(f"{folder} is not a course folder. Name the one that `qlearn start` made.")
    checks = list(_progress.entries(folder))
    done = {(check["lesson"], check["exercise"]) for check in checks if check["verdict"] == "correct"}
    tried = {(check["lesson"], check["exercise"]) for check in checks}
    own = {name: found for name, _ in tried if (found := key_beside(folder.resolve(), name))}
    lessons = {name: Lesson(path) for name, path in (lesson_folders() | own).items()}
    marked = {(name, id): e for name, lesson in lessons.items() for id, e in lesson.exercises.items() if not e.written}
    for name in lessons:
        signs = ["#" if key in done else "?" if key in tried else "." for key in marked if key[0] == name]
        yield f"{name:<20} {''.join(signs):<11} {signs.count('#')} of {len(signs)} done"
    yield "(# right, ? tried, . not yet)"
    made = {(tag, check["lesson"], check["exercise"]) for check in checks for tag in check["tags"]}
    counts, last = Counter[str](), dict[tuple[str, str], list[str]]()
    for check in checks:  # checking one wrong answer twice is not making the mistake twice
        key = check["lesson"], check["exercise"]
        counts.update(set(check["tags"]) - set(last.get(key, ())))
        last[key] = check["tags"]
    if recurring := [(tag, count) for tag, count in counts.most_common(5) if count > 1]:
        yield "\nMistakes that recur:"
    for tag, count in recurring:
        listing = [key for key, e in marked.items() if any(m.tag == tag for part in e.parts for m in part.mistakes)]
        places = [key for key in marked if (tag, *key) in made] + [key for key in listing if key in tried] + listing
        yield f"  {tag.replace('_', ' ')} ({count} times)"
        for name, id in list(dict.fromkeys(places))[:2]:
            yield f'    in {name}: again = lesson.practise("{id}")'
    latest = max((name for name, _ in tried), default="")
    waiting = sorted((key for key in marked if key not in done), key=lambda key: (key not in tried, key[0] < latest))
    yield f"\nNext: {marked[waiting[0]].title}, in {waiting[0][0]}.ipynb." if waiting else "\nEverything is done."
