"""A Gradescope autograder: the archive, and the program that its `run_autograder` starts."""

import base64
import hashlib
import io
import json
import sys
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from autograder import _files
from autograder._errors import Problem
from autograder._grading.job import Job, grade
from autograder._notebook.display import plain
from autograder._results.roster import bare_id
from autograder._running.limits import Limits

_SETUP = """#!/usr/bin/env bash
set -euo pipefail
source="$(cd "$(dirname "$0")" && pwd)"
made=
for python in python3 python3.13 python3.12 python3.11; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null &&
        "$python" -m venv --clear "$source/../venv"; then
        made=yes
        break
    fi
done
if [ -z "$made" ]; then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update
    python=python3.11
    apt-get install -y python3.11-venv || { python=python3.12; apt-get install -y python3.12-venv; }
    "$python" -m venv --clear "$source/../venv"
fi
"$source/../venv/bin/python" -m pip install "$source"/qlearn-*.whl
"$source/../venv/bin/python" -c 'import matplotlib.pyplot'  # builds its list of fonts once
"""
_RUN = """#!/usr/bin/env bash
set -euo pipefail
root="$(cd "$(dirname "$0")" && pwd)"
[ -d "$root/submission" ] || root="$root/.."
exec "$root/venv/bin/python" -I -c 'from autograder._export.gradescope import main; main()' "$root"
"""


def make_archive(keys: Mapping[str, bytes], lessons: Sequence[str], assessed: bool) -> bytes:
    settings = {"format": _files.FORMAT, "lessons": lessons, "visibility": "after_published" if assessed else "visible"}
    scripts = {
        "setup.sh": _SETUP.encode(),
        "run_autograder": _RUN.encode(),
        "settings.json": json.dumps(settings).encode(),
    }
    return _zipped({**scripts, **keys, f"qlearn-{metadata.version('qlearn')}-py3-none-any.whl": _wheel()})


def _wheel() -> bytes:
    """A wheel of the two packages as they are installed, without the bundled course."""
    installed, root = metadata.distribution("qlearn"), Path(__file__).resolve().parents[2]
    paths = sorted(path for package in ("qlearn", "autograder") for path in (root / package).rglob("*"))
    files = {
        p.relative_to(root).as_posix(): p.read_bytes() for p in paths if p.is_file() and "__pycache__" not in p.parts
    }
    info = f"qlearn-{installed.version}.dist-info"
    files |= {f"{info}/{name}": (installed.read_text(name) or "").encode() for name in ("METADATA", "entry_points.txt")}
    files[f"{info}/WHEEL"] = b"Wheel-Version: 1.0\nGenerator: qlearn\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    digests = {name: base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode() for name, data in files.items()}
    record = "".join(f"{name},sha256={digests[name].rstrip('=')},{len(data)}\n" for name, data in files.items())
    return _zipped(files | {f"{info}/RECORD": f"{record}{info}/RECORD,,\n".encode()})


def _zipped(files: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def main() -> None:
    root = Path(sys.argv[1])
    settings = _files.read_versioned(root / "source" / "settings.json")
    with tempfile.TemporaryDirectory() as out:
        try:  # Gradescope's default machine has 768 MB
            grade(Job([root / "submission"], Path(out), root / "source", limits=Limits(memory=400), jobs=1))
            results = _files.read_versioned(Path(out) / "results.json")["submissions"]
        except Problem as problem:
            results = [{"status": "unreadable", "file": "", "notes": [str(problem)]}]
    _files.write(root / "results" / "results.json", json.dumps(_report(results, settings, root), indent=1))


def _report(results: Sequence[dict[str, Any]], settings: Mapping[str, Any], root: Path) -> dict[str, Any]:
    said = [f"{Path(r['file']).name}: {r['notes'][0]}".lstrip(": ") for r in results if r["status"].startswith("un")]
    tests = []
    for lesson in settings["lessons"]:
        own = [result for result in results if result["status"] == "graded" and result["lesson"] == lesson]
        if not own:
            said.append(f"No notebook of {lesson} was found.")
            continue
        result = max(own, key=lambda r: (sum(e["verdict"] != "unattempted" for e in r["exercises"]), r["score"]))
        said += [f"{Path(result['file']).name} was graded: it has the most answers."] * (len(own) > 1)
        said += [note for note in result["notes"] if note not in result["flags"]]
        tests += [_test(lesson, exercise, settings["visibility"]) for exercise in result["exercises"]]
        if flags := [flag for flag in result["flags"] if "is shared" not in flag] + _id_flags(result["typed_id"], root):
            look = {"name": f"{lesson}: for the instructor", "score": 0, "max_score": 0, "status": "failed"}
            tests.append(look | {"output": "\n".join(flags), "visibility": "hidden"})
    return {"output": "\n".join(said), "output_format": "text", "tests": tests} | ({} if tests else {"score": 0})


def _test(lesson: str, exercise: Mapping[str, Any], visibility: str) -> dict[str, Any]:
    """A written answer's points belong to a manually graded question on Gradescope, so here it has none."""
    return {
        "name": f"{lesson}: {exercise['id']}",
        "score": exercise["score"],
        "max_score": 0 if exercise["written"] else exercise["max_score"],
        "status": "passed" if exercise["verdict"] in ("correct", "manual") else "failed",
        "output": plain(exercise["message"]),
        "output_format": "text",
        "visibility": visibility,
    }


def _id_flags(typed: str, root: Path) -> list[str]:
    path = root / "submission_metadata.json"
    users = json.loads(path.read_text(encoding="utf-8")).get("users", []) if path.is_file() else []
    ids = [str(user[key]) for user in users for key in ("sid", "email") if user.get(key)]
    if typed and ids and bare_id(typed) not in {bare_id(form) for id in ids for form in (id, id.split("@")[0])}:
        return [f"The id in the notebook, {typed}, is none of the sender's: {', '.join(ids)}."]
    return []
