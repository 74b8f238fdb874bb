"""A private mpmath context for each thread, so that a search never touches the caller's precision."""

from __future__ import annotations

import threading
from typing import Any

import mpmath


class _ThreadContext(threading.local):
    def __init__(self) -> None:
        self.context = mpmath.MPContext()
        self.context.trap_complex = True

    def __getattr__(self, name: str) -> Any:
        return getattr(self.context, name)


mp: Any = _ThreadContext()
