"""First come, first served with unlimited room, which needs a recursion and no event list."""

import math
from collections.abc import Callable
from functools import cache
from heapq import heapreplace
from typing import Any

import numpy as np

from qlearn._arguments import Array
from qlearn._simulation.progress import chunks

_WORTH_COMPILING = 2_000_000  # below this, Python finishes before Numba has loaded


def start_times(arrival: Array, service: Array, servers: float, progress: bool) -> Array:
    if math.isinf(servers) or servers >= len(arrival):
        return arrival.copy()
    start = np.empty_like(arrival)
    free = np.full(int(servers), -math.inf)
    compiled = servers > 1 and len(arrival) >= _WORTH_COMPILING and _compiled()
    for part in chunks(len(arrival), progress):
        if servers == 1:
            free[0] = _one_server(arrival[part], service[part], free[0], start[part])
        elif compiled:
            compiled(arrival[part], service[part], free, start[part])
        else:
            _many_servers(arrival[part].data, service[part].data, free.data, start[part].data)
    return start


def _one_server(arrival: Array, service: Array, free: float, start: Array) -> float:
    """Lindley's recursion as array operations: the wait is a random walk less its running minimum."""
    walk = start
    walk[0] = 0
    np.subtract(arrival[:-1], arrival[1:], out=walk[1:])
    walk[1:] += service[:-1]
    np.cumsum(walk, out=walk)
    walk[0] = min(arrival[0] - free, 0)
    lowest = np.fmin.accumulate(walk)
    walk[0] = 0
    walk -= lowest
    start += arrival
    return float(start[-1] + service[-1])


def _many_servers(arrival: Any, service: Any, free: Any, start: Any) -> None:
    """Each customer takes the server that falls free first. Numba compiles this same function."""
    heap = list(free)
    for i in range(len(arrival)):
        begins = arrival[i]
        if heap[0] > begins:
            begins = heap[0]
        start[i] = begins
        heapreplace(heap, begins + service[i])
    for i in range(len(heap)):
        free[i] = heap[i]


@cache
def _compiled() -> Callable[..., None] | None:
    try:
        from numba import njit
    except ImportError:
        return None
    return njit(_many_servers)
