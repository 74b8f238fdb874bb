"""The bound on a special function, which its row in ``runtime/special`` works out at run time."""

from __future__ import annotations

from collections.abc import Callable

from ...expressions.special import BY_NAME
from ..graph import Term
from .amounts import NOTHING, Amount, Sizes
from .ranges import Range
from .rounding import Bounded, as_absolute

_PARTS = ("_re", "_im")


def _special(sizes: Sizes, value: Term, *arguments: Bounded) -> Bounded:
    """The error of a complex function's part is measured by its modulus, so both parts are needed."""
    name, values = str(value.data), [value]
    if name.endswith(_PARTS):
        values = [sizes.apply(name[:-3] + part, *value.args) for part in _PARTS]
        name = values[0].data
    given = [as_absolute(sizes, x) for x in arguments]
    errors = [sizes.term(x.absolute) for x in given]
    bound = sizes.apply(f"{name}_error", *values, *value.args, *errors)
    sizes.range.known[bound] = Range(0)
    is_bounded = sizes.apply(">=", bound, 0)  # it is NaN where there is no bound
    return Bounded(value, NOTHING, Amount(0, {bound: 1})).after(*given).provided(is_bounded)


SPECIAL: dict[str, Callable[..., Bounded]] = {
    f"special.{name}{part}": _special for name in BY_NAME for part in ("", *_PARTS)
}
SPECIAL["complex_parts.not_real"] = lambda sizes, value, *_: Bounded(value)
