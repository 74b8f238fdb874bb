"""Majidpourkhoei: elastic slabs and shells, and the retaining wall that three of them make.

The files are imported in the order of the argument, which is the order of the formula book.
"""

from . import equations, slab, bases, ends, strip_kernels, strip_proofs
from . import series, joined, comparisons, tank
