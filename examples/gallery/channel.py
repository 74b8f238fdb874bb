"""Decimals as they are typed, a fractional dimension, and a root with no upper end."""

from sympy import Eq, oo, sqrt

from formwright import Module, Quantity, root

channel = Module(
    "channel",
    "Uniform flow in a trapezoidal channel, by Manning's formula.",
    leaves_out=["Backwater, sediment, and a roughness that changes with depth."],
)
Q = Quantity("Q", "discharge", "length^3/time", above=0, typical=10)
b = Quantity("b", "width of the bed", "length", above=0, typical=3)
z = Quantity("z", "side slope, across over up", at_least=0, typical=2)
n = Quantity("n", "Manning's roughness", "time/length^(1/3)", above=0, typical=0.015)
S = Quantity("S", "slope of the bed", above=0, at_most=0.1, typical=0.001)
y = Quantity("y", "normal depth", "length", above=0)

area, perimeter = (b + z * y) * y, b + 2 * y * sqrt(1 + z**2)
manning = Eq(Q, area * (area / perimeter) ** (2 / 3) * S**0.5 / n)
depth = root(manning, y, between=(0, oo))
channel.kernel("normal_depth", "The depth that carries a discharge.", [Q, b, z, n, S], {y: depth})
