"""Legendre's elliptic integrals, with the parameter m. The incomplete ones are SciPy's Carlson forms."""

from __future__ import annotations

from typing import Any

import numpy as np

from .libraries import sc
from .row import Fact, OutOfDomain, Row, fixed, only, trusted


def _zero_and_one(whole: int) -> bool:
    return whole in (0, 1)


def _first(sine: Any, cosine2: Any, m: Any) -> Any:
    return sine * sc.elliprf(cosine2, cosine2 + (1 - m) * sine**2, 1)


def _second(sine: Any, cosine2: Any, m: Any) -> Any:
    rest = sc.elliprd(cosine2, cosine2 + (1 - m) * sine**2, 1)
    return _first(sine, cosine2, m) - m / 3 * sine**3 * rest


def _third(sine: Any, cosine2: Any, m: Any, n: Any) -> Any:
    pole = cosine2 + (1 - n) * sine**2
    rest = sc.elliprj(cosine2, cosine2 + (1 - m) * sine**2, 1, trusted(pole > 0, pole))
    return _first(sine, cosine2, m) + n / 3 * sine**3 * rest


def _up_to(integral: Fact, angle: Any, *parameters: Any) -> Any:
    """The whole half turns, and the rest. The cosine's sign says which side of an end it is on."""
    sine, cosine = np.sin(angle), np.cos(angle)
    rest = np.copysign(1.0, cosine) * sine
    turns = np.rint((angle - np.arcsin(rest)) / np.pi)
    value = integral(rest, cosine**2, *parameters)
    if not np.any(turns):
        return value
    return value + only(turns == 0, 0, 2 * turns * integral(1.0, 0.0, *parameters))


def _closeness(angle: Any, m: Any) -> Any:
    """One over the least of ``1 - m sin(t)**2`` on the way, or 1."""
    sine2 = only(abs(angle) < np.pi / 2, np.sin(angle) ** 2, 1)
    return 1 / abs(1 - np.maximum(m, 0) * sine2)


def _incomplete_error(angle: Any, *parameters: Any) -> Any:
    beyond_one = sum(only(m > 1, 8 * _closeness(angle, m), 0) for m in parameters)
    is_moderate = (abs(angle) < 1e9) & (sum(map(abs, parameters)) < 1e30)
    return trusted(is_moderate, 24 + beyond_one)


def _third_error(angle: Any, m: Any, n: Any) -> Any:
    """SciPy's R_J loses digits where two of its arguments are small together."""
    return trusted(abs(1 - m) > 1e-4, 24 + _incomplete_error(angle, m, n))


def _angle_rate(angle: Any, *parameters: Any) -> Any:
    rate = 2 / abs(angle)
    for m in parameters:
        rate = rate * _closeness(angle, m) * np.sqrt(1 + np.maximum(-m, 0) / 16)
    return rate


def _parameter_rate(angle: Any, m: Any) -> Any:
    return 0.5 * _closeness(angle, m) / (1 + np.maximum(-m, 0))


def _with_first(value: Any, angle: Any, m: Any) -> Any:
    """The other two kinds are the first and a correction, which may cancel."""
    return np.maximum(abs(value), abs(_up_to(_first, angle, m)))


def _third_kind(mp: Any, n: Any, *rest: Any) -> Any:
    """Past its pole mpmath takes long, to find a value that is not real."""
    *angle, m = rest
    sine2 = mp.sin(*angle) ** 2 if angle and abs(*angle) < mp.pi / 2 else 1
    if m.imag or max(n, m) * sine2 > 1:
        raise OutOfDomain("the elliptic integral of the third kind has no real value there")
    return mp.ellippi(n, *rest)


ROWS = {
    "elliptic_k": Row(
        sc.ellipk,
        lambda mp, m: mp.ellipk(m),
        fixed(10),
        (lambda v, m: 0.5 / (1 - m),),
        breaks=_zero_and_one,
    ),
    "elliptic_e": Row(
        sc.ellipe,
        lambda mp, m: mp.ellipe(m),
        fixed(12),
        (lambda v, m: 0.5 / (1 - m) ** only(m > 0, 0.5, 1),),
        breaks=_zero_and_one,
    ),
    "elliptic_pi": Row(
        lambda n, m: _third(1.0, 0.0, m, n),
        _third_kind,
        lambda v, n, m: _third_error(0, m, n),
        (lambda v, n, m: 1 / (1 - n), lambda v, n, m: 0.5 / (1 - m)),
        lambda v, n, m: np.maximum(v, sc.ellipk(m)),
        _zero_and_one,
    ),
    "elliptic_f": Row(
        lambda angle, m: _up_to(_first, angle, m),
        lambda mp, angle, m: mp.ellipf(angle, m),
        lambda v, angle, m: _incomplete_error(angle, m),
        (lambda v, angle, m: _angle_rate(angle, m), lambda v, angle, m: _parameter_rate(angle, m)),
        breaks=_zero_and_one,
    ),
    "elliptic_e_to": Row(
        lambda angle, m: _up_to(_second, angle, m),
        lambda mp, angle, m: mp.ellipe(angle, m),
        lambda v, angle, m: _incomplete_error(angle, m),
        (lambda v, angle, m: 2.5 / abs(angle), lambda v, angle, m: _parameter_rate(angle, m)),
        _with_first,
        _zero_and_one,
    ),
    "elliptic_pi_to": Row(
        lambda n, angle, m: _up_to(_third, angle, m, n),
        _third_kind,
        lambda v, n, angle, m: _third_error(angle, m, n),
        (
            lambda v, n, angle, m: 2 * _parameter_rate(angle, n),
            lambda v, n, angle, m: _angle_rate(angle, m, n),
            lambda v, n, angle, m: _parameter_rate(angle, m),
        ),
        lambda v, n, angle, m: _with_first(v, angle, m),
        _zero_and_one,
    ),
}
