"""Which names a cell reads and binds. This only parses, so it is safe on anyone's code."""

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from autograder._running.program import Step

_LONGEST = 200_000  # characters; a longer cell is run, but not studied
_INDIRECT = {"eval", "exec", "globals", "locals", "vars", "get_ipython", "__main__"}


@dataclass(frozen=True)
class Names:
    reads: frozenset[str] = frozenset()  # before the cell itself has bound them
    binds: frozenset[str] = frozenset()
    touches: frozenset[str] = frozenset()  # whose attributes or items it calls or sets
    opaque: bool = False


def parse(source: str) -> ast.Module | None:
    """The cell's tree, with IPython's own lines left out. None if it is not Python."""
    python = re.sub(r"(?m)^([ \t]*)(%time\s+|[%!].*$)", lambda m: m[1] + "pass" * ("%time " not in m[2]), source)
    for attempt in (source, python) if len(source) <= _LONGEST else ():
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(attempt)
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            continue
    return None


@lru_cache(maxsize=2048)
def names(source: str) -> Names:
    if (tree := parse(source)) is None:
        assigned = re.findall(r"(?m)^(?:def\s+(\w+)|(\w+)\s*=(?!=))", source[:_LONGEST])
        return Names(binds=frozenset(a or b for a, b in assigned), opaque=True)
    reads, binds, touches, certain = set(), set(), set(), set()  # type: ignore[var-annotated]
    for statement in tree.body:
        bound = set(_bound(statement))
        local = _local(statement) if isinstance(statement, ast.FunctionDef) else set()
        for node in ast.walk(statement):
            if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
                reads |= {node.target.id} - certain - local
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
                reads |= {node.id} - certain - local
            elif isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.value, ast.Name):
                touches |= {node.value.id} - local
        binds |= bound
        if isinstance(statement, ast.Assign | ast.FunctionDef | ast.ClassDef | ast.Import | ast.ImportFrom):
            certain |= bound
    return Names(frozenset(reads), frozenset(binds), frozenset(touches), bool(reads & _INDIRECT))


def _bound(statement: ast.AST) -> Iterator[str]:
    """The names that a statement binds in its own scope."""
    pending = [statement]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.alias):
            yield (node.asname or node.name).split(".")[0]
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif not isinstance(node, ast.Lambda | ast.comprehension):
            pending.extend(ast.iter_child_nodes(node))


def _local(function: ast.FunctionDef) -> set[str]:
    """A function's own names. Any that a default or a `global` line mentions may be the notebook's."""
    own = {node.arg for node in ast.iter_child_nodes(function.args) if isinstance(node, ast.arg)}
    own |= {name for statement in function.body for name in _bound(statement)}
    outer = {node.id for node in ast.walk(function.args) if isinstance(node, ast.Name)}
    return own - outer - {name for node in ast.walk(function) if isinstance(node, ast.Global) for name in node.names}


def without_idle_teaching(steps: Sequence[Step]) -> list[Step]:
    """Leave out the lesson's own cells that no code of the student's can depend on. Most only draw."""
    theirs = [names(step.source) for step in steps if step.role in ("answer", "extra")]
    if any(cell.opaque for cell in theirs):
        return list(steps)
    shared = {name for step in steps if step.role == "setup" for name in _imported(step.source)} | {"lesson"}
    needed = {name for cell in theirs for name in cell.reads}
    idle = {step: names(step.source) for step in steps if step.role == "teaching"}
    while wanted := [s for s, cell in idle.items() if (cell.binds | (cell.touches - shared)) & needed]:
        for step in wanted:
            needed |= idle.pop(step).reads
    return [step for step in steps if step not in idle]


def _imported(source: str) -> set[str]:
    body = tree.body if (tree := parse(source)) else []
    return {name for node in body if isinstance(node, ast.Import | ast.ImportFrom) for name in _bound(node)}
