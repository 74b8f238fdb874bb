"""Whether special functions are to be given more digits than SciPy has, which is slow at first."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TypeVar

_Left = TypeVar("_Left")


class _Effort(threading.local):
    is_fine = False
    could_be_finer = False


effort = _Effort()


def in_two_efforts(attempt: Callable[[_Left], _Left | None], cases: _Left) -> _Left | None:
    """``attempt`` gives the cases that it leaves. It gets those again if more digits can be had."""
    effort.could_be_finer = False
    left = attempt(cases)
    if left is None or not effort.could_be_finer:
        return left
    effort.is_fine = True
    try:
        return attempt(left)
    finally:
        effort.is_fine = False
