"""A progress line for runs that last long enough to need one."""

import sys
import time
from collections.abc import Iterator

_CHUNK = 65_536
_QUIET_SECONDS = 2.0


def chunks(total: int, show: bool) -> Iterator[slice]:
    """Slices that cover `total` customers, with progress shown between them after the first seconds."""
    began, shown = time.monotonic(), -1
    for start in range(0, total, _CHUNK):
        percent = 100 * start // total
        if show and percent > shown and time.monotonic() - began > _QUIET_SECONDS:
            print(f"\rSimulating {total:,} customers: {percent}%", end="", file=sys.stderr, flush=True)
            shown = percent
        yield slice(start, min(start + _CHUNK, total))
    if shown >= 0:
        print(f"\rSimulating {total:,} customers: done", file=sys.stderr)
