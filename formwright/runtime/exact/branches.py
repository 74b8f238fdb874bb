"""Which way a formula's own conditions go, as opposed to those inside ``Max`` or a solver."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any

from .work import work

Branches = dict[tuple[Any, int], bool]
"""The first outcome of each comparison, by its place in the code."""

# Between a comparison and the record of its outcome stand ``Real.__lt__`` and ``decided``.
_CALLS_BETWEEN = 3


class _Decisions(list[int]):
    def __init__(self, branches: Branches) -> None:
        self.branches = branches

    def append(self, outcome: int) -> None:
        super().append(outcome)
        if type(outcome) is bool:
            asker = sys._getframe(_CALLS_BETWEEN)
            if asker.f_globals.get("__package__") != __package__:
                self.branches.setdefault((asker.f_code, asker.f_lasti), outcome)


def run_noting(
    branches: Branches, routine: Callable[..., Any], arguments: Sequence[Any]
) -> Sequence[Any]:
    """The routine's results. ``branches`` is filled afresh, as far as the routine gets."""
    branches.clear()
    work.decisions = _Decisions(branches)
    results = routine(*arguments)
    return results if isinstance(results, tuple) else [results]


def have_parted(first: Branches, second: Branches) -> bool:
    return any(second.get(place, outcome) != outcome for place, outcome in first.items())
