"""Quotients that are 0/0 at zero. Their slopes are of the same family, and so have no 0/0."""

from __future__ import annotations

from .bases import base
from .rules import smooth

_mp, _ratios = base("library"), base("ratios")

expm1_ratio = smooth(_ratios.expm1_ratio, lambda x, y: y - _ratios.exp_tail(x, _mp.exact(2)))
log1p_ratio = smooth(
    _ratios.log1p_ratio, lambda x, y: -(y**2) * _ratios.exp_tail(-_mp.log1p(x), _mp.exact(2))
)
exp_tail = smooth(_ratios.exp_tail, lambda x, n, y: y - n * _ratios.exp_tail(x, n + 1), None)
