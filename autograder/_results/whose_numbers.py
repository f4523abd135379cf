"""Evidence that a notebook has someone else's numbers. It changes no mark: the judgement is the instructor's."""

from collections import defaultdict
from collections.abc import Sequence

from autograder._cards import normal_id
from autograder._grading.batch import Records
from autograder._results.roster import bare_id
from autograder._results.rows import Row


def flag_numbers(rows: Sequence[Row], records: Records) -> None:
    graded = [row for row in rows if row.status == "graded"]
    owners = {bare_id(id): row.student for row in rows for id in row.ids}
    typists: dict[tuple[str, str], list[str]] = defaultdict(list)
    for row in graded:
        typists[row.lesson, normal_id(row.typed_id)].append(row.student)
    for row in graded:
        sharing = [student for student in typists[row.lesson, normal_id(row.typed_id)] if student != row.student]
        row.flags += _id_flags(row, owners.get(bare_id(row.typed_id)), sharing)
    _flag_answers(graded, records)


def _id_flags(row: Row, owner: str | None, sharing: list[str]) -> list[str]:
    if not normal_id(row.typed_id):
        return ["The id is blank, so the lecture's numbers were used."]
    own = {bare_id(form) for id in row.ids for form in (id, id.split("@")[0])}
    # An LMS's own number, or a file's name, is not the id that a student would type.
    known = len(row.ids) > 1 or row.student != row.source_id or row.source in ("blackboard", "nbgrader", "gradescope")
    flags = []
    if bare_id(row.typed_id) not in own and (known or owner):
        flags.append(
            f"The id in the notebook, {row.typed_id}, is not {row.student}'s"
            + (f": it is {owner}'s." if owner else ".")
        )
    if sharing:
        flags.append(f"The id {row.typed_id} is shared with the notebook of {_some(sharing)}.")
    return flags


def _flag_answers(rows: Sequence[Row], records: Records) -> None:
    """One number can fit another variant by chance, so it takes two numbers to raise a flag."""
    holders: dict[tuple[str, str, int], list[str]] = defaultdict(list)
    suspects: dict[Row, list[tuple[str, list[int], int]]] = defaultdict(list)
    for row in rows:
        for exercise in records[row.record]["exercises"]:
            holders[row.lesson, exercise["id"], exercise["variant"]].append(row.student)
            if exercise["fits"]:
                suspects[row].append((exercise["id"], exercise["fits"], len(exercise["parts"])))
    for row, fitting in suspects.items():
        evidence: dict[str, dict[str, int]] = defaultdict(dict)
        for id, variants, parts in fitting:
            for classmate in {student for variant in variants for student in holders[row.lesson, id, variant]}:
                evidence[classmate][id] = parts
        best = max(evidence.values(), key=lambda found: (sum(found.values()), sorted(found)), default={})
        if sum(best.values()) >= 2:
            who = _some(sorted(student for student, found in evidence.items() if found == best))
            row.flags.append(
                f"The answers to {', '.join(best)} are wrong for this id, and right for the numbers of {who}."
            )


def _some(students: list[str]) -> str:
    return ", ".join(students[:3]) + (f" and {len(students) - 3} more" if len(students) > 3 else "")
