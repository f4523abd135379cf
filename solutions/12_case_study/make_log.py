"""Write the lesson's simulated canteen log: `python make_log.py`. The same seed gives the same file."""

import math
import random
from pathlib import Path

SEED = 12
OPENS = 11 * 3600 + 30 * 60
PERIOD = 1800
HOURLY_RATES = (50, 115, 170, 165, 95, 45)
SERVICE_MEAN, SERVICE_SCV = 60, 0.35
HEADER = "Arrived;Paid by;Service (s)"


def customers(rng: random.Random) -> list[tuple[int, str, float]]:
    """Poisson arrivals at a rate for each period, with lognormal service times."""
    sigma = math.sqrt(math.log1p(SERVICE_SCV))
    found = []
    for index, rate in enumerate(HOURLY_RATES):
        now = 0.0
        while (now := now + rng.expovariate(rate / 3600)) < PERIOD:
            service = SERVICE_MEAN * rng.lognormvariate(-(sigma**2) / 2, sigma)
            found.append((OPENS + index * PERIOD + int(now), rng.choice(["card", "card", "Card", "cash", ""]), service))
    return found


def row(second: int, payment: str, service: float) -> str:
    clock = f"{second // 3600}:{second // 60 % 60:02}:{second % 60:02}"
    return f"{clock};{payment};{service:.1f}".replace(".", ",")


def main() -> None:
    records = customers(random.Random(SEED))
    records[200] = (*records[200][:2], 2714.0)  # a sale that nobody closed
    for index in (2, 90, 241):  # rows written down late
        records[index], records[index + 1] = records[index + 1], records[index]
    rows = [row(*record) for record in records]
    lines = ["Canteen tills: one lunchtime (SIMULATED data)", "", HEADER, *rows[:150], "", HEADER, *rows[150:]]
    path = Path(__file__).parent / "data" / "canteen_simulated.csv"
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
