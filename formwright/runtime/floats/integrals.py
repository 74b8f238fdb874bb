"""An integral has so many nodes that the arrays are quicker, even for one case."""

from __future__ import annotations

from typing import Any


def integrate(*_: Any) -> Any:
    raise FloatingPointError


guarded = integrate
