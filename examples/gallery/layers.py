"""Any number of layers, a recurrence through them, and a matrix as the result."""

from sympy import IndexedBase, Matrix, cos, eye, sin, sqrt, symbols

from formwright import Module, Quantity, recurrence

site = Module(
    "layers",
    "Shear waves that rise through level layers, by the matrices of Thomson and Haskell.",
    leaves_out=["Damping, and any loss of stiffness with strain."],
)
n, i = symbols("n i", integer=True)
h = IndexedBase(Quantity("h", "thickness", "length", above=0, typical=[2, 3, 4]), (n,))
G = IndexedBase(Quantity("G", "shear modulus", "stress", above=0, typical=50e3), (n,))
rho = IndexedBase(Quantity("rho", "density", "mass/length^3", above=0, typical=1.9), (n,))
omega = Quantity("omega", "circular frequency", "1/time", above=0, typical=10)
T = Quantity("T", "from displacement and shear stress at the surface to those at the base")
gain = Quantity("gain", "motion of the surface over that of a rigid base")

k = omega * sqrt(rho[i] / G[i])
c, s = cos(k * h[i]), sin(k * h[i])
layer, so_far = Matrix([[c, s / (k * G[i])], [-k * G[i] * s, c]]), Matrix(2, 2, symbols("a:d"))
whole = recurrence(layer * so_far, so_far, start=eye(2), over=(i, 0, n - 1))
site.kernel("transfer", "From the top down.", [omega, h, G, rho], {T: whole, gain: 1 / whole[0, 0]})
