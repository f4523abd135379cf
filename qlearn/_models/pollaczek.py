"""The distributions of an M/G/1 queue, computed from its service distribution."""

import math

import numpy as np

from qlearn._arguments import Array
from qlearn._distributions import Distribution
from qlearn._errors import NotAvailableError

_MAX_COUNT = 32_768
_MAX_SPAN = 50_000  # mean service times


class NumberLaw:
    """P(N = n), from the balance of crossings between n − 1 and n at departures. No term is negative."""

    def __init__(self, rate: float, service: Distribution, spare: float) -> None:
        self._rate, self._service, self._shares = rate, service, np.array([spare])

    def _up_to(self, n: int) -> Array:
        while len(self._shares) <= n and (len(self._shares) < 64 or self._shares[-1] > 1e-18):
            if len(self._shares) >= _MAX_COUNT:
                raise NotAvailableError(
                    f"n={n} is beyond the limit of {_MAX_COUNT:,} for the number in an M/G/1 queue. "
                    "Use its mean and standard deviation."
                )
            size = max(64, 2 * len(self._shares))
            above = self._service._arrivals_above(self._rate, np.arange(size))
            none = self._service._laplace(self._rate)[0]
            shares = np.concatenate([self._shares, np.zeros(size - len(self._shares))])
            for k in range(len(self._shares), size):
                shares[k] = (shares[0] * above[k - 1] + shares[1:k] @ above[k - 1 : 0 : -1]) / none
            self._shares = shares
        return self._shares[: n + 1]

    def pmf(self, n: int) -> float:
        shares = self._up_to(n)
        return float(shares[n]) if n < len(shares) else 0.0

    def sf(self, n: int) -> float:
        shares = self._up_to(n)
        return 1 - math.fsum(shares) if n < len(shares) else 0.0


def time_tail(rate: float, service: Distribution, t: float, with_service: bool) -> float:
    """P(wait > t), or P(time in system > t), from the renewal equation for the wait.

    The equation is solved on two grids and extrapolated. The absolute error is below about 1e-7.
    """
    mean = float(service.mean)
    if t == 0:
        return 1 - (1 - rate * mean) * float(service.cdf(0)) if with_service else rate * mean
    if t > _MAX_SPAN * mean:
        if time_tail(rate, service, _MAX_SPAN * mean, with_service) < 1e-9:
            return 0.0
        raise NotAvailableError(
            f"t={t:g} is beyond the limit of {_MAX_SPAN:,} mean service times for the tail of an M/G/1 queue. "
            "At such a load the wait is close to exponential with mean Wq."
        )
    cells = 1 << min(max(int(t / mean * 200).bit_length(), 11), 18)
    coarse, fine = (_on_grid(rate, service, t, n, with_service) for n in (cells, 2 * cells))
    tail = fine + (fine - coarse) / 3
    return tail if tail > 1e-12 else 0.0


def _on_grid(rate: float, service: Distribution, t: float, cells: int, with_service: bool) -> float:
    """Solve v(t) = ρ − λE[min(S, t)] + λ∫ v(t − u) P(S > u) du, with v straight within each cell."""
    rho = rate * float(service.mean)
    capped = service._capped_mean(np.linspace(0, t, cells + 1))
    masses = rate * np.diff(capped)
    kernel = (np.append(masses, 0) + np.append(0, masses)) / 2
    source = rho - rate * capped - rho * np.append(masses, 0) / 2
    # Dividing transforms wraps the far end around to the start. Damping makes that negligible.
    damping = 1e-3 ** (np.arange(cells + 1) / cells)
    ratio = np.fft.rfft(source * damping, 4 * cells) / (1 - np.fft.rfft(kernel * damping, 4 * cells))
    wait = np.fft.irfft(ratio)[: cells + 1] / damping
    if not with_service:
        return float(wait[-1])
    overrun = -np.diff(wait) @ np.diff(capped)[::-1] * cells / t
    return float(wait[-1] + overrun + (1 - rho) * service.sf(t))
