"""What all of a twin's numbers share, and the one that stands for no value."""

from __future__ import annotations

from typing import Any

from .work import decided


class Real:
    """A comparison gives the true answer or raises; see ``Ball.sign`` for ties."""

    __slots__ = ()

    def sign(self) -> int:
        raise NotImplementedError

    def __sub__(self, other: Any) -> Any:
        raise NotImplementedError

    def _order(self, other: Any) -> int:
        difference: Real = self - other
        return difference.sign()

    def __lt__(self, other: Any) -> bool:
        return decided(self._order(other) < 0)

    def __le__(self, other: Any) -> bool:
        return decided(self._order(other) <= 0)

    def __gt__(self, other: Any) -> bool:
        return decided(self._order(other) > 0)

    def __ge__(self, other: Any) -> bool:
        return decided(self._order(other) >= 0)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Real | int) and decided(self._order(other) == 0)


def is_singular(error: Exception) -> bool:
    """Whether points nearby may have a value, as they have not if a root's argument is negative."""
    is_of_infinity = isinstance(error, ValueError) and str(error).endswith("is infinite")
    return is_of_infinity or isinstance(error, ZeroDivisionError | FloatingPointError)


class Void(Real):
    """Stands for a value that does not exist, or has no bound yet. ``error`` says which.

    It spreads through every operation, and raises once a condition or a result needs it. So the
    residual of an equation keeps its value at a point where its slope has none.
    """

    __slots__ = ("error",)

    def __init__(self, error: Exception) -> None:
        self.error = error

    def sign(self) -> int:
        raise self.error

    def _spread(self, *_: Any) -> Void:
        return self

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _spread
    __truediv__ = __rtruediv__ = __pow__ = __neg__ = __abs__ = _spread
