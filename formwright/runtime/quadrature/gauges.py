"""Watch the parts of an integrand whose zeros the generator could not mark."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .panels import STRAIGHT, Panels, taken

NOTHING, MAY_HIDE = 0.0, -1.0

# A gauge that varies by less than this factor over a panel has no zero between two nodes.
_STEADY = 10
# In a panel narrower than this, a gauge that keeps turning shows only its rounding errors.
_NARROW, _MOST_TURNS = 2.0**-20, 6


def sightings(gauges: Sequence[Any], nodes: Any, panels: Panels) -> Any:
    """For each panel, MAY_HIDE if a gauge may dip to zero or near it and come back between two nodes.

    Else it is the share of the panel at which one passes through zero, or NOTHING.
    Each gauge has a row for each of the ``nodes``.
    """
    found, may_hide = np.zeros(len(panels.piece)), np.zeros(len(panels.piece), bool)
    for gauge in gauges:
        sizes = abs(gauge)
        if not (rows := np.flatnonzero(sizes.max(0) > _STEADY * sizes.min(0))).size:
            continue
        values, (_, chart, start, width) = gauge[:, rows], taken(panels, rows)
        ways = np.sign(np.diff(values, axis=0))
        has_turned = (ways.max(0) > 0) & (ways.min(0) < 0)
        is_noise = ((ways[1:] != ways[:-1]).sum(0) > _MOST_TURNS) & (width < _NARROW)
        crosses = np.sign(values[0]) * np.sign(values[-1]) < 0
        # One that falls towards an edge may turn in the last gap, unless the piece ends there.
        is_inner_edge = np.where(abs(values[0]) < abs(values[-1]), start > 0, start + width < 1)
        is_falling = (chart == STRAIGHT) & is_inner_edge & ~crosses & (width > _NARROW)
        may_hide[rows] |= (has_turned | is_falling) & ~is_noise
        found[rows[crosses]] = _crossing(values[:, crosses], nodes)
    return np.where(may_hide, MAY_HIDE, found)


def _crossing(values: Any, nodes: Any) -> Any:
    after, columns = (
        np.argmax(np.sign(values) != np.sign(values[0]), axis=0),
        range(values.shape[1]),
    )
    first, second = values[after - 1, columns], values[after, columns]
    return nodes[after - 1] + (nodes[after] - nodes[after - 1]) * first / (first - second)
