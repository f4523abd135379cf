"""Running a queue on given arrival instants and service times."""

import math
import random
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from qlearn import _arguments as check
from qlearn._arguments import Array
from qlearn._simulation.events import DISCIPLINES, Jobs, Rules, make_station, run_events
from qlearn._simulation.fifo import start_times
from qlearn._simulation.run import Run


def server_count(servers: Any, name: str = "servers") -> float:
    return math.inf if servers is None or servers == math.inf else check.count(name, servers)


def make_rules(
    servers: Any = 1,
    capacity: Any = None,
    discipline: str = "fifo",
    preemptive: bool = False,
    speeds: Any = None,
    join_probability: Any = None,
    lines: str = "shared",
    jockeying: bool = False,
) -> Rules:
    """Checked rules for one station."""
    rules = Rules(server_count(servers), preemptive=bool(preemptive), jockeying=bool(jockeying))
    rules.discipline = check.one_of("discipline", str(discipline).lower(), DISCIPLINES)
    rules.separate_lines = check.one_of("lines", lines, ("shared", "separate")) == "separate"
    endless = math.isinf(rules.servers)
    if capacity is not None:
        rules.capacity = check.capacity_for(1 if endless else int(rules.servers), capacity)
    if join_probability is not None:
        joins = check.function("join_probability", join_probability)
        known: dict[int, float] = {}

        def chance(n: int) -> float:
            if n not in known:
                known[n] = float(check.probability(f"join_probability({n})", joins(n) + 0))
            return known[n]

        rules.join_probability = chance
    conflicts = {
        "preemptive=True needs discipline='priority'": preemptive and rules.discipline != "priority",
        "preemptive=True needs servers of one speed": preemptive and speeds is not None,
        "jockeying=True needs lines='separate'": jockeying and not rules.separate_lines,
        "lines='separate' needs discipline='fifo'": rules.separate_lines and rules.discipline != "fifo",
        "speeds and separate lines need a finite number of servers": endless
        and (speeds is not None or rules.separate_lines),
    }
    for rule, broken in conflicts.items():
        if broken:
            raise ValueError(f"{rule}. Change one of the two.")
    if speeds is not None:
        rules.speeds = [float(v) for v in check.each("speeds", speeds, check.positive, int(rules.servers))]
    return rules


def replay(
    *,
    arrivals: Sequence[float] | Array,
    services: Sequence[float] | Array,
    servers: float | None = 1,
    capacity: int | None = None,
    discipline: str = "fifo",
    priorities: Sequence[float] | Array | None = None,
    preemptive: bool = False,
    patience: Sequence[float] | Array | None = None,
    join_probability: Callable[[int], float] | None = None,
    speeds: Sequence[float] | None = None,
    lines: str = "shared",
    jockeying: bool = False,
    seed: int | None = None,
    progress: bool = True,
) -> Run:
    """Run customers who come at the instants `arrivals` and need the times `services`.

    `priorities` and `patience` have one entry for each customer, and a lower priority number goes
    first. The other options are those of `simulate`. At a tie, departures come before arrivals.
    """
    rules = make_rules(servers, capacity, discipline, preemptive, speeds, join_probability, lines, jockeying)
    if seed is None and (rules.discipline == "random" or join_probability):
        raise ValueError("seed=None, but random order and balking draw random numbers. Give one, as in seed=1.")
    if rules.discipline == "priority" and priorities is None:
        raise ValueError("discipline='priority' needs priorities=, with one number for each customer.")
    instants = check.times("arrivals", arrivals, signed=True)
    columns = {
        "arrivals": instants,
        "services": check.times("services", services),
        "priorities": None if priorities is None else check.times("priorities", priorities, signed=True),
        "patience": None if patience is None else check.times("patience", patience, endless=True),
    }
    order = np.argsort(instants, kind="stable")
    for name, column in columns.items():
        if column is not None and len(column) != len(order):
            raise ValueError(f"{name} has {len(column)} values and arrivals has {len(order)}. Give one each.")
    arrival, service, rank, limit = (None if column is None else column[order] for column in columns.values())
    assert arrival is not None and service is not None
    return run_station(arrival, service, rules, rank, limit, check.count("seed", seed or 0, 0, 2**128), progress)


def run_station(
    arrival: Array,
    service: Array,
    rules: Rules,
    priority: Array | None,
    patience: Array | None,
    seed: int,
    progress: bool,
) -> Run:
    """Run sorted arrivals by the quickest method that the rules allow. `service` may be overwritten."""
    if rules.plain_fifo and patience is None:
        start = start_times(arrival, service, rules.servers, progress)
        departure, served = np.add(start, service, out=service), np.zeros(len(start), np.int8)
        return Run(arrival, start, departure, start - arrival, rules.servers, served, priority)
    jobs = Jobs(arrival.tolist(), service.tolist(), random.Random(seed))
    jobs.priority = None if priority is None else priority.tolist()
    jobs.patience = None if patience is None else patience.tolist()
    run_events(jobs, [make_station(jobs, rules)] * len(arrival), progress)
    return records(jobs, rules.servers)


def records(jobs: Jobs, servers: float) -> Run:
    arrival, start, departure = np.array(jobs.arrival), np.array(jobs.start), np.array(jobs.departure)
    wait, pauses = np.fmin(start, departure) - arrival, np.array(jobs.interruptions).reshape(-1, 3)
    np.add.at(wait, pauses[:, 0].astype(int), pauses[:, 2] - pauses[:, 1])
    priority = None if jobs.priority is None else np.array(jobs.priority)
    return Run(arrival, start, departure, wait, servers, np.array(jobs.outcome, np.int8), priority, pauses)
