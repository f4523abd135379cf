"""Simulating a birth-death chain whose rates are arbitrary functions of the state."""

import random
from collections import deque
from collections.abc import Callable
from functools import cache
from typing import Any

from qlearn import _arguments as check
from qlearn._simulation.arrivals import run_length
from qlearn._simulation.events import BLOCKED, Jobs
from qlearn._simulation.replaying import records
from qlearn._simulation.run import Run


def simulate_jumps(
    *,
    births: Callable[[int], Any],
    deaths: Callable[[int], Any],
    servers: int,
    capacity: int | None,
    seed: int,
    customers: int | None = None,
) -> Run:
    count, rng = run_length(customers), random.Random(check.count("seed", seed, 0, 2**128))
    rates = cache(lambda n: (float(births(n)), float(deaths(n)) if n else 0.0))
    jobs = Jobs([0.0] * count, [], rng)
    serving: list[int] = []
    line: deque[int] = deque()
    now, job = 0.0, 0
    while job < count or serving:
        present = len(serving) + len(line)
        up, down = rates(present)
        up = up if job < count else 0.0
        now += rng.expovariate(up + down)
        if rng.random() * (up + down) < up:
            jobs.arrival[job] = now
            if present == capacity:
                jobs.outcome[job] = BLOCKED
            else:
                line.append(job)
            job += 1
        else:
            jobs.departure[serving.pop(rng.randrange(len(serving)))] = now
        if line and len(serving) < servers:
            serving.append(line.popleft())
            jobs.start[serving[-1]] = now
    return records(jobs, servers)
