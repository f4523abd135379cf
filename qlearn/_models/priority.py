"""M/G/1 with classes of customers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qlearn import _arguments as check
from qlearn._arguments import Array, Real
from qlearn._distributions import Exponential
from qlearn._errors import UnstableQueueError
from qlearn._explain import Step
from qlearn._models.base import Model
from qlearn._models.general import finite_variance


@dataclass(frozen=True, kw_only=True)
class PriorityMG1(Model):
    """One server who takes the highest class first. Results are arrays by class, highest first.

    If `preemptive`, a higher class interrupts a service, which later resumes where it stopped.
    `Wq` is all the time spent out of service, interruptions included.
    """

    arrival_rates: Sequence[Real]
    services: Sequence[Any]
    preemptive: bool = False
    _title = "M/G/1 with priorities, by class"

    def __post_init__(self) -> None:
        rates = check.each("arrival_rates", self.arrival_rates, check.positive)
        services = check.each("services", self.services, finite_variance, len(rates))
        kind = check.kind_of(*rates, *(value for law in services for value in law._parameters()))
        self._set(arrival_rates=tuple(map(kind, rates)), services=services)
        if not isinstance(self.preemptive, bool | np.bool_):
            raise ValueError(f"preemptive={check.shown(self.preemptive)} must be True or False. Use one.")
        load = sum(self.utilization.tolist())
        if check.spare_share(load, kind(1)) <= 0:
            raise UnstableQueueError(
                f"arrival_rates={[float(rate) for rate in rates]} load the server to {check.shown(load)}, which "
                "is not below 1, so the lowest class grows without end. Lower a rate or shorten a service."
            )

    def _moments(self, k: int) -> Array:
        return check.vector(type(self.arrival_rates[0])(law._moment(k)) for law in self.services)

    @property
    def throughput(self) -> Array:
        return check.vector(self.arrival_rates)

    @property
    def utilization(self) -> Array:
        """The share of the server's time that each class takes."""
        return self.throughput * self._moments(1)

    @property
    def p0(self) -> Real:
        return 1 - sum(self.utilization.tolist())

    @property
    def p_wait(self) -> Array:
        """The chance that an arrival cannot start at once."""
        loads = np.cumsum(self.utilization)
        return loads if self.preemptive else 0 * loads + loads[-1]

    @property
    def mean_busy_period(self) -> Real:
        return sum(self.utilization.tolist()) / (sum(self.arrival_rates) * self.p0)

    @cached_property
    def _terms(self) -> tuple[Array, Array, Array]:
        """The residual work in the way, and the loads of the classes above, and above or equal."""
        residual, through = np.cumsum(self.throughput * self._moments(2)) / 2, np.cumsum(self.utilization)
        above = np.append(0 * through[0], through[:-1])
        return residual if self.preemptive else 0 * residual + residual[-1], above, through

    @property
    def Wq(self) -> Array:
        residual, above, through = self._terms
        before_start = residual / ((1 - above) * (1 - through))
        return before_start + self._moments(1) * above / (1 - above) if self.preemptive else before_start

    @property
    def W(self) -> Array:
        return self.Wq + self._moments(1)

    @property
    def Lq(self) -> Array:
        return self.throughput * self.Wq

    @property
    def L(self) -> Array:
        return self.throughput * self.W

    def _steps(self) -> Iterator[Step]:
        for k, (residual, above, through) in enumerate(zip(*self._terms, strict=True), start=1):
            work = ("Σ λi E[Si²] / 2", r"\tfrac12\sum_i \lambda_i E[S_i^2]")
            yield Step(f"class {k}: mean service time", f"T{k}", self._moments(1)[k - 1])
            yield Step(f"class {k}: residual work in its way", f"R{k}", residual, work)
            yield Step(f"class {k}: load of higher classes", f"a{k}", above)
            yield Step(f"class {k}: the same with its own", f"b{k}", through)
            interrupted = f" + T{k} * a{k} / (1 - a{k})" if self.preemptive else ""
            yield Step(f"class {k}: wait", f"Wq{k}", self.Wq[k - 1], f"R{k} / ((1 - a{k}) * (1 - b{k})){interrupted}")
            yield Step(f"class {k}: time in the system", f"W{k}", self.W[k - 1], f"Wq{k} + T{k}")

    def _design(self) -> dict[str, Any]:
        total = sum(self.arrival_rates)
        return {
            "interarrival": Exponential(rate=total),
            "service": self.services,
            "class_probabilities": [rate / total for rate in self.arrival_rates],
            "discipline": "priority",
            "preemptive": self.preemptive,
        }
