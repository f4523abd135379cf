"""Filling in an LMS's own grade file. Every byte but those of the marks and comments stays as it was."""

import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from autograder import _files
from autograder._errors import Problem
from autograder._export.marks import Earned
from autograder._grading.senders import Sender
from autograder._results.roster import Person, Roster, header_of, text
from autograder._results.sheet import as_text
from qlearn._tables import Table

_MARK_HEADERS = {
    "canvas": r".*\(\d+\)",
    "blackboard": r".*\|\s*\d+",
    "brightspace": r".* Points Grade.*",
    "moodle": r"(?i)Grade|Bewertung|Note|Calificación|Cijfer|Nota|Valutazione|Avaliação",
}
_COMMENT_HEADER = r"feedback(comments?|tolearner|alskommentar|parcommentaires)|comentariosde(la)?retroalimentacion"


def fill_grade_file(
    system: str,
    template: Path,
    out: Path,
    earned: Sequence[Earned],
    column: str | None,
    points: float | None,
    zeros: bool,
) -> list[str]:
    """Gives remarks for the instructor."""
    if out.resolve() == template.resolve():
        raise Problem("--out is the template itself. Name a new file, so that your download stays as it is.")
    roster = Roster(template)
    if (out.suffix.lower() == ".xlsx") == bool(roster.table.separator):
        raise Problem(f"--out must be the same kind of file as {template.name}, with the same ending.")
    at = _mark_column(system, roster, column, {lesson for item in earned for lesson in item.lessons})
    comment = next(
        (i for i, title in enumerate(roster.header) if re.fullmatch(_COMMENT_HEADER, header_of(title))), None
    )
    owners, remarks = _owners(roster, earned)
    cells: dict[tuple[int, int], float | str] = {}
    maxima: set[float] = set()
    for person in roster.people:
        item = owners.get(person)
        if item is None or item.score is None:
            unsure = any(person.id in remark for remark in remarks)
            if item and zeros and item.why == "nothing was handed in" and not unsure:
                cells[person.row, at] = 0.0
            else:
                remarks.append(
                    f"{person.name or person.id} is left as before: {item.why if item else 'no submission'}."
                )
            continue
        if not (most := points or _maximum(system, roster, person, at)):
            most = item.most
            remarks += [] if maxima else [f"{template.name} states no maximum. To scale the marks, give --points."]
        maxima.add(most)
        cells[person.row, at] = min(round(item.score / item.most * most + 1e-9, 2), most)
        if comment is not None and (
            not _cell(roster, person.row, comment) or _cell(roster, person.row, comment).startswith("Score: ")
        ):
            cells[person.row, comment] = item.comment
    for repeat in roster.repeats:  # Canvas lists a student once for each section
        first = next(person for person in roster.people if person.ids == repeat.ids)
        cells |= {(repeat.row, column): value for (row, column), value in cells.items() if row == first.row}
    filled = sum(column == at for _, column in cells)
    if not filled:
        raise Problem(f"No graded submission matches anyone in {template}. {' '.join(remarks[:2])}")
    _files.write(out, _as_csv(roster.table, cells) if roster.table.separator else _as_workbook(template, cells))
    scale = " or ".join(f"{most:g}" for most in sorted(maxima))
    return [f"Filled in {filled} marks under {roster.header[at]!r}, out of {scale}, in {out}.", *remarks]


def _owners(roster: Roster, earned: Sequence[Earned]) -> tuple[dict[Person, Earned], list[str]]:
    senders = {Sender(e.source, e.source_id or e.student, e.name, tuple(e.ids)): e for e in earned}
    owners: dict[Person, Earned] = {}
    remarks = []
    matched = roster.match({sender: item.typed for sender, item in senders.items()})
    for sender, (person, remark) in matched.items():
        item = senders[sender]
        if remark and (person or item.score is not None):
            remarks.append(f"{item.student}: {remark}" + ("" if person else " Their mark was not exported."))
        if person and owners.setdefault(person, item) is not item and item.score is not None:
            if owners[person].score is not None:
                raise Problem(f"{owners[person].student} and {item.student} are both {person.id}. Grade with --roster.")
            owners[person] = item
    return owners, remarks


def _cell(roster: Roster, row: int, column: int) -> str:
    cells = roster.table.rows[row]
    return text(cells[column]) if column < len(cells) else ""


def _number(cell: str) -> float | None:
    found = re.fullmatch(r"\d+([.,]\d+)?", cell.strip())
    return float(found[0].replace(",", ".")) if found else None


def _mark_column(system: str, roster: Roster, wanted: str | None, lessons: set[str]) -> int:
    titles = dict(enumerate(roster.header))
    found = [i for i, title in titles.items() if re.fullmatch(_MARK_HEADERS[system], title)]
    if system == "moodle" and not found:  # in any language, the grade stands just before its maximum
        maxima = ({_number(_cell(roster, person.row, i)) for person in roster.people} for i in titles)
        found = [i - 1 for i, values in enumerate(maxima) if len(values) == 1 and None not in values and i > 2][-1:]
    if wanted:
        near = [i for i in found or titles if wanted.casefold() in titles[i].casefold()]
        whole = [i for i in near if re.match(rf"{re.escape(wanted)}(?!\w)", titles[i], re.IGNORECASE)]
        chosen = [i for i in titles if titles[i] == wanted] or whole or near
    else:
        chosen = [i for i in found if len(lessons) == 1 and min(lessons) in titles[i]] or found
    if len(chosen) == 1:
        return chosen[0]
    offered = ", ".join(repr(titles[i]) for i in chosen or found or titles)
    if not chosen and not wanted:
        raise Problem(f"{roster.table.path} has no {system} column for marks. Check --to, or use --column: {offered}.")
    raise Problem(f"Say which column of {roster.table.path} takes the marks, with --column: {offered}.")


def _maximum(system: str, roster: Roster, person: Person, at: int) -> float | None:
    if system == "moodle":
        return _number(_cell(roster, person.row, at + 1))
    if system == "canvas":
        students = {someone.row for someone in [*roster.people, *roster.repeats]}
        settings = [i for i in range(roster.header_row + 1, len(roster.table.rows)) if i not in students]
        return next((most for i in settings if (most := _number(_cell(roster, i, at)))), None)
    found = re.search(r"(?:\[[^\]\d]*|MaxPoints:\s*)(\d+(?:[.,]\d+)?)", roster.header[at])
    return _number(found[1]) if found else None


def _as_csv(table: Table, cells: Mapping[tuple[int, int], float | str]) -> bytes:
    mark = re.escape(table.separator)
    field = re.compile(rf'( *"(?:[^"]|"")*"[^{mark}\r\n]*|[^{mark}\r\n]*)({mark}|\r\n|\r|\n|\Z)')
    numbers = [text(cell) for row in table.rows for cell in row if re.fullmatch(r"\d+[.,]\d\d?", text(cell))]
    commas = any("," in number for number in numbers) if numbers else table.separator == ";"

    def written(value: float | str, old: str) -> str:
        new = as_text(value) if isinstance(value, str) else f"{value:g}".replace(".", "," if commas else ".")
        quoted = old.strip().startswith('"') or re.search(rf'[{mark}"\r\n]', new)
        return '"' + new.replace('"', '""') + '"' if quoted else new

    start = table.text.startswith("\ufeff")
    pieces, row, column = [table.text[:start]], 0, 0
    for found in field.finditer(table.text, start):
        old, end = found.groups()
        pieces.append(written(cells[row, column], old) if (row, column) in cells else old)
        if end != table.separator:  # a row may stop short of the columns that are being filled
            last = max((c for r, c in cells if r == row), default=0)
            pieces += [table.separator + written(cells.get((row, c), ""), "") for c in range(column + 1, last + 1)]
        pieces.append(end)
        row, column = (row, column + 1) if end == table.separator else (row + 1, 0)
    return "".join(pieces).encode(table.encoding, errors="replace")


def _as_workbook(template: Path, cells: Mapping[tuple[int, int], float | str]) -> bytes:
    import openpyxl

    book: Any = openpyxl.load_workbook(template)
    page = max(book.worksheets, key=lambda page: page.max_row)
    for (row, column), value in cells.items():
        page.cell(row + 1, column + 1, as_text(value) if isinstance(value, str) else value)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
