"""The ladder of ``search/ladder.py`` in a twin's numbers, which can come nearer to an end."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..search.ladder import POWERS, Rung, brackets
from .ball import Ball
from .plain import Plain, plain
from .probing import Probe, point_at


def brackets_in(probe: Probe) -> Iterator[tuple[Ball, Ball]]:
    (low, high), box = probe.ranges[0], probe.box
    if not low < high:
        return
    start, scale = (plain(point_at(float(each[0, 0]))) for each in (box.start, box.scale))
    outermost = [start, start]

    def rung(x: Plain) -> Rung:
        return Rung(x, *map(_known_sign, probe([x.ball])))

    def side(place: int, end: Any, way: int) -> Iterator[Plain | None]:
        for power in POWERS:
            if isinstance(end, Ball):
                x = plain(end) + (start - plain(end)).scaled(-power)
                is_clear = way * (end - x.ball).known_sign > 0
            else:
                x, is_clear = start + way * (scale.scaled(power) - scale), True
            outermost[place] = x if is_clear else outermost[place]
            yield x if is_clear else None

    for a, b in brackets(rung, start, [side(0, low, -1), side(1, high, 1)]):
        yield a.ball, b.ball
    for kind, end, x in zip(box.ends, (low, high), outermost, strict=True):
        if kind not in "()":
            yield end, x.ball


def _known_sign(x: Any) -> int:
    return x.known_sign if isinstance(x, Ball) else 0
