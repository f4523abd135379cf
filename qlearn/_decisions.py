"""A manager's questions, and Little's law."""

import math
from collections.abc import Callable
from typing import Any

from qlearn import _arguments as check
from qlearn._arguments import Real
from qlearn._errors import NotAvailableError, UnstableQueueError
from qlearn._models.birth_death import MMcK
from qlearn._models.markovian import MMc
from qlearn._numerics import least_integer

_LIMITS = ("L", "Lq", "W", "Wq", "utilization", "p_wait", "p_block", "p_abandon")


def littles_law(*, L: Real | None = None, arrival_rate: Real | None = None, W: Real | None = None) -> Real:
    """Solve L = λW for the one quantity that is left out. It serves for Lq and Wq as well."""
    if [L, arrival_rate, W].count(None) != 1:
        raise ValueError(f"littles_law got L={L}, arrival_rate={arrival_rate}, W={W}. Give exactly two.")
    if L is None:
        return check.positive("arrival_rate", arrival_rate) * check.non_negative("W", W)
    divisor = check.positive("W", W) if arrival_rate is None else check.positive("arrival_rate", arrival_rate)
    return check.non_negative("L", L) / divisor


def _least(size: str, low: int, model: Callable[..., Any], target: Any, arguments: dict[str, Any]) -> Any:
    limits = {name: check.non_negative(name, arguments.pop(name)) for name in _LIMITS if name in arguments}
    if not limits and target is None:
        raise ValueError(
            f"There is no target. Give an upper limit on one of {', '.join(_LIMITS)}, as in Wq=0.5, "
            "or a test, as in target=lambda queue: queue.time_in_queue.sf(2) <= 0.2."
        )
    # More room lowers these and raises every other measure, so the others are checked afterwards.
    sought = {k: v for k, v in limits.items() if size == "servers" or k == "p_block"}

    def meets(n: int, wanted: dict[str, Real]) -> bool:
        try:
            queue = model(**arguments, **{size: n})
        except UnstableQueueError:
            return False
        within = all(getattr(queue, name) <= limit * (1 + 1e-12) for name, limit in wanted.items())
        return within and (target is None or bool(check.function("target", target)(queue)))

    high = arguments.get("capacity") or 2**17 * 4
    found = None if 0 in sought.values() and high > 2**17 else least_integer(lambda n: meets(n, sought), low, high)
    if found is None or not meets(found, limits):
        wanted = ", ".join(f"{name}={check.shown(limit)}" for name, limit in limits.items()) or "this target"
        raise NotAvailableError(
            f"No value of {size} up to {high:,} meets {wanted}. Loosen the target, or serve faster."
        )
    return found


def fewest_servers(*, model: Callable[..., Any] = MMc, target: Any = None, **arguments: Any) -> int:
    """The fewest servers that meet every limit, as in `fewest_servers(arrival_rate=6, service_rate=3, Wq=0.1)`.

    Keywords named after measures are upper limits, and the rest go to `model`. `target` is a further
    test of the model, which must stay true as servers are added.
    """
    return _least("servers", 1, model, target, arguments)


def smallest_capacity(*, model: Callable[..., Any] = MMcK, target: Any = None, **arguments: Any) -> int:
    """The smallest capacity, those in service included, that meets a limit such as `p_block=0.01`."""
    return _least("capacity", check.count("servers", arguments.get("servers", 1)), model, target, arguments)


def cheapest_servers(
    *, server_cost: Real, waiting_cost: Real, model: Callable[..., Any] = MMc, **arguments: Any
) -> int:
    """The number of servers with the least `server_cost` × servers + `waiting_cost` × Lq per unit time.

    The cost is taken to be convex in the servers, as it is for M/M/c. A tie goes to the smaller number.
    """
    per_server = check.positive("server_cost", server_cost)
    per_wait = check.non_negative("waiting_cost", waiting_cost)

    def cost(servers: int) -> Real:
        try:
            return per_server * servers + per_wait * model(**arguments, servers=servers).Lq
        except UnstableQueueError:
            return math.inf

    high = arguments.get("capacity") or check.MAX_SIZE
    found = least_integer(lambda c: c == high or cost(c) <= cost(c + 1) < math.inf, 1, high)
    if found is None or math.isinf(cost(found)):
        raise UnstableQueueError(f"No number of servers up to {high:,} makes this queue stable. Serve faster.")
    return found
