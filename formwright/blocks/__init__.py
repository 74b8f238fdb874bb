"""Functions for derivations to build on, which the generated code computes without cancellation."""

from .ratios import exp_tail, expm1_ratio, log1p_ratio

__all__ = ["exp_tail", "expm1_ratio", "log1p_ratio"]
