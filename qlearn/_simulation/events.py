"""The general event loop.

A job is an index into the lists of a `Jobs`. At one instant, services end first, then
customers give up, and then customers arrive.
"""

import math
import random
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import Any

from qlearn._simulation.progress import chunks

FINISH, GIVE_UP, ARRIVE = range(3)
SERVED, BLOCKED, BALKED, RENEGED = range(4)
DISCIPLINES = ("fifo", "lifo", "random", "sjf", "priority")


@dataclass
class Rules:
    """How one station works."""

    servers: float = 1
    capacity: float = math.inf
    discipline: str = "fifo"
    preemptive: bool = False
    speeds: Sequence[float] | None = None
    join_probability: Callable[[int], float] | None = None
    separate_lines: bool = False
    jockeying: bool = False

    @property
    def plain_fifo(self) -> bool:
        return self == Rules(servers=self.servers)


@dataclass
class Jobs:
    """Every visit to a station, and the events still to come."""

    arrival: list[float]
    work: list[float]
    rng: random.Random
    priority: list[float] | None = None
    patience: list[float] | None = None
    after_service: Callable[[int, float], None] | None = None
    events: list[tuple[float, int, int, Any]] = field(default_factory=list)
    interruptions: list[tuple[int, float, float]] = field(default_factory=list)

    def __post_init__(self) -> None:
        size = len(self.arrival)
        self.start, self.departure = [math.nan] * size, [math.nan] * size
        self.server, self.outcome = [-1] * size, [SERVED] * size

    def add(self, time: float, work: float, station: "Station") -> None:
        """Schedule a visit that was not known at the outset."""
        heappush(self.events, (time, ARRIVE, len(self.arrival), station))
        self.arrival.append(time)
        self.work.append(work)
        self.start.append(math.nan)
        self.departure.append(math.nan)
        self.server.append(-1)
        self.outcome.append(SERVED)


def run_events(jobs: Jobs, entrances: Sequence["Station"], progress: bool, departures: int = 0) -> None:
    """Let in job i at `entrances[i]`, in order of arrival, and run until nothing is left to happen.

    Where customers circulate for ever, they stop doing so after so many `departures`.
    """
    events, arrival = jobs.events, jobs.arrival

    def run_until(now: float) -> None:
        while events and events[0][0] <= now:
            time, kind, job, station = heappop(events)
            if kind == FINISH:
                station.finish(job, time)
            elif kind == GIVE_UP:
                station.give_up(job, time)
            else:
                station.arrive(job, time)

    for part in chunks(len(entrances), progress):
        for job in range(part.start, part.stop):
            now = arrival[job]
            if events and events[0][0] <= now:
                run_until(now)
            entrances[job].arrive(job, now)
    if departures:
        circulating = len(events)
        for part in chunks(departures, progress):
            while events and len(arrival) - circulating < part.stop:
                run_until(events[0][0])
        jobs.after_service = None
    run_until(math.inf)


def make_station(jobs: Jobs, rules: Rules) -> "Station":
    kind = SeparateLines if rules.separate_lines else Preemptive if rules.preemptive else Station
    return kind(jobs, rules)


def _line(jobs: Jobs, discipline: str) -> tuple[Any, Callable[[int], None], Callable[[], int]]:
    """A waiting line, with the functions that join it and that take the next from it."""
    if discipline in ("fifo", "lifo"):
        ends: deque[int] = deque()
        return ends, ends.append, ends.popleft if discipline == "fifo" else ends.pop
    line: list[Any] = []
    if discipline == "random":

        def draw() -> int:
            pick = int(jobs.rng.random() * len(line))
            line[pick], line[-1] = line[-1], line[pick]
            return line.pop()

        return line, line.append, draw
    keys = jobs.work if discipline == "sjf" else jobs.priority or []
    return line, lambda job: heappush(line, (keys[job], job)), lambda: heappop(line)[1]


class Station:
    """Servers who share one line. An arrival takes the fastest idle server."""

    def __init__(self, jobs: Jobs, rules: Rules) -> None:
        self.jobs, self.rules, self.present = jobs, rules, 0
        self.line, self.join, self.take = _line(jobs, rules.discipline)
        speeds = rules.speeds or [1.0] * (0 if math.isinf(rules.servers) else int(rules.servers))
        self.idle = sorted((-speed, server) for server, speed in enumerate(speeds))

    def arrive(self, job: int, now: float) -> None:
        jobs, rules = self.jobs, self.rules
        if self.present >= rules.capacity:
            jobs.outcome[job] = BLOCKED
        elif rules.join_probability and jobs.rng.random() >= rules.join_probability(self.present):
            jobs.outcome[job] = BALKED
        else:
            self.present += 1
            self.place(job, now)
            if jobs.patience and jobs.server[job] < 0:
                heappush(jobs.events, (now + jobs.patience[job], GIVE_UP, job, self))

    def place(self, job: int, now: float) -> None:
        if self.idle:
            self.begin(job, heappop(self.idle)[1], now)
        elif self.present <= self.rules.servers:  # unlimited servers: open another
            self.begin(job, self.present - 1, now)
        else:
            self.join(job)

    def begin(self, job: int, server: int, now: float) -> None:
        jobs, speeds = self.jobs, self.rules.speeds
        if speeds:
            jobs.work[job] /= speeds[server]
        jobs.start[job], jobs.server[job] = now, server
        heappush(jobs.events, (now + jobs.work[job], FINISH, job, self))

    def finish(self, job: int, now: float) -> None:
        jobs = self.jobs
        jobs.departure[job] = now
        self.present -= 1
        self.refill(jobs.server[job], now)
        if jobs.after_service:
            jobs.after_service(job, now)

    def refill(self, server: int, now: float) -> None:
        while self.line:
            job = self.take()
            if self.jobs.outcome[job] != RENEGED:  # those who gave up are dropped only when reached
                return self.begin(job, server, now)
        heappush(self.idle, (-self.rules.speeds[server] if self.rules.speeds else -1.0, server))

    def give_up(self, job: int, now: float) -> None:
        if self.jobs.server[job] < 0:
            self.jobs.outcome[job], self.jobs.departure[job] = RENEGED, now
            self.present -= 1


class Preemptive(Station):
    """A higher priority interrupts the lowest in service (the last begun, at a tie), which resumes later."""

    def __init__(self, jobs: Jobs, rules: Rules) -> None:
        super().__init__(jobs, rules)
        self.rank = jobs.priority or []
        self.serving: dict[int, tuple[float, float]] = {}  # job: when it began, and when it will end
        self.paused: dict[int, tuple[float, float]] = {}  # job: since when, and the time it still needs

    def place(self, job: int, now: float) -> None:
        if self.present <= self.rules.servers:
            return super().place(job, now)
        victim = max(self.serving, key=lambda other: (self.rank[other], self.serving[other][0]))
        if self.rank[victim] <= self.rank[job]:
            return self.join(job)
        self.paused[victim] = now, self.serving.pop(victim)[1] - now
        self.join(victim)
        self.begin(job, self.jobs.server[victim], now)

    def begin(self, job: int, server: int, now: float) -> None:
        jobs = self.jobs
        if job in self.paused:
            since, needed = self.paused.pop(job)
            jobs.interruptions.append((job, since, now))
        else:
            jobs.start[job], needed = now, jobs.work[job]
        jobs.server[job], self.serving[job] = server, (now, now + needed)
        heappush(jobs.events, (now + needed, FINISH, job, self))

    def finish(self, job: int, now: float) -> None:
        if job in self.serving and self.serving[job][1] == now:  # else it was interrupted since
            del self.serving[job]
            super().finish(job, now)


class SeparateLines(Station):
    """A first-come line for each server. An arrival joins the shortest (the first, at a tie).

    With jockeying, the last customer of the longest line moves when another is shorter by two.
    """

    def __init__(self, jobs: Jobs, rules: Rules) -> None:
        super().__init__(jobs, rules)
        self.lines: list[deque[int]] = [deque() for _ in self.idle]  # the head of each is in service

    def place(self, job: int, now: float) -> None:
        lengths = list(map(len, self.lines))
        server = lengths.index(min(lengths))
        self.lines[server].append(job)
        if not lengths[server]:
            self.begin(job, server, now)

    def refill(self, server: int, now: float) -> None:
        line = self.lines[server]
        line.popleft()
        if line:
            self.begin(line[0], server, now)
        self.even_out(line, now)

    def give_up(self, job: int, now: float) -> None:
        if self.jobs.server[job] < 0:
            super().give_up(job, now)
            line = next(line for line in self.lines if job in line)
            line.remove(job)
            self.even_out(line, now)

    def even_out(self, shortened: deque[int], now: float) -> None:
        if self.rules.jockeying and len(longest := max(self.lines, key=len)) >= len(shortened) + 2:
            self.place(longest.pop(), now)
