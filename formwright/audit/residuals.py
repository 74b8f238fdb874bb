"""Put each root that a twin finds back into its equation, trusting no solver.

The roots are noted as the twin runs, so this needs nothing generated for it.
"""

from __future__ import annotations

import contextlib
import inspect
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import mpmath

from .subject import REFUSALS, Point, Subject

# A root must be right to this share of itself: more than a float holds, less than any twin does.
_REACH = mpmath.mpf(10) ** -18
# An outer solver calls an inner one at each trial. The last calls are the ones that count.
_MOST_ROOTS = 40


class OutOfTrials(BaseException):
    """No handler in a solver or a twin may take this for a failed step."""


@dataclass(frozen=True)
class Found:
    """One call of the solver, in the twin's own numbers."""

    residual: Callable[..., Any]
    root: Any
    bracket: tuple[Any, Any]
    rest: tuple[Any, ...]


@contextlib.contextmanager
def noting_roots(subject: Subject, trials: float = math.inf) -> Iterator[list[Found]]:
    """While this lasts, the list holds the roots of the twin's latest run.

    Its solvers together may try their equations so many times.
    """
    twin, found = inspect.unwrap(subject.kernel.twin), list[Found]()
    entry = next(name for name in twin.__code__.co_names if name.startswith("_compute_"))
    routine = twin.__globals__[entry]

    def run(*arguments: Any) -> Any:
        found.clear()
        return routine(*arguments)

    run.__name__ = entry  # by which the driver finds it again, for a kernel that takes sequences

    def counted(residual: Callable[..., Any], *arguments: Any) -> Any:
        nonlocal trials
        if (trials := trials - 1) < 0:
            raise OutOfTrials
        return residual(*arguments)

    def noting(solve: Callable[..., Any]) -> Callable[..., Any]:
        def solver(residual: Any, low: Any, high: Any, start: Any, *rest: Any) -> Any:
            root = solve(partial(counted, residual), low, high, start, *rest)
            found.append(Found(residual, root, (low, high), rest))
            return root

        return solver

    twins = twin.__module__.rpartition(".")[0]
    with contextlib.ExitStack() as patches:
        patches.enter_context(_replaced(twin.__globals__, entry, run))
        for name in subject.kernel.library.modules:
            module: Any = sys.modules.get(f"{twins}.{name}")
            if hasattr(module, "_solve"):
                patches.enter_context(_replaced(vars(module), "_solve", noting(module._solve)))
        yield found


@contextlib.contextmanager
def _replaced(names: dict[str, Any], name: str, value: Any) -> Iterator[None]:
    before, names[name] = names[name], value
    try:
        yield
    finally:
        names[name] = before


def worst_root(
    subject: Subject, point: Point, found: list[Found], digits: int
) -> tuple[float, str]:
    """The most that a root leaves of its residual, where above 1 is too much, and which root."""

    def worst(roots: list[Found]) -> tuple[float, str]:
        shares = [(_share_left(subject, each), each) for each in roots[-_MOST_ROOTS:]]
        share, each = max(shares, key=lambda pair: pair[0])
        unknown = each.residual.__code__.co_varnames[0]
        return share, f"{unknown} = {mpmath.nstr(_plain(subject, each.root), 17)}"

    if (first := worst(found))[0] <= 1:
        return first
    # A root on which the results barely depend may have been left with few digits.
    with noting_roots(subject) as again, contextlib.suppress(*REFUSALS):
        subject.exact(point, 4 * digits)
        return worst(again or found)
    return first


def _share_left(subject: Subject, found: Found) -> float:
    """The residual at the root, over half its least size a little way to either side.

    At a pole it is larger than beside it, and at a jump or a mere stopping place much the same.
    """
    x = _plain(subject, found.root)
    low, high = sorted(_plain(subject, end) for end in found.bracket)
    rest = [_plain(subject, each) for each in found.rest]

    def size(gap: Any) -> Any:
        """None outside the bracket, or where the residual has no value."""
        place = mpmath.fadd(x, gap, exact=True)
        if not gap or low <= place <= high:
            with contextlib.suppress(*REFUSALS):
                return abs(subject.first_result(found.residual, [place, *rest]))
        return None

    def share(reach: Any) -> float:
        if not low - reach <= x <= high + reach:
            return math.inf
        beside = [each for way in (1, -1) if (each := size(way * reach))]
        # Where the slope is infinite, an early twin has no value at the root itself.
        there = size(0)
        there = size(reach * _REACH) if there is None else there
        if there is None or not mpmath.isfinite(there):
            return math.inf
        return float(2 * there / min(beside)) if beside else 0.0

    # A root at zero has no size of its own to be measured by.
    floor = _REACH * min(high - low, 1)
    left = share(_REACH * abs(x)) if x else math.inf
    return min(left, share(_REACH * floor)) if left > 1 and abs(x) <= floor else left


def _plain(subject: Subject, value: Any) -> Any:
    """A twin's number as an ``mpf``. Words and conditions stay as they are."""
    return value if value is None or isinstance(value, str | bool) else subject.as_mpf(value)
