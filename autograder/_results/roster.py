"""Reading a roster or an LMS's grade file, and finding in it the one person that a submission is from."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from autograder._cards import normal_id
from autograder._errors import Problem
from autograder._grading.senders import Sender
from qlearn._tables import Table, read_table

# Headers, folded to bare letters. The kinds of id stand in order of preference as a student's own.
_ID_HEADERS = [
    r"(sis)?login(id|name)?|user(name)?|netid|benutzername|anmeldename|nomdutilisateur|(nombrede)?usuario",
    r"(sisuser|orgdefined|student|campus|university|s|u)id|(id|student|matriculation)(number|no)|matrikel(nummer|nr)"
    r"|numero(d|de)?(etudiant|identification|id)|studentnummer|idnummer",
    r"id|(canvas|user|canvasuser)id|identif\w+|kennung",
    r"e?mail(address|adresse)?|adresse(de)?courriel|(direccionde)?correo(electronico)?",
]
_NAME_HEADER = (
    r"(full|student|first|last|given|family|sur|fore|vor|nach|vollstandiger)?name|student|first|last"
    r"|nom(complet|defamille)?|prenom|nombre(completo)?|apellidos?|(voor|achter|volledige)?naam"
)
_PARTICIPANT = re.compile(r"[^\d@]{6,}?\s?(\d+)")  # Moodle's "Participant 1234567", in any language


@dataclass(frozen=True, eq=False)
class Person:
    row: int
    ids: tuple[str, ...]
    name: str
    handed_in: str = ""  # as Moodle's grade file has it

    @property
    def id(self) -> str:
        return self.ids[0] if self.ids else self.name


def load_table(path: Path) -> Table:
    try:
        return read_table(path)
    except (ValueError, FileNotFoundError) as error:
        raise Problem(str(error)) from None


def text(cell: Any) -> str:
    """A cell as text. Excel stores the id 123 as 123.0, and protects others as ="0123"."""
    shown = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()
    return re.sub(r'^="(.*)"$', r"\1", shown)


def fold(words: str) -> list[str]:
    """Words without their case, accents and punctuation."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", words.casefold()) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", re.sub("['’]", "", plain))


def header_of(cell: Any) -> str:
    return "".join(fold(text(cell)))


def bare_id(id: str) -> str:
    """An id as it may come back from a spreadsheet, without its leading zeros."""
    return normal_id(id).lstrip("#'").lstrip("0") or id


class Roster:
    def __init__(self, path: Path) -> None:
        self.table = load_table(path)
        rows = [[text(cell) for cell in row] for row in self.table.rows]
        known = re.compile("|".join([*_ID_HEADERS, _NAME_HEADER]))
        filled = [i for i, row in enumerate(rows) if any(row)]
        scores = {i: sum(bool(known.fullmatch(header_of(cell))) for cell in rows[i]) for i in filled[:12]}
        if len(filled) < 2:
            raise Problem(f"{path} has no students in it. It needs a row of column titles, and a row for each.")
        self.header_row = max(scores, key=lambda i: min(scores[i], 2))
        self.header = rows[self.header_row]
        body = {i: rows[i] + [""] * len(self.header) for i in filled if i > self.header_row}
        id_columns, name_columns = self._columns(list(body.values()))
        if not id_columns and not name_columns:
            raise Problem(f"{path} has no column of ids or names. Title one of them `id` or `name`.")
        headers = [header_of(cell) for cell in self.header]
        when = next((i for i, title in enumerate(headers) if title == "lastmodifiedsubmission"), None)
        canvas = any(re.search(r"\(\d+\)$", title) for title in self.header) or "sisuserid" in headers
        self.people: list[Person] = []
        self.repeats: list[Person] = []
        seen = set()
        for i, row in body.items():
            ids = tuple(dict.fromkeys(self._id(row, column) for column in id_columns if row[column].strip("#")))
            name = " ".join(row[column] for column in name_columns if row[column])
            # Canvas has rows of settings, such as Points Possible, which have no id.
            if (ids or (name and not canvas)) and row != rows[self.header_row] + [""] * len(self.header):
                listed = self.repeats if ids and (ids, name) in seen else self.people
                listed.append(Person(i, ids, name, "" if when is None else row[when]))
                seen.add((ids, name))
        self._by_id: dict[str, list[Person]] = defaultdict(list)
        self._by_name: dict[str, list[Person]] = defaultdict(list)
        for person in self.people:
            for key in {form for id in person.ids for form in (normal_id(id), f"~{bare_id(id.split('@')[0])}")}:
                self._by_id[key].append(person)
            for key in _spellings(person.name):
                self._by_name[key].append(person)

    def _id(self, row: list[str], column: int) -> str:
        found = _PARTICIPANT.fullmatch(row[column]) if column == self._participants else None
        return found[1] if found else row[column].lstrip("#'")

    def _columns(self, body: list[list[str]]) -> tuple[list[int], list[int]]:
        """By their titles, and where those are in another language, by what they hold."""
        columns = [[row[i] for row in body if row[i]] for i in range(len(self.header))]
        headers = [header_of(cell) for cell in self.header]
        ids = [i for kind in _ID_HEADERS for i, title in enumerate(headers) if re.fullmatch(kind, title)]
        names = [i for i, title in enumerate(headers) if re.fullmatch(_NAME_HEADER, title)]
        first = [_PARTICIPANT.fullmatch(value) for value in columns[0]]
        words = {found[0][: found.start(1)] for found in first if found}
        moodle = (
            0 not in names
            and bool(first)
            and all(first)
            and len(words) == 1
            and bool(re.search("[ /]|^[A-Z]", words.pop()))
        )
        self._participants = 0 if moodle else None
        free = [i for i, values in enumerate(columns) if values and i not in ids + names and not (moodle and i == 0)]
        emails = [i for i in free if all(re.fullmatch(r"\S+@\S+", value) for value in columns[i])]
        varied = [i for i in free if i not in emails and len(set(columns[i])) > 0.6 * len(body)]
        if not ids and not moodle:
            ids = [i for i in varied if all(re.fullmatch(r"#?\d{4,}|[a-z][\w.-]*|[A-Z]\d{4,}", v) for v in columns[i])]
        if not names:
            wordy = [i for i in varied if i not in ids and not any(re.search(r"\d", v) for v in columns[i])]
            names = [i for i in wordy if i < 4][:2]
        names.sort(key=lambda i: not re.match("first|given|fore|vor|voor|prenom|nombre", headers[i]))
        ids = [i for i in ids if not (moodle and i == 0)] + emails + [0] * moodle
        return ids, [i for i in names if i not in ids]

    def with_id(self, id: str) -> list[Person]:
        return self._by_id.get(normal_id(id)) or self._by_id.get(f"~{bare_id(id)}", []) if id.strip() else []

    def with_name(self, name: str) -> list[Person]:
        words = fold(name)
        return self._by_name.get("".join(words)) or self._by_name.get(" ".join(sorted(words)), []) if words else []

    def match(self, typed: Mapping[Sender, set[str]]) -> dict[Sender, tuple[Person | None, str]]:
        """Each sender's person, given the ids typed in their notebooks, with a remark if there is doubt."""
        by_id = {sender: self._by_own_id(sender) for sender in typed}
        listed = {sender.system for sender, people in by_id.items() if people and sender.system in ("canvas", "moodle")}
        found = {}
        for sender, ids in typed.items():
            # Where this file lists the LMS's own ids, someone whose id is not there is not in it.
            people = by_id[sender] or ([] if sender.system in listed else self.with_name(sender.name or sender.id))
            found[sender] = self._narrow(sender, people, {person for id in ids for person in self.with_id(id)})
        sure = Counter(person for sender, (person, _) in found.items() if by_id[sender] or not sender.system)
        claims = Counter(person for person, _ in found.values())
        for sender, (person, remark) in found.items():
            certain = (by_id[sender] or not sender.system) and not remark
            if person and not certain and claims[person] > 1:
                agrees = not remark and not sure[person] and any(person in self.with_id(id) for id in typed[sender])
                others = [s for s in found if s != sender and any(person in self.with_id(id) for id in typed[s])]
                if not agrees or others:
                    found[sender] = (
                        None,
                        f"More than one sender could be {person.name or person.id}, so none was chosen.",
                    )
        return found

    def _by_own_id(self, sender: Sender) -> list[Person]:
        people = next((found for id in (sender.id, *sender.other_ids) if (found := self.with_id(id))), [])
        named = [person for person in people if person in self.with_name(sender.name)]
        if sender.system == "brightspace":  # its downloads and its grade files number people differently
            return named or [person for person in people if not person.name]
        return named or people

    def _narrow(self, sender: Sender, people: list[Person], typed: set[Person]) -> tuple[Person | None, str]:
        who = sender.name or sender.id
        if len(people) == 1:
            return people[0], ""
        if len(both := typed & set(people)) == 1:
            return both.pop(), "More than one person has this name. The id in the notebook decided it."
        if people:
            return None, f"{who} is ambiguous: it could be {' or '.join(person.id for person in people)}."
        if len(typed) == 1 and not (sender.name and (next(iter(typed)).name or sender.system != "brightspace")):
            return typed.pop(), "Only the id typed in the notebook links this to a person. Check that it is theirs."
        return None, f"{who} matches nobody in {self.table.path.name}."


def _spellings(name: str) -> set[str]:
    """Canvas runs a name together, family name first, and sometimes drops the letters that have accents."""
    found = set()
    for words in (fold(name), fold(unicodedata.normalize("NFC", name).encode("ascii", "ignore").decode())):
        found |= {"".join(words[i:] + words[:i]) for i in range(len(words))} | {" ".join(sorted(words))}
    return found - {""}
