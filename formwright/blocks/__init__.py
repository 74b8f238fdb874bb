"""Functions for derivations to build on, which the generated code computes without cancellation."""

from .elliptic import complete_c, complete_d, complete_k_rise, incomplete_d, incomplete_f
from .quartic import quartic_response
from .ratios import exp_tail, expm1_ratio, log1p_ratio

__all__ = [
    "complete_c",
    "complete_d",
    "complete_k_rise",
    "exp_tail",
    "expm1_ratio",
    "incomplete_d",
    "incomplete_f",
    "log1p_ratio",
    "quartic_response",
]
