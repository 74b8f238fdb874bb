"""De Buhan and Corfdir: the collapse of a cylindrical shell, and the cofferdam that it encloses.

The files are imported in the order of the argument, which is the order of the formula book.
"""

from . import equilibrium, mechanisms, optimum, static_fields, borders, admissibility
from . import elimination, inversion, shell_kernels, fill, wall_strength, cofferdam_kernels
