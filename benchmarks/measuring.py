"""What the benchmarks share. Each prints ratios to a peer that was timed in the same run."""

import statistics
import subprocess
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median time of so many calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def run(*command: object, cwd: object = None) -> str:
    done = subprocess.run(list(map(str, command)), cwd=cwd and str(cwd), capture_output=True, encoding="utf-8")
    if done.returncode:
        raise SystemExit(done.stdout + done.stderr)
    return done.stdout


def report(what: str, value: float, at_least: float | None = None, at_most: float | None = None) -> None:
    target = ""
    if at_least is not None:
        target = f"(at least {at_least:g}: {'met' if value >= at_least else 'MISSED'})"
    if at_most is not None:
        target = f"(at most {at_most:g}: {'met' if value <= at_most else 'MISSED'})"
    print(f"{what:<76}{value:>10.4g}  {target}", flush=True)


# Put after a program's code, this prints the most memory that its process held, in MB. It needs Linux.
PRINT_PEAK = "\nprint(next(int(x.split()[1]) for x in open('/proc/self/status') if 'VmHWM' in x) * 1024 / 1e6)"
