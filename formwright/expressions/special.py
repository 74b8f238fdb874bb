"""SymPy's special functions that a kernel can hold: one row each, or a definition by others.

``runtime/special/table.py`` has the row of the same name that computes it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, ClassVar, NamedTuple

import sympy as sp
from flint import acb, arb
from sympy.core.function import ArgumentIndexError

from .balls import NotRealError, Value, sign_of


def _everywhere(*_: sp.Expr) -> Any:
    return sp.true


def _from_zero(*args: sp.Expr) -> Any:
    return args[-1] >= 0


def _up_to_one(*args: sp.Expr) -> Any:
    return args[-1] <= 1


def _whole_or_from_zero(order: sp.Expr, x: sp.Expr) -> Any:
    return sp.true if order.is_integer else x >= 0


class Known(NamedTuple):
    name: str
    enclose: Callable[..., acb]
    """Arb's value, from complex balls."""
    latex: str
    """With ``#1``, ``#2`` and so on for its arguments."""
    is_real: Callable[..., Any] = _everywhere
    """From real arguments, a condition under which it is real or has no value at all."""


def _order_first(method: str) -> Callable[..., acb]:
    """SymPy puts a function's order before its argument, and Arb after."""
    return lambda *args: getattr(args[-1], method)(*args[:-1])


def _of_reals(method: str) -> Callable[[acb], acb]:
    return lambda z: acb(getattr(real_part(z), method)())


def _written(name: str, *places: int) -> str:
    return rf"{name}\left({', '.join(f'#{place}' for place in places or (1,))}\right)"


def _plain(name: str, enclose: Callable[..., acb], text: str = "", **facts: Any) -> Known:
    return Known(name, enclose, _written(rf"\text{{{text or name}}}"), **facts)


def _with_order(name: str, method: str, letter: str, **facts: Any) -> Known:
    return Known(name, _order_first(method), _written(f"{letter}_{{#1}}", 2), **facts)


def _beta(a: acb, b: acb) -> acb:
    return a.gamma() * b.gamma() * (a + b).rgamma()


def _binomial(n: acb, k: acb) -> acb:
    return (n - k + 1).rising(k) * (k + 1).rgamma()


_TABLE: dict[tuple[Any, int], Known] = {
    (sp.erf, 1): _plain("erf", acb.erf),
    (sp.erfc, 1): _plain("erfc", acb.erfc),
    (sp.erfi, 1): _plain("erfi", acb.erfi),
    (sp.erfinv, 1): _plain("erfinv", _of_reals("erfinv")),
    (sp.erfcinv, 1): _plain("erfcinv", _of_reals("erfcinv")),
    (sp.gamma, 1): Known("gamma", acb.gamma, _written(r"\Gamma")),
    (sp.loggamma, 1): Known("loggamma", acb.lgamma, _written(r"\ln \Gamma"), _from_zero),
    (sp.polygamma, 2): Known("polygamma", _order_first("polygamma"), _written(r"\psi^{(#1)}", 2)),
    (sp.beta, 2): Known("beta", _beta, _written(r"\text{B}", 1, 2)),
    (sp.binomial, 2): Known("binomial", _binomial, r"\binom{#1}{#2}"),
    (sp.RisingFactorial, 2): Known("rising", acb.rising, r"{\left(#1\right)}_{#2}"),
    (sp.lowergamma, 2): Known(
        "lowergamma", _order_first("gamma_lower"), _written(r"\gamma", 1, 2), _whole_or_from_zero
    ),
    (sp.uppergamma, 2): Known(
        "uppergamma", _order_first("gamma_upper"), _written(r"\Gamma", 1, 2), _from_zero
    ),
    (sp.zeta, 1): Known("zeta", acb.zeta, _written(r"\zeta")),
    (sp.zeta, 2): Known("hurwitz_zeta", acb.zeta, _written(r"\zeta", 1, 2), _from_zero),
    (sp.polylog, 2): _with_order("polylog", "polylog", r"\text{Li}", is_real=_up_to_one),
    (sp.expint, 2): _with_order("expint", "expint", "E", is_real=_from_zero),
    (sp.Ei, 1): _plain("ei", acb.ei, "Ei"),
    (sp.Si, 1): _plain("si", acb.si, "Si"),
    (sp.Ci, 1): _plain("ci", acb.ci, "Ci", is_real=_from_zero),
    (sp.Shi, 1): _plain("shi", acb.shi, "Shi"),
    (sp.Chi, 1): _plain("chi", acb.chi, "Chi", is_real=_from_zero),
    (sp.fresnels, 1): _plain("fresnels", acb.fresnel_s, "S"),
    (sp.fresnelc, 1): _plain("fresnelc", acb.fresnel_c, "C"),
    (sp.LambertW, 1): Known("lambertw", acb.lambertw, _written("W"), lambda x: x >= -1 / sp.E),
    (sp.besselj, 2): _with_order("besselj", "bessel_j", "J", is_real=_whole_or_from_zero),
    (sp.bessely, 2): _with_order("bessely", "bessel_y", "Y", is_real=_from_zero),
    (sp.besseli, 2): _with_order("besseli", "bessel_i", "I", is_real=_whole_or_from_zero),
    (sp.besselk, 2): _with_order("besselk", "bessel_k", "K", is_real=_from_zero),
    (sp.airyai, 1): _plain("airyai", acb.airy_ai, "Ai"),
    (sp.airybi, 1): _plain("airybi", acb.airy_bi, "Bi"),
    (sp.airyaiprime, 1): _plain("airyaiprime", lambda z: z.airy_ai(1), "Ai'"),
    (sp.airybiprime, 1): _plain("airybiprime", lambda z: z.airy_bi(1), "Bi'"),
    (sp.elliptic_k, 1): Known("elliptic_k", acb.elliptic_k, _written("K"), _up_to_one),
    (sp.elliptic_e, 1): Known("elliptic_e", acb.elliptic_e, _written("E"), _up_to_one),
    (sp.elliptic_pi, 2): Known("elliptic_pi", acb.elliptic_pi, _written(r"\Pi", 1, 2)),
    (sp.elliptic_f, 2): Known("elliptic_f", acb.elliptic_f, _written("F", 1, 2), _up_to_one),
    (sp.elliptic_e, 2): Known("elliptic_e_to", acb.elliptic_e_inc, _written("E", 1, 2), _up_to_one),
    (sp.elliptic_pi, 3): Known("elliptic_pi_to", acb.elliptic_pi_inc, _written(r"\Pi", 1, 2, 3)),
    (sp.legendre, 2): _with_order("legendre", "legendre_p", "P"),
    (sp.chebyshevt, 2): _with_order("chebyshevt", "chebyshev_t", "T"),
    (sp.chebyshevu, 2): _with_order("chebyshevu", "chebyshev_u", "U"),
    (sp.hermite, 2): _with_order("hermite", "hermite_h", "H"),
    (sp.laguerre, 2): _with_order("laguerre", "laguerre_l", "L"),
}  # fmt: skip


class Flat(sp.Function):
    """A function whose form in SymPy has more than numbers for arguments, or has too many."""

    known: ClassVar[Known]

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = latex_of(self.known.name, list(map(printer._print, self.args)))
        return text if exp is None else f"{{{text}}}^{{{exp}}}"


class lambertw_lower(Flat):
    known = Known(
        "lambertw_lower",
        lambda z: z.lambertw(-1),
        _written("W_{-1}"),
        lambda x: (x >= -1 / sp.E) & (x <= 0),
    )

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self / (self.args[0] * (1 + self))


class incomplete_beta(Flat):
    known = Known(
        "betainc",
        _order_first("beta_lower"),
        _written(r"\text{B}_{#3}", 1, 2),
        lambda a, b, x: (x >= 0) & (x <= 1),
    )

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex != 3:
            raise ArgumentIndexError(self, argindex)
        a, b, x = self.args
        return x ** (a - 1) * (1 - x) ** (b - 1)


BY_NAME = {row.name: row for row in (*_TABLE.values(), lambertw_lower.known, incomplete_beta.known)}


@cache
def _hypergeometric(p: int, q: int) -> Any:
    def fdiff(self: Flat, argindex: int = 1) -> sp.Expr:
        *orders, z = self.args
        if argindex <= len(orders):
            raise ArgumentIndexError(self, argindex)
        return sp.Mul(*orders[:p]) / sp.Mul(*orders[p:]) * self.func(*(x + 1 for x in orders), z)

    known = Known(
        f"hyp{p}f{q}",
        lambda *args: args[-1].hypgeom(list(args[:p]), list(args[p:-1])),
        _written(f"{{}}_{{{p}}}F_{{{q}}}", *range(1, p + q + 2)),
        _everywhere if p <= q else _up_to_one,
    )
    return type(known.name, (Flat,), {"known": known, "fdiff": fdiff})


def known(kind: Any, count: int) -> Known | None:
    """The row of a function with so many arguments."""
    is_flat = isinstance(kind, type) and issubclass(kind, Flat)
    return kind.known if is_flat else _TABLE.get((kind, count))


def known_of(node: sp.Basic) -> Known | None:
    return known(node.func, len(node.args))


def is_special(node: sp.Basic) -> bool:
    """Whether it has a row, or is defined by functions that have."""
    return bool(
        known_of(node) or (node.args and type(node) in _DEFINITIONS) or hasattr(node, "ball")
    )


def by_name(name: str) -> Known:
    """The row that generated code calls so."""
    if name.startswith("hyp"):
        found: Known = _hypergeometric(*map(int, name.removeprefix("hyp").split("f"))).known
        return found
    return BY_NAME[name]


def latex_of(runtime: str, arguments: Sequence[str]) -> str:
    """A call of one of the runtime's functions. A complex one ends with its argument's two parts."""
    name, texts = runtime.removeprefix("special."), list(arguments)
    if taken := {"_re": r"\text{Re} \, ", "_im": r"\text{Im} \, "}.get(name[-3:], ""):
        name, texts[-2:] = name[:-3], [rf"{texts[-2]} + \mathrm{{i}} \, {texts[-1]}"]
    return taken + re.sub(r"#(\d+)", lambda place: texts[int(place[1]) - 1], by_name(name).latex)


def real_part(z: acb) -> arb:
    if sign_of(z.imag):
        raise NotRealError("a function has a complex value")
    return z.real


def enclosure(kind: Any) -> Callable[..., arb] | None:
    """A ball round the function's value, from real ones."""

    def enclose(*args: Value) -> arb:
        row = known(kind, len(args))
        assert row is not None
        return real_part(row.enclose(*map(acb, args)))

    return enclose if any(known(kind, count) for count in (1, 2, 3)) else None


def _spherical(kind: Any, parity: int) -> Callable[..., sp.Expr]:
    def of(n: sp.Expr, x: sp.Expr) -> sp.Expr:
        if x.has(sp.I) or not n.is_integer:
            return sp.sqrt(sp.pi / 2) / sp.sqrt(x) * kind(n + sp.S.Half, x)
        size = sp.sqrt(sp.pi / (2 * abs(x))) * kind(n + sp.S.Half, abs(x))
        return (
            size
            if x.is_nonnegative
            else sp.Piecewise(((-1) ** (n + parity) * size, x < 0), (size, True))
        )

    return of


def _between(a: sp.Expr, b: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    return incomplete_beta(a, b, high) - (incomplete_beta(a, b, low) if low != 0 else 0)


def _lambert(x: sp.Expr, branch: sp.Expr = sp.S.Zero) -> sp.Expr | None:
    return lambertw_lower(x) if branch == -1 else None


def _harmonic(n: sp.Expr, power: sp.Expr = sp.S.One) -> sp.Expr:
    if power == 1:
        return sp.polygamma(0, n + 1) + sp.EulerGamma
    return sp.zeta(power) - sp.zeta(power, n + 1)


def _terminating(n: sp.Expr, rest: sp.Expr, below: sp.Expr, x: sp.Expr) -> sp.Expr:
    return sp.hyper([-n, n + rest], [below], (1 - x) / 2)


def _jacobi(n: sp.Expr, a: sp.Expr, b: sp.Expr, x: sp.Expr) -> sp.Expr:
    return sp.binomial(n + a, n) * _terminating(n, a + b + 1, a + 1, x)


def _associated(n: sp.Expr, m: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    if not (m.is_integer and m.is_nonnegative):
        return None
    scale = (-1) ** m * sp.rf(n - m + 1, 2 * m) / (2**m * sp.factorial(m))
    return scale * sp.sqrt(1 - x**2) ** m * _terminating(n - m, 2 * m + 1, m + 1, x)


_DEFINITIONS: dict[Any, Callable[..., sp.Expr | None]] = {
    sp.factorial: lambda n: sp.gamma(n + 1, evaluate=False),
    sp.factorial2: lambda n: (
        2 ** (n / 2) * sp.gamma(n / 2 + 1) * (2 / sp.pi) ** ((1 - (-1) ** n) / 4)
    ),
    sp.FallingFactorial: lambda x, k: sp.RisingFactorial(x - k + 1, k, evaluate=False),
    sp.catalan: lambda n: sp.binomial(2 * n, n) / (n + 1),
    sp.harmonic: _harmonic,
    sp.digamma: lambda x: sp.polygamma(0, x),
    sp.trigamma: lambda x: sp.polygamma(1, x),
    sp.betainc: _between,
    sp.betainc_regularized: lambda a, b, *ends: _between(a, b, *ends) / sp.beta(a, b),
    sp.erf2: lambda x, y: sp.erf(y) - sp.erf(x),
    sp.li: lambda x: sp.Ei(sp.log(x)),
    sp.Li: lambda x: sp.Ei(sp.log(x)) - sp.Ei(sp.log(2)),
    sp.polylog: lambda s, x: -sp.log(1 - x) if s == 1 else None,
    sp.LambertW: _lambert,
    sp.jn: _spherical(sp.besselj, 0),
    sp.yn: _spherical(sp.bessely, 1),
    sp.jacobi: _jacobi,
    sp.gegenbauer: lambda n, a, x: (
        sp.rf(2 * a, n) / sp.factorial(n) * _terminating(n, 2 * a, a + sp.S.Half, x)
    ),
    sp.assoc_legendre: _associated,
    sp.assoc_laguerre: lambda n, a, x: sp.binomial(n + a, n) * sp.hyper([-n], [a + 1], x),
    sp.hankel1: lambda order, z: sp.besselj(order, z) + sp.I * sp.bessely(order, z),
    sp.hankel2: lambda order, z: sp.besselj(order, z) - sp.I * sp.bessely(order, z),
    sp.hyper: lambda top, bottom, z: _hypergeometric(len(top), len(bottom))(*top, *bottom, z),
    type(sp.GoldenRatio): lambda: (1 + sp.sqrt(5)) / 2,
    type(sp.TribonacciConstant): lambda: sp.TribonacciConstant.expand(func=True),
}


def defined(node: sp.Basic) -> sp.Expr | None:
    """An equal formula in functions that have a row, if it needs one."""
    definition = _DEFINITIONS.get(type(node))
    return definition(*node.args) if definition else None
