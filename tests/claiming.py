"""Declare a claim from one line of text, in a derivation file, as a user would."""

from pathlib import Path

import formwright
from formwright.expressions.extremes import room_for_extremes
from formwright.prove.proofs import attempt
from formwright.prove.space import symbols_of

SYMBOLS = """\
from sympy import *; from formwright import *; from formwright.blocks import *
R, f = Rational, Function("f")
x, y, z, s, t = symbols("x y z s t", real=True)
k = Symbol("k", integer=True)
p, q, r = (Quantity(name, "positive", above=0) for name in "pqr")
a, b = (Quantity(name, "not negative", at_least=0) for name in "ab")
n = Quantity("n", "a count", at_least=1, integer=True)
nu = Quantity("nu", "a ratio", at_least=0, below=R(1, 2))
phi_deg = Quantity("phi_deg", "an angle", "angle", at_least=0, below=90)
phi, out, demo = rad(phi_deg), Quantity("out", "a result"), Module("demo", "A test.")
sq = demo.kernel("sq", "A square.", [p], {out: p**2})
ka = demo.kernel("ka", "Rankine's.", [phi_deg.but(below=60)], {out: (1 - sin(phi)) / (1 + sin(phi))})
"""


def lines_of(name):
    text = (Path(__file__).parent / "toolkit/claims" / name).read_text("utf-8")
    return [line for line in text.splitlines() if not line.startswith("#")]


def claim_of(line, folder, exact=True):
    condition, _, over = line.partition(" @ ")
    file = folder / "demo.py"
    file.write_text(f"{SYMBOLS}demo.claim('it', {condition}, over={{{over}}}, exact={exact})\n")
    return formwright.load("demo", file).claims[0]


def proof_alone(claim):
    """What the prover says with no search behind it, which would hide its faults."""
    symbols = symbols_of(claim.conditions[0], claim.over)
    translate = symbols.translator({})
    with room_for_extremes():
        return attempt(translate(claim.conditions[0]), symbols.axes(translate), 20_000)
