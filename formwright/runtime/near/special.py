"""Special functions at a displaced point. That settles limits such as ``erfc(x/sqrt(t))`` at t = 0."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..special.table import Special, provider
from ..wide import special as wide_special
from ..wide.number import exact
from .number import Near


def _displaced(special: Special) -> Callable[..., Near]:
    function = getattr(wide_special, special.full_name)
    return lambda *given: Near(exact(0), function(*(x.total for x in given)), *given)


_provide = provider(__name__, _displaced)


def __getattr__(name: str) -> Any:
    return _provide(name)
