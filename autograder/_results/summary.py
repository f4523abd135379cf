"""What the class as a whole did: its commonest mistakes, and how each exercise behaved."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

_FEWEST = 5  # students, for a correlation to be shown


@dataclass
class Tally:
    """One mistake across the class."""

    tag: str
    message: str
    students: set[str] = field(default_factory=set)
    exercises: Counter[str] = field(default_factory=Counter)


class Summary:
    def __init__(self, lessons: Mapping[str, Any], remarks: list[str]) -> None:
        self.lessons, self.remarks = lessons, remarks
        self.lines: list[dict[str, Any]] = []  # each result, with only the scores of its exercises
        self._tallies: dict[str, Tally] = {}
        self._attempts: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, result: dict[str, Any]) -> None:
        exercises = result["exercises"]
        stopped = [e["id"] for e in exercises if e["stopped"] and e["verdict"] != "correct"]
        line = {name: value for name, value in result.items() if name != "exercises"}
        self.lines.append(line | {"scores": {e["id"]: e["score"] for e in exercises}, "stopped": stopped})
        for exercise in exercises if result["status"] == "graded" else []:
            self._attempts[result["lesson"]][exercise["id"]] += exercise["verdict"] != "unattempted"
            for tag in exercise["tags"]:
                message = next(part["message"] for part in exercise["parts"] if part["tag"] == tag)
                tally = self._tallies.setdefault(tag, Tally(tag, message.split(" It is right on ")[0]))
                tally.students.add(result["student"])
                tally.exercises[self.lessons[result["lesson"]]["exercises"][exercise["id"]]["title"]] += 1

    @property
    def mistakes(self) -> list[Tally]:
        return sorted(self._tallies.values(), key=lambda tally: (-len(tally.students), tally.tag))

    @property
    def counts(self) -> Counter[str]:
        return Counter(line["status"] for line in self.lines)

    @property
    def students(self) -> int:
        return len({line["student"] for line in self.lines if line["status"] == "graded"})

    @property
    def waiting(self) -> int:
        return sum(len(line["waiting"]) for line in self.lines)

    @property
    def to_look_at(self) -> list[tuple[dict[str, Any], list[str]]]:
        found = []
        for line in (line for line in self.lines if line["status"] != "superseded"):
            reasons = list(line["flags"] if line["status"] == "graded" else line["notes"])
            reasons += [f"The code of {id} was stopped by a limit or crashed." for id in line["stopped"]]
            reasons += [note for note in line["notes"] if "undoes the answer" in note or "set-up cell failed" in note]
            found += [(line, reasons)] if reasons else []
        return sorted(found, key=lambda pair: pair[0]["status"] == "missing")

    def spread(self, lesson: str) -> dict[str, Any]:
        """Scores before any penalty, in ten bins of the maximum."""
        lines = self._graded(lesson)
        if not lines:
            return {}
        scores, most = [line["raw_score"] for line in lines], lines[0]["max_score"]
        bins = Counter(min(int(10 * score / most + 1e-9), 9) for score in scores)
        averages = {"mean": statistics.fmean(scores), "median": statistics.median(scores)}
        return averages | {"bins": [bins[i] for i in range(10)], "most": most, "count": len(scores)}

    def exercises(self, lesson: str) -> list[dict[str, Any]]:
        """Difficulty is the share of marks lost. Discrimination is the correlation with the rest of the lesson."""
        found = []
        for id, exercise in self.lessons[lesson]["exercises"].items():
            lines = [line for line in self._graded(lesson) if id not in line["waiting"]]
            unmarked = len(self._graded(lesson)) - len(lines)
            scores = [line["scores"][id] for line in lines]
            rest = [round(line["raw_score"] - line["scores"][id], 2) for line in lines]
            varied = len(scores) >= _FEWEST and len(set(scores)) > 1 and len(set(rest)) > 1 and not unmarked
            found.append(
                {
                    "title": exercise["title"],
                    "attempts": self._attempts[lesson][id],
                    "unmarked": unmarked,
                    "difficulty": 1 - statistics.fmean(scores) / exercise["points"]
                    if scores and not unmarked
                    else None,
                    "discrimination": statistics.correlation(scores, rest) if varied else None,
                }
            )
        return found

    def _graded(self, lesson: str) -> list[dict[str, Any]]:
        return [line for line in self.lines if line["lesson"] == lesson and line["status"] == "graded"]
