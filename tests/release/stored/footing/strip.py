"""One of everything: a root, a minimum, cases, a call, a choice, a sum, a block and claims."""

from sympy import Derivative, Eq, Rational, Sum, Symbol, atan, deg, exp, pi, rad, sin, sqrt, tan

from formwright import (
    Accuracy,
    Choice,
    Module,
    Paper,
    Quantity,
    Requirement,
    minimum,
    named,
    regimes,
    root,
)
from formwright.blocks import expm1_ratio

strip = Module(
    "strip",
    "A strip footing on a draining soil.",
    source="A textbook",
    premises=["The soil is uniform."],
    leaves_out=["Settlement of the footing itself."],
)

phi = Quantity("phi_deg", "friction angle", "angle", at_least=1, at_most=45, typical=30)
width = Quantity("width", "width of the footing", "length", above=0, typical=2)
depth = Quantity("depth", "depth of its base", "length", at_least=0, at_most=4 * width, typical=1)
weight = Quantity("weight", "unit weight of the soil", "force/length^3", above=0, typical=18)
base = Choice("base", "finish of the base", ["rough", "smooth"])
ratio = Quantity("ratio", "a pure number", at_least=Rational(1, 10), at_most=5, typical=2)
terms = Quantity("terms", "terms of the series", at_least=1, at_most=30, integer=True, typical=5)
passive, n_q = Quantity("passive", "passive coefficient"), Quantity("n_q", "surcharge factor")
x, y, k = Symbol("x", positive=True), Symbol("y", positive=True), Symbol("k", integer=True)

sine = named("sine", sin(rad(phi)), r"\sin\varphi")
k_p = (1 + sine) / (1 - sine)
strip.step("Passive wedge", "Mohr's circle touches the envelope.", (passive, k_p))
strip.claim("The circle touches.", Eq((k_p - 1) / (k_p + 1), sine))
strip.claim("A mean lies below.", 2 * x <= 1 + x**2, over={x: (0, 3)})
strip.claim("It is a tangent squared.", Eq(k_p, tan(pi / 4 + rad(phi) / 2) ** 2), exact=False)

factors = strip.kernel(
    "factors",
    "The factors of a weightless soil.",
    [phi],
    {passive: k_p, n_q: k_p * exp(pi * tan(rad(phi)))},
)
embedment = regimes(
    {"shallow": (depth <= width, 1 + depth / (5 * width)), "deep": (True, Rational(6, 5))}
)
finish = base.select({"rough": 1, "smooth": Rational(9, 10)})
strip.kernel(
    "capacity",
    "The pressure that the overburden lets the footing carry.",
    [phi, width, weight, depth, base],
    {
        Quantity("pressure", "capacity", "stress"): weight
        * depth
        * factors(phi).n_q
        * embedment
        * finish
    },
    defaults={depth: width / 2, base: "rough"},
    requires=[Requirement(depth, depth <= 3 * width, "at most three widths")],
)

decay = Quantity("decay", "rate of decay")
found = named("decay", root(Eq(x * exp(x), ratio), x, between=(0, 2)))
strip.kernel(
    "drain",
    "How a drain relieves the soil.",
    [ratio, terms],
    {
        decay: found,
        Quantity("mean", "mean growth"): expm1_ratio(found),
        Quantity("series", "sum of the modes"): Sum(exp(-k * ratio) / k, (k, 1, terms)),
        Quantity("fall_deg", "fall of the drain", "angle"): deg(atan(ratio)),
    },
    defaults={terms: 5},
    satisfies=[Eq(Derivative(decay, ratio) * ratio * (1 + decay), decay)],
    accuracy=Accuracy(budget=1e-12, reason="The series adds many terms."),
)
cheapest = minimum(x + y + ratio / (x * y), {x: (Rational(1, 10), 4), y: (Rational(1, 10), 4)})
cost = Quantity("cost", "least cost")
strip.kernel("layout", "The cheapest layout.", [ratio], {cost: cheapest.value})
excess = Quantity("excess", "growth of a diagonal")
diagonal = strip.kernel("diagonal", "Its growth.", [ratio], {excess: ratio / (sqrt(1 + ratio) + 1)})

book = Paper("textbook", "A textbook")
book.equation("1", sqrt(1 + ratio) - 1, diagonal(ratio))
book.equation("2", (1 + ratio) ** 2, 1 + ratio**2)
book.figure("3", "18.4", factors(30).n_q)
book.definition("4", "Notation.")
book.formula(diagonal, excess=sqrt(1 + ratio) - 1)
