"""A queue in motion, as an animated SVG: it is small, and it plays with no kernel or script."""

import base64
import math
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from qlearn import _arguments as check
from qlearn._style import BLUE, GREY, ORANGE, RED

_WIDTH, _DESK, _STEP, _PLACES = 700, 560, 26, 18


@dataclass(frozen=True)
class Animation:
    """Plays when it is left last in a notebook cell."""

    svg: str

    def save(self, path: str | Path) -> None:
        """Write an SVG file, which any browser plays."""
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_html_(self) -> str:
        data = base64.b64encode(self.svg.encode()).decode()
        return f'<img alt="Customers arrive, wait and are served" src="data:image/svg+xml;base64,{data}">'

    def __repr__(self) -> str:
        return "<an animation of a queue, which plays in a notebook>"


def animate(run: Any, *, customers: int = 40, seconds: float = 25, unit: str = "time units") -> Animation:
    """The first customers of a run as they arrive, wait and are served, in a loop of so many `seconds`."""
    run = run._subset(np.arange(min(check.count("customers", customers, most=500), len(run))))
    seconds, span = float(check.positive("seconds", seconds)), run.duration * 1.03 or 1.0
    changes = np.concatenate([run.arrival, run.start, run.departure, run._pauses[:, 1:].ravel()])
    desks: dict[int, int] = {}
    moves: list[list[tuple[float, str, int]]] = [[] for _ in range(len(run))]
    for now in np.unique(changes[~np.isnan(changes)]):
        paused = {int(who) for who, since, until in run._pauses if since <= now < until}
        present = np.flatnonzero((run.arrival <= now) & (now < run.departure)).tolist()
        served = [i for i in present if run.start[i] <= now + 1e-12 and i not in paused]
        desks = {i: desk for i, desk in desks.items() if i in served}
        for i in served:
            if i not in desks:
                desks[i] = min(set(range(len(served))) - set(desks.values()))
        places = {i: ("line", k) for k, i in enumerate(i for i in present if i not in desks)}
        places |= {i: ("desk", desk) for i, desk in desks.items()}
        for i in np.flatnonzero(run.arrival <= now).tolist():
            place = places.get(i, ("gone", int(math.isnan(run.start[i]))))
            if not moves[i] or moves[i][-1][1:] != place:
                moves[i].append((now / span, *place))
    used = 1 + max((k for path in moves for _, kind, k in path if kind == "desk"), default=0)
    rows = max(used, int(min(run.servers, 6)))
    height = max(rows, 3) * 34 + 80
    middle = (height - 10) / 2

    def point(kind: str, k: int) -> tuple[float, float]:
        if kind == "desk":
            return _DESK, middle + (k - (rows - 1) / 2) * 34
        if kind == "line":
            return _DESK - 60 - _STEP * min(k, _PLACES) - 2 * max(k - _PLACES, 0), middle
        return (120, -20) if k else (_WIDTH + 20, middle)

    parts = [f'<rect width="{_WIDTH}" height="{height}" fill="white"/>']
    for x, y in (point("desk", k) for k in range(rows)):
        parts.append(f'<rect x="{x - 15}" y="{y - 15}" width="30" height="30" rx="5" fill="none" stroke="{GREY}"/>')
    for path in moves:
        frames = [(0.0, -20.0, middle, ORANGE)]
        for index, (at, kind, k) in enumerate(path):
            following = path[index + 1][0] if index + 1 < len(path) else 1
            color = BLUE if kind == "desk" or (kind, k) == ("gone", 0) else ORANGE if kind == "line" else RED
            frames += [
                (max(at, 0), *frames[-1][1:]),
                (max(min(at + 0.3 / seconds, following), 0), *point(kind, k), color),
            ]
        moments, *tracks = zip(*frames, (1, *frames[-1][1:]), strict=True)
        timing = f'keyTimes="{";".join(f"{t:.5f}" for t in moments)}" dur="{seconds}s" repeatCount="indefinite"'
        motions = (
            f'<animate attributeName="{name}" values="{";".join(map(str, track))}" {timing}/>'
            for name, track in zip(("cx", "cy", "fill"), tracks, strict=True)
        )
        parts.append(f'<circle r="10" cx="-20" stroke="white">{"".join(motions)}</circle>')
    clock = f"the bar below runs through {span:.3g} {unit}"
    labels = [(_DESK - 150, 20, "waiting"), (_DESK, 20, "in service"), (_WIDTH / 2, height - 14, clock)]
    parts += [
        f'<text x="{x}" y="{y}" text-anchor="middle" fill="{GREY}">{escape(text)}</text>' for x, y, text in labels
    ]
    parts.append(
        f'<rect y="{height - 5}" height="5" fill="{BLUE}">'
        f'<animate attributeName="width" values="0;{_WIDTH}" dur="{seconds}s" repeatCount="indefinite"/></rect>'
    )
    frame = f'xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" viewBox="0 0 {_WIDTH} {height}"'
    return Animation(f'<svg {frame} font-family="sans-serif" font-size="14">{"".join(parts)}</svg>')
