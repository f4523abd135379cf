"""Fetching answers from a student's namespace as plain data. This runs beside their code, and sees no key.

Plain data is what JSON holds. Lists stand for arrays. A dictionary marks anything else:
`blank`, `missing`, `tuple`, `quantity`, `other` (a type's name), `error`, `timeout` or `calls`.
"""

import contextlib
import copy
import inspect
import io
import sys
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

_MOST_VALUES = 20_000
_DEEPEST = 4


def to_plain(value: Any) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _plain(value, 0, [_MOST_VALUES])
    except KeyboardInterrupt:
        raise
    except BaseException:  # the object is the student's, and may do anything when touched
        return {"other": _type_name(value)}


def _type_name(value: Any) -> str:
    return str(type.__dict__["__name__"].__get__(type(value)))[:60]


def _plain(value: Any, depth: int, budget: list[int]) -> Any:
    budget[0] -= 1
    if budget[0] < 0 or depth > _DEEPEST:
        raise OverflowError
    if value is ...:
        return {"blank": True}
    if value is None or isinstance(value, bool | np.bool_):
        return None if value is None else bool(value)
    if isinstance(value, str):
        return str.__str__(value)[:500].encode("utf-8", errors="replace").decode("utf-8")
    if hasattr(type(value), "magnitude") and hasattr(type(value), "units"):
        return {"quantity": _plain(value.magnitude, depth + 1, budget), "unit": f"{value.units:D}"[:80]}
    if hasattr(type(value), "to_numpy"):
        value = value.to_numpy()
    elif hasattr(type(value), "toarray") and np.prod(value.shape) <= _MOST_VALUES:
        value = value.toarray()
    elif isinstance(value, dict) and value and set(value) == set(range(len(value))):
        value = [value[i] for i in range(len(value))]
    if isinstance(value, np.ndarray):
        if value.size > _MOST_VALUES or value.dtype.kind in "mM":
            raise OverflowError
        return _plain(value.tolist(), depth + (value.ndim == 0), budget)
    if isinstance(value, list | tuple | range) or _type_name(value) == "deque":
        items = [_plain(item, depth + 1, budget) for item in value]
        return {"tuple": items} if isinstance(value, tuple) else items
    if _type_name(value) == "timedelta" or _type_name(value) == "Timedelta":
        return {"quantity": float(value.total_seconds()), "unit": "second"}
    if isinstance(value, complex | np.complexfloating):
        number = complex(value)
        return number.real if abs(number.imag) <= 1e-12 * abs(number.real) else {"other": "complex"}
    if hasattr(type(value), "__float__"):
        return float(value)
    if hasattr(type(value), "tolist"):
        return _plain(value.tolist(), depth + 1, budget)
    return {"other": "function" if callable(value) else _type_name(value)}


def describe(error: BaseException) -> str:
    try:
        return f"{_type_name(error)}: {error}"[:300].removesuffix(": ")
    except Exception:
        return _type_name(error)


def fetch(namespace: Mapping[str, Any], request: Mapping[str, Any]) -> Any:
    """One answer. A request has its `name`, and for a function the `calls` and how many of them to `watch`."""
    if request["name"] not in namespace:
        return {"missing": True}
    value = namespace[request["name"]]
    if "calls" not in request or not callable(value):
        return to_plain(value)
    used: set[str] = set()
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        calls = [
            _call(value, arguments, used if i < request["watch"] else None)
            for i, arguments in enumerate(request["calls"])
        ]
    return {"calls": calls, "library": bool(used)}


def _call(function: Any, arguments: dict[str, Any], used: set[str] | None) -> Any:
    """Lists go in as lists. A function that fails on them gets a second try with arrays."""

    def watch(frame: Any, event: str, _: Any) -> None:
        if event == "call" and (module := str(frame.f_globals.get("__name__"))).split(".")[0] == "qlearn":
            used.add(module)  # type: ignore[union-attr]

    try:
        by_name = inspect.signature(function).bind(**arguments) is not None
    except (TypeError, ValueError):  # the student renamed the arguments
        by_name = False
    tries = [copy.deepcopy(arguments)]
    if any(isinstance(value, list) for value in arguments.values()):
        with contextlib.suppress(ValueError):
            tries.append({name: np.array(v) if isinstance(v, list) else v for name, v in arguments.items()})
    errors, before = [], sys.getprofile()
    for inputs in tries:
        try:
            sys.setprofile(before if used is None else watch)
            try:
                result = function(**inputs) if by_name else function(*inputs.values())
                if inspect.isgenerator(result):
                    result = [item for item, _ in zip(result, range(_MOST_VALUES + 1), strict=False)]
            finally:
                sys.setprofile(before)
            return to_plain(result)
        except (KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:
            errors.append(describe(error))
    return {"error": errors[0]}


class Discard(io.TextIOBase):
    """A stream for output that nobody will read."""

    encoding = "utf-8"

    def write(self, text: str) -> int:
        return len(text)
