"""Why a part of a formula cannot be generated, and what to write instead."""

from __future__ import annotations

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import DerivationError
from ..expressions.complexity import is_complex
from ..expressions.special import is_special

_BY_ORDER = (
    "A solver needs its equation's slope, and there is none by a special function's order: "
    "write that function as its Integral"
)
_ADVICE = {
    "meijerg": (
        "kernels have no Meijer G function. If it came from integrate(), leave the Integral "
        f"undone, and it is worked out numerically. Or it may be a slope. {_BY_ORDER}"
    ),
    "LambertW": "only its branches 0 and -1 are real",
    "Derivative": f"SymPy knows no formula for it. {_BY_ORDER}",
    "Subs": f"SymPy knows no formula for it. {_BY_ORDER}",
    "Limit": "call its doit(). A kernel gives the limit at a removable point by itself",
    "Order": "remove it from the series with removeO()",
    "ImaginaryUnit": "it is not real. Take re(), im(), Abs() or arg() of the formula that holds it",
}
_IN_OTHER_TERMS = (sp.gamma, sp.hyper, sp.zeta, sp.sqrt)
_PLAIN = (sp.exp, sp.log, sp.sin, sp.cos)


def refusal(node: sp.Basic) -> DerivationError:
    name = type(node).__name__
    if isinstance(node, AppliedUndef):
        reason = "it is an undefined function. Put its formula in with subs()"
    else:
        reason = _ADVICE.get(name) or f"kernels have no such function. {_way_round(node)}"
    shown = node if name in ("Derivative", "Subs", "ImaginaryUnit", "LambertW") else name
    return DerivationError(f"{shown} cannot be generated: {reason}")


def _way_round(node: sp.Basic) -> str:
    for target in _IN_OTHER_TERMS:
        other = node.rewrite(target)
        is_plain = all(is_special(x) or x.func in _PLAIN for x in other.atoms(sp.Function))
        if is_plain and not is_complex(other):
            return f"Its .rewrite({target.__name__}) is in other terms"
    return "Write out its definition as a Sum, an Integral or a root()"
