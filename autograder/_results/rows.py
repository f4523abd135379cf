"""One row for each submission: whose it is, whether it counts, and who handed in nothing."""

import dataclasses
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

from autograder._cards import normal_id
from autograder._errors import Problem
from autograder._grading.files import File
from autograder._grading.marker import Record
from autograder._grading.senders import Sender, looks_like_work
from autograder._results.roster import Person, Roster
from autograder._times import read_time


@dataclass(eq=False)
class Row:
    """`notes` are for the student too, and `flags` for the instructor alone."""

    student: str
    name: str = ""
    ids: list[str] = field(default_factory=list)  # every id that is known to be theirs
    source: str = ""  # the LMS
    source_id: str = ""
    lesson: str = ""
    file: str = ""
    status: str = "missing"
    record: str = ""
    typed_id: str = ""
    submitted: str = ""
    late: bool = False
    penalty: float = 0.0
    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Handed:
    """A file, with the little of its record that is needed to compare it with the others."""

    file: File
    sender: Sender
    record: str
    status: str
    lesson: str
    typed_id: str
    attempted: int

    @classmethod
    def of(cls, file: File, sender: Sender, name: str, record: Record) -> "Handed":
        attempted = sum(exercise["verdict"] != "unattempted" for exercise in record["exercises"])
        return cls(file, sender, name, record["status"], record["lesson"], record["typed_id"].strip(), attempted)

    @property
    def turn(self) -> tuple[datetime, int]:
        time = self.sender.time or datetime(1971, 1, 1)
        return time if time.tzinfo else time.replace(tzinfo=UTC), self.sender.attempt


def make_rows(handed: Sequence[Handed], lessons: Sequence[str], roster: Roster | None) -> list[Row]:
    owners = _owners(handed, lessons)
    typed: dict[Sender, set[str]] = defaultdict(set)
    for item, owner in zip(handed, owners, strict=True):
        typed[owner] |= {item.typed_id} - {""}
    matched = roster.match(typed) if roster else {}
    work: dict[object, list[tuple[Handed, Row]]] = defaultdict(list)
    for item, owner in zip(handed, owners, strict=True):
        person, remark = matched.get(owner, (None, ""))
        row = _row(item, owner, person)
        row.flags += [remark] if remark else []
        work[person or (owner.system, owner.id)].append((item, row))
    rows = [row for own in work.values() for row in _choose(own)]
    for person in roster.people if roster else []:
        theirs = [row for _, row in work.get(person, [])]
        for lesson in assigned(rows) or [""]:
            if not any(row.lesson in (lesson, "") for row in theirs):
                missing = Row(person.id, person.name, list(person.ids), lesson=lesson, notes=["Nothing was handed in."])
                senders = {sender.id for sender, (found, why) in matched.items() if not found and person.id in why}
                missing.flags = [f"This may be the sender of {row.file}." for row in rows if row.source_id in senders]
                rows.append(missing)
    return sorted(rows, key=lambda row: (row.student.casefold(), row.lesson, row.status != "graded", row.file))


def assigned(rows: Sequence[Row]) -> list[str]:
    """The lessons that the class was set. One that hardly anyone handed in was the wrong file."""
    counts = Counter(row.lesson for row in rows if row.status == "graded")
    return sorted(lesson for lesson, count in counts.items() if 4 * count >= max(counts.values()))


def _row(item: Handed, owner: Sender, person: Person | None) -> Row:
    ids = list(dict.fromkeys([*(person.ids if person else ()), owner.id, *owner.other_ids]))
    name = (person and person.name) or owner.name
    row = Row(person.id if person else owner.id, name, ids, owner.system, owner.id, item.lesson, item.file.shown)
    row.status, row.record, row.typed_id, row.late = item.status, item.record, item.typed_id, item.sender.late
    time = item.sender.time
    if time is None and person and person.handed_in.strip("- "):
        try:
            time = read_time(person.handed_in)
        except Problem:
            row.flags.append(f"The time of submission, {person.handed_in!r}, could not be read.")
    row.submitted = time.isoformat() if time else ""
    return row


def _owners(handed: Sequence[Handed], lessons: Sequence[str]) -> list[Sender]:
    """With no LMS, work is named by its folder, else by its file, else by the id typed in it."""
    words = "|".join(map(re.escape, sorted(lessons, key=len, reverse=True)))

    def stem(item: Handed) -> str:
        return re.sub(r"(?i)(\.ipynb.*|\.\w{1,5})$", "", item.file.parts[-1])

    def label(item: Handed) -> str:
        return re.sub(rf"(?i){words}|\(\d+\)|-Copy\d+|^Copy of |[ -]+copy$", "", stem(item)).strip(" _-.")

    def folders(item: Handed) -> list[str]:
        path = (*item.file.above, *item.file.parts[:-1])
        return [re.sub(r"(?i)\.(zip|tar|tgz|tar\.gz)$", "", part) for part in path if not re.fullmatch(words, part)]

    plain = [item for item in handed if not item.sender.system]
    paths = {item: folders(item) for item in plain}
    shared = next((i for i, parts in enumerate(zip(*paths.values(), strict=False)) if len(set(parts)) > 1), None)
    shared = min(map(len, paths.values()), default=0) if shared is None else shared
    # A folder is a student's unless it holds the same lesson twice under names that could be two people's.
    inside: dict[tuple[tuple[str, ...], str], list[Handed]] = defaultdict(list)
    for item in plain:
        for depth in range(shared + 1, len(paths[item]) + 1):
            inside[tuple(paths[item][:depth]), item.lesson].append(item)
    crowded = {path for (path, lesson), items in inside.items() if lesson and _several(items, label, paths)}
    names = {}
    for item in plain:
        own = [tuple(paths[item][:depth]) for depth in range(shared + 1, len(paths[item]) + 1)]
        folder = next((path[-1] for path in own if path not in crowded), "")
        typed = item.typed_id if normal_id(item.typed_id) == normal_id(label(item)) else ""
        names[item] = typed or folder or label(item) or item.typed_id or stem(item)
    return [
        dataclasses.replace(item.sender, time=None, attempt=0, late=False)
        if item.sender.system
        else Sender(id=names[item])
        for item in handed
    ]


def _several(items: list[Handed], label: Callable[[Handed], str], paths: dict[Handed, list[str]]) -> bool:
    ids = {normal_id(item.typed_id) for item in items}
    places = {(tuple(paths[item]), label(item)) for item in items}
    return len(places) > 1 and (len(ids) > 1 or ids == {""})


def _choose(own: list[tuple[Handed, Row]]) -> list[Row]:
    """Of one person's notebooks of a lesson the latest counts. Within one attempt, the fullest does."""
    graded = [(item, row) for item, row in own if item.status == "graded"]
    for lesson in {item.lesson for item, _ in graded}:
        same = [pair for pair in graded if pair[0].lesson == lesson]
        dated = not same[0][0].sender.system  # loose files have only their own dates
        same.sort(key=lambda p: (p[0].turn, p[0].attempted > 0, dated * p[0].file.modified, p[0].attempted, p[1].file))
        latest, counted = same[-1]
        for item, row in same[:-1]:
            row.status = "superseded"
            row.notes.append(f"Superseded by {latest.file.parts[-1]}.")
            if item.record != latest.record and (item.turn == latest.turn or item.attempted > latest.attempted):
                why = "has more answers" if item.attempted > latest.attempted else "has no earlier time of submission"
                counted.flags.append(f"Another notebook, {row.file}, {why} and was not counted.")
    kept = []
    for item, row in own:
        if item.status != "graded" and graded:
            if not looks_like_work(item.file):  # a data file or a picture beside the notebook
                continue
            if all(item.turn < other.turn for other, _ in graded):
                row.status = "superseded"
            for other, counted in graded:
                if item.turn > other.turn and counted.status == "graded":
                    counted.flags.append(f"A later file, {row.file}, could not be graded, so this one counts.")
        kept.append(row)
    return kept
