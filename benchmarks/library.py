"""How the models' cost grows with their size, and what importing them costs."""

import statistics
import sys
from collections.abc import Callable
from typing import Any

from measuring import report, run, seconds

from qlearn import ErlangA, FinitePopulation, MMc, MMcK


def cost(make: Callable[[int], Any], size: int) -> float:
    def means() -> object:
        model = make(size)
        return model.L, model.Lq, model.W, model.Wq

    return seconds(means, 51)


def many_servers(servers: int) -> MMc:
    return MMc(arrival_rate=0.99 * servers, service_rate=1, servers=servers)


FINITE: dict[str, Callable[[int], Any]] = {
    "MMcK": lambda n: MMcK(arrival_rate=5.0, service_rate=1, servers=5, capacity=n),
    "FinitePopulation": lambda n: FinitePopulation(arrival_rate=5 / n, service_rate=1, servers=5, population=n),
    "ErlangA": lambda n: ErlangA(arrival_rate=5.0, service_rate=1, servers=5, patience_rate=1 / n, capacity=n),
}

if __name__ == "__main__":
    report("MMc: time at 100,000 servers / at 10", cost(many_servers, 100_000) / cost(many_servers, 10), at_most=100)
    for name, make in FINITE.items():
        report(f"{name}: time at 100,000 states / at 1,000", cost(make, 100_000) / cost(make, 1_000), at_most=100)
    timed = "import time; t = time.perf_counter(); import {}; print(time.perf_counter() - t)"
    pairs = [[float(run(sys.executable, "-c", timed.format(name))) for name in ("qlearn", "numpy")] for _ in range(15)]
    report("import qlearn / import numpy", statistics.median(ours / theirs for ours, theirs in pairs), at_most=2)
