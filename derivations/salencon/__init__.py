"""Salençon: strength criteria, and the classical bounds for a truss, a cut and a punch.

The files are imported in the order of the argument, which is the order of the formula book.
"""

from . import bars, strength, duality, support_kernels, interfaces
from . import three_zones, wedge, spiral, cut_kernels, design
from . import blocks, prandtl, punch_kernels
