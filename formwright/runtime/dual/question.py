"""One case whose derivatives are wanted."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..rebinding import Routine
from ..signature import Signature


class Question(NamedTuple):
    signature: Signature
    routine: Routine
    """The twin's."""
    case: Sequence[Any]
    """A float, a fraction, a word or None for each argument."""
    target: int
    """How many bits must be right."""
    for_floats: bool
