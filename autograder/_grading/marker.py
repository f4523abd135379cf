"""Marking one notebook: read it, run it, judge it. The result is a record, which is plain data."""

import dataclasses
import hashlib
import re
import threading
from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import qlearn
from autograder import _files
from autograder._cards import Card, pick
from autograder._errors import Problem
from autograder._grading.notebook_file import Notebook, read_notebook
from autograder._grading.outline import by_content, claimed_lesson, outline_of
from autograder._grading.recovery import Recovered, recover
from autograder._grading.tampering import names_the_library, reaching
from autograder._judge.exercise import judge
from autograder._judge.numbers import as_array, matches
from autograder._judge.reading import Unreadable, absent, read_array, shown
from autograder._judge.verdict import Verdict
from autograder._key import Exercise, Number
from autograder._lessons import Lesson
from autograder._running.limits import Limits
from autograder._running.program import Outcome, run_program
from autograder._running.sandbox import Sandbox
from autograder._source import blank_answer
from autograder._text import code, fill

Record = dict[str, Any]
UNCONFINED = "The code ran unconfined, with the grader's own rights"
_MOST_SHOWN = 20_000  # characters of an answer that a record keeps


def refusal(status: str, cause: str) -> Record:
    """The record of a file that was not run."""
    empty: Record = {"lesson": "", "typed_id": "", "flags": [], "exercises": []}
    return {"format": _files.FORMAT, "status": status, "notes": [cause], **empty}


class Course:
    """The lessons that submissions may be of. Each is loaded when it is first needed."""

    def __init__(self, folders: Mapping[str, Path]) -> None:
        self.folders = folders
        self._markers: dict[str, Marker] = {}
        self._lock = threading.Lock()

    def marker(self, name: str) -> "Marker":
        with self._lock:
            if name not in self._markers:
                self._markers[name] = Marker(Lesson(self.folders[name]))
            return self._markers[name]

    def open(self, data: bytes) -> tuple[Notebook, "Marker"] | Record:
        """The notebook with its lesson's marker, or the record of why there is none."""
        try:
            notebook = read_notebook(data)
        except Problem as cause:
            return refusal("unreadable", f"The file {cause}")
        name = claimed_lesson(notebook) or by_content(notebook, {n: self.marker(n).outline for n in self.folders})
        if name in self.folders:
            return notebook, self.marker(name)
        if name:
            why = f"The notebook is of the lesson {name[:80]!r}, which is not in this course. Is --course right?"
            return refusal("unrecognised", why)
        return refusal("unrecognised", "The notebook is not of any lesson of this course.")


@cache
def code_fingerprint() -> str:
    folders = [Path(qlearn.__file__).parent, Path(__file__).parents[1]]
    sources = [path for folder in folders for path in sorted(folder.rglob("*.py"), key=Path.as_posix)]
    return hashlib.sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in sources)).hexdigest()


class Marker:
    def __init__(self, lesson: Lesson) -> None:
        self.lesson, self.outline, self._data = lesson, outline_of(lesson), lesson.data
        self.files = lesson.files
        self._pools = {id: lesson.pool(exercise) for id, exercise in lesson.exercises.items()}
        self._cards: dict[tuple[str, int], Card] = {}
        self._values: dict[tuple[str, int], dict[str, Any]] = {}

    @cached_property
    def fingerprint(self) -> str:
        digests = [(name, hashlib.sha256(content).hexdigest()) for name, content in self.files.items()]
        return hashlib.sha256(repr((self.lesson.name, digests, code_fingerprint())).encode()).hexdigest()

    def record_name(self, data: bytes, limits: Limits) -> str:
        return hashlib.sha256(f"{self.fingerprint}{limits}".encode() + data).hexdigest()[:32]

    def _variant(self, id: str, student: str) -> int:
        return pick(student, self.lesson.name, id, len(self._pools[id]))

    def _card(self, id: str, variant: int) -> Card:
        if (id, variant) not in self._cards:
            self._cards[id, variant] = self.lesson.card(self.lesson.exercises[id], self._pools[id][variant])
        return self._cards[id, variant]

    def _right(self, id: str, variant: int) -> dict[str, Any]:
        if (id, variant) not in self._values:
            self._values[id, variant] = self.lesson.exercises[id].values(self._pools[id][variant])
        return self._values[id, variant]

    def mark(self, notebook: Notebook, sandbox: Sandbox, practice: bool = False) -> Record:
        found = recover(notebook, self.outline)
        outcome = run_program(
            sandbox,
            found.steps,
            lambda who: {id: self._card(id, self._variant(id, who)) for id in self._pools},
            self._data,
        )
        flags = []
        if words := reaching(found.steps):
            flags.append(f"The code reaches into the machinery around it, with {', '.join(words)}.")
            _recheck_library(found, outcome)
        exercises = [self._exercise(each, found, outcome, practice) for each in self.lesson.exercises.values()]
        notes = list(dict.fromkeys([*found.notes, *run_notes(found, outcome)]))
        if sandbox.unconfined and not practice:
            notes.append(f"{UNCONFINED}, because {sandbox.unconfined}.")
        head = {"format": _files.FORMAT, "status": "graded", "lesson": self.lesson.name, "typed_id": outcome.student}
        return head | {"notes": notes, "flags": flags, "exercises": exercises}

    def _exercise(self, exercise: Exercise, found: Recovered, outcome: Outcome, practice: bool) -> Record:
        id, work = exercise.id, "\n\n".join(text.strip("\n") for text in found.work[exercise.id])
        answers = {"text": work} if exercise.written else point_at_stubs(id, found, outcome)
        variant = self._variant(id, outcome.student)
        trouble = outcome.trouble(found.steps, id)
        verdict = judge(exercise, self._pools[id][variant], answers, practice=practice, trouble=trouble)
        values, listed = self._right(id, variant), {m.tag for part in exercise.parts for m in part.mistakes}
        unexplained = verdict.verdict in ("partial", "incorrect") and not listed & set(verdict.tags)
        return summary(verdict, exercise.written) | {
            "parts": [dataclasses.asdict(m) | {"label": _label(n, answers.get(n))} for n, m in verdict.parts.items()],
            "trouble": verdict.trouble,
            "stopped": any(found.steps[index].exercise == id for index in outcome.stopped),
            "work": re.sub(r"\n{4,}", "\n\n\n", work)[:_MOST_SHOWN],
            "question": self._card(id, variant)["question"],
            "solution": fill(exercise.solution, values),
            "rubric": [fill(line, values) for line in getattr(exercise.parts[0], "rubric", ())],
            "variant": variant,
            "fits": self._fits(exercise, answers, variant) if unexplained else [],
        }

    def _fits(self, exercise: Exercise, answers: Mapping[str, Any], own: int) -> list[int]:
        """The other variants for which all of these numbers would be right."""
        parts = [part for part in exercise.parts if isinstance(part, Number)]

        def fits(variant: int) -> bool:
            right = self._right(exercise.id, variant)
            try:
                read = [read_array(answers.get(p.name), as_array(right[p.name]).shape, p.unit) for p in parts]
            except Unreadable:
                return False
            return all(matches(part, value, right[part.name]) for part, value in zip(parts, read, strict=True))

        return [] if not parts or fits(own) else [v for v in range(1, len(self._pools[exercise.id])) if fits(v)]


def _label(name: str, answer: Any) -> str:
    value = "" if answer is None or absent(answer) else shown(answer)
    return code(f"{name} = {value}" if value else name)


def summary(verdict: Verdict, written: bool) -> Record:
    """An exercise as `results.json` has it."""
    fields = ("id", "verdict", "score", "max_score", "tags", "message")
    return {name: getattr(verdict, name) for name in fields} | {"written": written}


def point_at_stubs(id: str, found: Recovered, outcome: Outcome) -> dict[str, Any]:
    """An exercise's answers, where a blank one says which line undid the student's work."""
    answers = dict(outcome.answers.get(id, {}))
    for name in [name for name, answer in answers.items() if answer == {"blank": True}]:
        answers[name] = blank_answer(found.work[id], name)
        if line := answers[name].get("line"):
            found.notes.append(f"{id}: the stub `{name} = ...` on line {line} undoes the answer above it.")
    return answers


def run_notes(found: Recovered, outcome: Outcome) -> list[str]:
    notes = []
    for index, failure in outcome.failures.items():
        step = found.steps[index]
        if step.role == "setup":
            notes.append(f"The set-up cell failed. {failure.message}")
        elif step.role == "student":
            notes.append(f"The id could not be read, so the lecture's numbers were used. {failure.message}")
        elif step.role == "extra" and index in outcome.stopped:
            notes.append(f"The cell that starts {step.source[:40]!r} was left out. {failure.message}")
    return notes


def _recheck_library(found: Recovered, outcome: Outcome) -> None:
    for index, step in enumerate(found.steps):
        if step.request and step.request.get("watch"):
            answer = outcome.answers[step.exercise][step.request["name"]]
            if isinstance(answer, dict) and names_the_library(found.steps[:index], step.request["name"]):
                answer["library"] = True
