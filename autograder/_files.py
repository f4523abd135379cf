"""Writing files whole or not at all, and reading the versioned ones back."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from autograder._errors import Problem

FORMAT = 1  # of everything that users store: notebooks, keys, numbers, progress, records and results


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write(path: Path, content: str | bytes) -> None:
    data = encode(content) if isinstance(content, str) else content
    if not path.is_file() or path.read_bytes() != data:
        with replacing(path) as file:
            file.write(data)


def encode(text: str) -> bytes:
    return text.encode("utf-8", errors="replace")


def check_format(found: Any, what: object) -> None:
    if type(found) is not int:
        raise Problem(f"{what} does not state its format, which should be {FORMAT}.")
    if found > FORMAT:
        raise Problem(f"{what} has format {found}, and this qlearn reads up to {FORMAT}. Upgrade qlearn.")


def read_versioned(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise Problem(f"{path} is damaged: {error}.") from None
    check_format(content.get("format") if isinstance(content, dict) else None, path)
    return content


def safe_name(text: str) -> str:
    """A piece of a file name that is valid on every system and cannot name another folder."""
    name = re.sub(r"[^\w@-]+", "_", text).strip("_-")
    return encode(name)[:80].decode("utf-8", errors="ignore") or "unnamed"
