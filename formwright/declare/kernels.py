"""Where released derivations import this name from. It lives in ``expressions``."""

from ..expressions.kernels import Kernel

__all__ = ["Kernel"]
