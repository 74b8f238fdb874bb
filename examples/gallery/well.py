"""A special function, and an integral to infinity."""

from sympy import Eq, Integral, Symbol, exp, expint, oo, pi

from formwright import Module, Quantity

well = Module(
    "well",
    "Drawdown round a well in a confined aquifer (Theis), and in a leaky one (Hantush and Jacob).",
    leaves_out=["Storage in the well and in the aquitard, partial penetration, and boundaries."],
)
Q = Quantity("Q", "pumping rate", "length^3/time", above=0, typical=0.02)
T = Quantity("T", "transmissivity", "length^2/time", above=0, typical=0.005)
S = Quantity("S", "storativity", above=0, below=1, typical=2e-4)
r = Quantity("r", "distance from the well", "length", above=0, typical=50)
t = Quantity("t", "time since pumping began", "time", above=0, typical=3600)
B = Quantity("B", "leakage factor", "length", above=0, typical=400)
s = Quantity("s", "drawdown", "length")

u, y = r**2 * S / (4 * T * t), Symbol("y", positive=True)
theis = Q / (4 * pi * T) * expint(1, u)
leaky = Q / (4 * pi * T) * Integral(exp(-y - r**2 / (4 * B**2 * y)) / y, (y, u, oo))
flow = Eq(theis.diff(r, 2) + theis.diff(r) / r, S / T * theis.diff(t))
well.claim("Theis's solution obeys the equation of radial flow.", flow)
well.kernel("confined", "With no leakage.", [Q, T, S, r, t], {s: theis})
well.kernel("leaky", "With leakage from above.", [Q, T, S, r, t, B], {s: leaky})
