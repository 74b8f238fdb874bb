"""Terms as LaTeX, operation for operation, so that what is shown is what is computed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from ..expressions.dimensions import Dimension
from ..expressions.special import latex_of
from ..stabilise.graph import Term
from .typed_numbers import decimal_latex, rejoined

# How tightly a piece holds together.
CONDITION, SUM, PRODUCT, POWER, ATOM = range(5)
PURE = Dimension()

_RELATIONS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "==": "=", "!=": r"\ne"}
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_CONSTANTS = {"pi": r"\pi", "e": r"\mathrm{e}", "euler": r"\gamma", "catalan": "G"}
_SYMBOLIC = _CONSTANTS | {"inf": r"\infty", "None": r"\text{its default}"}
_FUNCTION_NAMES = {
    "log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan",
    "asinh": "arsinh", "acosh": "arcosh", "atanh": "artanh",
}  # fmt: skip


@dataclass(frozen=True)
class Piece:
    """Some LaTeX, with what is needed to set it inside a larger formula."""

    latex: str
    binding: int = ATOM
    dimension: Dimension | None = PURE
    """None where any would fit, as for zero."""
    size: int = 1
    power: tuple[Piece, int] | None = None
    """Its base and exponent, so that repeated squaring reads as one power."""
    opposite: str = ""
    """The negation of a comparison."""
    is_choice: bool = False
    """Whether it says that a choice is a certain word, which rules out the others."""

    def held(self, binding: int) -> str:
        return self.latex if self.binding >= binding else _bracketed(self.latex)

    @property
    def negated(self) -> str:
        return self.opposite or rf"\text{{not }} {_bracketed(self.latex)}"


def words(text: str) -> str:
    return rf"\text{{{text.replace('_', ' ')}}}"


def symbol_piece(text: str, dimension: Dimension | None) -> Piece:
    is_compound = "^" in text or text.startswith((r"\sin", r"\cos", r"\tan"))
    return Piece(text, POWER if is_compound else ATOM, dimension)


def sheet_unit(dimension: Dimension | None) -> str:
    """In the units that the sheet works in, such as ``kN/m^2``."""
    units = {"force": "kN", "length": "m", "time": "s", "temperature": "K"}
    above: list[str] = []
    below: list[str] = []
    for base, power in dimension.powers if dimension else ():
        size = abs(power) if power.denominator == 1 else f"({abs(power)})"
        (above if power > 0 else below).append(units[base] + (f"^{size}" if size != 1 else ""))
    return "/".join(["*".join(above) or "1", *below]) if above or below else ""


def function_label(runtime: str) -> str:
    return runtime.rpartition(".")[2].replace("_", "-")


def first_dimension(parts: Sequence[Piece]) -> Dimension | None:
    return next((part.dimension for part in parts if part.dimension is not None), None)


def typeset(term: Term, variables: Mapping[str, Piece]) -> Piece:
    term = rejoined(term)
    if term.op == "variable":
        return variables[term.data]
    if term.op == "number":
        return _number(Fraction(term.data))
    if term.op == "word":
        return Piece(words(term.data))
    if term.op == "symbolic":
        dimension = PURE if term.data in _CONSTANTS else None
        return Piece(_SYMBOLIC.get(term.data) or words(term.data.lower()), ATOM, dimension)
    if angle := _angle_of_cosine(term):
        argument = rf"\frac{{\pi \, {typeset(angle, variables).latex}}}{{180}}"
        return Piece(_applied("cos", argument), POWER, size=6)
    parts = [typeset(each, variables) for each in term.args]
    piece = _function(term, parts) if term.op in ("function", "helper") else _operation(term, parts)
    return piece if piece.power else replace(piece, size=1 + sum(part.size for part in parts))


def _bracketed(latex: str) -> str:
    return rf"\left({latex}\right)"


def _applied(name: str, *arguments: str) -> str:
    return rf"\text{{{name}}}" + _bracketed(", ".join(arguments))


def _number(value: Fraction) -> Piece:
    if value < 0:
        return Piece("-" + _number(-value).latex, SUM)
    if digits := decimal_latex(value):
        return Piece(digits, PRODUCT if "^" in digits else ATOM)
    if value.denominator == 1:
        return Piece(str(value), ATOM, PURE if value else None)
    if value.denominator > 16 and 10**15 % value.denominator == 0:
        return Piece(f"{Decimal(value.numerator) / value.denominator:f}")
    if value.numerator == 1 and value.denominator > 1024 and value.denominator.bit_count() == 1:
        return Piece(f"2^{{{1 - value.denominator.bit_length()}}}", PRODUCT)
    return Piece(rf"\frac{{{value.numerator}}}{{{value.denominator}}}", PRODUCT)


def _angle_of_cosine(term: Term) -> Term | None:
    """The angle in ``sin(pi / 180 * (90 - angle))``, which is how its cosine is computed."""
    match term:
        case Term("function", (Term("*", (
            Term("/", (Term("symbolic", _, "pi"), Term("number", _, 180))),
            Term("-", (Term("number", _, 90), angle)),
        )),), "sin"):  # fmt: skip
            return angle
    return None


def _raised(base: Piece, exponent: int) -> Piece:
    dimension = base.dimension and base.dimension**exponent
    latex = f"{{{base.held(ATOM)}}}^{{{exponent}}}"
    return Piece(latex, POWER, dimension, base.size + 1, (base, exponent))


def _operation(term: Term, parts: Sequence[Piece]) -> Piece:
    op, a, b = term.op, parts[0], parts[-1]
    if op in _RELATIONS:
        relation, opposite = (f"{a.latex} {_RELATIONS[o]} {b.latex}" for o in (op, _OPPOSITES[op]))
        is_choice = op == "==" and term.args[1].op == "word"
        return Piece(relation, SUM, opposite=opposite, is_choice=is_choice)
    if op in ("&", "|"):
        joint = words(" and " if op == "&" else " or ")
        return Piece(f"{a.held(SUM)} {joint} {b.held(SUM)}", CONDITION)
    if op in ("+", "-"):
        right = b.held(SUM if op == "+" and not b.latex.startswith("-") else PRODUCT)
        return Piece(f"{a.latex} {op} {right}", SUM, first_dimension(parts))
    if op == "neg":
        return Piece("-" + a.held(PRODUCT), SUM, a.dimension)
    if op == "where":
        rows = rf"{parts[1].latex} & \text{{if }} {a.latex} \\ {b.latex} & \text{{otherwise}}"
        return Piece(rf"\begin{{cases}}{rows}\end{{cases}}", SUM, first_dimension(parts[1:]))
    base, exponent = a.power or (a, 1)
    if op == "square":
        return _raised(base, 2 * exponent)
    if op == "power":
        if term.args[1].op == "number":
            dimension = a.dimension and a.dimension ** term.args[1].data
        else:  # as in a**k, which has no unit until r**k cancels it
            dimension = PURE if a.dimension == b.dimension == PURE else None
        return Piece(f"{{{a.held(ATOM)}}}^{{{b.latex}}}", POWER, dimension)
    if op == "/":
        dimension = a.dimension and b.dimension and a.dimension * b.dimension**-1
        return Piece(rf"\frac{{{a.latex}}}{{{b.latex}}}", PRODUCT, dimension)
    assert op == "*", op
    other, more = b.power or (b, 1)
    if other.latex == base.latex:
        return _raised(base, exponent + more)
    # Side by side, 2 and 3 would read as 23, and 2 and a third as a mixed number.
    starts_with_digit = b.held(PRODUCT).removeprefix(r"\frac").lstrip("{")[0].isdigit()
    joint = r"\cdot" if starts_with_digit or r"\text" in a.latex[:5] + b.latex[:5] else r"\,"
    left = a.latex if term.args[0].op in ("neg", "number") else a.held(PRODUCT)
    binding = SUM if left.startswith("-") else PRODUCT
    dimension = a.dimension and b.dimension and a.dimension * b.dimension
    return Piece(f"{left} {joint} {b.held(PRODUCT)}", binding, dimension)


def _function(term: Term, parts: Sequence[Piece]) -> Piece:
    name, a = term.data, parts[0]
    if name in ("sqrt", "cbrt", "control.odd_root"):
        degree = {"sqrt": 2, "cbrt": 3}.get(name) or int(term.args[1].data)
        sign = r"\sqrt" if degree == 2 else rf"\sqrt[{degree}]"
        dimension = a.dimension and a.dimension ** Fraction(1, degree)
        return Piece(f"{sign}{{{a.latex}}}", POWER, dimension)
    if name.startswith("special."):
        last = parts[-1].held(PRODUCT) if name.endswith(("_re", "_im")) else parts[-1].latex
        return Piece(latex_of(name, [*(x.latex for x in parts[:-1]), last]), POWER)
    if name == "sequences.entry":
        return Piece(f"{{{a.latex}}}_{{{parts[1].latex}}}", ATOM, a.dimension)
    if name == "sequences.listed":
        entries = ", ".join(part.latex for part in parts)
        return Piece(rf"\left[{entries}\right]", ATOM, first_dimension(parts))
    if name == "abs":
        return Piece(rf"\left|{a.latex}\right|", ATOM, a.dimension)
    if name == "jumps.floor":
        return Piece(rf"\left\lfloor {a.latex} \right\rfloor")
    if name == "jumps.impulse":
        return Piece(rf"\delta{_bracketed(a.latex)}", POWER, a.dimension and a.dimension**-1)
    if name in ("jumps.no_branch", "complex_parts.not_real"):
        return Piece(words("no value"), ATOM, None)
    if name == "expm1":
        return Piece(_applied("exp", a.latex) + " - 1", SUM)
    if name == "log1p":
        return Piece(_applied("ln", f"1 + {a.held(PRODUCT)}"), POWER)
    dimension = first_dimension(parts) if name in ("min", "max", "hypot", "jumps.mod") else PURE
    if name in ("log", "exp") and a.dimension != PURE:  # as in exp(k*log(r)), likewise
        dimension = None
    label = _FUNCTION_NAMES.get(name, function_label(name))
    return Piece(_applied(label, *(part.latex for part in parts)), POWER, dimension)
