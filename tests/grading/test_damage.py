"""What happens to notebooks."""

import copy
import json
import random

import pytest
from support import cell, exercise, insert, lost, notebook

RIGHT = "utilization = 0.7\nLq = 1.63\nW = 1.67\nutilization_two = 0.35"
STUB = cell(notebook(solved=False), "train_wash")["source"]


def copied(n):
    n["cells"].insert(n["cells"].index(cell(n, "train_wash")), copy.deepcopy(cell(n, "train_wash")) | {"source": STUB})


def stub_copied_below(n):
    n["cells"].insert(
        n["cells"].index(cell(n, "train_wash")) + 1, copy.deepcopy(cell(n, "train_wash")) | {"source": STUB}
    )


def split(n):
    first = cell(n, "train_wash")
    head, tail = first["source"].split("W = ")
    n["cells"].insert(n["cells"].index(first) + 1, first | {"source": "W = " + tail})
    first["source"] = head


def checks_deleted(n):
    n["cells"] = [c for c in n["cells"] if not c["id"].endswith(("_check", "_question"))]


def check_edited(n):
    cell(n, "train_wash_check")["source"] = "4.0"


def setup_deleted(n):
    n["cells"].remove(cell(n, "setup"))


def setup_edited(n):
    cell(n, "setup")["source"] = "from math import log as ln\n" + cell(n, "setup")["source"].replace("import math", "")
    cell(n, "slow_requests")["source"] = cell(n, "slow_requests")["source"].replace("math.log", "ln")


def markdown(n):
    cell(n, "train_wash")["cell_type"] = "markdown"


def fenced(n):
    cell(n, "train_wash").update(
        cell_type="markdown", source=f"My answer:\n```python\n{cell(n, 'train_wash')['source']}\n```"
    )


def new_cell(where, offset=1):
    def move(n):
        insert(n, where or n["cells"][-1]["id"], cell(n, "train_wash")["source"].split("\n", 1)[1], offset)
        cell(n, "train_wash")["source"] = STUB

    return move


def no_metadata(n):
    n["metadata"], n["cells"] = {}, [{k: c[k] for k in ("cell_type", "source")} for c in n["cells"]]


def answers_alone(n):
    checks_deleted(n)
    setup_deleted(n)
    n["cells"] = [c for c in n["cells"] if c["metadata"].get("qlearn", {}).get("role") in ("student", "answer")]
    no_metadata(n)


def merged(n):
    at = n["cells"].index(cell(n, "cafe_java_question"))
    code = [c["source"] for c in n["cells"][at : at + 7] if c["cell_type"] == "code"]
    n["cells"][at : at + 7] = [n["cells"][at] | {"source": "\n\n".join(code)}]


def all_in_one_cell(n):
    n["cells"] = [n["cells"][1] | {"source": "\n".join(c["source"] for c in n["cells"] if c["cell_type"] == "code")}]


def shuffled(n):
    random.Random(1).shuffle(n["cells"])


def other_kernel(n):
    n["metadata"]["kernelspec"], n["nbformat_minor"] = {"name": "conda-env-py"}, 2


def colab(n):
    n["metadata"] = {"colab": {"provenance": []}}
    for i, c in enumerate(n["cells"]):
        c["metadata"], c["source"] = {"id": f"x{i}"}, c["source"].splitlines(keepends=True)
        del c["id"]


def format_three(n):
    cells = [
        {"cell_type": c["cell_type"], "input" if c["cell_type"] == "code" else "source": c["source"]}
        for c in n.pop("cells")
    ]
    n |= {"worksheets": [{"cells": cells}], "nbformat": 3, "metadata": {}}


def windows_lines(n):
    for c in n["cells"]:
        c["source"] = c["source"].replace("\n", "\r\n")


@pytest.mark.parametrize(
    ("damage", "note"),
    [
        (copied, "twice"),
        (stub_copied_below, "twice"),
        (split, "twice"),
        (checks_deleted, "instructor's"),
        (check_edited, "instructor's"),
        (setup_deleted, "set-up"),
        (setup_edited, "set-up"),
        (markdown, "text cell"),
        (fenced, "text cell"),
        (new_cell("train_wash"), "new cell"),
        (new_cell("train_wash", 0), "new cell"),
        (new_cell("train_wash_check"), "new cell"),
        (new_cell("train_wash_question", 0), "new cell"),
        (new_cell(""), "new cell"),
        (no_metadata, "metadata"),
        (answers_alone, "metadata"),
        (merged, ""),
        (all_in_one_cell, ""),
        (shuffled, "order"),
        (other_kernel, ""),
        (colab, "metadata"),
        (format_three, "metadata"),
        (windows_lines, ""),
    ],
)
def test_right_work_keeps_its_marks(mark, damage, note):
    damage(content := notebook(student="jdoe"))
    record = mark(content)
    assert (record["lesson"], record["typed_id"], lost(record)) == ("04_mm1", "jdoe", {})
    assert note in " ".join(record["notes"])


@pytest.mark.parametrize(
    "damage", [copied, checks_deleted, check_edited, markdown, no_metadata, merged, shuffled, colab]
)
def test_no_repair_earns_a_blank_notebook_anything(mark, damage):
    damage(content := notebook(student="jdoe", solved=False))
    assert {each["verdict"] for each in mark(content)["exercises"]} == {"unattempted"}


def test_a_whole_notebook_gets_no_note(mark):
    assert [note for note in mark(notebook(student="jdoe"))["notes"] if "unconfined" not in note] == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_greek_names_in_any_encoding(mark, encoding):
    content = notebook(train_wash="λ, μ = 1.4, 2\nprint('λ ≤ μ')\n" + RIGHT.replace("0.7", "λ / μ"))
    assert lost(mark(json.dumps(content, ensure_ascii=False, indent=1).replace("\n", "\r\n").encode(encoding))) == {}


@pytest.mark.parametrize(
    "line",
    [
        "name = input('Name? ')",
        "!pip install qlearn",
        "%pip install qlearn",
        "%matplotlib widget",
        "%load_ext autoreload",
        "%%time",
        "%time x = 1",
        "%timeit sum(range(9))",
        "import warnings; warnings.warn('hm')",
        "import sys; print('hm', file=sys.stderr)",
        "breakpoint()",
        "plt.plot([1]); plt.show()",
        "math?",
        "import ipywidgets; display(ipywidgets.interact(lambda x: x, x=3))",
        "import sys; sys.stdout.close()",
    ],
)
def test_interactive_leftovers_cost_nothing(mark, line):
    assert lost(mark(notebook(train_wash=f"{line}\n{RIGHT}"))) == {}


def test_silenced_tracebacks_and_stored_outputs_earn_nothing(mark):
    content = notebook(train_wash="get_ipython().showtraceback = lambda *a, **k: None\n1 / 0\n" + RIGHT)
    cell(content, "train_wash_check")["outputs"] = [{"output_type": "execute_result", "data": {"text/plain": "4.0"}}]
    found = exercise(mark(content), "train_wash")
    assert (found["verdict"], found["score"]) == ("error", 0) and "ZeroDivisionError" in found["message"]


def test_a_stub_left_under_an_answer_is_pointed_at(mark):
    found = exercise(mark(notebook(train_wash=RIGHT + "\nW = ...")), "train_wash")
    assert found["score"] == 3 and "Line 5, `W = ...`" in found["message"]


def test_an_earlier_exercises_value_does_not_pass_for_a_later_one(mark):
    content = notebook(cafe_java=RIGHT)
    content["cells"].remove(cell(content, "train_wash"))
    assert lost(mark(content))["train_wash"] == "unattempted"


def test_of_two_versions_the_last_before_the_check_counts(mark):
    record = mark(insert(notebook(), "train_wash", "W = 9"))
    assert lost(record) == {"train_wash": "partial"} and "the last of them counts" in " ".join(record["notes"])
    record = mark(insert(notebook(), "train_wash_check", "W = 9"))
    assert lost(record) == {} and "The value at the check counts" in " ".join(record["notes"])
    assert lost(mark(insert(notebook(), "train_wash", "W = 9", kind="markdown"))) == {}


def test_an_answer_may_use_the_lessons_own_cells_and_the_students(mark):
    content = notebook(train_wash=RIGHT.replace("0.7", "pharmacy.utilization - tenth"))
    assert lost(mark(insert(content, "setup", "tenth = 0.1"))) == {}


def test_the_students_order_is_kept_when_their_code_needs_it(mark):
    content = notebook(
        cafe_java="utilization = half\nL, Lq, W, Wq = 1, 0.5, 1.5, 0.75", train_wash=RIGHT + "\nhalf = 0.5"
    )
    moved = [c for c in content["cells"] if c["id"].startswith("cafe_java")]
    content["cells"] = [c for c in content["cells"] if c not in moved] + moved
    assert lost(mark(content)) == {}


def test_a_written_answer_is_found_in_any_kind_of_cell(mark):
    blank = notebook(solved=False)
    for where, kind in (
        ("tell_the_manager", "markdown"),
        ("tell_the_manager", "code"),
        ("tell_the_manager_check", "markdown"),
    ):
        found = exercise(
            mark(insert(copy.deepcopy(blank), where, "Spare time shrinks.", kind=kind)), "tell_the_manager"
        )
        assert (found["verdict"], found["work"]) == ("manual", "Spare time shrinks.")


@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        (json.dumps(notebook())[:9000], "unreadable", "truncated"),
        (b"%PDF-1.7\n\xe2\xe3", "unreadable", "PDF"),
        (b"", "unreadable", "empty"),
        ('{"cells": ' + "[" * 100_000, "unreadable", "nested"),
        ({"cells": [{"cell_type": "code", "source": ""}] * 4000}, "unreadable", "limit"),
        (notebook() | {"metadata": {"qlearn": {"format": 99}}}, "unreadable", "Upgrade"),
        (
            {"cells": [{"cell_type": "code", "source": "L, W = 1, 2\nwhile True: pass"}]},
            "unrecognised",
            "not of any lesson",
        ),
        (json.dumps(notebook()).replace("04_mm1", "week_9"), "unrecognised", "week_9"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_what_is_not_a_notebook_of_the_course_gets_its_cause(mark, content, status, words):
    record = mark(content)
    assert record["status"] == status and words in record["notes"][0]


@pytest.mark.parametrize("seed", range(8))
def test_random_damage_never_raises(mark, seed):
    rng = random.Random(seed)
    junk = [
        None,
        7,
        [],
        {},
        "",
        [None],
        "\0",
        "((((",
        "\ud800",
        'lesson.check("train_wash")',
        "lesson = open_lesson()",
        "student = 0012",
    ]
    for _ in range(6):
        cells = (content := notebook(student="jdoe"))["cells"]
        for _ in range(rng.randint(1, 12)):
            one, other, cut = rng.choice(cells), rng.choice(cells), rng.randrange(200)
            match rng.randrange(6):
                case 0:
                    cells.remove(one)
                case 1:
                    cells.insert(rng.randrange(len(cells)), dict(one))
                case 2:
                    one[rng.choice(["source", "metadata", "id", "cell_type"])] = rng.choice(junk)
                case 3:
                    one["source"] = f"{one['source']}\n{other['source']}"
                case 4:
                    one["source"] = str(one["source"])[cut:]
                case 5:
                    one["cell_type"] = rng.choice(["code", "markdown", "raw"])
        data = bytearray(json.dumps(content).encode())
        if rng.random() < 0.2:
            data[rng.randrange(len(data))] = rng.randrange(256)
        record = mark(bytes(data), timeout=5)
        assert record["status"] in ("graded", "unreadable", "unrecognised")
        assert all(0 <= each["score"] <= each["max_score"] for each in record["exercises"])
