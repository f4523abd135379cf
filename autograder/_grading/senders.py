"""Who handed a file in, and when, as far as the names in an LMS's download tell."""

import contextlib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from autograder import _files
from autograder._errors import Problem
from autograder._grading.files import File
from autograder._times import read_time

_MOODLE = re.compile(r"(?P<name>.*?)_?(?P<id>\d+)_assignsubmission_\w+?(_.*)?")
_BLACKBOARD = re.compile(
    r"(?P<head>.+_.+)_(?:attempt|poging|Versuch|intento|tentative)_(?P<time>\d{4}(?:-\d\d){5})(?P<file>.*)"
)
_BRIGHTSPACE = re.compile(
    r"(?P<id>\d+)-\d+ - (?P<name>.+?) - (?P<day>[^-]*\d{4}) "
    r"(?P<hour>\d\d?)[_:]?(?P<minute>\d\d)\s?(?P<half>[AP]M)?( - .*)?",
    re.IGNORECASE,
)
_CANVAS = re.compile(r"(?P<name>[^\d\s]*?\d?)_(?P<late>LATE_|late_)?(?P<id>\d+)_(?P<file>\d{3,})_.+")
_CANVAS_ANONYMOUS = re.compile(r"(?P<late>LATE_)?(?P<name>anon)_(?P<id>[A-Za-z0-9]{5})_(?P<file>\d+)_.+")
_BESIDE = ("submission_metadata.yml", "timestamp.txt")
_WORK = re.compile(r"\.(ipynb\b.*|pdf|docx?|odt|rtf|pages|html?|py|zip|tar|tgz|gz|rar|7z)$", re.IGNORECASE)


@dataclass(frozen=True)
class Sender:
    system: str = ""  # empty for a file that came through no LMS
    id: str = ""
    name: str = ""
    other_ids: tuple[str, ...] = ()
    time: datetime | None = None
    attempt: int = 0  # Canvas and Gradescope number their files in order
    late: bool = False


def submissions(files: Sequence[File], named: bool = False) -> Iterator[tuple[File, Sender]]:
    """Each file that may be someone's work, with its sender. A group's file comes once for each member."""
    beside = {(file.parts[:-1], file.parts[-1]): file for file in files if file.parts[-1] in _BESIDE}
    exports = {folder: _gradescope(file) for (folder, name), file in beside.items() if name == _BESIDE[0]}
    heads = [m["head"] for file in files for part in file.parts if (m := _BLACKBOARD.fullmatch(_tidy(part)))]
    title = _shared_title(heads, files)
    for file in files:
        if file.parts[-1] in _BESIDE or _is_receipt(file):
            continue
        senders = _from_export(file, exports) or [_from_names(file, title) or _nbgrader(file, beside) or Sender()]
        listing = file.parts[-1] == "index.html" and not senders[0].system
        if named or (not listing and (senders[0].system or looks_like_work(file))):
            yield from ((file, sender) for sender in senders)


def looks_like_work(file: File) -> bool:
    if _WORK.search(file.parts[-1]):
        return True
    try:
        start = file.read(2000).replace(b"\0", b"")
    except Problem:
        return True
    return bool(re.match(rb'\W*\{.*"(cells|nbformat|worksheets|kernelspec)"', start, re.DOTALL))


def _tidy(part: str) -> str:
    return unicodedata.normalize("NFC", _files.encode(part).decode("utf-8"))


def _is_receipt(file: File) -> bool:
    return bool((found := _BLACKBOARD.fullmatch(_tidy(file.parts[-1]))) and found["file"] == ".txt")


def _shared_title(heads: list[str], files: Sequence[File]) -> str:
    """Both a Blackboard title and a user name may hold `_`. A receipt, or what all names share, tells them apart."""
    for receipt in [file for file in files if _is_receipt(file)][:1]:
        with contextlib.suppress(Problem):
            user = re.search(r"\(([^()\s]+)\)", receipt.read(300).decode("utf-8", errors="replace"))
            head = _BLACKBOARD.fullmatch(_tidy(receipt.parts[-1]))["head"]  # type: ignore[index]
            if user and head.endswith(f"_{user[1]}"):
                return head.removesuffix(user[1])
    starts = [heads[0][: found.end()] for found in re.finditer("_", heads[0])] if heads else []
    shared = [start for start in starts if all(head.startswith(start) for head in heads)]
    spaced = [start for start in shared if " " not in heads[0][len(start) :]]
    return shared[-1] if len(set(heads)) > 1 and shared else spaced[0] if spaced else ""


def _from_names(file: File, title: str) -> Sender | None:
    """The outermost name wins, since a student chooses the ones inside it."""
    for part in map(_tidy, (*file.above[-1:], *file.parts)):
        readings = []
        if found := _MOODLE.fullmatch(part):
            readings.append((found.end("id"), Sender("moodle", found["id"], found["name"].replace("_", " "))))
        if found := _BLACKBOARD.fullmatch(part):
            head = found["head"]
            user = head.removeprefix(title) if title and head.startswith(title) else head.rsplit("_", 1)[1]
            readings.append(
                (found.end("head"), Sender("blackboard", user, time=_time(found["time"], "%Y-%m-%d-%H-%M-%S")))
            )
        if found := _BRIGHTSPACE.fullmatch(part):
            when = _time(f"{found['day']} {found['hour']}:{found['minute']} {found['half'] or ''}")
            readings.append((0, Sender("brightspace", found["id"], found["name"], time=when)))
        if found := _CANVAS_ANONYMOUS.fullmatch(part) or _CANVAS.fullmatch(part):
            late = bool(found["late"])
            readings.append(
                (found.end("file"), Sender("canvas", found["id"], found["name"], (), None, int(found["file"]), late))
            )
        if readings:
            return min(readings, key=lambda reading: reading[0])[1]
    return None


def _time(text: str, form: str = "") -> datetime | None:
    try:
        return datetime.strptime(text, form) if form else read_time(text)
    except ValueError:
        return None


def _nbgrader(file: File, beside: dict[tuple[tuple[str, ...], str], File]) -> Sender | None:
    path = (*file.above, *file.parts)
    stamps = [beside.get((file.parts[:depth], "timestamp.txt")) for depth in range(len(file.parts))]
    stamp = next((stamp for stamp in stamps if stamp), None)
    if stamp:
        with contextlib.suppress(Problem, IndexError):
            when = _time(stamp.read(200).decode("utf-8-sig", errors="replace"))
            return Sender("nbgrader", _tidy((*stamp.above, *stamp.parts)[-3]), time=when)
    return Sender("nbgrader", _tidy(path[-3])) if path[-4:-3] == ("submitted",) else None


def _gradescope(file: File) -> dict[str, list[Sender]]:
    import yaml

    senders: dict[str, list[Sender]] = {}
    try:
        content: Any = yaml.load(file.read(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))  # all text: ids keep zeros
        for folder, entry in content.items():
            when, number = _time(str(entry.get(":created_at", ""))), int(re.sub(r"\D", "", folder) or 0)
            for person in entry.get(":submitters") or []:
                ids = [str(person[key]) for key in (":sid", ":email", ":name") if person.get(key)]
                sender = Sender("gradescope", ids[0], str(person.get(":name", "")), tuple(ids[1:2]), when, number)
                senders.setdefault(folder, []).append(sender)
    except (Problem, yaml.YAMLError, AttributeError, TypeError, IndexError):
        if len(file.parts) <= 3:  # deeper down it is a student's own file
            raise Problem(f"{file.shown} is damaged, so nobody's work can be named. Export it again.") from None
    return senders


def _from_export(file: File, exports: dict[tuple[str, ...], dict[str, list[Sender]]]) -> list[Sender]:
    for depth, part in enumerate(file.parts):
        if found := exports.get(file.parts[:depth], {}).get(part):
            return found
    return []
