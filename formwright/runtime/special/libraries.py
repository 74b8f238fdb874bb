"""The two libraries that the values come from."""

from __future__ import annotations

try:
    import mpmath
    from scipy import special as sc
except ImportError as error:
    raise ModuleNotFoundError(
        "these kernels use special functions, which need SciPy and mpmath "
        f"({error}): pip install scipy mpmath",
        name=error.name,
    ) from None

__all__ = ["mpmath", "sc"]
