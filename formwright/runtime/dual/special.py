"""The slopes of the special functions. None has a formula for that by its order."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..special.table import Special, provider
from .bases import base
from .rules import smooth

_mp, _of = base("library"), base("special")


@dataclass(frozen=True)
class _Complex:
    """Just enough arithmetic for a slope's formula to serve a complex argument too."""

    real: Any
    imag: Any

    def __neg__(self) -> _Complex:
        return _Complex(-self.real, -self.imag)

    def __add__(self, other: Any) -> _Complex:
        if isinstance(other, _Complex):
            return _Complex(self.real + other.real, self.imag + other.imag)
        return _Complex(self.real + other, self.imag)

    def __sub__(self, other: Any) -> _Complex:
        return self.__add__(-other)

    def __mul__(self, other: Any) -> _Complex:
        a, b = self.real, self.imag
        if isinstance(other, _Complex):
            return _Complex(a * other.real - b * other.imag, a * other.imag + b * other.real)
        return _Complex(a * other, b * other)

    def __truediv__(self, other: Any) -> _Complex:
        if isinstance(other, _Complex):
            norm = other.real**2 + other.imag**2
            return self * _Complex(other.real / norm, -other.imag / norm)
        return _Complex(self.real / other, self.imag / other)


def _call(name: str, *arguments: Any) -> Any:
    *orders, z = arguments
    if not isinstance(z, _Complex):
        return getattr(_of, name)(*arguments)
    return _Complex(
        *(getattr(_of, f"{name}_{end}")(*orders, z.real, z.imag) for end in ("re", "im"))
    )


def _exp(z: Any) -> Any:
    if isinstance(z, _Complex):
        return _Complex(_mp.cos(z.imag), _mp.sin(z.imag)) * _mp.exp(z.real)
    return _mp.exp(z)


def _gauss(exponent: Any) -> Any:
    return _exp(exponent) * 2 / _mp.sqrt(_mp.pi())


def _psi(x: Any) -> Any:
    return _call("polygamma", _mp.exact(0), x)


def _bessel(name: str, sign: int, other: int) -> Callable[..., Any]:
    return lambda n, x, y: (_call(name, n - 1, x) * sign + _call(name, n + 1, x) * other) / 2


def _delta(angle: Any, m: Any) -> Any:
    return _mp.sqrt(1 - m * _mp.sin(angle) ** 2)


def _first_by_parameter(angle: Any, m: Any, y: Any) -> Any:
    edge = _mp.sin(2 * angle) / (2 * _delta(angle, m))
    return ((_of.elliptic_e_to(angle, m) / m - edge) / (1 - m) - y / m) / 2


def _third_by_characteristic(n: Any, m: Any, y: Any) -> Any:
    top = _of.elliptic_e(m) + ((m - n) * _of.elliptic_k(m) + (n * n - m) * y) / n
    return top / (2 * (m - n) * (n - 1))


_Slopes = dict[str, tuple[Callable[..., Any] | None, ...]]
# Each takes the arguments and then the value. These hold for a complex last argument as well.
_ANALYTIC: _Slopes = {
    "erf": (lambda x, y: _gauss(-x * x),),
    "erfc": (lambda x, y: -_gauss(-x * x),),
    "erfi": (lambda x, y: _gauss(x * x),),
    "gamma": (lambda x, y: y * _psi(x),),
    "loggamma": (lambda x, y: _psi(x),),
    "polygamma": (None, lambda n, x, y: _call("polygamma", n + 1, x)),
    "expint": (None, lambda n, x, y: -_call("expint", n - 1, x)),
    "ei": (lambda x, y: _exp(x) / x,),
    "lambertw": (lambda x, y: _exp(-y) / (y + 1),),
    "lambertw_lower": (lambda x, y: y / (x * (y + 1)),),
    "besselj": (None, _bessel("besselj", 1, -1)),
    "bessely": (None, _bessel("bessely", 1, -1)),
    "besseli": (None, _bessel("besseli", 1, 1)),
    "besselk": (None, _bessel("besselk", -1, -1)),
    "airyai": (lambda x, y: _call("airyaiprime", x),),
    "airybi": (lambda x, y: _call("airybiprime", x),),
    "airyaiprime": (lambda x, y: x * _call("airyai", x),),
    "airybiprime": (lambda x, y: x * _call("airybi", x),),
    "polylog": (None, lambda s, x, y: _call("polylog", s - 1, x) / x),
}
_REAL: _Slopes = _ANALYTIC | {
    "erfinv": (lambda x, y: 1 / _gauss(-y * y),),
    "erfcinv": (lambda x, y: -1 / _gauss(-y * y),),
    "beta": (lambda a, b, y: y * (_psi(a) - _psi(a + b)), lambda a, b, y: y * (_psi(b) - _psi(a + b))),
    "binomial": (
        lambda n, k, y: y * (_psi(n + 1) - _psi(n - k + 1)),
        lambda n, k, y: y * (_psi(n - k + 1) - _psi(k + 1)),
    ),
    "rising": (lambda x, k, y: y * (_psi(x + k) - _psi(x)), lambda x, k, y: y * _psi(x + k)),
    "lowergamma": (None, lambda a, x, y: _mp.power(x, a - 1) * _exp(-x)),
    "uppergamma": (None, lambda a, x, y: -_mp.power(x, a - 1) * _exp(-x)),
    "betainc": (None, None, lambda a, b, x, y: _mp.power(x, a - 1) * _mp.power(1 - x, b - 1)),
    "hurwitz_zeta": (None, lambda s, a, y: -s * _of.hurwitz_zeta(s + 1, a)),
    "si": (lambda x, y: _mp.sin(x) / x,),
    "ci": (lambda x, y: _mp.cos(x) / x,),
    "shi": (lambda x, y: _mp.sinh(x) / x,),
    "chi": (lambda x, y: _mp.cosh(x) / x,),
    "fresnels": (lambda x, y: _mp.sin(_mp.pi() * x * x / 2),),
    "fresnelc": (lambda x, y: _mp.cos(_mp.pi() * x * x / 2),),
    "elliptic_k": (lambda m, y: (_of.elliptic_e(m) / (1 - m) - y) / (2 * m),),
    "elliptic_e": (lambda m, y: (y - _of.elliptic_k(m)) / (2 * m),),
    "elliptic_pi": (
        _third_by_characteristic,
        lambda n, m, y: (_of.elliptic_e(m) / (m - 1) + y) / (2 * (n - m)),
    ),
    "elliptic_f": (lambda angle, m, y: 1 / _delta(angle, m), _first_by_parameter),
    "elliptic_e_to": (
        lambda angle, m, y: _delta(angle, m),
        lambda angle, m, y: (y - _of.elliptic_f(angle, m)) / (2 * m),
    ),
    "elliptic_pi_to": (
        None,
        lambda n, angle, m, y: 1 / ((1 - n * _mp.sin(angle) ** 2) * _delta(angle, m)),
        None,
    ),
    "legendre": (None, lambda n, x, y: (n + 1) * (x * y - _of.legendre(n + 1, x)) / (1 - x * x)),
    "chebyshevt": (None, lambda n, x, y: n * _of.chebyshevu(n - 1, x)),
    "chebyshevu": (None, lambda n, x, y: (x * y - (n + 1) * _of.chebyshevt(n + 1, x)) / (1 - x * x)),
    "hermite": (None, lambda n, x, y: 2 * x * y - _of.hermite(n + 1, x)),
    "laguerre": (None, lambda n, x, y: ((n + 1) * (_of.laguerre(n + 1, x) - y) + x * y) / x),
}  # fmt: skip


def _hypergeometric(name: str) -> Callable[..., Any]:
    def slope(*arguments: Any) -> Any:
        *orders, x, _ = arguments
        value = _call(name, *(order + 1 for order in orders), x)
        for place, order in enumerate(orders):
            value = value * order if place < int(name[3:].partition("f")[0]) else value / order
        return value

    return slope


def _on_duals(special: Special) -> Callable[..., Any]:
    name, unknown = special.name, (None,) * (len(special.row.rates) - 1)
    own = (*unknown, _hypergeometric(name) if name.startswith("hyp") else None)
    if not special.part:
        return smooth(getattr(_of, name), *_REAL.get(name, own))
    slope = _ANALYTIC.get(name, own)[-1]

    def along(way: _Complex) -> Callable[..., Any] | None:
        def partial(*arguments: Any) -> Any:
            *orders, real, imaginary, _ = arguments
            z = _Complex(real, imaginary)
            return special.taken(slope(*orders, z, _call(name, *orders, z)) * way)  # type: ignore[misc]

        return partial if slope else None

    function = getattr(_of, special.full_name)
    return smooth(function, *unknown, along(_Complex(1, 0)), along(_Complex(0, 1)))


_provide = provider(__name__, _on_duals)


def __getattr__(name: str) -> Any:
    return _provide(name)
