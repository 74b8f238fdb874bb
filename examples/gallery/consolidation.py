"""An infinite sum, and a root of it in a bracket with an open end."""

from sympy import Eq, Sum, Symbol, exp, oo, pi

from formwright import Module, Quantity, root

clay = Module(
    "consolidation",
    "One-dimensional consolidation of a clay layer under a sudden load.",
    source="Terzaghi, Theoretical Soil Mechanics",
    leaves_out=["Creep, large strains, and an initial pore pressure that varies with depth."],
)
Tv = Quantity("Tv", "time factor", at_least=0, typical=0.197)
U = Quantity("U", "average degree of consolidation", at_least=0.01, below=1, typical=0.9)

m = Symbol("m", integer=True, nonnegative=True)
M = pi * (2 * m + 1) / 2
degree = 1 - Sum(2 / M**2 * exp(-(M**2) * Tv), (m, 0, oo))

clay.kernel("degree", "How far it has gone.", [Tv], {U.but(at_least=0): degree})
time = root(Eq(degree, U), Tv, between=(U**2 / 2, oo))
clay.kernel("time_factor", "When it will have gone so far.", [U], {Tv: time})
