"""Confidence intervals from one long run (batch means) or from independent runs."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from qlearn import _arguments as check
from qlearn._arguments import Array
from qlearn._errors import SimulationWarning

SLICES = 240
_BATCHES = 10
_LEAST_CUSTOMERS = 1_000
UNSTABLE = "The queue is unstable or still filling up, so this is no steady-state value."
_TOO_SHORT = "The run is too short for its interval to be trusted. Simulate more customers."


@dataclass(frozen=True)
class Estimate:
    """A simulated value with its confidence interval. `3.2 in estimate` asks whether it covers 3.2.

    `warmup` is the share of the run that was cut. `problem` is empty unless the estimate is doubtful.
    """

    name: str
    mean: float
    low: float
    high: float
    confidence: float
    warmup: float = 0.0
    problem: str = ""

    def __contains__(self, value: float) -> bool:
        return bool(self.low <= value <= self.high)

    def __repr__(self) -> str:
        interval = f"{self.confidence * 100:g}% interval {self.low:.4g} to {self.high:.4g}"
        return f"{self.name} ≈ {self.mean:.4g} ({interval}) {self.problem}".strip()


def interval(name: str, values: Array, confidence: float, warmup: float = 0, problem: str = "") -> Estimate:
    """Student's interval on the log scale, since the errors of queueing averages lean to the right."""
    from scipy.special import stdtrit

    if not 0 < check.real("confidence", confidence) < 1:
        raise ValueError(f"confidence={confidence} must lie between 0 and 1. Write 95% as 0.95.")
    mean = float(values.mean())
    low, high = 0.0, math.inf
    if len(values) > 1:
        half = stdtrit(len(values) - 1, (1 + confidence) / 2) * values.std(ddof=1) / math.sqrt(len(values))
        factor = math.exp(min(half / mean, 700)) if mean > 0 else 1
        low, high = mean / factor, mean * factor
    if problem:
        warnings.warn(f"{name}: {problem}", SimulationWarning, stacklevel=4)
    high = min(high, 1) if name.startswith("p") or name == "utilization" else high
    return Estimate(name, mean, low, max(high, mean), confidence, warmup, problem)


def warmup_slices(slices: Array) -> int:
    """How many leading slices to cut: the MSER rule, on the first half of the run.

    The cut stops where the series first reaches its later mean. Left alone, MSER also cuts
    ordinary early peaks, and so biases a queue's averages downwards.
    """
    cuts = range(len(slices) // 2)
    if not cuts:
        return 0
    best = min(cuts, key=lambda cut: slices[cut:].var() / (len(slices) - cut))
    side = np.sign(slices[: best + 1] - slices[best:].mean())
    crossed = np.flatnonzero(side != side[0])
    return int(crossed[0]) if crossed.size else best


def batch_means(
    name: str, slices: Array, customers: int, confidence: float, warmup: float | None, problem: str
) -> Estimate:
    cut = warmup_slices(slices) if warmup is None else int(check.probability("warmup", warmup) * len(slices))
    kept = slices[min(cut, len(slices) - 1) :]
    count = min(_BATCHES, len(kept))
    batches = kept[len(kept) % count :].reshape(count, -1).mean(axis=1)
    problem = problem or _diagnose(name, slices, kept, customers)
    return interval(name, batches, confidence, 1 - len(kept) // count * count / len(slices), problem)


def _diagnose(name: str, slices: Array, kept: Array, customers: int) -> str:
    if customers < _LEAST_CUSTOMERS or len(kept) < 2 * _BATCHES:
        return _TOO_SHORT
    if np.ptp(kept) <= 1e-9 * abs(kept.mean()):
        unseen = name in ("p_wait", "Wq", "Lq", "p0") and not kept.any()
        return "The run never saw this happen, so it can only say that it is rare." if unseen else ""
    if np.corrcoef(slices, np.arange(len(slices)))[0, 1] > 0.9:
        return UNSTABLE
    # Slices that still resemble their neighbours mean that even the batches are not independent.
    centred = kept - kept.mean()
    alike = centred[1:] @ centred[:-1] / (centred @ centred) > 0.6
    return _TOO_SHORT if alike or np.count_nonzero(kept) < _BATCHES else ""
